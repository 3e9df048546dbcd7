name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-22.04
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
        with:
          # The compatibility check builds the last release from history.
          fetch-depth: 0
      # The tests compare compiler errors, whose wording changes between versions.
      - run: rustup toolchain install 1.95.0 --profile default && rustup default 1.95.0
      - run: cargo spec sync --lock conformance/upstream.lock --into target/upstream
      - run: SPEC_UPSTREAM=$PWD/target/upstream .ci/run
