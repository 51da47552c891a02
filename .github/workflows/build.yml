# Tests each push on Linux, Windows and macOS. A tag such as v1.0.0 also publishes the downloads as a release.
name: build

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:

permissions:
  contents: read

defaults:
  run:
    shell: bash

env:
  VERSION: ${{ github.ref_type == 'tag' && github.ref_name || github.sha }}

jobs:
  linux:
    runs-on: ubuntu-latest
    timeout-minutes: 90
    # The builds for Windows and arm64 take PortAudio from Debian. JACK's tests need the shared memory.
    container:
      image: golang:1.26-bookworm
      options: --shm-size 1g
    env:
      GOTOOLCHAIN: auto
    steps:
      - uses: actions/checkout@v5
        with:
          fetch-depth: 0 # The API is compared with that of earlier releases.
      - run: git config --global --add safe.directory '*'
      - run: .ci/run
      - name: Build the downloads for Linux and Windows
        run: |
          GOOS=linux GOARCH=amd64 scripts/release "$VERSION"
          GOOS=linux GOARCH=arm64 scripts/release "$VERSION"
          GOOS=windows GOARCH=amd64 scripts/release "$VERSION"
      - uses: actions/upload-artifact@v4
        with:
          name: linux-and-windows
          path: dist/nift-*
          if-no-files-found: error

  windows:
    runs-on: windows-latest
    timeout-minutes: 45
    steps:
      - run: git config --global core.autocrlf false # The tests compare files byte for byte.
      - uses: actions/checkout@v5
      - uses: actions/setup-go@v6
        with:
          go-version-file: go.mod
      - uses: msys2/setup-msys2@v2
        with:
          msystem: UCRT64
          path-type: inherit
          pacboy: gcc:p pkgconf:p portaudio:p
      - run: CGO_ENABLED=1 go test -short ./...
        shell: msys2 {0}

  macos:
    strategy:
      fail-fast: false
      matrix:
        runner: [macos-15, macos-15-intel]
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-go@v6
        with:
          go-version-file: go.mod
      - run: brew install pkgconf portaudio
      - run: go test -short ./...
      - run: scripts/release "$VERSION"
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.runner }}
          path: dist/nift-*
          if-no-files-found: error

  release:
    if: github.ref_type == 'tag'
    needs: [linux, windows, macos]
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v5
        with:
          merge-multiple: true
      - run: sha256sum nift-* >SHA256SUMS
      - run: gh release create "$VERSION" --repo "$GITHUB_REPOSITORY" --verify-tag --generate-notes nift-* SHA256SUMS
        env:
          GH_TOKEN: ${{ github.token }}
