version: "2"
linters:
  default: standard
  enable: [errorlint, misspell, unconvert, unparam, usestdlibvars, wastedassign]
  settings:
    errorlint:
      errorf: false # %v is used where a cause is only told
      comparison: false # only io.EOF itself is a clean end
    misspell:
      locale: UK
      ignore-rules: [artifact, color, summarize]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
