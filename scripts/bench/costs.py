"""Measures the default solver under --spend, with costs that rise with degree."""

import math
from collections.abc import Callable

import networkx as nx
from hard import score
from harness import Bench, header, row, runner

# Each instance has a file, a model, whether cases are known, and a budget in doses of mean cost.
INSTANCES: list[tuple[str, str, list[object], bool, int]] = [
    ("facebook, 10 cases", "facebook_combined.txt", ["--r0", 1.5], True, 100),
    ("email, SIR, 10 cases", "email-Eu-core.txt.gz", ["--r0", 1.5, "--gamma", 0.3], True, 50),
    ("power, 10 cases", "power-US-Grid.mtx", ["--r0", 2], True, 15),
    ("power, one introduction", "power-US-Grid.mtx", ["--r0", 2], False, 50),
]
COSTS: dict[str, Callable[[int], float]] = {"degree": float, "√degree": math.sqrt}
RUNS = 20_000


def run(bench: Bench) -> None:
    header(
        "problem",
        "cost",
        "the default solver averts",
        "`greedy` averts",
        "`degree` averts",
        "passes",
        "choosing, s",
    )
    for name, network, model, has_cases, doses in INSTANCES:
        path, table = bench.networks / network, bench.scratch / "costs.csv"
        graph = nx.read_edgelist(path, comments="%", data=False)
        graph.remove_edges_from(list(nx.selfloop_edges(graph)))
        cases = ",".join(list(graph)[5 :: len(graph) // 10][:10])
        start = ["--infected", cases] if has_cases else ["--introductions", 1]
        problem: list[object] = [path, "--undirected", *model, *start, "--nodes", table]
        for law, cost_of in COSTS.items():
            costs = {node: cost_of(max(degree, 1)) for node, degree in graph.degree}
            table.write_text("node,cost\n" + "".join(f"{n},{c:.2f}\n" for n, c in costs.items()))
            spend = round(doses * sum(costs.values()) / len(costs))
            solve = ["immunize", *problem, "--spend", spend, "--plan-only", "--method"]
            chosen = [runner(*solve, method) for method in ("best", "greedy", "degree")]
            ours, *others = scores = [score(bench, problem, run.output, RUNS) for run in chosen]
            holds = all(
                ours[0] >= saved - 3 * math.hypot(ours[1], error) for saved, error in others
            )
            row(
                name,
                law,
                *(f"{saved:.1f} ± {error:.1f}" for saved, error in scores),
                "yes" if holds else "no",
                f"{chosen[0].cpu:.1f}",
            )
