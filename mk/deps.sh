#!/bin/sh
# Usage: deps.sh PACKAGE...   Installs those of the Debian packages that are missing.
set -eu

if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
    echo "This system has no apt-get, so nothing was installed. Install its equivalents of:" >&2
    echo "  $*" >&2
    exit 0
fi

for package in "$@"; do
    shift
    if ! dpkg-query -W -f '${Status}\n' "$package" 2>/dev/null |
        grep -q 'install ok installed'; then
        set -- "$@" "$package"
    fi
done
[ $# -gt 0 ] || exit 0

as_root() {
    if [ "$(id -u)" -eq 0 ]; then
        "$@"
    elif command -v sudo >/dev/null; then
        sudo "$@"
    else
        echo "Run this as root: $*" >&2
        exit 1
    fi
}

echo "Installing: $*"
as_root apt-get update -qq
as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@"
