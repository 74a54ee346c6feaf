# shellcheck shell=bash
# For the tests of the tape utilities: SIMH images built byte by byte, without the code under test.
# The functions that make records print them. With CODE=IBM1047, text becomes EBCDIC.

# shellcheck source=tests/support/cli.sh
. tests/support/cli.sh

word() {
    local escapes
    printf -v escapes '\\x%02x' $(($1 & 255)) $(($1 >> 8 & 255)) $(($1 >> 16 & 255)) $(($1 >> 24))
    printf '%b' "$escapes"
}

mark() {
    word 0
}

# Usage: block_of FILE [bad]
block_of() {
    local size header
    size=$(wc -c <"$1")
    header=$size
    [ -z "${2:-}" ] || header=$((size | 1 << 31))
    word "$header"
    cat "$1"
    [ $((size % 2)) -eq 0 ] || printf '\0'
    word "$header"
}

# Usage: block BYTES [bad]   BYTES may hold \xNN.
block() {
    printf '%b' "$1" >.block
    block_of .block "${2:-}"
}

label() {
    printf '%-80b' "$1" | iconv -f latin1 -t "${CODE:-latin1}" >.block
    block_of .block
}

# Usage: first_label HDR|EOF|EOV NAME COUNT [SECTION] [REST]
first_label() {
    local name
    printf -v name '%-17b' "$2"
    label "${1}1${name}FOREIN${4:-0001}0001000100 80032 00000 $(printf %06d "$3")${5:-}"
}

# Usage: labelled_file NAME HDR2-FIELDS BLOCK...   With empty fields there is no HDR2.
labelled_file() {
    local name=$1 fields=$2 data
    shift 2
    first_label HDR "$name" 0
    [ -z "$fields" ] || label "HDR2$fields"
    mark
    for data in "$@"; do
        block "$data"
    done
    mark
    first_label EOF "$name" "${COUNT:-$#}"
    mark
}

# Usage: erased INCHES   At 1600 bpi.
erased() {
    LC_ALL=C awk -v words=$(($1 * 400)) 'BEGIN { while (words--) printf "\376\377\377\377" }'
}

# Usage: noise BYTES   The same bytes each time, of all values.
noise() {
    seq 1 $(($1 / 2 + 200)) | gzip -1 | head -c "$1"
}

# Usage: holds FILE BYTES
holds() {
    printf '%b' "$2" | cmp - "$1"
}

# Usage: listed IMAGE JQ-FILTER [OPTION...]
listed() {
    mtc9640 list --json "$1" "${@:3}" 2>/dev/null | jq -c "$2"
}
