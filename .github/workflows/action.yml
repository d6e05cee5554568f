name: Try the action

on:
  pull_request:
    paths: [.github/actions/**, .github/workflows/action.yml]

permissions:
  contents: read

jobs:
  try:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: ./.github/actions/validate
        with:
          logs: fixtures/valid/*.ndjson
          flags: --each
      - id: bug
        uses: ./.github/actions/validate
        continue-on-error: true
        with:
          logs: fixtures/bugs/ignores-highest-vote.ndjson
      - run: test "$VERDICT" = violation
        env:
          VERDICT: ${{ steps.bug.outputs.verdict }}
