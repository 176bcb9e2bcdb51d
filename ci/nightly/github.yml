# Copy to .github/workflows/. It needs a self-hosted runner on the rack's host, with hil-runner installed.
name: LCD rack
on:
  schedule:
    - cron: "0 2 * * *"
  workflow_dispatch:
concurrency: lcd-rack
permissions:
  contents: read
  checks: write
jobs:
  rack:
    runs-on: [self-hosted, lcd-rack]
    timeout-minutes: 300
    steps:
      - uses: actions/checkout@v4
      # The history is kept outside the workspace, which is cleaned for each run.
      # Without `exec`, the signal of a cancelled job would stop at the shell.
      - run: exec hil-runner run --rack rack.toml --repeat 10 --out reports --history "$HOME/hil-history.sqlite"
      # This recovers the reports of a run that was killed.
      - if: cancelled()
        run: hil-runner report reports --history "$HOME/hil-history.sqlite"
      - if: always()
        uses: actions/upload-artifact@v4
        with:
          name: reports
          path: reports
      - if: always()
        uses: mikepenz/action-junit-report@v5
        with:
          report_paths: reports/junit.xml
          require_tests: true
