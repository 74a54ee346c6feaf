# shellcheck shell=bash
# Writes pieces of a SIMH image on standard output, with no help from mtc9640.

simh_word() {
    local escapes
    printf -v escapes '\\x%02x' $(($1 & 255)) $(($1 >> 8 & 255)) $(($1 >> 16 & 255)) $(($1 >> 24))
    printf '%b' "$escapes"
}

simh_mark() {
    simh_word 0
}

simh_gap() {
    simh_word 0xFFFFFFFE
}

# Usage: simh_block TEXT [CLASS]   Class 8 is a bad block.
simh_block() {
    local word=$((${#1} | ${2:-0} << 28))
    simh_word $word
    printf '%s' "$1"
    [ $((${#1} % 2)) -eq 0 ] || printf '\0'
    simh_word $word
}

# Usage: simh_numbers LENGTH   A block of that many digits and blanks.
simh_numbers() {
    simh_block "$(seq -s ' ' "$1" | head -c "$1")"
}
