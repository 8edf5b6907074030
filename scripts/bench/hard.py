"""The default solver where fences or noise make plans hard, and against our other methods."""

import json
import math
from pathlib import Path
from typing import Any

import peers
from harness import Bench, header, row, runner

INSTANCES: list[dict[str, Any]] = json.loads(Path(__file__).with_name("hard.json").read_text())
METHODS = (
    "greedy lambda-first ring degree pagerank netshield random adaptive-degree collective-influence"
)


def score(bench: Bench, problem: list[object], chosen: Any, runs: int) -> tuple[float, float]:
    """What a plan saves on outbreaks that no seed here chose it on, with the standard error."""
    columns = [column for column in chosen["plan"][0] if column != "gain"]
    rows = [columns, *([pick[column] for column in columns] for pick in chosen["plan"])]
    plan = bench.scratch / "plan.csv"
    plan.write_text("".join(",".join(cells) + "\n" for cells in rows))
    found = runner("evaluate", *problem, "--plan", plan, "--rng-seed", 777, "--runs", runs).output
    return found["saved"], found["saved_stderr"]


def run(bench: Bench) -> None:
    header(
        "instance", "best known", "saved, seeds 1 to 3", "least share", "slowest, s", "baseline, s"
    )
    for instance in INSTANCES:
        problem: list[object] = [bench.networks / instance["network"], *instance["flags"]]
        solve = ["immunize", *problem, "-k", instance["k"], "--plan-only"]
        best = instance["best_known_saved"]
        chosen = [runner(*solve, "--rng-seed", seed) for seed in (1, 2, 3)]
        runs = 60_000 if instance["stderr"] > 0.005 * best else 4000
        saved = [score(bench, problem, run.output, runs)[0] for run in chosen]
        row(
            instance["name"],
            best,
            ", ".join(f"{value:.1f}" for value in saved),
            f"{min(saved) / best:.1%}",
            f"{max(run.cpu for run in chosen):.1f}",
            f"{runner(*solve, binary=bench.baseline).cpu:.1f}" if bench.baseline else "",
        )


def rivals(bench: Bench) -> None:
    header(
        "instance",
        "the default saves",
        "best other method",
        "it saves",
        "its lead, in standard errors",
    )
    problems = [[bench.networks / case["network"], *case["flags"]] for case in INSTANCES]
    problems += [peers.flags(case, bench.networks) for case in peers.INSTANCES]
    for instance, problem in zip(INSTANCES + peers.INSTANCES, problems, strict=True):
        solve = ["immunize", *problem, "-k", instance["k"], "--plan-only", "--method"]
        plans = {method: runner(*solve, method).output for method in ["best", *METHODS.split()]}
        runs = int(1e7 / (50 + instance["burden_before"]))
        scores = {
            name: score(bench, problem, found, runs)
            for name, found in plans.items()
            if found["plan"]
        }
        ours, our_error = scores.pop("best")
        method, (theirs, error) = max(scores.items(), key=lambda entry: entry[1])
        lead = (theirs - ours) / math.hypot(our_error, error)
        row(instance["name"], f"{ours:.1f}", method, f"{theirs:.1f}", f"{lead:.1f}")
