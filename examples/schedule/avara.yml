# Save as .github/workflows/avara.yml in a private repository, with the
# onboarding and access review examples and a backend for the state.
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

# One run at a time. Never cancel one: it may be in the middle of an invitation.
concurrency:
  group: avara
  cancel-in-progress: false

jobs:
  apply:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    env:
      AVARA_API_KEY: ${{ secrets.AVARA_API_KEY }}
      TF_INPUT: "0"
    steps:
      - uses: actions/checkout@v5
      - uses: hashicorp/setup-terraform@v3
        with:
          terraform_version: 1.15.9
          terraform_wrapper: false

      - name: Export the staff list
        run: ./export-staff > staff.csv # your script, which must fail if the export does

      - name: Plan
        id: plan
        env:
          MAX_REMOVALS: ${{ inputs.max_removals }}
          MAX_ADDITIONS: ${{ inputs.max_additions }}
        run: |
          terraform init
          terraform plan -out=tfplan \
            ${MAX_REMOVALS:+"-var=max_removals=$MAX_REMOVALS"} \
            ${MAX_ADDITIONS:+"-var=max_additions=$MAX_ADDITIONS"}

      - name: Apply
        run: terraform apply tfplan

      # An apply that fails for one person skips the review, so refresh it.
      # That writes nothing to Avara, so the limits need not hold.
      - name: Report held rows and strangers
        if: ${{ !cancelled() && steps.plan.outcome == 'success' }}
        run: |
          terraform apply -refresh-only -auto-approve -var=max_removals=100000 -var=max_additions=100000
          terraform output -json | jq '{held: .held.value, strangers: .unexpected_access.value}' | tee report.json
          jq --exit-status 'all(length == 0)' report.json
