"""Measures the default solver on separators.json, where the best plan is a vertex separator."""

import json
from pathlib import Path
from statistics import fmean, geometric_mean
from typing import Any

from hard import SEEDS, choosing, flags, score
from harness import Bench, beside, builds, header, row, runner

INSTANCES: list[dict[str, Any]] = json.loads(
    Path(__file__).with_name("separators.json").read_text()
)


def measure(instance: dict[str, Any], bench: Bench) -> list[tuple[float, float]]:
    """Returns each build's worst share of the best known saving, and its mean CPU seconds."""
    command, problem = choosing(instance, bench), flags(instance, bench)
    by_seed = [
        [runner(*command, "--rng-seed", seed, binary=build) for build in builds(bench)]
        for seed in SEEDS
    ]
    results = []
    for runs in zip(*by_seed, strict=True):
        worst = min(score(bench, problem, run.output, instance["runs"])[0] for run in runs)
        results.append((worst / instance["best_known_saved"], fmean(run.cpu for run in runs)))
    row(
        instance["name"],
        f"{instance['best_known_saved']:.0f}",
        beside([f"{share:.1%}" for share, _ in results]),
        beside([f"{seconds:.1f}" for _, seconds in results]),
    )
    return results


def run(bench: Bench) -> None:
    header("problem", "the best known plan averts", "our worst seed", "choosing, s")
    by_build = list(zip(*(measure(instance, bench) for instance in INSTANCES), strict=True))
    shares = [[share for share, _ in rows] for rows in by_build]
    times = [geometric_mean(seconds for _, seconds in rows) for rows in by_build]
    print(f"""
- The worst seed, on average: {beside([f"{fmean(own):.1%}" for own in shares])}
- The worst seed, on the worst row: {beside([f"{min(own):.1%}" for own in shares])}
- Choosing, geometric mean: {beside([f"{own:.2f} s" for own in times])}""")
