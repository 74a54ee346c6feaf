# shellcheck shell=bash
# shellcheck source=tests/support/cli.sh
. tests/support/cli.sh

script() {
    printf '%s\n' "$@" >s.bus
}

WRITE_BLOCK=('iold 0x1640 0 20' 'out 0x1600 task write' wait)

test_scripts_pass_in_fast_timing() {
    local name
    for name in interrupts operation-check registers write-read language language-faults; do
        expect 0 mtc9640 run --timing fast "$ROOT/tests/scripts/$name.bus"
    done
    expect 1 mtc9640 run --timing fast "$ROOT/tests/scripts/timing.bus"
}

test_scripts_pass_with_a_snapshot_after_every_statement() {
    local name
    for name in interrupts operation-check write-read; do
        sed 'a snapshot' "$ROOT/tests/scripts/$name.bus" >s.bus
        expect 0 mtc9640 run s.bus
    done
}

test_a_real_tape() {
    need_sample_tapes
    mkdir scripts
    cp "$ROOT/tests/data/real-tape.bus" scripts
    ln -s "$MTC_SAMPLE_TAPES" tapes
    expect 0 mtc9640 run scripts/real-tape.bus
    expect 0 mtc9640 run --timing fast --dma cycle scripts/real-tape.bus
}

test_a_failed_expectation_is_explained_and_the_script_goes_on() {
    script 'mount 0 blank' clear 'in 0x1600   status1 = 0x8400 # x' 'out 0x1800 task nop' \
        'peek 0 = 00 41' 'interrupt = 0x1600 5' 'elapsed = 0..1ns' 'drive 0 = !ready eot' \
        'in 0x1600 id = nak' 'in 0x1600 range = 1..2' 'echo "the end"'
    expect 1 mtc9640 run s.bus
    contains stderr 's.bus:3: in 0x1600 status1: expected 0x8400, got 0x8200 (bits 0x0600 differ, unexpected bot, missing tape-mark)'
    contains stderr 's.bus:4: out 0x1800 task nop: expected ack, got timeout'
    contains stderr 's.bus:5: peek 0: expected 00 41, got 00 00 (the first difference is at 0x1'
    contains stderr 's.bus:6: interrupt: expected 0x1600 5, got none'
    contains stderr 's.bus:7: elapsed: expected 0..1ns, got '
    contains stderr 'got ready !eot (unexpected ready, missing eot)'
    contains stderr 's.bus:9: in 0x1600 id: expected nak, got 0x204E'
    contains stderr 's.bus:10: in 0x1600 range: expected 1..2, got 0x0000'
    equal "$(cat stdout)" 'the end'
}

test_a_failing_loop_does_not_flood() {
    script 'repeat 1000' 'in 0x1600 id = 0' end
    expect 1 mtc9640 run s.bus
    equal "$(wc -l <stderr)" 6
    contains stderr 'in pass 5'
    contains stderr 'failed 1000 times in all'
}

test_statements_without_an_expectation_print() {
    script 'mount 0 blank' clear 'in 0x1600 status1' 'in 0x1800 id' 'poke 2 "AB"' 'peek 2 2' \
        'peek 1 2' interrupt 'registers 0x1680' drive
    expect 0 mtc9640 run - <s.bus
    contains stdout 'in 0x1600 status1 = 0x8200  # device-ready bot'
    contains stdout 'in 0x1800 id = timeout'
    contains stdout 'peek 2 = "AB"'
    contains stdout 'peek 1 = 00 41'
    contains stdout 'interrupt = none'
    contains stdout '26 id        0x204E'
    contains stdout 'drive 3: MTU9610, 1600 bpi'
    contains stdout 'of 2400 feet'
}

