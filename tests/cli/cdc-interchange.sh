#!/usr/bin/env bash
# One tape is copied from the MTC9640 to the 7021 to the 3411, and back the same way.
. tests/support/cdc.sh

# Block lengths, with every remainder of packed mode; 0 is a tape mark.
RECORDS=(80 81 82 0 2047 18 0 0)

# Usage: drives SECTION MODEL DENSITY SOURCE DEST
drives() {
    printf '[%s]\n' "$1"
    printf '[drive %d]\nmodel = %s\ndensity = %s\nimage = %s\nring = %s\n' \
        0 "$2" "$3" "$4" no 1 "$2" "$3" "$5" yes
}

# Usage: run_on SECTION MODEL DENSITY SOURCE DEST   Runs the script, and starts a new one.
run_on() {
    drives "$@" >machine.ini
    expect 0 mtc9640 run --config machine.ini script.bus
    rm script.bus
}

bytes() {
    local i
    for ((i = 0; i < $1; i++)); do
        printf ' %02X' $(((i * 37 + $1) % 256))
    done
}

# Usage: mtc_write DENSITY DEST
mtc_write() {
    local length
    for length in "${RECORDS[@]}"; do
        if ((length > 0)); then
            say "poke 0$(bytes "$length")" "iold 0x16C0 0 $length" 'out 0x1680 task write'
        else
            say 'out 0x1680 task write-mark'
        fi
        say wait 'in 0x1680 status1 = 0/0x205F'
    done
    run_on mtc MTU9610 "$1" blank "$2"
}

# Usage: mtc_check DENSITY SOURCE
mtc_check() {
    local length
    for length in "${RECORDS[@]}"; do
        say 'iold 0x1600 0 4000' 'out 0x1600 task read' wait "in 0x1600 range = $((4000 - length))"
        if ((length > 0)); then
            say "peek 0 =$(bytes "$length")" 'in 0x1600 status1 = 0/0x245F'
        else
            say 'in 0x1600 status1 = 0x0400/0x245F'
        fi
    done
    run_on mtc MTU9610 "$1" "$2" blank
}

# Usage: ats_copy DENSITY SOURCE DEST   It knows the blocks only by their words and status.
ats_copy() {
    local data general words
    packed 0
    for _ in "${RECORDS[@]}"; do
        fn 040; say 'input 9999'; fn 012; say 'input 1'
    done
    run_on ats 679-3 "$1" "$2" blank
    packed 1
    while read -r _ _ _ data && read -r _ _ _ general _; do
        general=$((0${general#0o})) words=${data%end}
        ((!(general & 04000))) || fail "alert on reading $2"
        if ((general & 020)); then
            fn 051
        else
            fn $((general & 040 ? 250 : 50)); say "output $words"
        fi
        status 1=0/4000
    done <stdout
    run_on ats 679-3 "$1" blank "$3"
}

# Usage: tcu_copy DENSITY SOURCE DEST
tcu_copy() {
    local length
    for length in "${RECORDS[@]}"; do
        if ((length > 0)); then
            say 'ccw 0x80 read 0 4000 = 0x0C' "residue = $((4000 - length))" \
                "ccw 0x81 write 0 $length = 0x0C"
        else
            say 'ccw 0x80 read 0 4000 = 0x0D' 'ccw 0x81 0x1F = 0x0C'
        fi
    done
    run_on tcu 3410-3 "$@"
}

test_a_tape_passes_through_all_three_controllers_unchanged() {
    local density copy
    for density in 800 1600; do
        mtc_write $density first.tap
        ats_copy $density first.tap second.tap
        tcu_copy $density second.tap third.tap
        ats_copy $density third.tap fourth.tap
        mtc_check $density fourth.tap
        for copy in second third fourth; do
            cmp first.tap $copy.tap
        done
        rm ./*.tap
    done
}

run_cases
