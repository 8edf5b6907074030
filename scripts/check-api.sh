#!/usr/bin/env bash
# Checks that the library crates keep the public API of the last release. Needs the repository's history.
set -euo pipefail
cd "$(dirname "$0")/.."

if ! cargo semver-checks --version 2>/dev/null; then
    # An unoptimised cargo-semver-checks builds far sooner, and still runs quickly enough.
    cargo install --quiet --locked --debug cargo-semver-checks@0.51.0
fi

# Each release has a folder of fixtures, which is named after its commit.
releases=(crates/runner/tests/data/*/release.json)
releases=("${releases[@]%/release.json}")
last=$(git merge-base --independent "${releases[@]##*/}")

# Whatever the version number says, no release may break a program.
cargo semver-checks --baseline-rev "$last" --release-type minor \
    -p graphgen -p bounds -p graphio -p immunize -p scenario
