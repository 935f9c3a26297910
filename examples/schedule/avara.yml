name: Avara access

on:
  schedule:
    - cron: "17 13 * * *" # UTC
  workflow_dispatch:
    inputs:
      approve:
        description: The AVARA_APPROVE codes that a failed run printed, with commas
      max_removals:
        description: Raise max_removals for this run
      max_additions:
        description: Raise max_additions for this run

permissions:
  contents: read

concurrency: avara # one run at a time

defaults:
  run:
    shell: bash # Naming it makes a pipeline fail if any part of it does.

jobs:
  apply:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    env:
      CLI: terraform
      TF_INPUT: "0"
      AVARA_API_KEY: ${{ secrets.AVARA_API_KEY }}
      AVARA_APPROVE: ${{ inputs.approve }}
      AVARA_MAX_REMOVALS: ${{ inputs.max_removals }}
      AVARA_MAX_ADDITIONS: ${{ inputs.max_additions }}
      AWS_ACCESS_KEY_ID: ${{ secrets.AWS_ACCESS_KEY_ID }}
      AWS_SECRET_ACCESS_KEY: ${{ secrets.AWS_SECRET_ACCESS_KEY }}
    steps:
      - uses: actions/checkout@v7
        with:
          fetch-depth: 0 # The files are dated from their history.

      # For OpenTofu, set CLI to tofu, and use opentofu/setup-opentofu@v2 with tofu_wrapper: false.
      - uses: hashicorp/setup-terraform@v4
        with:
          terraform_version: 1.15.9
          terraform_wrapper: false

      # With no lock file, init takes the newest version among the zips.
      - name: Install the provider
        run: |
          for host in registry.terraform.io registry.opentofu.org; do
            dir=~/.terraform.d/plugins/$host/avara-community/avara
            mkdir -p "$dir"
            cp terraform-provider-avara_*_linux_amd64.zip "$dir"
          done
          rm -f .terraform.lock.hcl
          "$CLI" init
          test -f .terraform/terraform.tfstate || { echo "Add a backend, or each run forgets the last."; exit 1; }

      # A checkout makes every file look new, so max_age would pass an export that has stopped.
      - name: Date each file by its last change
        run: |
          git ls-files -z | while IFS= read -r -d '' file; do
            changed=$(git --literal-pathspecs log -1 --format=%at -- "$file")
            touch --no-dereference --date "@$changed" -- "$file"
          done

      - name: Export the staff list
        run: if [ -f export-staff ]; then ./export-staff > staff.csv; fi

      # With exec, a cancellation reaches Terraform, which saves and unlocks the state.
      - name: Plan
        run: exec "$CLI" plan -out=tfplan

      - name: Apply
        id: apply
        run: exec "$CLI" apply tfplan

      # The run is green only if every avara_staff, in any module, says so.
      - name: Report
        if: ${{ always() }}
        env:
          APPLY: ${{ steps.apply.outcome }}
        run: |
          publish() { sed 's/^/    /' | tee -a "$GITHUB_STEP_SUMMARY"; }
          fail() { echo "$1" | publish; exit 1; }

          [ "$APPLY" = success ] || fail "This run failed, so leavers may still have access. See its log."
          reports=$("$CLI" show -json | jq '[
            .values.root_module | recurse(.child_modules[]?) | .resources[]?
            | select(.type == "avara_staff") | {address, text: .values.report}
          ]')
          [ "$reports" != "[]" ] || fail "The state has no avara_staff, so this run checked nobody's access."
          jq -r '.[] | "\(.address)\n\(.text)"' <<< "$reports" | publish
          jq -e 'all(.text | startswith("Nothing needs attention"))' <<< "$reports" > /dev/null

      # Optional. A monitor that misses this call notices a job that is red, or that has stopped.
      - name: Heartbeat
        env:
          HEARTBEAT_URL: ${{ secrets.HEARTBEAT_URL }}
        run: if [ -n "$HEARTBEAT_URL" ]; then curl -fsS --max-time 30 --retry 3 -o /dev/null "$HEARTBEAT_URL"; fi
