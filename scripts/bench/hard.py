"""Measures the default solver on hard instances, against recorded plans and our other methods."""

import json
import math
from pathlib import Path
from typing import Any

import peers
from harness import Bench, header, report_speed, row, runner

INSTANCES: list[dict[str, Any]] = json.loads(Path(__file__).with_name("hard.json").read_text())
MODELS: list[dict[str, Any]] = json.loads(Path(__file__).with_name("hard-models.json").read_text())
# An instance passes if it saves this share of the recorded plan's saving with every seed.
SHARE, SEEDS = 0.95, (1, 2, 3)
METHODS = (
    "greedy lambda-first ring degree pagerank netshield random adaptive-degree collective-influence"
)


def score(bench: Bench, problem: list[object], chosen: Any, runs: int) -> tuple[float, float]:
    """Returns a plan's saving and its standard error, on outbreaks that did not choose the plan."""
    columns = [column for column in chosen["plan"][0] if column not in ("gain", "cost", "spent")]
    rows = [columns, *([pick[column] for column in columns] for pick in chosen["plan"])]
    plan = bench.scratch / "plan.csv"
    plan.write_text("".join(",".join(cells) + "\n" for cells in rows))
    found = runner("evaluate", *problem, "--plan", plan, "--rng-seed", 777, "--runs", runs).output
    return found["saved"], found["saved_stderr"]


def flags(instance: dict[str, Any], bench: Bench) -> list[object]:
    return [bench.networks / instance["network"], *instance["flags"]]


def choosing(instance: dict[str, Any], bench: Bench) -> list[object]:
    return ["immunize", *flags(instance, bench), "-k", instance["k"], "--plan-only"]


def measure(instance: dict[str, Any], bench: Bench, limit: float | None = None) -> None:
    best = instance["best_known_saved"]
    chosen = [runner(*choosing(instance, bench), "--rng-seed", seed) for seed in SEEDS]
    # A noisy recorded result needs more outbreaks to be distinguished from ours.
    is_noisy = instance["stderr"] > 0.005 * best
    runs = instance.get("runs", 20_000 if is_noisy else 4000) * (3 if is_noisy else 1)
    saved = [score(bench, flags(instance, bench), run.output, runs)[0] for run in chosen]
    slowest = max(run.cpu for run in chosen)
    row(
        instance["name"],
        f"{SHARE * best:.1f}",
        ", ".join(f"{value:.1f}" for value in saved),
        f"{slowest:.1f}" + (f" of {limit:.0f}" if limit else ""),
        "yes" if min(saved) >= SHARE * best and slowest <= (limit or math.inf) else "no",
    )


def run(bench: Bench) -> None:
    header("problem", "target", "averted with seeds 1 to 3", "slowest choosing, s", "passes")
    for instance in INSTANCES:
        measure(instance, bench)
    print()
    report_speed(bench, [choosing(instance, bench) for instance in INSTANCES])


def models(bench: Bench) -> None:
    header(
        "problem",
        "target",
        "averted with seeds 1 to 3",
        "slowest choosing and its limit, s",
        "passes",
    )
    for instance in MODELS:
        measure(instance, bench, instance["most_cpu_s"])
    model = ["--p", 0.3, "--gamma", 0.3, "--introductions", 1]
    whole = runner("immunize", bench.networks / "geometric-30000.csv.gz", *model, "-k", 100)
    print(f"\n- geometric-30000, SIR, one introduction: {whole.cpu:.0f} CPU s for the whole run")


def rivals(bench: Bench) -> None:
    header(
        "problem",
        "the default solver averts",
        "best other method",
        "that method averts",
        "that method's lead, in standard errors",
    )
    problems = [flags(case, bench) for case in INSTANCES]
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
