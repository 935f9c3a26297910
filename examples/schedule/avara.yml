name: Avara access

on:
  schedule:
    - cron: "17 13 * * *" # UTC
  push:
    branches: ["**"] # A filter cannot name the default branch, so the job's condition does.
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

defaults:
  run:
    shell: bash # Naming it makes a pipeline fail if any part of it does.

jobs:
  apply:
    if: ${{ github.event_name != 'push' || github.ref_name == github.event.repository.default_branch }}
    concurrency: avara # One run at a time. Set on the job, so that a skipped push cancels no waiting run.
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

      # The checkout is of the commit that began the run. On a re-run, that could undo a later dismissal.
      - name: Move to the tip of the default branch
        run: |
          git fetch origin HEAD
          git checkout --detach FETCH_HEAD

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

      # The run goes on after a failure here, so that dismissals do not wait.
      # In this step and those below, tee keeps a copy of the errors for the summary.
      - name: Fetch the lists
        id: fetch
        continue-on-error: true
        timeout-minutes: 10
        env:
          STAFF_URL: ${{ secrets.STAFF_URL }}
        run: |
          if [ -e export-staff ]; then
            rm -f staff.csv # Nothing renews it.
            echo "This workflow does not run export-staff. Replace it with fetch-lists." | tee -a "$RUNNER_TEMP/errors"
            exit 1
          fi
          if [ -e fetch-lists ]; then
            rm -rf lists
            mkdir lists
            cd lists
            ../fetch-lists 2> >(tee -a "$RUNNER_TEMP/errors" >&2)
          fi

      # Part of a list can look like a whole one.
      - name: Discard a failed fetch
        if: ${{ steps.fetch.outcome != 'success' }}
        run: |
          rm -rf lists
          echo "The lists could not be fetched." | tee -a "$RUNNER_TEMP/errors"

      # With exec, a cancellation reaches Terraform, which saves and unlocks the state.
      - name: Plan
        run: exec "$CLI" plan -no-color -out=tfplan 2> >(tee -ai "$RUNNER_TEMP/errors" >&2)

      - name: Apply
        id: apply
        run: exec "$CLI" apply -no-color tfplan 2> >(tee -ai "$RUNNER_TEMP/errors" >&2)

      # The run is green only if every avara_staff, in any module, says so.
      - name: Report
        if: ${{ always() }}
        env:
          FETCH: ${{ steps.fetch.outcome }}
          APPLY: ${{ steps.apply.outcome }}
        run: |
          publish() { tr -d '\r' | sed 's/^/    /' | tee -a "$GITHUB_STEP_SUMMARY"; }
          fail() { echo "$1" | publish; exit 1; }

          if [ "$FETCH" != success ] || [ "$APPLY" != success ]; then
            echo "This run failed, so leavers may still have access." | publish
            [ ! -e "$RUNNER_TEMP/errors" ] || publish < "$RUNNER_TEMP/errors"
          fi
          [ "$APPLY" != skipped ] || fail "Nothing was applied, not even a dismissal. See the log of the red step."

          # An error may leave an earlier run's report in state, so a green one then means nothing.
          reports=$("$CLI" show -json | jq '[
            .values.root_module | recurse(.child_modules[]?) | .resources[]? | select(.type == "avara_staff")
            | {address, text: .values.report, green: (.values.report | startswith("Nothing needs attention"))}
            | select(env.APPLY == "success" or .green == false)
          ]')
          jq -r '.[] | "\n\(.address)\n\(.text)"' <<< "$reports" | publish

          [ "$APPLY" = success ] || fail "If an error kept a resource from saving, its report here is an earlier run's."
          [ "$FETCH" = success ] || exit 1
          [ "$reports" != "[]" ] || fail "The state has no avara_staff, so this run checked nobody's access."
          jq -e 'all(.green)' <<< "$reports" > /dev/null

      # Optional. A monitor that misses this call notices a job that is red, or that has stopped.
      - name: Heartbeat
        env:
          HEARTBEAT_URL: ${{ secrets.HEARTBEAT_URL }}
        run: if [ -n "$HEARTBEAT_URL" ]; then curl -fsS --max-time 30 --retry 3 -o /dev/null "$HEARTBEAT_URL"; fi
