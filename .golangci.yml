version: "2"

run:
  timeout: 15m
  allow-serial-runners: true

linters:
  default: standard
  enable:
    - bodyclose
    - depguard
    - errorlint
    - gocritic
    - gocyclo
    - gosec
    - noctx
    - nolintlint
    - revive
    - rowserrcheck
    - unconvert
    - usestdlibvars
    - wastedassign
  settings:
    gocyclo:
      min-complexity: 25
    nolintlint:
      require-explanation: true
      require-specific: true
    depguard:
      rules:
        domain:
          files: ["**/domain/**", "!**/web/**", "!$test"]
          deny:
            - { pkg: meldeportal/handlers, desc: the domain knows no HTTP server }
            - { pkg: meldeportal/web, desc: the domain knows no pages }
            - { pkg: meldeportal/repo, desc: the domain declares its stores }
            - { pkg: meldeportal/cmd, desc: imports point one way }
            - { pkg: meldeportal/sandbox, desc: the sandbox is reached by URL alone }
            - { pkg: database/sql, desc: all SQL is in repo }
            - { pkg: github.com/a-h/templ, desc: the domain knows no pages }
        handlers:
          files: ["**/handlers/**", "!$test"]
          deny:
            - { pkg: meldeportal/repo, desc: handlers call the domain }
            - { pkg: meldeportal/cmd, desc: imports point one way }
            - { pkg: meldeportal/sandbox, desc: the sandbox is reached by URL alone }
            - { pkg: database/sql, desc: all SQL is in repo }
        web-and-repo:
          files: ["**/web/**", "**/repo/**", "!$test"]
          deny:
            - { pkg: meldeportal/handlers, desc: imports point one way }
            - { pkg: meldeportal/cmd, desc: imports point one way }
            - { pkg: meldeportal/repo, desc: imports point one way }
        sandbox:
          files: ["**/sandbox/**", "!$test"]
          list-mode: lax
          allow: [meldeportal/sandbox]
          deny:
            - { pkg: meldeportal/, desc: the sandbox reads messages with code of its own }
  exclusions:
    presets: [std-error-handling]
    rules:
      # The methods of repo are documented at the domain's interfaces that they implement.
      - { path: ^repo/, linters: [revive], text: "^exported: exported method" }
      # Tests use seeded randomness, made-up passwords and files of their own.
      - { path: _test\.go$, linters: [gosec] }
      # Some packages have only templates besides their generated files.
      - { linters: [revive], text: "^package-comments" }

formatters:
  enable: [gofmt, goimports]
  settings:
    goimports:
      local-prefixes: [meldeportal]
