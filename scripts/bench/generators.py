"""Times a million-node graph of each family against networkx and igraph."""

import math
import sys

from harness import Bench, Timed, header, row, runner, timed

N = 1_000_000
DEGREE = 10
BLOCKS = 4
MIXING = 0.1
EXPONENT = 2.5
# A peer that takes longer than this is stopped, and its time is reported as a lower bound.
MOST_SECONDS = 600

RADIUS = math.sqrt(DEGREE / (math.pi * N))
INSIDE = DEGREE * (1 - MIXING) / (N / BLOCKS)
ACROSS = DEGREE * MIXING / (N - N / BLOCKS)
CHANCES = [[INSIDE if a == b else ACROSS for a in range(BLOCKS)] for b in range(BLOCKS)]
SIZES = [N // BLOCKS] * BLOCKS

# Each family's call in networkx and in igraph. The peers' configuration models are given their
# degrees, and may leave self-loops and repeated edges, so they do less work than ours does.
CALLS: dict[str, tuple[str, str | None]] = {
    "er": (f"fast_gnp_random_graph({N}, {DEGREE / N})", f"Erdos_Renyi({N}, {DEGREE / N})"),
    "ws": (
        f"watts_strogatz_graph({N}, {DEGREE}, 0.1)",
        # igraph rewires each end of an edge, where Watts and Strogatz rewire one.
        f"Watts_Strogatz(1, {N}, {DEGREE // 2}, 0.05)",
    ),
    "ba": (f"barabasi_albert_graph({N}, {DEGREE // 2})", f"Barabasi({N}, {DEGREE // 2})"),
    "regular": (f"random_regular_graph({DEGREE}, {N})", f"K_Regular({N}, {DEGREE})"),
    "powerlaw": (
        "configuration_model(degrees, networkx.Graph)",
        "Degree_Sequence(degrees, method='configuration')",
    ),
    "sbm": (f"stochastic_block_model({SIZES}, {CHANCES})", f"SBM({CHANCES}, {SIZES})"),
    "geometric": (f"random_geometric_graph({N}, {RADIUS})", f"GRG({N}, {RADIUS})"),
    "clustered": (f"powerlaw_cluster_graph({N}, {DEGREE // 2}, 0.5)", None),
}

# Only the call is timed, without Python's start, its imports or freeing the graph.
PEER = """
import json, os, signal, time
import igraph, networkx, numpy, scipy.spatial

values = numpy.arange(4, int(({n} * {degree}) ** 0.5))
weights = values ** -{exponent}
degrees = numpy.random.default_rng(1).choice(values, {n}, p=weights / weights.sum()).tolist()
degrees[0] += sum(degrees) % 2
# igraph draws from its own generator, which is faster than Python's.
igraph.set_random_number_generator(None)

def report(seconds, edges):
    print(json.dumps({{"seconds": seconds, "edges": edges}}), flush=True)
    os._exit(0)

signal.signal(signal.SIGALRM, lambda *_: report(time.process_time() - start, None))
signal.alarm({limit})
start = time.process_time()
graph = {call}
signal.alarm(0)
report(time.process_time() - start, graph.{count}())
"""


def peer(call: str, count: str) -> Timed:
    code = PEER.format(
        n=N, degree=DEGREE, exponent=EXPONENT, limit=MOST_SECONDS, call=call, count=count
    )
    return timed(sys.executable, "-c", code)


def cells(theirs: Timed, ours: float) -> list[str]:
    """Returns the table cells for a peer's seconds and their ratio to ours."""
    seconds, edges = theirs.output["seconds"], theirs.output["edges"]
    if edges is not None and abs(2 * edges / N / DEGREE - 1) > 0.1:
        sys.exit(f"a peer made {edges} edges, so its graph is not comparable")
    over = "over " if edges is None else ""
    return [f"{over}{seconds:.2f}", f"{over}{seconds / ours:.1f}×"]


def run(_: Bench) -> None:
    header("family", "`runner`, s", "networkx, s", "ratio", "igraph, s", "ratio")
    for family, (in_networkx, in_igraph) in CALLS.items():
        size = ["-n", N, "--mean-degree", DEGREE, "--threads", 1]
        ours = runner("bound", "--family", family, *size, "--r0", 1, "-k", 1, repeats=3).cpu
        of_networkx = cells(peer(f"networkx.{in_networkx}", "number_of_edges"), ours)
        of_igraph = ["", ""]
        if in_igraph is not None:
            runs = [peer(f"igraph.Graph.{in_igraph}", "ecount") for _ in range(3)]
            of_igraph = cells(sorted(runs, key=lambda run: run.output["seconds"])[1], ours)
        row(f"`{family}`", f"{ours:.2f}", *of_networkx, *of_igraph)
