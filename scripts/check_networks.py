"""Checks runner on the public networks, and networkx on runner's exports.

Usage: check_networks.py RUNNER [NETWORKS]
"""

import json
import math
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import networkx as nx
import scipy.io

import plain_outbreak

# Each network's numbers of nodes and edges and whether it is directed, as its source states.
COUNTS = {
    "HighSchool2013_proximity_net.csv.gz": (327, 5818, False),
    "workplace_InVS15_tij.dat.gz": (217, 4274, False),
    "sp_school_day1.gexf.gz": (236, 5899, False),
    "email-Eu-core.txt.gz --directed": (1005, 24929, True),
    "Wiki-Vote.txt --directed": (7115, 103689, True),
    "facebook_combined.txt": (4039, 88234, False),
    "email-Enron.txt.gz": (36692, 183831, False),
    "out.opsahl-ucsocial": (1899, 20296, True),
    "ca-netscience.mtx": (379, 914, False),
    "Network_0.graphml": (113, 4550, False),
    "football.gml": (115, 613, False),
    "USAir97.net": (332, 2126, False),
    "got-s1-edges.csv": (126, 549, False),
    "HighSchool2013_proximity_net.csv.gz --nodes HighSchool2013_metadata.txt": (329, 5818, False),
    "workplace_InVS15_tij.dat.gz --nodes workplace_InVS15_metadata.txt": (232, 4274, False),
    "email-Eu-core.txt.gz --directed --nodes email-Eu-core-department-labels.txt": (
        1005,
        24929,
        True,
    ),
}
# The school's burden in time order, by an independent simulation, with its standard error.
IN_TIME_ORDER = {
    "--step 20": (59.2, 0.3),
    "--step 3600": (51.3, 0.3),
    "--step 1h --infectious-steps 24": (30.5, 0.2),
}
READERS: dict[str, Callable[[Path], Any]] = {
    "txt": nx.read_edgelist,
    "csv": lambda path: nx.read_edgelist(path, delimiter=","),
    "graphml": nx.read_graphml,
    "gexf.gz": nx.read_gexf,
    "gml": nx.read_gml,
    "net": nx.read_pajek,
    "mtx": lambda path: nx.from_scipy_sparse_array(scipy.io.mmread(path)),
}
Check = tuple[str, bool]


def run(directory: Path, arguments: str) -> Any:
    command = [str(Path(sys.argv[1]).resolve()), *arguments.split(), "--json", "--quiet"]
    return json.loads(subprocess.check_output(command, cwd=directory))


def exports() -> Iterator[Check]:
    with tempfile.TemporaryDirectory() as scratch:
        first = None
        for ending, read in READERS.items():
            run(Path(scratch), f"generate ba -n 200 --mean-degree 6 --out g.{ending}")
            graph = read(Path(scratch) / f"g.{ending}")
            edges = {frozenset(map(str, edge)) for edge in graph.edges()}
            first = first or edges
            yield f"networkx reads .{ending}", edges == first and len(edges) == 3 * 197


def public_networks(networks: Path) -> Iterator[Check]:
    for arguments, expected in COUNTS.items():
        found = run(networks, f"inspect {arguments}")
        yield arguments, (found["nodes"], found["edges"], found["directed"]) == expected
        yield f"{arguments} raises no doubt", not found["doubts"]
    for flags, (burden, error) in IN_TIME_ORDER.items():
        school = "HighSchool2013_proximity_net.csv.gz --per-contact 0.005 --infected 454,640,1"
        found = run(networks, f"evaluate {school} {flags} --strict")
        allowance = 3 * math.hypot(found["before_stderr"], error)
        yield f"the school with {flags}", abs(found["burden_before"] - burden) <= allowance
    for case in json.loads((Path(__file__).parent / "bench" / "peers.json").read_text()):
        model = "--" + case["model"].replace("=", " ") + " --directed" * case["directed"]
        infected = ",".join(case["infected"])
        found = run(networks, f"evaluate {case['network']} {model} --infected {infected}")
        allowance = 4 * math.hypot(found["before_stderr"], case["before_stderr"])
        gap = abs(found["burden_before"] - case["burden_before"])
        yield f"the burden of {case['name']}", gap <= allowance


def under_way(networks: Path) -> Iterator[Check]:
    with tempfile.TemporaryDirectory() as scratch:
        history = plain_outbreak.flags_for_history(Path(scratch))
        flags = f"{plain_outbreak.MODEL} {history} {plain_outbreak.ROLLOUT}"
        found = run(networks, f"immunize {flags} --runs 20000 --strict")
    for side, plan in (("before", []), ("after", [row["node"] for row in found["plan"]])):
        burden, incubating = plain_outbreak.simulate(networks, plan, runs=2000, seed=len(plan))
        allowance = 3 * math.hypot(found[f"{side}_stderr"], burden.stderr)
        gap = abs(found[f"burden_{side}"] - burden.mean)
        yield f"the school under way has the plain simulation's burden_{side}", gap <= allowance
        gap = abs(found["incubating"] - incubating.mean)
        yield "it has as many who are incubating", gap <= 4 * incubating.stderr


def main() -> None:
    checks = list(exports())
    for networks in map(Path, sys.argv[2:]):
        checks += [*public_networks(networks), *under_way(networks)]
    for name, passed in checks:
        print("ok    " if passed else "FAILED", name)
    sys.exit(not all(passed for _, passed in checks))


if __name__ == "__main__":
    main()
