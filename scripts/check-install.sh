#!/usr/bin/env bash
# Installs the committed runner from a git URL and from the packaged crates. Each binary must
# regenerate Figure 2 and make a plan, away from the checkout. Installs the Python package too.
#
#   check-install.sh [cargo install options, such as --debug]
#
# NETWORK names a network to plan on, in place of the example.
set -euo pipefail
repository=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

try() (
    mkdir "$1/elsewhere" && cd "$1/elsewhere"
    ../bin/runner init --quiet
    ../bin/runner configs/fig2.toml --quiet
    cmp results/fig2.csv "$repository/results/fig2.csv"
    ../bin/runner immunize "${NETWORK:-configs/data/town.csv}" --r0 1.5 --infected-random 3 -k 5 \
        --samples 200 --runs 200 --bound-runs 200 --out plan
    test -s figures/fig2.png -a -s plan/plan.csv
)

cd "$scratch"
cargo install --locked -q --git "file://$repository" runner --root from-git \
    --target-dir "$repository/target" "$@"
try from-git

python3 -m venv python
CARGO_TARGET_DIR=$repository/target python/bin/pip install --quiet --disable-pip-version-check \
    "git+file://$repository#subdirectory=crates/python"
python/bin/python -c 'import netimmunize, sys; print(netimmunize.inspect(sys.argv[1]))' \
    "$repository/configs/data/town.csv"

# A vendored directory stands in for a registry that has our crates.
cd "$repository"
cargo package --workspace --exclude netimmunize --locked -q --no-verify --allow-dirty --target-dir "$scratch/packed"
cargo vendor --locked -q "$scratch/vendor" >/dev/null
cd "$scratch"
for crate in packed/package/*.crate; do
    tar -xzf "$crate" -C vendor
    printf '{"files":{},"package":"%s"}' "$(sha256sum "$crate" | cut -d' ' -f1)" \
        >"vendor/$(basename "$crate" .crate)/.cargo-checksum.json"
done
mkdir .cargo
printf '[source.crates-io]\nreplace-with = "packed"\n[source.packed]\ndirectory = "%s"\n' \
    "$scratch/vendor" >.cargo/config.toml
cargo install --locked -q --path vendor/runner-[0-9]* --root from-crates "$@"
try from-crates
