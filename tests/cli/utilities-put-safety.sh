#!/usr/bin/env bash
# shellcheck source=tests/support/volume.sh
. tests/support/volume.sh

# Usage: start LABELS IMAGE   A volume with the file OLD.
start() {
    noise 3000 >OLD
    mtc9640 create "$2" --volume T1 --labels "$1" --force
    mtc9640 put "$2" OLD
}

# Usage: has_files IMAGE FILE...   Exactly these, in this order, and nothing wrong.
has_files() {
    rm -rf out
    # shellcheck disable=SC2086
    mtc9640 get "$1" --into out ${NEXT:-}
    shift
    equal "$(find out -type f | wc -l)" $#
    local number=0 file
    for file in "$@"; do
        number=$((number + 1))
        [ -e "out/$file" ] || mv "out/FILE000$number" "out/$file"
        cmp "$file" "out/$file"
    done
}

# Usage: stall IMAGE OPTION...   Starts a put of BIG and lets it go until the image has grown. Its
# trace goes to a pipe that is then no longer read, so it cannot finish. Sets `pid`.
stall() {
    local image=$1 size
    size=$(wc -c <"${WATCH:-$image}")
    rm -f pipe && mkfifo pipe
    "$MTC9640" put "$@" --block-size 512 --trace BIG 2>pipe &
    pid=$!
    exec 3<pipe
    while [ "$(wc -c <"${WATCH:-$image}")" -lt $((size + 5000)) ]; do
        head -c 20000 <&3 | grep -c . >/dev/null
    done
}

kill_put() {
    stall "$@"
    kill -9 $pid
    wait $pid || true
}

test_inputs_are_checked_first() {
    start ansi t.tap
    cp t.tap before
    ln t.tap link
    local bad
    for bad in missing . t.tap link /dev/zero; do
        expect 2 mtc9640 put t.tap OLD $bad
        contains stderr "$bad: "
    done
    cmp t.tap before
    expect 2 mtc9640 put missing.tap OLD
    [ ! -e missing.tap ]
}

test_a_failure_puts_the_end_back() {
    noise 300000 >BIG
    local labels format
    for labels in ansi ibm none; do
        for format in tap aws; do
            mtc9640 create e.$format --volume T1 --labels $labels --force
            start $labels t.$format
            cat e.$format t.$format >before
            expect 2 mtc9640 put t.$format OLD BIG --length 10
            contains stderr "the reel is full"
            expect 2 mtc9640 put e.$format BIG --length 10
            (ulimit -f 100 && expect 2 mtc9640 put t.$format OLD BIG)
            contains stderr "File too large"
            (ulimit -f 2 && expect 2 mtc9640 put t.$format OLD)
            cat e.$format t.$format | cmp - before
        done
    done
    equal "$(find . -name '.*put')" ""
}

