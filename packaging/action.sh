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
# What the step exits with. It leaves out an unknown that is excused.
status=$YES
workspace=$PWD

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

# Prints the graver of two codes. An error outranks a no, and a no outranks an unknown.
graver() {
    case $1:$2 in
        "$YES":* | *:"$ERROR" | "$UNKNOWN:$NO") echo "$2" ;;
        "$NO":* | "$UNKNOWN":*) echo "$1" ;;
        *) echo $ERROR ;;
    esac
}

# Takes note of a code. If the second argument is true, an unknown does not fail the step.
record() {
    outcome=$(graver "$1" "$outcome")
    [[ $1 == "$UNKNOWN" && ${2:-$ALLOW_UNKNOWN} == true ]] || status=$(graver "$1" "$status")
}

refuse() {
    annotate error "$1"
    record $ERROR
}

finish() {
    head -c $SUMMARY_BYTES "$report" >> "$GITHUB_STEP_SUMMARY"
    printf 'exit-code=%s\nreport=%s\n' "$outcome" "$report" >> "$GITHUB_OUTPUT"
    exit "$status"
}

# Sets `lines` to the lines of a text that are not blank, trimmed.
split_lines() {
    lines=()
    local line
    while read -r line; do
        [[ -z $line ]] || lines+=("$line")
    done <<< "${1//$'\r'/}"
}

# Moves into the checkout, if the workspace is none and all the documents lie in one below it.
enter_checkout() {
    local checkout=${documents[0]%/} document index
    [[ ! -e .git && $checkout != /* && /$checkout/ != */../* ]] || return 0
    until [[ -e $checkout/.git ]]; do
        [[ $checkout == */* ]] || return 0
        checkout=${checkout%/*}
    done
    for document in "${documents[@]}"; do
        [[ $document/ == "$checkout"/* ]] || return 0
    done
    cd -- "./$checkout"
    for index in "${!documents[@]}"; do
        documents[index]=$workspace/${documents[index]}
    done
    make_relative
}

# Git and the annotations want paths that are relative to the checkout.
make_relative() {
    local index document
    for index in "${!documents[@]}"; do
        document=${documents[index]}
        [[ ${document%/} == "$PWD" ]] && document=.
        while [[ $document == ./?* ]]; do document=${document#./}; done
        documents[index]=${document#"$PWD"/}
    done
}

# Sets `lines` to some arguments. Files in them are named from the workspace, as the documents are.
split_arguments() {
    split_lines "$1"
    [[ $PWD != "$workspace" ]] || return 0
    local index value file
    for index in "${!lines[@]}"; do
        value=${lines[index]##*=}
        file=$workspace/${value#./}
        if [[ -n $value && ($file == "$PWD"/* || -e $file) ]]; then
            lines[index]=${lines[index]%"$value"}${file#"$PWD"/}
        fi
    done
}

# Runs a command twice: for annotations, and for the summary. Fails if it has no answer.
analyse() {
    local command=$1 code=0
    shift
    "$binary" "$command" --format github "$@" 2> "$scratch/log" || code=$?
    show "$scratch/log"
    [[ $code == "$YES" || $code == "$NO" || $code == "$UNKNOWN" ]] || return 1
    record $code
    "$binary" "$command" --format markdown "$@" >> "$report" 2> /dev/null || true
    echo >> "$report"
}

# Prints the exit code of a command, and keeps its messages in a file.
probe() {
    local code=0
    "$binary" "$@" > /dev/null 2> "$scratch/probe" || code=$?
    echo $code
}

# Compares a document with its old version, which may be the very thing that is being repaired.
compare() {
    local old=$1:./$2 new=$2 is_excused=$ALLOW_UNKNOWN
    analyse diff "${lines[@]}" -- "$old" "$new" && return
    if [[ ! $(look_up "$old") =~ ^[0-9a-f]+\ (blob|tree)\  ||
        $(probe diff "${lines[@]}" -- "$old" "$old") != "$ERROR" ||
        $(probe diff "${lines[@]}" -- "$new" "$new") != ["$YES$UNKNOWN"] ]]; then
        refuse "diff failed: $(tail -n 20 "$scratch/log")"
        return
    fi
    # With an error of syntax, it accepted no data that could now break. With any other, it may have.
    if [[ $(probe translate --no-config --to normal-form -- "$old") == "$ERROR" &&
        $(< "$scratch/probe") =~ ^"error: $1:".*:[0-9]+:[0-9]+:\  ]]; then
        is_excused=true
    fi
    record $UNKNOWN "$is_excused"
    annotate warning "$new is not compared, as its old version cannot be read: $(tail -n 20 "$scratch/log")"
    printf 'A document is not compared, as its old version cannot be read. The log names it.\n\n' >> "$report"
}

is_shallow() {
    [[ $(git rev-parse --is-shallow-repository) == true ]]
}

# Prints the commit that a name stands for, and fetches it if the checkout lacks it.
commit_of() {
    git rev-parse --quiet --verify --short=12 --end-of-options "$1^{commit}" && return
    local options=(--quiet --no-tags)
    is_shallow && options+=(--depth=1)
    # A colon would make it a refspec, which writes to the repository.
    [[ $1 != *:* ]] && git fetch "${options[@]}" -- origin "$1" &&
        git rev-parse --verify --short=12 "FETCH_HEAD^{commit}"
}

# Prints the commit from which the checkout differs by this event alone. The base that a pull
# request's event names need not be that one, and then the work of others would be blamed on it.
event_base() {
    local parents options=(--quiet --no-tags)
    # The commit itself names its parents, which a shallow checkout hides.
    parents=$(git cat-file commit HEAD | sed -n '1,/^$/s/^parent //p')
    if [[ -n $PULL_HEAD && $(git rev-parse HEAD) == "$PULL_HEAD" ]]; then
        is_shallow && options+=(--unshallow)
        git fetch "${options[@]}" -- origin "refs/heads/$GITHUB_BASE_REF" "$PULL_HEAD" &&
            git merge-base FETCH_HEAD HEAD
    elif [[ -n $PULL_HEAD && $parents == *$'\n'* &&
        ($parents == *"$PULL_HEAD" || $GITHUB_REF == refs/pull/*/merge) ]]; then
        echo "${parents%%$'\n'*}"
    else
        echo "$EVENT_BASE"
    fi
}

