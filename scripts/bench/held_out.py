"""Scores plans that are chosen on the first half of a log on its second half."""

from statistics import fmean
from typing import Any

from harness import Bench, header, row, runner

RIVALS = ("sqrt-weights", "weighted-degree", "degree")
# Each instance has a file, its flags, and two pairs of a network R₀ and a budget.
LOGS = {
    "high school": (
        "HighSchool2013_proximity_net.csv.gz",
        "--cycle 7d --infectious-period 4d",
        [(2, "10%"), (3, "20%")],
    ),
    "workplace": (
        "workplace_InVS15_tij.dat.gz",
        "--time-column 1:s --cycle 14d --infectious-period 4d",
        [(2, "10%"), (3, "20%")],
    ),
    "messages": (
        "out.opsahl-ucsocial",
        "--undirected --infectious-period 20d",
        [(6, "2%"), (10, "5%")],
    ),
}
MODEL = "--step 1h --count-rows --latent-period 2d --introductions 1 --holdout 50% --runs 20000"


def shares(part: dict[str, Any]) -> list[float]:
    return [own["saved"] / part["burden_before"] for own in [part, *part["comparison"]]]


def cells(later: list[float], earlier: list[float]) -> list[str]:
    return [f"{one:.1%} ({other:.1%})" for one, other in zip(later, earlier, strict=True)]


def run(bench: Bench) -> None:
    header("log", "network R₀", "k", "the default solver", *(f"`{name}`" for name in RIVALS))
    later, earlier = [], []
    for name, (network, flags, points) in LOGS.items():
        for r0, budget in points:
            problem = f"{flags} {MODEL} --network-r0 {r0} -k {budget} --compare {','.join(RIVALS)}"
            found = runner("immunize", bench.networks / network, *problem.split()).output
            later.append(shares(found["holdout"]))
            earlier.append(shares(found))
            row(name, r0, budget, *cells(later[-1], earlier[-1]))
    means = ([fmean(own) for own in zip(*part, strict=True)] for part in (later, earlier))
    row("mean", "", "", *cells(*means))
