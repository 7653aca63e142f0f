# This workflow hasn't run on GitHub yet.
name: CI
on:
  push:
    branches: [main]
  pull_request:
permissions:
  contents: read
jobs:
  ci:
    runs-on: ubuntu-latest # It has Firefox.
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
        with:
          # The install test clones the repository.
          fetch-depth: 0
      - uses: actions/setup-node@v4
        with:
          node-version: 20
          cache: npm
      # Google's own Chrome no longer loads an extension from the command line, which the DevTools test needs.
      - name: Install Chromium
        run: |
          node scripts/install.js
          npx playwright install --with-deps chromium
          echo "CHROME_PATH=$(node -p "require('@playwright/test').chromium.executablePath()")" >> "$GITHUB_ENV"
      - run: bash .ci/run
      - uses: actions/upload-artifact@v4
        with:
          name: extension
          path: dist/extension
