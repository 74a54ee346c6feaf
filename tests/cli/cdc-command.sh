#!/usr/bin/env bash
# [ats] in the mtc9640 command.
. tests/support/cdc.sh

INI=$ROOT/config/examples/cyber.ini

test_configuration() {
    printf '[ats]\n[drive 7]\nmodel = 679-5\n' >a.ini
    expect 0 mtc9640 config a.ini
    contains stdout 'model = 7021-31'
    contains stdout 'density = 1600'
    mv stdout b.ini
    expect 0 mtc9640 config b.ini
    cmp stdout b.ini
    printf '[ats]\nequipment = 8\n' >c.ini
    expect 2 mtc9640 config c.ini
    contains stderr 'c.ini:2'
    expect 2 mtc9640 run --config a.ini - <<<'controller 1'
    contains stderr 'has one controller'
}

test_mistakes_in_scripts() {
    local line
    for line in 'function 0o10000' output 'input 1 = 1 2' 'input 1 =' 'access 8 on' 'iold 0 0 0'; do
        expect 2 mtc9640 run --config "$INI" - <<<"$line"
        contains stderr ':1: '
    done
}

test_failed_expectations() {
    fn 020 012; say 'input 2 = 0o4301'; fn 212; say 'input 9 = 0/0 end' 'function 0o1012 = reply'
    expect 1 mtc9640 run --config "$INI" script.bus
    contains stderr 'status word 1 is 0o0305, in which bits 0o4004 differ, unexpected bot, missing alert'
    contains stderr '6 words came, not 1'
    contains stderr 'got noreply'
}

test_trace_and_console() {
    fn 020; send 050 1 2; say status; fn 001 013 112; say 'input 1' help
    expect 0 mtc9640 console --config "$INI" --trace <script.bus
    contains stderr 'controller 0: function 0050, write'
    contains stderr 'drive 0: stopped at'
    contains stderr 'write ends: general status 0301'
    contains stdout 'word  1: 0o0301 write-ring 9-track ready'
    contains stdout 'input 1 = 0o0051  # error 51 (no unit connected)'
    contains stdout 'output WORD...'
}

test_a_script_can_end_with_its_write() {
    say 'poke 0 "kept"' 'mount 0 out.tap ring=yes'; packed 0; fn 050
    say 'repeat 100' 'output 0o2024 0o1103' end snapshot 'output 0o2024' 'peek 0 = "kept"'
    expect 0 mtc9640 run --config "$INI" --vcd waves.vcd script.bus
    expect 0 mtc9640 map --json out.tap
    contains stdout '"bytes": 301'
    contains out.tap ABCABCA
}

test_the_last_write_reaches_the_image() {
    local ending
    for ending in '' snapshot 'mount 0 blank'; do
        rm -f script.bus blocks.tap marks.tap
        say 'mount 0 blocks.tap ring=yes' 'repeat 3'; fn 020; send 050 1 2; say end "$ending"
        expect 0 mtc9640 run --config "$INI" script.bus
        expect 0 mtc9640 map --json blocks.tap
        contains stdout '"bytes": 12'
        rm script.bus
        say 'mount 0 marks.tap ring=yes' 'repeat 2'; fn 020 051; say end "$ending"
        expect 0 mtc9640 run --config "$INI" script.bus
        expect 0 mtc9640 map --json marks.tap
        contains stdout '"tape_marks": 2'
    done
}

test_the_script_in_the_manual() {
    sed -n '/^function 0o004/,/^input 1 /p' "$ROOT/docs/cdc.md" >script.bus
    contains script.bus 'input 10 ='
    expect 0 mtc9640 run --config "$INI" script.bus
}

run_cases
