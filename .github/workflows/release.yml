# For a tag such as v0.3.0: tests on each system, and drafts a release with the command, the wheel and the source package.
name: release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { system: linux-x86_64, runner: ubuntu-22.04, options: "" }
          - { system: linux-aarch64, runner: ubuntu-22.04-arm, options: --wheel-only }
          - { system: macos-arm64, runner: macos-15, options: --wheel-only }
          - { system: macos-x86_64, runner: macos-15-intel, options: --wheel-only }
          - { system: windows-x86_64, runner: windows-2022, options: --wheel-only }
    runs-on: ${{ matrix.runner }}
    defaults:
      run:
        shell: bash
    env:
      PYTHON: python
      # The oldest that is supported: `rust-version` in Cargo.toml.
      RUSTUP_TOOLCHAIN: "1.94"
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal
      - name: Test the kernel, and that the answers are those of every other system
        run: cargo test --locked -p bp -p sim --lib --test pins --test widths --test oracles
      - name: Build and try the Python packages
        run: cargo xtask packages --out dist ${{ matrix.options }}
      - name: Build and try the command
        run: |
          cargo install --locked --path crates/cli --target-dir target --root stage
          stage/bin/mbbp simulate bb72 --noise circuit --p 0.002 --max-shots 1000
          cp LICENSE-MIT LICENSE-APACHE stage/bin
          tar -czf "dist/mbbp-${{ matrix.system }}.tar.gz" -C stage/bin .
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.system }}
          path: dist

  draft:
    if: github.ref_type == 'tag'
    needs: build
    runs-on: ubuntu-22.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          path: dist
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" dist/* --draft --repo "$GITHUB_REPOSITORY" --notes "See docs/changes.md."
        env:
          GH_TOKEN: ${{ github.token }}
