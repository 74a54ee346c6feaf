# shellcheck shell=bash
# For the shell tests in tests/cli. Each function named test_* is a case: it runs in an empty
# folder of its own and fails at its first failing command. End the file with run_cases.

# shellcheck disable=SC2034
ROOT=$PWD

mtc9640() {
    "$MTC9640" "$@"
}

fail() {
    echo "$*" >&2
    exit 1
}

skip() {
    echo "$*"
    exit 77
}

need_tools() {
    local tool
    for tool in "$@"; do
        command -v "$tool" >/dev/null || skip "$tool is not installed"
    done
}

need_sample_tapes() {
    [ -f "${MTC_SAMPLE_TAPES:-}/MANIFEST.tsv" ] || skip "the sample tapes are absent"
}

# Usage: expect STATUS COMMAND...   Leaves the command's output in the files stdout and stderr.
expect() {
    local wanted=$1 status=0
    shift
    "$@" >stdout 2>stderr || status=$?
    [ "$status" -eq "$wanted" ] || fail "$*: exit status $status, not $wanted: $(cat stderr)"
}

# Usage: contains FILE TEXT
contains() {
    grep -qF -- "$2" "$1" || fail "$1 lacks '$2': $(head -c 2000 "$1")"
}

# Usage: lacks FILE TEXT
lacks() {
    if grep -qF -- "$2" "$1"; then
        fail "$1 has '$2': $(head -c 2000 "$1")"
    fi
}

# Usage: equal ACTUAL EXPECTED
equal() {
    [ "$1" = "$2" ] || fail "got '$1', expected '$2'"
}

run_cases() {
    local name scratch
    scratch=$(mktemp -d)
    for name in $(compgen -A function test_); do
        mkdir "$scratch/$name"
        (
            set -eE
            trap 'echo "line $LINENO: $BASH_COMMAND" >&2' ERR
            cd "$scratch/$name"
            "$name"
        ) >"$scratch/log" 2>&1
        case $? in
        0) echo "ok $name" ;;
        77) echo "skip $name: $(tail -n 1 "$scratch/log")" ;;
        *) echo "not ok $name" && sed 's/^/    /' "$scratch/log" ;;
        esac
    done
    chmod -R u+w "$scratch" && rm -rf "$scratch"
}
