# Runs the README's two commands on three systems, and builds the program and the wheel of each.
name: Build

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-latest, windows-latest, macos-latest]
    runs-on: ${{ matrix.system }}
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
      - run: rustup update stable --no-self-update
      - run: rustup default stable
      - run: cargo xtask figures --quick
      - run: cargo test --workspace
      - run: cargo install --locked --path xtask --root program
      - run: python -m pip wheel --no-deps --wheel-dir wheel ./xtask/python
      # An archive keeps the program's permission to run, which an upload would drop.
      - run: tar -czf ofdm-lab.tar.gz -C program/bin .
      - uses: actions/upload-artifact@v7
        with:
          name: ofdm-lab-${{ runner.os }}-${{ runner.arch }}
          path: |
            ofdm-lab.tar.gz
            wheel/*.whl
          if-no-files-found: error
