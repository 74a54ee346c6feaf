# shellcheck shell=bash
# The man page keeps in step with --help, and the embedding guide with the examples and headers.
. tests/support/package.sh

MAN=$ROOT/docs/mtc9640.1
GUIDE=$ROOT/docs/embedding.md

commands() {
    mtc9640 --help | sed -n 's/^  \([a-z][a-z-]*\)  *[A-Z].*/\1/p'
}

options_of() {
    mtc9640 "$1" --help | sed -n 's/^  --\([a-z0-9-]*\).*/\1/p'
}

test_the_man_page_is_well_formed() {
    need_tools mandoc
    mandoc -T lint -W style "$MAN"
}

test_the_man_page_has_each_command_with_its_options() {
    local command
    commands >listed
    contains listed convert
    sed -n 's/^\.It Cm \([a-z-]*\) Xo$/\1/p' "$MAN" | diff listed -
    for command in $(commands); do
        equal "$command: $(sed -n "/^\.It Cm $command Xo/,/^\.Xc/s/^\.Op Fl -\([^ ]*\).*/\1/p" "$MAN" |
            sort | xargs)" "$command: $(options_of "$command" | grep -vx help | sort | xargs)"
        options_of "$command" >>options
    done
    sed -n 's/^\.It Fl -\([^ ]*\).*/\1/p' "$MAN" | diff <(sort -u options) -
}

test_the_example_of_the_man_page_works() {
    echo "40 hours" >wages.txt
    sed -n '/^\.Bd -literal/,/^\.Ed/{/^\./!p}' "$MAN" >steps
    expect 0 env PATH="$MTC_BUILD:$PATH" sh -e steps
    cmp wages.txt restored/wages.txt
}

# Each run of lines, up to a "...", stands in an example just so, apart from its indentation.
test_the_code_of_the_guide_is_from_the_examples() {
    local examples excerpt count=0
    examples=$(sed 's/^ *//' "$ROOT"/docs/examples/*.c | tr '\n' ' ')
    while read -r excerpt; do
        [[ $examples == *"$excerpt"* ]] || fail "no example has: $excerpt"
        count=$((count + 1))
    done < <(awk '$0 == "```c" { inside = 1; next }
        inside && ($0 == "```" || $0 == "...") { print ""; inside = $0 == "..."; next }
        inside { sub(/^ */, ""); printf "%s ", $0 }' "$GUIDE")
    [ $count -ge "$(grep -c '^```c$' "$GUIDE")" ] && [ $count -gt 0 ]
}

test_the_names_in_the_guide_are_public() {
    grep -oiE '\b(mtc|megabus|magtape)_[a-z0-9_]+' "$GUIDE" | grep -vx MTC_WITH_COMPRESSION |
        sort -u >named
    contains named mtc_advance
    equal "$(grep -rohE '\w+' "$ROOT/include" | sort -u | comm -13 - named)" ""
}

run_cases
