name: Release checks

# Marking, print, installing and the browser edition. None of it needs the field files.
on:
  schedule:
    - cron: "17 4 * * 1"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  release:
    runs-on: ubuntu-24.04
    timeout-minutes: 90
    env:
      SSDLIB_CHROMIUM: google-chrome # The runner's own, as in test.yml.
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11" # The one for which constraints.txt was made.
          cache: pip
          cache-dependency-path: constraints.txt
      - uses: mamba-org/setup-micromamba@v2
      - name: Install LaTeX and WebKit
        run: |
          sudo apt-get update
          sudo apt-get install --yes --no-install-recommends texlive-xetex texlive-latex-extra texlive-fonts-recommended \
            latexmk fonts-freefont-otf fonts-dejavu-core tex-gyre lmodern webkit2gtk-driver xvfb
      - run: make site
      - run: make test-release
