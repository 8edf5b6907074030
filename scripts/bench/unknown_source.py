"""Measures the default solver with one random source, on the instances of unknown-source.json."""

import json
import math
import time
from pathlib import Path
from statistics import median
from typing import Any

import igraph
import networkx as nx
from harness import Bench, header, report_speed, row, runner

INSTANCES: list[dict[str, Any]] = json.loads(
    Path(__file__).with_name("unknown-source.json").read_text()
)
# The number of outbreaks for scoring is this constant divided by the burden with no plan.
SCORING_WORK = 1e8


def flags(instance: dict[str, Any], networks: Path) -> list[object]:
    return [
        networks / instance["network"],
        "--undirected",
        "--r0",
        instance["r0"],
        "--introductions",
        1,
    ]


def betweenness_seconds(path: Path, k: int) -> float:
    graph = igraph.Graph.from_networkx(nx.read_edgelist(path))
    start = time.process_time()
    for _ in range(k):
        scores = graph.betweenness()
        graph.delete_vertices(scores.index(max(scores)))
    return time.process_time() - start


def run(bench: Bench) -> None:
    header(
        "problem",
        "infected with our plan",
        "infected with the best peer's plan",
        "passes",
        "choosing, s",
        "certified ratio",
    )
    ratios, seconds = [], {}
    for instance in INSTANCES:
        problem, peer = flags(instance, bench.networks), instance["best_peer"]
        out = bench.scratch / instance["name"]
        chosen = runner("immunize", *problem, "-k", instance["k"], "--plan-only")
        full = runner("immunize", *problem, "-k", instance["k"], "--out", out).output
        runs = int(SCORING_WORK / instance["burden_before"])
        plan = out / "plan.csv"
        score = runner(
            "evaluate", *problem, "--plan", plan, "--runs", runs, "--rng-seed", 777
        ).output
        left, error = score["burden_after"], score["after_stderr"]
        holds = left <= peer["burden_after"] + 3 * math.hypot(error, peer["stderr"])
        holds &= left <= 1.02 * instance["best_known_after"]
        ratios.append(full["certified_ratio"])
        seconds[instance["name"]] = chosen.cpu
        row(
            instance["name"],
            f"{left:.2f} ± {error:.2f}",
            f"{peer['burden_after']:.2f} ({peer['method']})",
            "yes" if holds else "no",
            f"{chosen.cpu:.1f}",
            f"{ratios[-1]:.2f}",
        )
    print(f"\n- Certified ratio, median: {median(ratios):.2f}", flush=True)
    theirs = betweenness_seconds(bench.networks / "facebook_combined.txt", 40)
    print(f"- facebook-k40: adaptive betweenness takes {theirs:.0f} CPU s in igraph,", end=" ")
    print(f"{theirs / seconds['facebook-k40']:.0f} times as long")
    problems = ([*flags(case, bench.networks), "-k", case["k"]] for case in INSTANCES)
    report_speed(bench, [["immunize", *problem, "--plan-only"] for problem in problems])
