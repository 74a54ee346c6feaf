# shellcheck shell=bash
. tests/support/cli.sh
. tests/support/simh.sh

# Usage: only FILE...   Nothing else, such as a temporary file, is in the folder.
only() {
    equal "$(find . -mindepth 1 ! -name 'std*' -printf '%f\n' | LC_ALL=C sort | xargs)" "$*"
}

test_round_trip_through_each_container() {
    { simh_mark && simh_block a && simh_numbers 65535 && simh_mark && simh_mark; } >a.tap
    simh_numbers 2 >>a.tap
    for format in e11 tpc p7b aws het; do
        expect 0 mtc9640 convert a.tap b.$format
        expect 0 mtc9640 map b.$format
        contains stdout "Format: $format"
        expect 0 mtc9640 convert b.$format $format.tap
        cmp a.tap $format.tap
    done
}

test_samples_survive_each_container_under_a_wrong_name() {
    need_sample_tapes
    for sample in "$MTC_SAMPLE_TAPES"/*.{tap,aws,het}; do
        [[ $sample != *badrec* ]] || continue
        mtc9640 convert --force "$sample" first.tap
        for format in e11 tpc aws het; do
            expect 0 mtc9640 convert --force --to $format "$sample" middle.dat
            expect 0 mtc9640 convert --force middle.dat last.tap
            cmp first.tap last.tap
        done
    done
}

test_a_block_that_does_not_fit_stops_the_job() {
    { simh_block fits && simh_numbers 172338; } >a.tap
    expect 2 mtc9640 convert a.tap b.tpc
    contains stderr 'block of 172338 bytes'
    contains stderr 'a.tap: that is block 2, at offset 12'
    { simh_word 2 && printf '\xC1\xC2' && simh_word 2; } >wide.tap
    echo old >b.p7b
    expect 2 mtc9640 convert --force wide.tap b.p7b
    equal "$(cat b.p7b)" old
    only a.tap b.p7b wide.tap

    expect 0 mtc9640 convert a.tap b.aws
    expect 0 mtc9640 convert b.aws c.tap
    cmp a.tap c.tap
}

test_what_is_readable_is_saved() {
    { simh_block 'good data.' && simh_mark; } >good.tap
    { cat good.tap && simh_numbers 100; } | head -c 70 >a.tap
    cp a.tap before
    expect 1 mtc9640 convert a.tap b.tap
    contains stderr 'a.tap: damage at offset 22'
    cmp good.tap b.tap
    cmp a.tap before
}

test_each_loss_is_told() {
    { simh_block good && simh_gap && simh_gap && simh_block more; } >gap.tap
    expect 0 mtc9640 convert gap.tap gap.aws
    contains stderr '1 erased gap (the first at offset 12'

    { cat gap.tap && simh_block bad 8 && simh_block '' 8; } >bad.tap
    expect 1 mtc9640 convert bad.tap bad.tpc
    contains stderr '1 bad flag (the first at offset 32'
    contains stderr '1 empty bad block'
    expect 1 mtc9640 convert bad.tap same.tap
    contains stderr 'has 2 bad blocks'
    cmp bad.tap same.tap

    { simh_block notes 14 && cat gap.tap; } >private.tap
    expect 1 mtc9640 convert private.tap public.tap
    contains stderr '1 private record'
    cmp gap.tap public.tap

    { cat gap.tap && simh_word 0xFFFFFFFF; } >ended.tap
    expect 0 mtc9640 convert ended.tap ended.e11
    simh_block hidden >>ended.tap
    expect 1 mtc9640 convert --force ended.tap ended.e11
    contains stderr '14 bytes after the end of medium'
}

test_nothing_is_replaced_unasked() {
    simh_block data >a.tap
    echo old >b.aws
    expect 2 mtc9640 convert a.tap b.aws
    contains stderr '--force'
    expect 2 mtc9640 convert --force a.tap ./a.tap
    contains stderr 'the same file'
    expect 2 mtc9640 convert a.tap b.dat
    contains stderr '--to'
    expect 2 mtc9640 convert a.tap missing/b.tap
    expect 2 mtc9640 convert --force missing.tap b.aws
    equal "$(cat b.aws)" old
    only a.tap b.aws
}

test_a_full_disk_leaves_no_half_file() {
    simh_numbers 100000 >a.tap
    ulimit -f 50
    expect 2 mtc9640 convert a.tap b.aws
    contains stderr 'b.aws: cannot write'
    only a.tap
}

run_cases
