#!/usr/bin/env bash
# Usage: tests/run.sh BUILD [PART-OF-PATH]   Runs the tests from the project's root.
#
# Check programs count by their checks. A bus script runs with both kinds of DMA, with the INI file
# of the same name if there is one. A shell test prints a line "ok", "not ok" or "skip" per case.
# A fuzz target replays its corpus.
set -u
build=$(cd "$1" && pwd)
only=${2:-}
export MTC_BUILD=$build MTC9640=$build/mtc9640
passed=0 failed=0 skipped=0
log=$(mktemp)
trap 'rm -f "$log"' EXIT

# Usage: tally NAME STATUS PASSED FAILED
tally() {
    local bad=$4 skips
    [ "$2" -eq 0 ] || [ "$bad" -gt 0 ] || bad=1
    skips=$(grep -c '^skip' "$log")
    passed=$((passed + $3)) failed=$((failed + bad)) skipped=$((skipped + skips))
    if [ "$bad" -gt 0 ]; then
        echo "FAIL $1"
        grep -v '^ok' "$log"
    else
        echo "ok   $1 ($3)"
        grep '^skip' "$log"
    fi
}

run_unit() {
    "$build/${1%.c}" >"$log" 2>&1 </dev/null
    local status=$? checks=0 failures=0 errors=0
    read -r checks failures errors < <(sed -n \
        's/.*Checks: \([0-9]*\), Failures: \([0-9]*\), Errors: \([0-9]*\)/\1 \2 \3/p' "$log")
    tally "$1" $status $((checks - failures - errors)) $((failures + errors))
}

run_script() {
    local options=() dma bad=0
    [ ! -f "${1%.bus}.ini" ] || options=(--config "${1%.bus}.ini")
    : >"$log"
    for dma in burst cycle; do
        "$MTC9640" run "${options[@]}" --dma $dma "$1" >>"$log" 2>&1 </dev/null || bad=$((bad + 1))
    done
    tally "$1" 0 $((2 - bad)) $bad
}

run_shell() {
    bash "$1" >"$log" 2>&1 </dev/null
    tally "$1" $? "$(grep -c '^ok' "$log")" "$(grep -c '^not ok' "$log")"
}

run_fuzz() {
    "$build/${1%.c}" "tests/fuzz/corpus/$(basename "$1" .c)"/* >"$log" 2>&1 </dev/null
    tally "$1" $? "$(grep -c '^ok tests/fuzz/' "$log")" 0
}

while read -r test; do
    case $test in
    tests/fuzz/*) run_fuzz "$test" ;;
    *.c) run_unit "$test" ;;
    *.bus) run_script "$test" ;;
    *.sh) run_shell "$test" ;;
    esac
done < <(find tests/unit tests/scripts tests/cli tests/fuzz/*.c -type f |
    grep -F -- "$only" | LC_ALL=C sort -r)

echo "$passed passed, $failed failed, $skipped skipped"
[ "$failed" -eq 0 ] && [ $((passed + skipped)) -gt 0 ]
