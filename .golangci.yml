version: "2"

linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - dupl
    - durationcheck
    - errorlint
    - gocognit
    - gocritic
    - gosec
    - intrange
    - misspell
    - modernize
    - nilerr
    - nolintlint
    - revive
    - testifylint
    - unconvert
    - unparam
    - usestdlibvars
    - usetesting
    - wastedassign
  settings:
    gocognit:
      min-complexity: 30
    gosec:
      excludes:
        - G104 # unchecked errors: errcheck reports them
        - G115 # integer conversions: sizes are bounded where a request is validated
        - G304 # reading the files that a user names is the job
        - G404 # the heuristics need seeded, repeatable randomness
        - G602 # index ranges: it cannot follow loop bounds
        - G703 # as G304, for paths from the environment
    nolintlint:
      require-explanation: true
      require-specific: true
    testifylint:
      disable:
        - float-compare # results are exact, and tests say so
  exclusions:
    presets:
      - std-error-handling
    rules:
      - path: _test\.go
        linters: [gosec]
      - path: tsptw/internal/
        linters: [revive]
        text: "^exported: exported method"

formatters:
  enable:
    - gofmt
    - goimports
  settings:
    goimports:
      local-prefixes:
        - github.com/routeseq/routeseq

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
