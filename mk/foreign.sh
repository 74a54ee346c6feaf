#!/bin/sh
# Usage: foreign.sh ARCHITECTURE FOLDER PACKAGE...
# Unpacks Debian packages of another architecture into FOLDER. apt works in a folder of its own, so
# the machine's architectures, lists and packages stay as they are.
set -eu
architecture=$1 root=$2
shift 2

mkdir -p "$root.apt"
state=$(cd "$root.apt" && pwd)
trap 'rm -rf "$state"' EXIT
mkdir -p "$state/lists/partial" "$state/cache/archives/partial"
: >"$state/status"
# Read last, so that none of the machine's hooks runs for lists that are not its own.
cat >"$state/apt.conf" <<END
#clear APT::Architectures;
#clear APT::Update;
APT::Architecture "$architecture";
APT::Architectures { "$architecture"; };
Acquire::Languages "none";
Dir::State::Lists "$state/lists";
Dir::State::status "$state/status";
Dir::Cache "$state/cache";
END

echo "Fetching for $architecture: $*"
(
    cd "$state"
    apt-get -c apt.conf -qq update
    apt-get -c apt.conf -qq download "$@"
)
for package in "$state"/*.deb; do
    dpkg-deb -x "$package" "$state/root"
done
mv "$state/root" "$root"
