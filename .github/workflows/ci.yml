name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  ci:
    runs-on: ubuntu-latest
    container:
      image: debian:12
      options: --privileged # for the namespaces of the tests' own Slurm
    timeout-minutes: 90
    steps:
      - name: Install git and make
        run: |
          apt-get update -qq
          apt-get install -qq --no-install-recommends ca-certificates git make
          git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - uses: actions/checkout@v5
      - uses: ./.github/actions/install
      - run: .ci/run