test_a_mistake_anywhere_stops_all_before_anything_is_touched() {
    printf '[drive 0]\nimage = ini.tap\nring = yes\n[drive 1]\nmodel = MTU9614\n' >m.ini
    echo 'mount 0 first.tap ring=yes' >first.bus
    local line message
    while IFS='|' read -r line message; do
        script 'mount 0 new.tap ring=yes' "$line"
        expect 2 mtc9640 run --config m.ini first.bus s.bus
        contains stderr "s.bus:2: "
        contains stderr "$message"
    done <<'EOF'
jump 3|not 'jump'
end|expected a 'repeat' before it
repeat 2|expected its 'end'
wait 5|expected a duration
wait 1.5ns|expected a duration
elapsed = 2s..1s|the shorter time first
out 0x1601 task read|a multiple of 0x40
out 0x1600 task raed|nop or a number up to 0xFFFF, not 'raed'
out 0x1600 task read+write|none in common
out 0x1600 6 0|expected an odd function code
out 0x1600 range 65536|a number up to 0xFFFF
in 0x1600 status1 0x8000|the end of the line, not '0x8000'
in 0x1600 status1 =|before the end of the line
iold 0x1600 0x1000000 1|a byte address
level 64|a level from 0 to 63
poke 0xFFFFF 01 02|where memory ends
fill 1 1M 0|where memory ends
peek 0 = 123|hex bytes
poke 0 "open|closing quote
press 2 load|the machine has no drive 2
mount 0 my tape.tap|quotes around a path
mount 0 blank ring=no ring=no|ring is repeated
mount 1 blank density=800|expected density 1600 on the MTU9614
EOF
    equal "$(find . -name '*.tap')" ''
}

test_paths_are_relative_to_the_script_and_an_image_can_be_mounted_again() {
    mkdir -p 'a b/tapes'
    script 'mount 0 "tapes\é #1.tap" ring=yes' "${WRITE_BLOCK[@]}" snapshot \
        "mount 0 'tapes/é #1.tap' ring=yes" clear 'out 0x1600 task forward-block' wait \
        'in 0x1600 status1 = 0x8000'
    sed 's/$/\r/' s.bus | iconv -f UTF-8 -t UTF-16 >'a b/s.bus'
    expect 0 mtc9640 run 'a b/s.bus'
    equal "$(wc -c <'a b/tapes/é #1.tap')" 28
}

test_a_snapshot_keeps_a_format_that_was_forced() {
    script 'mount 0 a.tap ring=yes format=tpc' "${WRITE_BLOCK[@]}" snapshot "${WRITE_BLOCK[@]}"
    expect 0 mtc9640 run s.bus
    equal "$(wc -c <a.tap)" 44
}

test_an_image_that_cannot_be_opened_ends_only_its_script() {
    script 'mount 0 missing.tap' 'echo not reached'
    echo 'echo second' >t.bus
    expect 2 mtc9640 run s.bus t.bus
    contains stderr 's.bus:1: '
    contains stderr 'missing.tap'
    equal "$(cat stdout)" second
}

test_damage_is_a_finding_unless_the_script_expects_its_status() {
    printf '\x14\0\0\0%020d\x14\0\0\0\x14\0\0\0torn' 0 >a.tap
    script 'mount 0 a.tap' clear 'repeat 2' 'iold 0x1600 0 20' 'out 0x1600 task read' wait end
    expect 1 mtc9640 run s.bus
    contains stderr 'a.tap'
    echo 'in 0x1600 status1 = 0x0040/0x0040' >>s.bus
    expect 0 mtc9640 run s.bus
    contains stderr 'a.tap'
}

test_trace_goes_on_across_a_snapshot() {
    script 'wait 2s' snapshot 'in 0x1600 id' 'trace none' 'in 0x1600 range'
    expect 0 mtc9640 run --trace s.bus
    contains stderr '2000.000'
    contains stderr 204E
    lacks stderr range
}

test_tap() {
    script 'in 0x1600 id = 0x204E' 'echo ok 9' 'repeat 2' 'peek 0 = "#"' end
    expect 1 mtc9640 run --tap s.bus
    equal "$(cat stdout)" 'TAP version 13
# ok 9
ok 1 - s.bus:1: in 0x1600 id = 0x204E
not ok 2 - s.bus:4: peek 0 = "\#"
ok 3 - s.bus runs to its end
1..3'
    expect 2 mtc9640 run --tap missing.bus
    contains stdout 'Bail out!'
}

