#!/usr/bin/env bash
# The 7021's error detection, time-outs and maintenance functions (60449600, Sections 2 to 4 and
# Appendixes A to D).
# shellcheck disable=SC2046
. tests/support/cdc.sh

read -ra DATA <<<"$(many 6 1463 6525 5272 7531)"

# Usage: damaged UNIT DEFECT   Leaves the tape before a block of DATA that has this defect.
damaged() {
    say "mount $1 blank"
    packed "$1"; send 050 "${DATA[@]}"; fn 113; say wait "defect $1 $2"
}

test_nrzi_correction() {
    damaged $NRZI 'flip block=1 frame=3 frames=3 tracks=7'
    fn 040; say 'input 99'; status 1=4301 3=1000 4=0 5=7000 9=1000
    fn 113; gives 040 "${DATA[@]}"; status 1=4301 3=0 4=1100 5=0 7=0 9=0
    fn 140; say 'input 99'; status 9=1000
    fn 001; say 'controller 1'; packed $NRZI; fn 040; say 'input 99'; status 4=0 9=1000
    send 004 0 0 6000; fn 140; say 'input 99'; status 3=1000 4=0 9=0
    damaged $NRZI 'flip block=1 frame=3 tracks=1,2'; fn 013; status 3=1000 4=4000 5=3000 9=0
    damaged $NRZI 'dropout block=1 frame=3'; fn 013; status 3=1000 5=0100/0100
    damaged $NRZI 'split block=1'; fn 013; status 3=1000 5=0040/0040
    play
}

test_pe_correction() {
    damaged $PE 'flip block=1 frame=3 tracks=9'
    gives 040 "${DATA[@]}"; status 1=4301 3=0 4=1400 5=0 7=0400
    send 004 0 0 6000; fn 113; status 3=1000 4=4400 5=4000
    send 004 0 0 4000
    damaged $PE 'flip block=1 frame=3 tracks=1,4'; fn 013; status 1=4301 3=1000 4=4011 7=0011
    play
}

test_gcr_correction() {
    damaged $GCR 'flip block=1 frame=3 tracks=2'; gives 040 "${DATA[@]}"; status 1=4301 3=0 4=1002
    damaged $GCR 'flip block=1 frame=3 tracks=2,3'
    gives 040 "${DATA[@]}"; status 1=4301 3=0 4=2006 7=0006
    fn 113; status 1=0301 4=2006
    damaged $GCR 'flip block=1 frame=3 tracks=1,2,3'; fn 013; status 3=1000 4=0007 5=5400
    play
}

test_clip_levels() {
    damaged $PE 'weak block=1'
    fn 106; status 9=1; fn 306; status 9=3; fn 013; status 3=1000 9=0
    fn 206 000; status 9=2; fn 113; status 1=0301 9=0
    fn 206 006 013; status 3=1000
    fn 206 020; status 9=0
    play
}

test_noise() {
    damaged $NRZI 'noise block=1'; fn 010 061 013; status 3=1000
    fn 010 061; send 004 0 0062; gives 040 "${DATA[@]}"; status 1=4301 3=0 9=2000
    send 004 0 0040
    damaged $PE 'noise block=1'; fn 010 061; gives 040 "${DATA[@]}"; status 1=0301
    play
}

# Usage: writes UNIT DEFECT STATUS...
writes() {
    say "mount $1 blank" "defect $1 $2"
    packed "$1"; send 050 "${DATA[@]}"; status 1=4301 "${@:3}"
}

test_read_after_write() {
    writes $NRZI 'flip block=1 on=write' 3=1000 4=4000 5=7000
    writes $PE 'flip block=1 on=write' 3=1000 4=4001 7=0001
    writes $GCR 'flip block=1 on=write' 3=0 4=1001 7=0001
    writes $GCR 'flip block=1 tracks=1,2 on=write' 3=1000 4=6003
    writes $PE 'dropout block=1 on=write' 3=1000 5=0010/0010
    writes $PE 'dropout block=1 frames=99 on=write' 3=1046
    writes $PE 'noise block=1 on=write' 3=1000 9=0040
    writes $PE 'begin-late block=1' 3=1000 9=0200
    writes $PE 'end-early block=1' 3=1000 9=0100
    writes $PE 'end-late block=1' 3=1000 5=0020
    writes $PE id-burst 3=12
    say 'defect 0 noise block=2 on=write'; fn 052; status 3=1000 9=0040
    play
}

