version: "2"

run:
  tests: true
  allow-parallel-runners: true

linters:
  default: standard
  enable:
    - bidichk
    - copyloopvar
    - depguard
    - durationcheck
    - errname
    - errorlint
    - gocheckcompilerdirectives
    - gocognit
    - gocritic
    - intrange
    - lll
    - makezero
    - misspell
    - nilnesserr
    - nolintlint
    - predeclared
    - reassign
    - revive
    - unconvert
    - unparam
    - usetesting
    - wastedassign
    - zerologlint
  settings:
    # Each rule lists all that a folder may import of nift's.
    depguard:
      rules:
        leaves:
          list-mode: lax
          files: ["${base-path}/internal/dsp/**", "${base-path}/internal/support/**", "!$test"]
          allow:
            - github.com/nift/nift/internal/dsp
          deny:
            - {pkg: github.com/nift/nift/, desc: "imports must run as docs/architecture.md says"}
        estimator:
          list-mode: lax
          files: ["${base-path}/estimator/**", "!${base-path}/estimator/internal/train/**", "!$test"]
          allow:
            - github.com/nift/nift/internal/dsp
            - github.com/nift/nift/internal/support
            - github.com/nift/nift/estimator
          deny:
            - {pkg: github.com/nift/nift/, desc: "imports must run as docs/architecture.md says"}
        stream:
          list-mode: lax
          files: ["${base-path}/stream/**", "${base-path}/ringbuf/**", "!$test"]
          allow:
            - github.com/nift/nift/internal/dsp
            - github.com/nift/nift/internal/support
            - github.com/nift/nift/ringbuf
            - github.com/nift/nift/stream
          deny:
            - {pkg: github.com/nift/nift/, desc: "imports must run as docs/architecture.md says"}
        pipeline:
          list-mode: lax
          files: ["${base-path}/internal/pipeline/**", "!$test"]
          allow:
            - github.com/nift/nift/internal/dsp
            - github.com/nift/nift/internal/support
            - github.com/nift/nift/estimator
            - github.com/nift/nift/stream
          deny:
            - {pkg: github.com/nift/nift/, desc: "imports must run as docs/architecture.md says"}
        music:
          list-mode: lax
          files: ["${base-path}/internal/music/**", "!$test"]
          allow:
            - github.com/nift/nift/internal/dsp
            - github.com/nift/nift/internal/support
            - github.com/nift/nift/estimator
            - github.com/nift/nift/internal/music
          deny:
            - {pkg: github.com/nift/nift/, desc: "imports must run as docs/architecture.md says"}
        tuner:
          list-mode: lax
          files: ["${base-path}/internal/tuner/**", "!$test"]
          allow:
            - github.com/nift/nift/internal/dsp
            - github.com/nift/nift/internal/support
            - github.com/nift/nift/estimator
            - github.com/nift/nift/stream
            - github.com/nift/nift/internal/music
            - github.com/nift/nift/internal/tuner
          deny:
            - {pkg: github.com/nift/nift/, desc: "imports must run as docs/architecture.md says"}
        counter:
          list-mode: lax
          files: ["${base-path}/internal/counter/**", "!$test"]
          allow:
            - github.com/nift/nift/internal/dsp
            - github.com/nift/nift/internal/support
            - github.com/nift/nift/estimator
            - github.com/nift/nift/internal/counter
          deny:
            - {pkg: github.com/nift/nift/, desc: "imports must run as docs/architecture.md says"}
        bench:
          list-mode: lax
          files: ["${base-path}/internal/bench/**", "!$test"]
          allow:
            - github.com/nift/nift/internal/dsp
            - github.com/nift/nift/internal/support
            - github.com/nift/nift/estimator
            - github.com/nift/nift/stream
            - github.com/nift/nift/internal/pipeline
          deny:
            - {pkg: github.com/nift/nift/, desc: "imports must run as docs/architecture.md says"}
        output:
          list-mode: lax
          files: ["${base-path}/internal/output/**", "!$test"]
          allow:
            - github.com/nift/nift/internal/dsp
            - github.com/nift/nift/internal/support
            - github.com/nift/nift/estimator
            - github.com/nift/nift/stream
            - github.com/nift/nift/internal/pipeline
            - github.com/nift/nift/internal/music
            - github.com/nift/nift/internal/counter
            - github.com/nift/nift/internal/output
          deny:
            - {pkg: github.com/nift/nift/, desc: "imports must run as docs/architecture.md says"}
        display:
          list-mode: lax
          files: ["${base-path}/display/**", "!$test"]
          allow:
            - github.com/nift/nift/internal/dsp
            - github.com/nift/nift/internal/support
            - github.com/nift/nift/estimator
            - github.com/nift/nift/internal/music
            - github.com/nift/nift/internal/tuner
            - github.com/nift/nift/internal/counter
          deny:
            - {pkg: github.com/nift/nift/, desc: "imports must run as docs/architecture.md says"}
        cli:
          files: ["${base-path}/internal/cli/**", "!$test"]
          deny:
            - {pkg: github.com/nift/nift/internal/dev, desc: "dev is never part of the program"}
    errcheck:
      exclude-functions:
        # Files that are written have their Close checked; on the others it
        # can tell us nothing.
        - (*os.File).Close
        - (io.Closer).Close
        - (github.com/nift/nift/stream.Source).Close
    gocognit:
      min-complexity: 20
    lll:
      line-length: 120
    nolintlint:
      require-explanation: true
      require-specific: true
  exclusions:
    rules:
      - path: _test\.go
        linters: [gocognit]

formatters:
  enable:
    - gofmt
    - goimports
  settings:
    goimports:
      local-prefixes:
        - github.com/nift/nift

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
