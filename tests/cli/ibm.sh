#!/usr/bin/env bash
# The mtc9640 command with a [tcu] section.
. tests/support/cli.sh

EXAMPLE=$ROOT/config/examples/ibm3411.ini

test_drives_follow_the_control_unit_wherever_it_stands() {
    printf '[drive 1]\n[tcu]\naddress = 0xC0\nmodel = FIPS62\n' >m.ini
    expect 0 mtc9640 config m.ini
    contains stdout 'address = 0xC0'
    equal "$(grep -c 'model = fips62' stdout)" 2
    contains stdout 'density = 1600'
    printf '[tcu]\n[drive 0]\nmodel = 3410-1-7track\ndensity = 556\n[drive 1]\n' >m.ini
    expect 0 mtc9640 config m.ini
    contains stdout 'density = 556'
    grep -qx 'model = 3410-1' stdout
    printf 'snapshot\ndrive 0\n' | expect 0 mtc9640 run --config m.ini -
    contains stdout '556 bpi'
}

test_mistakes_in_the_ini_file() {
    local text message
    while IFS='|' read -r text message; do
        printf '%b\n' "[tcu]\n$text" >m.ini
        expect 2 mtc9640 config m.ini
        contains stderr "$message"
    done <<'END'
model = 3803|m.ini:2:
address = 0x88|a multiple of 0x10
[drive 0]\nmodel = 2415|m.ini:3: drive 0 cannot be a 2415
[drive 6]|m.ini:2: drive 6 cannot be a 3410-3: this control unit has only drives 0 to 5
[drive 4]\nmodel = 3410-1|a Model 1 subsystem has only drives 0 to 3
[drive 0]\n[drive 1]\nmodel = 3410-2|m.ini:4: drive 1 cannot be a 3410-2
[drive 0]\nmodel = 3410-1-7track\ndensity = 1600|expected density 200, 556 or 800
END
}

test_mistakes_in_a_script() {
    local text message
    while IFS='|' read -r text message; do
        echo "$text" | expect 2 mtc9640 run --config "$EXAMPLE" -
        contains stderr "$message"
    done <<'END'
ccw 0x100 1|a device address
ccw 0x80 1 0x1000|a count
ccw 0x80 1 0xFFFFF 2|where memory does
ccw 0x80 3 channel=1|only fips62
ccw 0x80 4 0xFFFFF 9|program check
sense 0x80 9|sense bytes
mount 0 blank model=3410-1|all Model 3
select 0 1|no such position
in 0x1600 status1|ccw
END
}

test_a_failed_expectation_names_the_bits() {
    echo 'ccw 0x80 back-block = 0x0D' | expect 1 mtc9640 run --config "$EXAMPLE" -
    contains stderr 'got 0x2E (unexpected control-unit-end unit-check, missing unit-exception)'
}

test_trace_waves_and_recording() {
    printf 'ccw 0x80 write 0 80\nccw 0x80 0x27 = 0/0x0F\nstatus\nsense 0x80 1\n' >s.bus
    expect 0 mtc9640 run --config "$EXAMPLE" --trace --vcd s.vcd --record r.bus s.bus
    contains stderr 'channel 0, device 0x80: 0x01 write, count 80: initial status 0x00'
    contains stderr '80 bytes from the channel'
    contains stderr 'write ends with 0x0C channel-end device-end'
    contains stderr 'drive 0: spacing backward'
    contains s.vcd 'drive2'
    contains r.bus '0x0C/0x0F'
    expect 0 mtc9640 run --config "$EXAMPLE" --timing fast r.bus
}

test_the_console() {
    printf 'help\nccw 0x80 nop\nsense 0x82\n' | expect 0 mtc9640 console --config "$EXAMPLE"
    contains stdout 'Halt I/O'
    contains stdout 'ccw 0x80 nop = 0x0C  # channel-end device-end'
    contains stdout 'sense of 0x82: 00 58 00 00 00 40 92 00 00'
}

# P7B: 0x80 starts a record, and 0x40 is the parity bit.
test_a_p7b_image_keeps_its_parity() {
    cat >s.bus <<'END'
mount 2 t.p7b ring=yes
poke 0 01 03
ccw 0x82 0xB3 = 0x0C
ccw 0x82 write 0 2 = 0x0C
snapshot
ccw 0x82 0xA3 = 0x0C
ccw 0x82 write 0 2 = 0x0C
mount 2 t.p7b
ccw 0x82 read 0x100 9 = 0x0E
ccw 0x82 read 0x100 9 = 0x0C
END
    expect 0 mtc9640 run --config "$EXAMPLE" s.bus
    equal "$(od -An -tx1 -N4 t.p7b)" ' 81 43 c1 03'
}

test_the_example_in_the_manual() {
    # shellcheck disable=SC2016
    sed -n '/^```bus$/,/^```$/{/^```/d;p}' "$ROOT/docs/ibm.md" >s.bus
    contains s.bus request-tie
    expect 0 mtc9640 run --config "$EXAMPLE" s.bus
}

run_cases
