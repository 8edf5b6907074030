#!/usr/bin/env bash
# Regenerates results/, figures/ and the copies of configs/ that `runner init` writes out.
# With --check, changes nothing and fails if a committed table or copy is stale.
set -euo pipefail
cd "$(dirname "$0")/.."

if [[ ${1:-} == --check ]]; then
    fresh=$(mktemp -d)
    trap 'rm -rf "$fresh"' EXIT
    cargo run --locked -q -p runner -- init "$fresh" --quiet
    diff -r configs "$fresh/configs" &&
        cargo run --locked -q -p runner -- configs/*.toml --out "$fresh" --quiet &&
        diff -r results "$fresh/results" && exit
    echo "stale: run scripts/regenerate.sh, and list any new config in commands/init.rs" >&2
    exit 1
fi

cp -R configs/. crates/runner/assets
cargo run --locked -q -p runner -- configs/*.toml
