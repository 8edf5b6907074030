"""Times the reading of an edge list against networkx's read_edgelist."""

import sys

from harness import Bench, header, row, runner, timed

NETWORKX = "import sys, os, networkx as nx; g = nx.read_edgelist(sys.argv[1]); " + (
    # Freeing the graph is not part of reading it.
    "print(g.number_of_edges(), flush=True); os._exit(0)"
)


def run(bench: Bench) -> None:
    header(
        "edges", "`runner`, s", "`runner`, MiB", "networkx, s", "networkx, MiB", "ratio of times"
    )
    path = bench.scratch / "edges.txt"
    for edges in (1_000_000, 10_000_000):
        runner("generate", "er", "-n", edges // 5, "--mean-degree", 10, "--out", path)
        ours = runner("inspect", path, repeats=3)
        theirs = timed(sys.executable, "-c", NETWORKX, path)
        if ours.output["edges"] != theirs.output:
            sys.exit(f"the edge counts differ: {ours.output['edges']} and {theirs.output}")
        cells = (cell for run in (ours, theirs) for cell in (f"{run.wall:.2f}", f"{run.mib:.0f}"))
        row(f"{theirs.output:,}", *cells, f"{theirs.wall / ours.wall:.0f}×")
