name: Avara access

on:
  schedule:
    - cron: "17 13 * * *" # UTC
  workflow_dispatch:
    inputs:
      max_removals:
        description: Raise max_removals for this run
      max_additions:
        description: Raise max_additions for this run

permissions:
  contents: read

concurrency: avara # one run at a time

jobs:
  apply:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    env:
      CLI: terraform
      TF_INPUT: "0"
      AVARA_API_KEY: ${{ secrets.AVARA_API_KEY }}
      AVARA_MAX_REMOVALS: ${{ inputs.max_removals }}
      AVARA_MAX_ADDITIONS: ${{ inputs.max_additions }}
      AWS_ACCESS_KEY_ID: ${{ secrets.AWS_ACCESS_KEY_ID }}
      AWS_SECRET_ACCESS_KEY: ${{ secrets.AWS_SECRET_ACCESS_KEY }}
    steps:
      - uses: actions/checkout@v5
      - uses: hashicorp/setup-terraform@v4
        with:
          terraform_version: 1.15.9
          terraform_wrapper: false

      - name: Install the provider
        run: |
          for host in registry.terraform.io registry.opentofu.org; do
            dir=~/.terraform.d/plugins/$host/avara-community/avara/0.1.0/linux_amd64
            mkdir -p "$dir"
            unzip -oq terraform-provider-avara_*_linux_amd64.zip -d "$dir"
          done
          rm -f .terraform.lock.hcl # It may be for another build.
          "$CLI" init
          test -f .terraform/terraform.tfstate || { echo "Add a backend, or each run forgets the last."; exit 1; }

      - name: Export the staff list
        run: if [ -f export-staff ]; then ./export-staff > staff.csv; fi

      # With exec, a cancellation reaches Terraform, which saves and unlocks the state.
      - name: Plan
        run: exec "$CLI" plan -out=tfplan

      - name: Apply
        id: apply
        run: exec "$CLI" apply tfplan

      - name: Report
        if: ${{ always() }}
        env:
          APPLY: ${{ steps.apply.outcome }}
        run: |
          echo "This run failed, so leavers may still have access. See its log." > report.txt
          if [ "$APPLY" = success ]; then "$CLI" output -raw report > report.txt; fi
          sed 's/^/    /' report.txt | tee -a "$GITHUB_STEP_SUMMARY"
          grep -q '^Nothing needs attention' report.txt
