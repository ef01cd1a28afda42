version: "2"
run:
  build-tags: [e2e]
linters:
  default: standard
  enable:
    - bodyclose
    - containedctx
    - depguard
    - errorlint
    - exhaustive
    - forcetypeassert
    - gocritic
    - gocyclo
    - gosec
    - misspell
    - modernize
    - noctx
    - nolintlint
    - revive
    - unconvert
    - unparam
    - usetesting
  settings:
    depguard: # imports point one way; see docs/architecture.md
      rules:
        session:
          files: ["${base-path}/session/**", "!${base-path}/session/testkit/*"]
          deny: [{pkg: fhauth/flows}, {pkg: fhauth/ui}, {pkg: fhauth/theme}, {pkg: net/http}, {pkg: charm.land}]
        flows:
          files: ["${base-path}/flows/**"]
          deny: [{pkg: fhauth/ui}, {pkg: fhauth/theme}, {pkg: charm.land}]
        finhub:
          files: ["${base-path}/flows/finhub/*", "!$test"]
          list-mode: lax
          allow: [fhauth/flows/transport, net/http$, net/netip, net/url] # for their types and constants
          deny:
            - {pkg: fhauth/flows, desc: all the rest of flows reads the protocol}
            - {pkg: fhauth/session/store, desc: the protocol does no I/O}
            - {pkg: net, desc: the protocol does no I/O}
            - {pkg: os, desc: the protocol does no I/O}
        curl:
          files: ["${base-path}/flows/curl/*", "!$test"]
          list-mode: lax
          allow: [fhauth/flows/finhub, fhauth/flows/transport]
          deny:
            - {pkg: fhauth/flows/, desc: the export needs only a profile and a request}
            - {pkg: os/exec, desc: the export runs nothing}
        demo:
          files: ["${base-path}/flows/demo/*", "!$test"]
          deny: [{pkg: fhauth/, desc: the demo server states the contract by itself}]
        readers:
          files: ["${base-path}/flows/evidence/readers/**"]
          list-mode: lax
          allow: [fhauth/flows/evidence/readers/curl/shell, fhauth/flows/evidence/readers/source/loose]
          deny:
            - {pkg: fhauth/flows/evidence/readers/, desc: a reader knows no other reader}
            - {pkg: fhauth/flows/evidence$, desc: the pipeline calls the readers}
            - {pkg: fhauth/flows/evidence/join, desc: a reader sees no other reader's results}
            - {pkg: fhauth/flows/diagnose, desc: a reader does not judge}
        evidence:
          files: ["${base-path}/flows/evidence/**", "!$test"]
          deny:
            - {pkg: fhauth/flows$, desc: evidence is read without talking to FinHub}
            - {pkg: fhauth/flows/diagnose, desc: the rules read the evidence}
            - {pkg: os/exec, desc: evidence is never run}
        diagnose:
          files: ["${base-path}/flows/diagnose/*", "!$test"]
          deny:
            - {pkg: fhauth/flows/evidence/readers/, desc: the rules parse no text}
            - {pkg: fhauth/flows/evidence/log, desc: the rules parse no text}
            - {pkg: fhauth/flows/check, desc: a live source calls the rules}
            - {pkg: fhauth/flows/watch, desc: a live source calls the rules}
            - {pkg: fhauth/flows/drill, desc: a live source calls the rules}
            - {pkg: net$, desc: the rules open no connection}
        live:
          files: ["${base-path}/flows/check/*", "${base-path}/flows/watch/*", "${base-path}/flows/drill/*", "!$test"]
          list-mode: lax
          allow: [fhauth/flows/evidence/capture]
          deny: [{pkg: fhauth/flows/evidence, desc: a live exchange needs no reader}]
        redact:
          files: ["${base-path}/session/token/*", "${base-path}/session/text/*", "!$test"]
          deny: [{pkg: fhauth/session/redact, desc: only redact knows what is a secret}]
        theme:
          files: ["${base-path}/theme/*"]
          deny: [{pkg: fhauth/}]
        root:
          files: ["${base-path}/ui/*.go", "!$test"]
          deny: [{pkg: fhauth/session/store}, {pkg: fhauth/flows/config}, {pkg: fhauth/ui/cli$}]
        screens:
          files: ["${base-path}/ui/screens/**", "${base-path}/ui/screen/**", "${base-path}/ui/widget/**", "!$test"]
          deny:
            - {pkg: fhauth/ui/screens/, desc: ask for another screen by returning a message}
            - {pkg: fhauth/ui$, desc: ask the root by returning a message}
            - {pkg: fhauth/ui/cli$}
        widgets:
          files: ["${base-path}/ui/widget/**", "${base-path}/ui/clipboard/**"]
          deny: [{pkg: fhauth/ui/screen}, {pkg: fhauth/flows/workspace}]
        helpers:
          files: ["$all", "!$test", "!${base-path}/ui/e2e/*", "!${base-path}/ui/uitest/*"]
          deny: [{pkg: fhauth/session/testkit}, {pkg: fhauth/ui/e2e}, {pkg: fhauth/ui/uitest}]
    errcheck:
      exclude-functions: ["(io.Closer).Close", "(io.ReadCloser).Close", "(*os.File).Close"] # of what was only read
    exhaustive:
      default-signifies-exhaustive: true
    gocyclo:
      min-complexity: 22
    gosec:
      excludes: [G104, G204, G304, G703] # errcheck has the first; opening and running what the user names is the job
    misspell:
      locale: UK
      mode: restricted
      ignore-rules: [color, colors, dialogs, authorization, unauthorized, organization]
    nolintlint:
      require-explanation: true
      require-specific: true
  exclusions:
    rules:
      - {path: _test\.go, linters: [gosec], text: "G101|G602|G705"} # made-up tokens, and servers that echo
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
formatters:
  enable: [gofumpt, goimports]
  settings:
    goimports:
      local-prefixes: [fhauth]
    gofumpt:
      module-path: fhauth
