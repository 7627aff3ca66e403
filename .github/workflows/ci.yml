name: CI

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:

permissions:
  contents: read

jobs:
  checks:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
      - run: .ci/run
        env:
          SKIP_NOTHING: "1"

  binaries:
    strategy:
      matrix:
        include:
          - { system: linux, runner: ubuntu-22.04, binary: tamossa }
          - { system: macos, runner: macos-latest, binary: tamossa }
          - { system: windows, runner: windows-latest, binary: tamossa.exe }
    runs-on: ${{ matrix.runner }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v5
      - run: cargo build --release --locked
      - run: target/release/${{ matrix.binary }} run docetaxel
      # An archive keeps the binary executable, which an artifact alone does not.
      - name: Pack
        run: |
          mkdir tamossa
          cp target/release/${{ matrix.binary }} docs/tamossa.1 README.md LICENSE-* tamossa
          tar -czf tamossa-${{ matrix.system }}.tar.gz tamossa
      - uses: actions/upload-artifact@v4
        with:
          name: tamossa-${{ matrix.system }}
          path: tamossa-${{ matrix.system }}.tar.gz
