"""Measures the default solver against published solvers, on the instances of peers.json."""

import json
import math
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean, median
from typing import Any

import networkx as nx
from cynetdiff.utils import networkx_to_ic_model
from harness import Bench, beside, builds, fastest, header, in_turns, row, runner

INSTANCES: list[dict[str, Any]] = json.loads(Path(__file__).with_name("peers.json").read_text())
# The number of CPU seconds above which a run counts as long.
LONG = 1.0
# The simulator is timed on this multiple of the number of outbreaks that score a plan.
SIMULATED = 8


def flags(instance: dict[str, Any], networks: Path) -> list[object]:
    model = ["--r0", 1.5] if instance["model"] == "r0=1.5" else ["--weighted-cascade"]
    direction = "--directed" if instance["directed"] else "--undirected"
    infected = ",".join(instance["infected"])
    return [networks / instance["network"], direction, *model, "--infected", infected]


def cynetdiff_rate(instance: dict[str, Any], networks: Path) -> float:
    kind = nx.DiGraph if instance["directed"] else nx.Graph
    graph = nx.read_edgelist(networks / instance["network"], create_using=kind).to_directed()
    graph.remove_edges_from(list(nx.selfloop_edges(graph)))
    uniform = 1.5 * len(graph) / graph.number_of_edges()
    for _, head, data in graph.edges(data=True):
        is_uniform = instance["model"] == "r0=1.5"
        data["activation_prob"] = uniform if is_uniform else 1 / graph.in_degree(head)
    model, index = networkx_to_ic_model(graph)
    model.set_seeds([index[node] for node in instance["infected"]])
    start, cascades = time.process_time(), 0
    while time.process_time() - start < 1:
        for _ in range(100):
            model.reset_model()
            model.advance_until_completion()
        cascades += 100
    return cascades / (time.process_time() - start)


def gain_from_two_threads(command: list[object], rounds: int = 3) -> float:
    one, two = fastest([*command, "--threads", 1], [*command, "--threads", 2], rounds=rounds)
    return one.wall / two.wall


@dataclass
class Result:
    """The measurements of one instance. Each list has an entry for each build."""

    as_good: list[bool]
    speed_up: list[float]
    simulator: list[float]
    certified: list[float]
    whole_run: list[float]
    choosing: list[float]
    whole_run_speed_up: list[float]
    beats_sandimin: bool
    two_threads: list[float]


def measure(instance: dict[str, Any], bench: Bench) -> Result:
    problem, peer = flags(instance, bench.networks), instance["best_peer"]
    solve = ["immunize", *problem, "-k", instance["k"]]
    chosen, full = in_turns(bench, *solve, "--plan-only", rounds=5), in_turns(bench, *solve)
    runs, plan, scores = full[0].output["runs"], bench.scratch / "plan.txt", []
    for run in chosen:
        plan.write_text("".join(pick["node"] + "\n" for pick in run.output["plan"]))
        scores.append(runner("evaluate", *problem, "--plan", plan, "--runs", 12 * runs).output)

    simulate = ["evaluate", *problem, "--runs", SIMULATED * runs]
    before = cynetdiff_rate(instance, bench.networks)
    simulated = [runner(*simulate, "--threads", 1, binary=build) for build in builds(bench)]
    rate = (before + cynetdiff_rate(instance, bench.networks)) / 2
    timed = (([*solve, "--plan-only"], chosen[0]), (solve, full[0]), (simulate, simulated[0]))
    two_threads = [gain_from_two_threads(command) for command, run in timed if run.cpu >= LONG]

    if bench.peer_seconds:
        local = json.loads(bench.peer_seconds.read_text())[instance["name"]]
        peer_cpu, sandimin_cpu = local["best_peer"], local["SandIMIN-"]
    else:
        slowdown = instance["cynetdiff_cascades_per_cpu_s"] / rate
        peer_cpu = peer["cpu_s"] * slowdown
        sandimin_cpu = instance["peers"]["SandIMIN-"]["cpu_s"] * slowdown

    def is_as_good(score: Any) -> bool:
        allowance = 3 * math.hypot(score["after_stderr"], peer["stderr"])
        return bool(score["burden_after"] <= peer["burden_after"] + allowance)

    result = Result(
        as_good=[is_as_good(score) for score in scores],
        speed_up=[peer_cpu / run.cpu for run in chosen],
        simulator=[SIMULATED * runs / run.cpu / rate for run in simulated],
        certified=[run.output["certified_ratio"] for run in full],
        whole_run=[run.cpu for run in full],
        choosing=[run.cpu for run in chosen],
        whole_run_speed_up=[peer_cpu / run.cpu for run in full],
        beats_sandimin=chosen[0].cpu < sandimin_cpu,
        two_threads=two_threads,
    )
    row(
        instance["name"],
        f"{scores[0]['burden_after']:.2f} ± {scores[0]['after_stderr']:.2f}",
        f"{peer['burden_after']:.2f} ± {peer['stderr']:.2f}",
        beside([f"{run.cpu:.2f}" for run in chosen]),
        f"{peer_cpu:.2f}",
        f"{sandimin_cpu:.2f}",
        beside([f"{ratio:.1f}×" for ratio in result.simulator]),
        f"{result.certified[0]:.2f}",
        beside([f"{cpu:.2f}" for cpu in result.whole_run]),
    )
    return result


def run(bench: Bench) -> None:
    header(
        "problem",
        "infected with our plan",
        "infected with the best peer's plan",
        "our choosing, s",
        "best peer, s",
        "SandIMIN-, s",
        "our simulator's speed over cynetdiff's",
        "certified ratio",
        "our whole run, s",
    )
    results = [measure(instance, bench) for instance in INSTANCES]

    def overall(field: str, summary: Callable[[Any], float], form: str) -> str:
        by_build = zip(*(getattr(result, field) for result in results), strict=True)
        return beside([form.format(summary(figures)) for figures in by_build])

    gains = [gain for result in results for gain in result.two_threads]
    source = "timed here" if bench.peer_seconds else "recorded, and scaled by cynetdiff's rate"
    print(f"""
Seconds are CPU seconds, with any baseline's in brackets. The peers' were {source}.

- Rows as good as the best peer, within 3 standard errors: {overall("as_good", sum, "{}")}
- Speed over the best peer, geometric mean: {overall("speed_up", geometric_mean, "{:.0f}×")}
- Rows faster than SandIMIN-: {sum(result.beats_sandimin for result in results)}
- Simulator over cynetdiff, geometric mean: {overall("simulator", geometric_mean, "{:.1f}×")}
- Certified ratio, median: {overall("certified", median, "{:.3f}")}
- Choosing, geometric mean: {overall("choosing", geometric_mean, "{:.2f} s")}
- Whole run, geometric mean: {overall("whole_run", geometric_mean, "{:.2f} s")}
- Whole run's speed over the best peer: {overall("whole_run_speed_up", geometric_mean, "{:.0f}×")}\
""")
    if gains:
        spread = f"{min(gains):.2f}× to {max(gains):.2f}×, median {median(gains):.2f}×"
        print(f"- Two threads, on the {len(gains)} runs that take a second: {spread}")
