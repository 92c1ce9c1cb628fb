name: Test

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
        python: ["3.11", "3.14"]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
          cache: pip
          cache-dependency-path: |
            requirements.txt
            requirements/*.txt
      - id: chrome
        uses: browser-actions/setup-chrome@v2
      - name: The first heatmap
        run: python run.py patrol sample:city --out "$RUNNER_TEMP/results"
      - name: Checks and tests
        run: python run.py test
        env:
          CHROMIUM: ${{ steps.chrome.outputs.chrome-path }}
      - name: The wheel, outside the checkout
        run: |
          python -m pip install .
          cd "$RUNNER_TEMP"
          incidentlab patrol sample:city --out from-the-wheel
          incidentlab fetch
