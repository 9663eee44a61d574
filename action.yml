name: shapeproof
description: Proves whether a change to SHACL shapes breaks valid data, and finds shapes that nothing can satisfy.
branding:
  icon: check-circle
  color: blue

inputs:
  shapes:
    description: The documents, one on each line. A document is a file or a directory.
    required: true
  base:
    description: The commit, or the branch or tag of origin, to compare with. By default, what the event changes.
    default: ""
  diff:
    description: Whether to run `diff` against the base.
    default: "true"
  check:
    description: Whether to run `check`.
    default: "true"
  diff-arguments:
    description: More arguments for `diff`, one on each line.
    default: ""
  check-arguments:
    description: More arguments for `check`, one on each line.
    default: ""
  allow-unknown:
    description: Whether the step passes when a question is left undecided.
    default: "false"
  binary:
    description: An installed shapeproof to run. By default it is built from the action's source.
    default: ""

outputs:
  exit-code:
    description: 0 for yes, 1 for no, 2 for an error and 3 for unknown.
    value: ${{ steps.run.outputs.exit-code }}
  report:
    description: The path of the reports in Markdown.
    value: ${{ steps.run.outputs.report }}

# Inputs reach the scripts through the environment alone, so that they are never read as code.
runs:
  using: composite
  steps:
    - id: source
      if: inputs.binary == ''
      shell: bash
      run: |
        cd "$GITHUB_ACTION_PATH"
        digest=$(find Cargo.toml Cargo.lock src crates -type f | sort | xargs cat | git hash-object --stdin)
        # A binary from a newer image may need a newer glibc.
        echo "digest=${ImageOS:-unknown}-$digest" >> "$GITHUB_OUTPUT"

    - id: cache
      if: inputs.binary == ''
      uses: actions/cache/restore@v4
      with:
        path: ${{ runner.temp }}/shapeproof
        key: shapeproof-${{ runner.os }}-${{ runner.arch }}-${{ steps.source.outputs.digest }}

    - if: inputs.binary == '' && steps.cache.outputs.cache-hit != 'true'
      shell: bash
      run: |
        # A pull request reads the caches of its base branch, and writes one that no other can read.
        if [[ -n $GITHUB_BASE_REF ]]; then
          echo "::notice title=shapeproof::Building shapeproof for this pull request alone. Run this action on pushes to the default branch too, and all pull requests share one build."
        fi
        cd "$GITHUB_ACTION_PATH"
        cargo install --locked --path . --root "$RUNNER_TEMP/shapeproof"

    # Saved here and not after the job, which fails whenever there is something to report.
    - if: inputs.binary == '' && steps.cache.outputs.cache-hit != 'true'
      uses: actions/cache/save@v4
      with:
        path: ${{ runner.temp }}/shapeproof
        key: ${{ steps.cache.outputs.cache-primary-key }}

    - id: run
      shell: bash
      env:
        SHAPES: ${{ inputs.shapes }}
        BASE: ${{ inputs.base }}
        EVENT_BASE: ${{ github.event.pull_request.base.sha || github.event.merge_group.base_sha || github.event.before }}
        PULL_HEAD: ${{ github.event.pull_request.head.sha }}
        DIFF: ${{ inputs.diff }}
        CHECK: ${{ inputs.check }}
        DIFF_ARGUMENTS: ${{ inputs.diff-arguments }}
        CHECK_ARGUMENTS: ${{ inputs.check-arguments }}
        ALLOW_UNKNOWN: ${{ inputs.allow-unknown }}
        BINARY: ${{ inputs.binary }}
      run: bash "$GITHUB_ACTION_PATH/packaging/action.sh"
