#!/usr/bin/env bash
# The step of action.yml that runs `diff` and `check`. Its inputs are environment variables.
set -eo pipefail

readonly YES=0 NO=1 ERROR=2 UNKNOWN=3
# GitHub drops a job summary of more than 1 MiB.
readonly SUMMARY_BYTES=1000000

binary=${BINARY:-$RUNNER_TEMP/shapeproof/bin/shapeproof}
scratch=$(mktemp -d "$RUNNER_TEMP/shapeproof-XXXXXX")
report=$scratch/report.md
: > "$report"
outcome=$YES

annotate() {
    local text=${2//%/%25}
    text=${text//$'\r'/%0D}
    echo "::$1 title=shapeproof::${text//$'\n'/%0A}"
}

# Prints a file so that the runner takes none of its lines for a command.
show() {
    [[ -s $1 ]] || return 0
    local token
    token=$(od -An -N16 -tx1 /dev/urandom | tr -d ' \n')
    printf '::stop-commands::%s\n%s\n::%s::\n' "$token" "$(cat "$1")" "$token"
}

# An error outranks a no, and a no outranks an unknown.
record() {
    case $1:$outcome in
        "$YES":* | *:"$ERROR" | "$UNKNOWN:$NO") ;;
        "$NO":* | "$UNKNOWN":*) outcome=$1 ;;
        *) outcome=$ERROR ;;
    esac
}

refuse() {
    annotate error "$1"
    record $ERROR
}

finish() {
    head -c $SUMMARY_BYTES "$report" >> "$GITHUB_STEP_SUMMARY"
    printf 'exit-code=%s\nreport=%s\n' "$outcome" "$report" >> "$GITHUB_OUTPUT"
    [[ $outcome == "$UNKNOWN" && $ALLOW_UNKNOWN == true ]] && exit 0
    exit "$outcome"
}

# Sets `lines` to the lines of a text that are not blank, trimmed.
split_lines() {
    lines=()
    local line
    while read -r line; do
        [[ -z $line ]] || lines+=("$line")
    done <<< "${1//$'\r'/}"
}

# Runs a command twice: for annotations, and for the summary.
analyse() {
    local command=$1 code=0
    shift
    "$binary" "$command" --format github "$@" 2> "$scratch/log" || code=$?
    show "$scratch/log"
    case $code in
        "$YES" | "$NO" | "$UNKNOWN")
            record $code
            "$binary" "$command" --format markdown "$@" >> "$report" 2> /dev/null || true
            echo >> "$report"
            ;;
        *) refuse "$command failed: $(tail -n 20 "$scratch/log")" ;;
    esac
}

# Prints the commit that BASE names, and fetches it if the checkout lacks it.
base_commit() {
    git rev-parse --quiet --verify --short=12 --end-of-options "$BASE^{commit}" && return
    local options=(--quiet --no-tags)
    [[ $(git rev-parse --is-shallow-repository) == true ]] && options+=(--depth=1)
    # A colon would make it a refspec, which writes to the repository.
    [[ $BASE != *:* ]] && git fetch "${options[@]}" -- origin "$BASE" &&
        git rev-parse --verify --short=12 "FETCH_HEAD^{commit}"
}

# Whether git is sure that REV:PATH does not exist. Any doubt is left for `diff` to report.
is_absent() {
    case $(git cat-file --batch-check --follow-symlinks <<< "$1" 2> /dev/null) in
        *" missing" | "dangling "* | "notdir "*) return 0 ;;
        *) return 1 ;;
    esac
}

compare_with_base() {
    local commit document
    if [[ $BASE =~ ^0*$ ]]; then
        annotate notice "This event has no base to compare with. Set the input 'base' to run diff."
    elif ! commit=$(base_commit 2> "$scratch/log"); then
        show "$scratch/log"
        refuse "The base $BASE is not in the checkout, and could not be fetched."
    else
        split_lines "$DIFF_ARGUMENTS"
        for document in "${documents[@]}"; do
            if ! is_absent "$commit:./$document"; then
                analyse diff "${lines[@]}" -- "$commit:./$document" "$document"
            elif is_absent "HEAD:./$document"; then
                annotate warning "Git does not track $document, so it is never compared."
            else
                annotate notice "$document is not in the base, so there is nothing to compare."
            fi
        done
    fi
}

for flag in "$DIFF" "$CHECK" "$ALLOW_UNKNOWN"; do
    [[ $flag == true || $flag == false ]] || refuse "Expected true or false, and got '$flag'."
done
split_lines "$SHAPES"
documents=()
for document in "${lines[@]}"; do
    # Git looks for a path relative to the repository.
    [[ ${document%/} == "$PWD" ]] && document=.
    documents+=("${document#"$PWD"/}")
done
[[ ${#documents[@]} -gt 0 ]] || refuse "The input 'shapes' names no document."
for document in "${documents[@]}"; do
    [[ -e $document ]] || refuse "There is no file or directory $document."
    [[ $DIFF == false || $document != /* ]] || refuse "$document is outside the repository."
done
[[ $outcome == "$YES" ]] || finish

if [[ $DIFF == true ]]; then
    compare_with_base
fi
if [[ $CHECK == true ]]; then
    split_lines "$CHECK_ARGUMENTS"
    for document in "${documents[@]}"; do
        analyse check "${lines[@]}" -- "$document"
    done
fi
finish
