"""Measures SEIR plans against recorded plans, and the simulator against EoN and tsir."""

import json
import math
import random
import time
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean, stdev
from typing import Any

import EoN
import networkx as nx
from hard import SEEDS
from harness import Bench, header, row, runner
from scipy.stats import ks_2samp
from time_order import against_tsir

INSTANCES: list[dict[str, Any]] = json.loads(Path(__file__).with_name("disease.json").read_text())
RUNS = 200_000
EON_SECONDS = 20
# The length of the school's log, from its first contact to its last.
SCHOOL_SECONDS = 363_560


def plans(bench: Bench) -> None:
    header(
        "problem",
        "infected with no plan",
        "as recorded",
        "infected with the recorded plan",
        "as recorded",
        "infected with our plans, seeds 1 to 3",
        "slowest whole run, s",
        "MiB",
        "passes",
    )
    for instance in INSTANCES:
        options = dict(instance["options"])
        budget = options.pop("k")
        problem: list[object] = [bench.networks / instance["network"]]
        problem += [f"--{key.replace('_', '-')}={value}" for key, value in options.items()]
        problem += [f"--infected={node}" for node in instance.get("infected", [])]
        chosen = [runner("immunize", *problem, "-k", budget, "--rng-seed", s) for s in SEEDS]
        scores, path = [], bench.scratch / "plan.txt"
        for plan in [instance["plan"], *([p["node"] for p in r.output["plan"]] for r in chosen)]:
            path.write_text("\n".join(plan) + "\n")
            flags = ["--plan", path, "--runs", RUNS, "--rng-seed", 777]
            scores.append(runner("evaluate", *problem, *flags).output)
        theirs, *ours = scores
        agree = [
            abs(theirs[f"burden_{side}"] - instance[key])
            <= 3 * math.hypot(theirs[f"{side}_stderr"], instance[error])
            for side, key, error in (
                ("before", "burden", "stderr"),
                ("after", "left", "left_stderr"),
            )
        ]
        most = theirs["burden_after"] + 3 * math.sqrt(2) * theirs["after_stderr"]
        row(
            instance["name"],
            f"{theirs['burden_before']:.2f} ± {theirs['before_stderr']:.2f}",
            f"{instance['burden']} ± {instance['stderr']}",
            f"{theirs['burden_after']:.2f} ± {theirs['after_stderr']:.2f}",
            f"{instance['left']} ± {instance['left_stderr']}",
            ", ".join(f"{score['burden_after']:.2f}" for score in ours),
            f"{max(run.cpu for run in chosen):.1f}",
            f"{max(run.mib for run in chosen):.0f}",
            "yes" if all(agree) and all(score["burden_after"] <= most for score in ours) else "no",
        )
    print()


@dataclass
class Seir:
    """An SEIR model. Each period is a mean and a standard deviation, in days."""

    p: float
    latent: tuple[float, float]
    infectious: tuple[float, float]

    def flags(self) -> list[str]:
        periods = {"latent": self.latent, "infectious": self.infectious}
        means = [f"--{name}-period={mean}" for name, (mean, _) in periods.items()]
        return [
            f"--p={self.p}",
            *means,
            *(f"--{name}-sd={sd}" for name, (_, sd) in periods.items()),
        ]

    def times(self, _node: object, susceptible: list[object]) -> tuple[dict[object, int], float]:
        """Tells EoN when a new case infects each neighbour, and when it recovers."""
        latent, infectious = days(*self.latent), max(1, days(*self.infectious))
        hazard = -math.log1p(-self.p)
        waits = ((other, 1 + int(random.expovariate(hazard))) for other in susceptible)
        delays = {other: latent + wait for other, wait in waits if wait <= infectious}
        return delays, latent + infectious + 0.5


def days(mean: float, sd: float) -> int:
    return math.floor(0.5 + (random.gammavariate((mean / sd) ** 2, sd**2 / mean) if sd else mean))


def against_eon(bench: Bench) -> None:
    header(
        "network",
        "mean size in EoN",
        "our mean size",
        "Kolmogorov–Smirnov p",
        "EoN, outbreaks per s",
        "ours, outbreaks per s",
        "ratio",
    )
    facebook = nx.read_edgelist(bench.networks / "facebook_combined.txt")
    cases = {
        "facebook, gamma periods": (facebook, Seir(0.01, (2, 1), (4, 2))),
        "ER, 5,000 nodes, fixed periods": (
            nx.gnm_random_graph(5000, 25_000, 1),
            Seir(0.05, (2, 0), (4, 0)),
        ),
        "WS, 2,000 nodes, skewed periods": (
            nx.watts_strogatz_graph(2000, 6, 0.05, 1),
            Seir(0.15, (3, 3), (5, 6)),
        ),
    }
    random.seed(1)
    for name, (graph, disease) in cases.items():
        nodes, sizes, start = list(graph), [], time.process_time()
        while (seconds := time.process_time() - start) < EON_SECONDS:
            *_, recovered = EoN.fast_nonMarkov_SIR(
                graph,
                trans_and_rec_time_fxn=disease.times,
                initial_infecteds=[random.choice(nodes)],
            )
            sizes.append(int(recovered[-1]))
        path, out = bench.scratch / "graph.txt", bench.scratch / "eon"
        nx.write_edgelist(graph, path, data=False)
        problem = ["evaluate", path, *disease.flags(), "--introductions", 1, "--runs", 20_000]
        ours = runner(*problem, "--threads", 1)
        runner(*problem, "--out", out)
        rows = (line.split(",") for line in (out / "sizes.csv").read_text().splitlines()[1:])
        own = [int(size) for size, chance, _ in rows for _ in range(round(20_000 * float(chance)))]
        rates = len(sizes) / seconds, len(own) / ours.cpu
        row(
            name,
            f"{fmean(sizes):.0f} ± {stdev(sizes) / math.sqrt(len(sizes)):.0f}",
            f"{ours.output['burden_before']:.0f} ± {ours.output['before_stderr']:.0f}",
            f"{ks_2samp(sizes, own).pvalue:.2f}",
            *(f"{rate:,.0f}" for rate in rates),
            f"{rates[1] / rates[0]:.0f}×",
        )
    print()


def run(bench: Bench) -> None:
    plans(bench)
    against_eon(bench)
    if bench.tsir:
        # tsir's infectious periods are exponential, so their standard deviation equals their mean.
        mean = SCHOOL_SECONDS / 2
        flags = ("--infectious-period", mean, "--infectious-sd", mean)
        against_tsir(bench, bench.tsir, 2, (0.01, 0.03), *flags)
