name: Desktop app

on:
  push:
    branches: [main]
    tags: ['v*']
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    defaults:
      run:
        shell: bash
    env:
      CSC_IDENTITY_AUTO_DISCOVERY: 'false'
      SLACKLINE_HOMEPAGE: ${{ github.server_url }}/${{ github.repository }}
      SLACKLINE_NEEDS_ELECTRON: 'true'
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 24
          cache: npm
      - name: Install and build
        run: npm ci && npx install-electron
      - name: Smoke test, on a virtual display
        if: runner.os == 'Linux'
        run: |
          # Ubuntu bars the user namespaces that Chromium's sandbox needs.
          sudo sysctl -w kernel.apparmor_restrict_unprivileged_userns=0
          xvfb-run --auto-servernum npm run test:e2e -- desktop
      - name: Smoke test
        if: runner.os != 'Linux'
        run: npm run test:e2e -- desktop
      - name: Package
        run: npm run package
      - uses: actions/upload-artifact@v4
        with:
          name: slackline-${{ runner.os }}
          if-no-files-found: error
          path: |
            release/*.AppImage
            release/*.deb
            release/*.dmg
            release/*.exe