test_forced_errors() {
    packed $PE; send 077 0020; send 050 "${DATA[@]}"; status 3=1000 4=4020
    fn 113; gives 040 "${DATA[@]}"; status 1=4301 3=0 4=1020
    fn 113; send 050 "${DATA[@]}"; fn 113; status 1=0301
    packed $NRZI; send 077 1001; send 050 "${DATA[@]}"; fn 113; status 3=1000 5=4000/4000
    send 075 0153; send 077 1003; send 050 7777 7777; status 3=1000 4=6003
    play
}

test_loops() {
    local mode
    for mode in 0153 0152 0350 0557 0556 0754 0553 0552 0750 0473 0472 0670; do
        fn 020; send 075 $mode; status 1=1000 8=0200
        send 250 "${DATA[@]}"; status 1=1000 8=0
    done
    send 075 0473; fn 005 105 051; status 1=1020
    send 075 0473; fn 020; error 50
    send 075 0001; error 50
    say 'mount 0 blank ring=no'
    fn 020 375; status 8=0200; send 050 1 2; status 1=0105 8=0
    fn 175 013; error 50
    fn 024 051 375; error 33
    fn 175 051; status 1=0321
    fn 113 113; error 30
    play
}

test_parity_checks() {
    fn 020 076; send 050 1; status 1=4301 3=0200 6=2000
    send 050 1; status 1=0301
    fn 050; say 'output 1 bad-parity'; status 1=4301 3=0400
    fn 004; say 'output 0o240 bad-parity'; status 3=0400 8=1000/1000
    fn 000; say 'function 0o010 bad-parity = noreply'; error 55; status 1=4301 3=55
    fn 176 012; say 'input 1'; fn 140; say 'input 1'; fn 012; say 'input 1'
    play
    equal "$(grep -c 'bad parity' stdout)" 4
}

test_check_characters() {
    packed $GCR; send 050 $(many 10 0); fn 113 074; gives 040 $(many 12 0); status 3=1000 5=1610
    fn 113; status 1=0301
    packed $PE; send 050 1 2; fn 074; gives 140 2 1; status 1=0301
    play
}

# The manual's 63.7 and 37.5, 63.7 and 25.0, 31.8 and 9.4, 79.6 and 46.9; the first is modulo 64.
test_measure_gap() {
    local row
    for row in 0:7745 1:7731 2:3711 3:1756; do
        fn "02${row%:*}"; send 050 1; send 050 2
        fn 172; status 1=0/4000 10="${row#*:}"
        fn 414 "02${row%:*}" 072; status 1=0/4000 10="${row#*:}"
    done
    fn 113 072; error 21
    fn 020 052 052 052 052 052; send 050 3; fn 172; status 3=22 10=77/77
    play
}

test_measure_start() {
    local row
    for row in 0:0746:0746 1:1243:1243 4:1441:1441 5:1037:1655 2:1024:1643; do
        IFS=: read -r unit forward backward <<<"$row"
        fn "02$unit"; send 050 1
        fn 173; status 1=0301 10="$backward"
        fn 073; status 1=0301 10="$forward"
    done
    fn 071; status 1=1000
    play
}

test_time_outs() {
    fn 020 004; say elapsed; error 52; say 'elapsed = 270ms..271ms'
    fn 050; error 61; say 'elapsed = 200ms..201ms'; status 1=4305
    fn 050; say 'wait 50ms' 'output 1'; status 1=4301 3=0 9=0400
    fn 140; say wait 'input 1 = end'; error 62
    fn 040; error 62
    fn 020; say 'output 1'; error 63
    fn 001 057; error 61
    play
}

test_damage_in_an_image() {
    printf '\002\0\0\200AB\002\0\0\200\002\0\0\0CD\002\0\0\0\011\0\0\0EF' >torn.tap
    say 'mount 0 torn.tap format=simh'
    packed $PE; gives 040 2024 1000; status 1=4141 3=1000 5=4000
    fn 013 013; error 05
    play
    contains stderr torn.tap
}

run_cases