# Prints what git knows of REV:PATH.
look_up() {
    git cat-file --batch-check --follow-symlinks <<< "$1" 2> /dev/null
}

# Whether git is sure that REV:PATH does not exist. Any doubt is left for `diff` to report.
is_absent() {
    case $(look_up "$1") in
        *" missing" | "dangling "* | "notdir "*) return 0 ;;
        *) return 1 ;;
    esac
}

compare_with_base() {
    local base=${BASE:-} commit document
    if [[ -z $base ]] && ! base=$(event_base 2> "$scratch/log"); then
        show "$scratch/log"
        refuse "The commit that this pull request starts from could not be found."
    elif [[ $base =~ ^0*$ ]]; then
        annotate notice "This event has no base to compare with. Set the input 'base' to run diff."
    elif ! commit=$(commit_of "$base" 2> "$scratch/log"); then
        show "$scratch/log"
        refuse "The base $base is not in the checkout, and could not be fetched."
    else
        split_arguments "$DIFF_ARGUMENTS"
        for document in "${documents[@]}"; do
            if ! is_absent "$commit:./$document"; then
                compare "$commit" "$document"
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
documents=("${lines[@]}")
make_relative
[[ ${#documents[@]} -gt 0 ]] || refuse "The input 'shapes' names no document."
for document in "${documents[@]}"; do
    [[ -e $document ]] || refuse "There is no file or directory $document."
    [[ $DIFF == false || $document != /* ]] || refuse "$document is outside the repository."
done
[[ $outcome == "$YES" ]] || finish
enter_checkout

if [[ $DIFF == true ]]; then
    compare_with_base
fi
if [[ $CHECK == true ]]; then
    split_arguments "$CHECK_ARGUMENTS"
    for document in "${documents[@]}"; do
        analyse check "${lines[@]}" -- "$document" ||
            refuse "check failed: $(tail -n 20 "$scratch/log")"
    done
fi
finish
