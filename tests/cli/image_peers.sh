# shellcheck shell=bash
# Debian's simh and hercules read what we write, and we read what they write. Their tools exit with
# 0 even after an error, so their output is what counts.
. tests/support/cli.sh
. tests/support/simh.sh

make_tape() {
    {
        simh_numbers 81 && simh_numbers 65535 && simh_numbers 2 && simh_mark
        simh_numbers 4097 && simh_mark && simh_mark
    } >a.tap
}

test_mtdump_reads_simh_e11_and_tpc() {
    need_tools mtdump
    make_tape
    mtc9640 convert a.tap a.het
    for pair in tap:-s e11:-e tpc:-c; do
        mtc9640 convert a.het "b.${pair%:*}"
        mtdump "${pair#*:}" "b.${pair%:*}" >listing
        equal "$(sed -n 's/.*length = \([0-9]*\).*/\1/p; s/.*end of.*/M/p' listing | xargs)" \
            '81 65535 2 M 4097 M M'
    done
}

# Usage: tm11 FORMAT IMAGE COMMAND...   Runs a PDP-11 with a TM11 tape controller.
tm11() {
    printf '%s\n' 'set xq disabled' 'set dz disabled' "set tm0 format=$1" "attach tm0 $2" \
        'd 1000 012737' 'd 1004 172524' 'd 1006 012737' 'd 1010 010000' 'd 1012 172526' \
        'd 1014 012737' 'd 1020 172522' 'd 1022 105737' 'd 1024 172522' 'd 1026 100375' \
        'd 1030 000000' "${@:3}" quit >script
    pdp11 script </dev/null >listing
}

# Usage: order FUNCTION COUNT   What makes tm11 move COUNT bytes at 10000, and wait for the end.
order() {
    printf 'd 1002 %o\nd 1016 %s\ngo 1000' $((65536 - $2)) "$1"
}

test_we_read_what_pdp11_writes() {
    need_tools pdp11
    for format in simh e11; do
        tm11 $format $format.tap 'd -h 10000 6261' 'd -h 10002 6463' \
            "$(order 060005 3)" "$(order 060007 1)" "$(order 060005 4)"
        expect 0 mtc9640 map $format.tap
        contains stdout "Format: $format"
        mtc9640 convert --force $format.tap ours.tap
        { simh_block abc && simh_mark && simh_block abcd; } | cmp - ours.tap
    done
}

test_pdp11_reads_our_gaps_and_bad_blocks() {
    need_tools pdp11
    { simh_gap && simh_gap && simh_block abc && simh_block wxyz 8; } >a.tap
    expect 1 mtc9640 convert a.tap b.tap
    tm11 simh b.tap "$(order 060003 4)" 'e -h 10000' "$(order 060003 4)" 'e -h 10000' 'e tm mts'
    equal "$(sed -n 's/^10000:\s*//p' listing | xargs)" '6261 7877'
    (($(sed -n 's/^MTS:\s*/0/p' listing) & 010000)) # the parity error bit
}

test_hercules_reads_aws_and_het() {
    need_tools hetmap hetget
    make_tape
    for format in aws het; do
        mtc9640 convert a.tap b.$format
        hetmap -f b.$format >listing 2>&1
        equal "$(sed -n 's/^\(Blocks\|Uncompressed bytes\) *: //p' listing | tail -n 2 | xargs)" \
            '4 69715'
        hetget -n b.$format file.$format 2 U 0 65535 >/dev/null 2>&1
        seq -s ' ' 4097 | head -c 4097 | cmp - file.$format
    done
}

test_we_read_what_hetupd_makes_of_ours() {
    need_tools hetupd
    make_tape
    mtc9640 convert a.tap b.het
    for trial in 'aws -d' 'aws -s' 'het -z' 'het -b' 'het -z -c 4096' 'het -b -c 4096'; do
        read -r -a words <<<"$trial"
        rm -f theirs.dat
        hetupd "${words[@]:1}" b.het theirs.dat >/dev/null 2>&1
        expect 0 mtc9640 map theirs.dat
        contains stdout "Format: ${words[0]}"
        mtc9640 convert --force theirs.dat back.tap
        cmp a.tap back.tap
    done
}

test_we_read_what_hetinit_writes() {
    need_tools hetinit
    hetinit -d plain.aws REEL01 >/dev/null 2>&1
    hetinit packed.aws REEL01 >/dev/null 2>&1
    expect 0 mtc9640 map packed.aws
    contains stdout 'EBCDIC VOL1REEL01'
    contains stdout 'Format: het'
    mtc9640 convert packed.aws ours.aws
    cmp plain.aws ours.aws
}

run_cases
