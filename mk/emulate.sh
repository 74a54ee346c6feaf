#!/bin/sh
# Usage: emulate.sh QEMU FOREIGN-BUILD NATIVE-BUILD
# Runs the bus scripts on a foreign build, and carries snapshots between it and the native one.
set -eu
qemu=$1 foreign=$(cd "$2" && pwd) native=$(cd "$3" && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

fail() {
    echo "FAIL $qemu: $*" >&2
    exit 1
}

printf '#!/bin/sh\nexec %s "%s/mtc9640" "$@"\n' "$qemu" "$foreign" >"$scratch/mtc9640"
chmod +x "$scratch/mtc9640"
tests/run.sh "$scratch" tests/scripts/ >"$scratch/log" || fail "$(grep -v '^ok' "$scratch/log")"
echo "ok   $qemu: bus scripts: $(tail -n 1 "$scratch/log")"

cp tests/hosts/guest.ini "$scratch"
cd "$scratch"
mkdir here there
"$native/mtc9640" create guest.het --volume CARRY 2>log || fail "$(cat log)"
"$native/mtc9640" put guest.het guest.ini >log 2>&1 || fail "$(cat log)"
"$native/tests/hosts/carry" save guest.ini here >digests
"$qemu" "$foreign/tests/hosts/carry" resume here/* >>digests
"$qemu" "$foreign/tests/hosts/carry" save guest.ini there >>digests
[ "$(sort -u digests | wc -l)" -eq 1 ] || fail "a machine went on differently"
diff -r here there || fail "its snapshots differ from this machine's"
set -- here/*
echo "ok   $qemu: $# snapshots of this machine go on alike, and its own have the same bytes"