test_recording_keeps_layout_encoding_and_what_holds() {
    script '# é 𝄞' '  in 0x1600 id   # who' 'in 0x1600 id=8270' 'in 0x1600 id =  0/0xFF00 ; old' \
        'out 0x1800 task nop' 'out 0x1600 range 1' 'peek 0 2' 'elapsed = 0..1s' 'wait 1234us' \
        elapsed interrupt
    sed 's/$/\r/' s.bus | iconv -f UTF-8 -t UTF-16 >in.bus
    script '# é 𝄞' '  in 0x1600 id = 0x204E   # who' 'in 0x1600 id=8270' \
        'in 0x1600 id =  0x2000/0xFF00 ; old' 'out 0x1800 task nop = timeout' \
        'out 0x1600 range 1' 'peek 0 = 00 00' 'elapsed = 0..1s' 'wait 1234us' \
        'elapsed = 1.2ms..1.3ms' 'interrupt = none'
    sed 's/$/\r/' s.bus | iconv -f UTF-8 -t UTF-16 >expected.bus
    expect 2 mtc9640 run --record in.bus in.bus
    contains stderr --force
    expect 0 mtc9640 run --record in.bus --force in.bus
    cmp in.bus expected.bus
    expect 0 mtc9640 run in.bus
}

test_recording_leaves_what_varies_and_writes_nothing_after_a_stop() {
    script 'repeat 2' 'in 0x1600 range = 0' 'out 0x1600 range 7' end
    expect 1 mtc9640 run --record out.bus s.bus
    contains stderr 's.bus:2: not recorded'
    cmp s.bus out.bus
    script 'in 0x1600 id' 'mount 0 missing.tap'
    expect 2 mtc9640 run --record none.bus s.bus
    [ ! -e none.bus ]
}

# Prints each value that a wire takes. Usage: wire_values FILE NAME
wire_values() {
    awk -v name="$2" '$1 == "$var" && $5 == name && id == "" { id = $4 }
        /^b/ && $2 == id { print substr($1, 2) }
        /^[01]/ && substr($1, 2) == id { print substr($1, 1, 1) }' "$1"
}

test_waveforms_pass_through_an_independent_reader() {
    need_tools vcd2fst fst2vcd
    script 'mount 0 blank' 'poke 0 12 34' "${WRITE_BLOCK[@]}" snapshot 'in 0x1600 id' \
        'in 0x1800 id'
    expect 0 mtc9640 run --timing fast --dma cycle --vcd w.vcd s.bus
    sed -n 's/^#//p' w.vcd | sort -cnu
    vcd2fst w.vcd w.fst
    fst2vcd w.fst >back.vcd
    # IOLD 2, task 1, 10 words of DMA and one input with 2 halves each, and the time-out
    equal "$(wire_values back.vcd request | grep -c 1)" 26
    equal "$(wire_values back.vcd timeout | grep -c 1)" 1
    equal "$(wire_values back.vcd data | grep -cx -e 0001001000110100 -e 0010000001001110)" 2
    equal "$(wire_values back.vcd writing | tr -d '\n')" 010
    expect 2 mtc9640 run --vcd w.vcd s.bus
    expect 2 mtc9640 run --vcd s.bus --force s.bus
}

test_waveforms_change_no_timing() {
    expect 0 mtc9640 run --vcd w.vcd "$ROOT"/tests/scripts/{timing,language}.bus
    sed -n 's/^#//p' w.vcd | sort -cnu
}

test_the_demo_fits_a_screen() {
    mtc9640 run "$ROOT/docs/examples/demo.bus" >screen 2>&1
    [ "$(wc -l <screen)" -le 30 ]
    [ "$(wc -L <screen)" -le 100 ]
    contains screen tape-mark
}

test_a_write_that_never_finished_is_mentioned() {
    printf 'mount 0 a.tap ring=yes\nout 0x1600 task write-mark\n' >a.bus
    expect 0 mtc9640 run a.bus
    contains stderr "a.tap: drive 0 was still writing"
    [ ! -s a.tap ] || fail "an unfinished write reached the image"
    echo wait >>a.bus
    expect 0 mtc9640 run a.bus
    equal "$(cat stderr)$(wc -c <a.tap)" 4
}

run_cases
