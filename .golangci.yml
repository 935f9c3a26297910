version: "2"

linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - depguard
    - durationcheck
    - errorlint
    - forcetypeassert
    - misspell
    - modernize
    - nilerr
    - noctx
    - nolintlint
    - predeclared
    - revive
    - unconvert
    - unparam
    - usetesting
  settings:
    depguard:
      rules:
        framework-only:
          deny:
            - pkg: github.com/hashicorp/terraform-plugin-sdk
              desc: use terraform-plugin-framework and terraform-plugin-testing
        no-terraform-types:
          files: ["**/internal/{access,client,directory,invitation,limit,profile,reconcile,roster,sandbox,staff,table,words}/**"]
          deny:
            - pkg: github.com/hashicorp/terraform-plugin-framework
              desc: only internal/provider knows Terraform's types
        not-in-the-provider:
          files: ["!$test", "!**/internal/{cmd,harness,sandbox}/**"]
          deny:
            - pkg: github.com/avara-community/terraform-provider-avara/internal/sandbox
              desc: the sandbox is not linked into the provider
            - pkg: github.com/avara-community/terraform-provider-avara/internal/harness
              desc: the harness is not linked into the provider
        independent-sandbox:
          files: ["**/internal/sandbox/*.go"]
          deny:
            - pkg: github.com/avara-community/terraform-provider-avara
              desc: shared code could hide the same mistake on both sides
    nolintlint:
      require-explanation: true
      require-specific: true
  exclusions:
    presets: [std-error-handling]

formatters:
  enable: [gofmt, goimports]
  settings:
    goimports:
      local-prefixes: [github.com/avara-community/terraform-provider-avara]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