test_a_killed_put_harms_nothing() {
    noise 1000000 >BIG
    echo new >NEW
    local labels
    for labels in ansi ibm none; do
        start $labels t.tap
        kill_put t.tap
        expect 1 mtc9640 list t.tap
        mtc9640 get t.tap --files 1 --into $labels
        cmp OLD $labels/*
        cp t.tap killed
        expect 0 mtc9640 put t.tap NEW
        contains stderr "unfinished file"
        has_files t.tap OLD NEW
        # A kill can also fall within the write of one block.
        start $labels t.tap
        kill_put t.tap
        truncate -s -100 t.tap
        mtc9640 put t.tap NEW
        has_files t.tap OLD NEW
    done
}

test_a_put_killed_within_the_first_block_of_a_tape() {
    noise 1000000 >BIG
    echo new >NEW
    local format
    for format in tap aws; do
        mtc9640 create t.$format --labels none
        kill_put t.$format
        truncate -s 300 t.$format
        mtc9640 put t.$format NEW
        has_files t.$format NEW
    done
}

test_an_interrupted_put_undoes_itself() {
    noise 1000000 >BIG
    start ansi t.tap
    cp t.tap before
    stall t.tap
    expect 2 mtc9640 put t.tap OLD
    contains stderr "in use"
    kill -TERM $pid
    cat <&3 >/dev/null
    expect 143 wait $pid
    cmp t.tap before
}

test_data_beyond_the_end_takes_force() {
    echo new >NEW
    printf old >OLD
    local tail
    for tail in 'mark && block older' 'mark && printf garbage' 'mark && word 4294967295 && mark' \
        'first_label HDR CUT 0 && mark && block data' 'block "this is not a label"'; do
        { label VOL1FOREIN && labelled_file OLD '' old && eval "$tail"; } >t.tap
        cp t.tap before
        expect 2 mtc9640 put t.tap NEW
        contains stderr "--force"
        cmp t.tap before
        mtc9640 put t.tap NEW --force
        has_files t.tap OLD NEW
    done
}

test_damage_within_our_own_file_takes_force() {
    start ansi t.tap
    printf '\377\177' | dd of=t.tap bs=1 seek=268 conv=notrunc
    cp t.tap before
    expect 2 mtc9640 put t.tap OLD
    cmp t.tap before
}

test_missing_tape_marks_are_added() {
    echo new >NEW
    printf old >OLD
    { label VOL1FOREIN && labelled_file OLD '' old; } | head -c -4 >t.tap
    mtc9640 put t.tap NEW
    has_files t.tap OLD NEW
    block old >t.tap
    expect 2 mtc9640 put t.tap NEW
    mtc9640 put t.tap NEW --force
    has_files t.tap OLD NEW
}

reels() {
    start "$1" 1.tap
    mtc9640 create 2.tap --volume T2 --labels "$1" --force
    mtc9640 create 3.tap --volume T3 --labels "$1" --force
}

test_a_file_goes_on_over_reels() {
    noise 330000 >BIG
    echo new >NEW
    local labels NEXT='--next 2.tap --next 3.tap'
    for labels in none ibm ansi; do
        reels $labels
        cat ./?.tap >before
        expect 2 mtc9640 put 1.tap BIG --length 10 --block-size 2000 --next 2.tap
        cat ./?.tap | cmp - before
        mtc9640 put 1.tap BIG --length 10 --block-size 2000 --next 2.tap --next 3.tap
        expect 2 mtc9640 put 1.tap NEW
        mtc9640 put 1.tap NEW --length 10 --next 2.tap --next 3.tap
        has_files 1.tap OLD BIG NEW
        expect 1 mtc9640 list 1.tap
    done
    expect 1 mtc9640 get 1.tap --next 3.tap --next 2.tap --into wrong
    contains stderr "3.tap does not start with its section 2"
    cmp NEW wrong/NEW
    [ ! -e wrong/BIG ]
    start ansi t.tap
    expect 2 mtc9640 put t.tap BIG --length 10 --next 3.tap --force
    contains stderr "must be an empty volume"
}

test_a_put_killed_on_its_second_reel() {
    noise 1000000 >BIG
    local labels NEXT='--next 2.tap'
    for labels in ansi none; do
        reels $labels
        WATCH=2.tap kill_put 1.tap --length 100 --next 2.tap
        mtc9640 put 1.tap BIG --length 100 --block-size 512 --next 2.tap
        has_files 1.tap OLD BIG
    done
}

test_an_image_longer_than_a_reel() {
    # With its gap each block takes 0.65 inches, so these fill over 2700 feet.
    noise 1000000 >BIG
    start ansi t.tap
    mtc9640 put t.tap BIG --block-size 20 --length 5000
    cp t.tap before
    echo new >NEW
    expect 2 mtc9640 put t.tap NEW --length 2400
    cmp t.tap before
    mtc9640 put t.tap NEW
    has_files t.tap OLD BIG NEW
}

run_cases
