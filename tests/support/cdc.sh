# shellcheck shell=bash
# For the tests of the 7021. A case builds a bus script with these functions, whose codes and words
# are octal, and ends with `play`. Expected values are from CDC 60449600.
. tests/support/cli.sh

# The units, each with a blank reel. Unit 6 has none, and unit 7 is absent.
# shellcheck disable=SC2034
PE=0 NRZI=1 GCR=2 SEVEN=3

machine() {
    local unit=0 drive
    printf '[bus]\nmemory = 4K\n[ats]\nmodel = 7021-32\nequipment = %s\n' "${EQUIPMENT:-0}"
    for drive in 679-2:1600 679-3:800 679-7:6250 677-2:800 679-4:1600 679-5:1600; do
        printf '[drive %d]\nmodel = %s\ndensity = %s\nimage = blank\n' $((unit++)) "${drive%:*}" \
            "${drive#*:}"
    done
    printf '[drive 6]\nmodel = 679-6\n'
}

# Adds statements as they are.
say() {
    printf '%s\n' "$@" >>script.bus
}

octal() {
    local word
    for word in "$@"; do
        printf ' 0o%s' "${word/\///0o}"
    done
}

# Usage: fn CODE...
fn() {
    local code
    for code in "$@"; do
        say "function 0o$code"
    done
}

# Usage: send CODE WORD...
send() {
    fn "$1"
    say "output$(octal "${@:2}")"
}

# Usage: gives CODE WORD...   The function's transfer is exactly these words.
gives() {
    fn "$1"
    say "input 9999 =$(octal "${@:2}") end"
}

# Usage: status NUMBER=WORD[/MASK]...
status() {
    local check words=(0/0 0/0 0/0 0/0 0/0 0/0 0/0 0/0 0/0 0/0 0/0 0/0 0/0 0/0 0/0 0/0)
    for check in "$@"; do
        words[${check%=*} - 1]=${check#*=}
    done
    gives 012 "${words[@]}"
}

# Usage: error CODE   Alert is set, and word 3 holds this code alone.
error() {
    status 1=4000/4000 3="$1"
}

# Usage: packed UNIT   Connects it with no translation, in packed mode.
packed() {
    send 004 "426$1"
}

# Usage: many COUNT WORD...
many() {
    local i
    for ((i = 0; i < $1; i++)); do
        printf '%s ' "${@:2}"
    done
}

# Usage: play_in TIMING...   Runs the script, and then with a snapshot before each function and
# transfer.
play_in() {
    local timing
    machine >machine.ini
    sed -E 's/^(function|input|output)/snapshot\n&/' script.bus >snapshots.bus
    for timing in "$@"; do
        expect 0 mtc9640 run --config machine.ini --timing "$timing" script.bus snapshots.bus
    done
}

play() {
    play_in real fast
}
