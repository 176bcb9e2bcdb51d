# Include in .gitlab-ci.yml, and add a pipeline schedule. It needs a shell runner on the rack's host.
lcd-rack:
  tags: [lcd-rack]
  resource_group: lcd-rack
  timeout: 5h
  variables:
    # A job that reaches its own timeout uploads nothing, so the script must end before that.
    RUNNER_SCRIPT_TIMEOUT: 4h45m
  rules:
    - if: $CI_PIPELINE_SOURCE == "schedule"
  script:
    # The history is kept outside the workspace, which is cleaned for each run.
    - hil-runner run --rack rack.toml --repeat 10 --out reports --history "$HOME/hil-history.sqlite"
  after_script:
    # This recovers the reports of a run that was killed.
    - hil-runner report reports --history "$HOME/hil-history.sqlite" || true
  artifacts:
    when: always
    paths: [reports]
    reports:
      junit: reports/junit.xml
