"""Runs benchmarks and prints their results as Markdown. See docs/reference/benchmarks.md."""

import argparse
import subprocess
import tempfile
from pathlib import Path

import comparing
import costs
import disease
import everyday
import figure2
import generators
import guarantees
import hard
import held_out
import loading
import peers
import scale
import separators
import settings
import sweeps
import time_order
import under_way
import unknown_source
from harness import RELEASE_BUILD, ROOT, RUNNER, Bench

ON_PUBLIC_NETWORKS = {
    "peers": peers.run,
    "hard": hard.run,
    "hard-models": hard.models,
    "separators": separators.run,
    "everyday": everyday.run,
    "costs": costs.run,
    "rivals": hard.rivals,
    "unknown-source": unknown_source.run,
    "time-order": time_order.run,
    "disease": disease.run,
    "under-way": under_way.run,
    "held-out": held_out.run,
    "settings": settings.run,
    "comparing": comparing.run,
    "tight": guarantees.tight,
}
# These benchmarks generate their own networks.
SELF_CONTAINED = {
    "figure2": figure2.run,
    "proved": guarantees.proved,
    "sweeps": sweeps.run,
    "generators": generators.run,
    "loading": loading.run,
    "scale": scale.run,
    "million": scale.million,
}
BENCHMARKS = ON_PUBLIC_NETWORKS | SELF_CONTAINED


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/bench", description=__doc__)
    parser.add_argument("names", nargs="+", choices=list(BENCHMARKS))
    parser.add_argument("--networks", type=Path, help="the directory of public networks")
    parser.add_argument(
        "--peer-seconds",
        type=Path,
        help='peers timed on this machine: {"row": {"best_peer": s, "SandIMIN-": s}}',
    )
    parser.add_argument("--baseline", type=Path, help="an earlier runner, to time beside this one")
    parser.add_argument("--tsir", type=Path, help="the program of github.com/pholme/tsir")
    args = parser.parse_args()
    if args.networks is None and set(args.names) - set(SELF_CONTAINED):
        parser.error("these benchmarks need --networks")
    if RUNNER == RELEASE_BUILD:
        build = ["cargo", "build", "--release", "--locked", "-q", "-p", "runner"]
        subprocess.run(build, cwd=ROOT, check=True)
    for name in args.names:
        print(f"\n## {name}\n", flush=True)
        # Each benchmark gets its own folder, because the runner will not overwrite another's files.
        with tempfile.TemporaryDirectory() as scratch:
            bench = Bench(
                Path(scratch), args.networks or Path(), args.peer_seconds, args.baseline, args.tsir
            )
            BENCHMARKS[name](bench)


if __name__ == "__main__":
    main()
