# shellcheck shell=bash
# shellcheck source=tests/support/cli.sh
. tests/support/cli.sh

test_a_mistake_drops_only_its_line() {
    printf '%s\n' oops 'mount 0 missing.tap' 'repeat 2' 'echo pass' 'out 1 2 3' help end \
        'in 0x1600 id' quit 'echo too late' >typed
    expect 0 mtc9640 console <typed
    contains stderr "console:1: expected out, iold"
    contains stderr 'console:2: '
    contains stderr 'console:5: out: expected a channel'
    equal "$(grep -cx pass stdout)" 2
    contains stdout 'in 0x1600 id = 0x204E'
    contains stdout 'mount UNIT IMAGE'
    lacks stdout 'too late'
}

test_a_failed_expectation_and_an_open_loop() {
    printf 'in 0x1600 id = 0\nhelp peek\nrepeat 2\necho never' >typed
    expect 1 mtc9640 console <typed
    contains stderr "the loop had no 'end'"
    equal "$(wc -l <stdout)" 1
}

terminal() {
    tmux -S "$PWD/socket" -f /dev/null "$@"
}

await() {
    for _ in $(seq 200); do
        terminal capture-pane -pJ >screen
        grep -qE -- "$1" screen && return
        sleep 0.05
    done
    fail "the screen never showed '$1': $(cat screen)"
}

test_completion_history_and_ctrl_c_on_a_terminal() {
    need_tools tmux
    grep -q MTC_WITH_LIBEDIT "$MTC_BUILD/flags" || skip "it is built without libedit"
    touch payroll.tap
    trap 'terminal kill-server' EXIT
    terminal new-session -d -x 100 -y 50 "$MTC9640" console
    await '^mtc>'
    terminal send-keys mou Tab '0 pay' Tab ri Tab BSpace '=y' Tab Enter 'in 0x1600 st' Tab Tab
    await '^mtc> mount 0 payroll.tap ring=yes'
    await '^status1  status2'
    terminal send-keys 2 Enter
    await 'status2 = 0x9000'
    terminal send-keys Up BSpace BSpace BSpace BSpace BSpace BSpace BSpace id Enter
    await 'id = 0x204E'
    terminal send-keys 'repeat 2' Enter 'half typed'
    await 'half typed'
    terminal send-keys C-c
    await "had no 'end'"
    terminal send-keys 'repeat 0xFFFFFFFFFFFF' Enter 'echo spin' Enter 'end ' Enter
    await '^spin'
    terminal send-keys C-c
    await 'interrupted'
    terminal send-keys 'drive 0' Enter
    await 'payroll.tap, with write ring'
}

run_cases
