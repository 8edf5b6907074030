#!/usr/bin/env bash
# Regenerates results/, figures/ and docs/reference/options.md.
# With --check, changes nothing and fails if a committed table is stale.
set -euo pipefail
cd "$(dirname "$0")/.."

if [[ ${1:-} == --check ]]; then
    fresh=$(mktemp -d)
    trap 'rm -rf "$fresh"' EXIT
    cargo run --locked -q -p runner -- configs/*.toml --out "$fresh" --fresh --quiet &&
        diff -r -x '*.parts' results "$fresh/results" && exit
    echo "stale: run scripts/regenerate.sh" >&2
    exit 1
fi

cargo run --locked -q -p runner -- configs/*.toml --fresh
UPDATE_DOCS=1 cargo test --locked -q --workspace --lib the_reference_of_options
