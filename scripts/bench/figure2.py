"""Times Figure 2's grid against the same computation in networkx and numpy."""

import csv
import itertools
import time

import networkx as nx
import numpy as np
from harness import ROOT, Bench, runner

N = 10_000
REPLICATES = 5
Point = tuple[str, int, int, float]


def degrees(family: str, mean_degree: int, seed: int) -> list[int]:
    if family == "er":
        graph = nx.fast_gnp_random_graph(N, mean_degree / (N - 1), seed=seed)
    elif family == "ws":
        graph = nx.watts_strogatz_graph(N, mean_degree, 0.1, seed=seed)
    else:
        graph = nx.barabasi_albert_graph(N, mean_degree // 2, seed=seed)
    return sorted((degree for _, degree in graph.degree()), reverse=True)


def with_networkx() -> dict[Point, float]:
    means: dict[Point, float] = {}
    graphs = itertools.product(("er", "ws", "ba"), (10, 20, 30), range(REPLICATES))
    for family, mean_degree, seed in graphs:
        descending = np.array(degrees(family, mean_degree, seed))
        for k, tenths in itertools.product((100, 500, 1000), range(5, 21)):
            p = tenths / 10 / descending.mean()
            lambdas = np.minimum((1 - p) ** (-descending[:k] / 2) - 1, 700)
            exponents = (1 - np.arange(k) / k) * lambdas / np.expm1(lambdas)
            point = (family, mean_degree, k, tenths / 10)
            means[point] = means.get(point, 0) - float(np.expm1(-exponents.max())) / REPLICATES
    return means


def run(bench: Bench) -> None:
    ours = runner(ROOT / "configs" / "fig2.toml", "--out", bench.scratch, "--fresh", repeats=5)
    start = time.perf_counter()
    theirs = with_networkx()
    seconds = time.perf_counter() - start
    with (bench.scratch / "results" / "fig2.csv").open() as table:
        gap = max(
            abs(
                theirs[row["family"], int(row["mean_degree"]), int(row["k"]), float(row["r0"])]
                - float(row["factor_mean"])
            )
            for row in csv.DictReader(table)
        )
    print(f"- runner, with its tables and figure: {ours.wall:.2f} s ({ours.cpu:.2f} CPU s)")
    print(f"- networkx and numpy, the numbers alone: {seconds:.1f} s")
    print(f"- Ratio: {seconds / ours.wall:.0f}×; the factors differ by at most {gap:.3f}")
