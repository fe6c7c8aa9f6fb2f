name: Test

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    env:
      # The runner's own browser. Naming it keeps a Chromium that is only a snap's stub from being chosen.
      SSDLIB_CHROMIUM: google-chrome
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11" # The one for which constraints.txt was made.
          cache: pip
          cache-dependency-path: constraints.txt
      - run: make lint-web
      - run: make test SLOW=1
