"""The default solver against published ones, on the instances of peers.json."""

import json
import math
import time
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean, median
from typing import Any

import networkx as nx
from cynetdiff.utils import networkx_to_ic_model
from harness import Bench, fastest, header, report_speed, row, runner

INSTANCES: list[dict[str, Any]] = json.loads(Path(__file__).with_name("peers.json").read_text())
# A row is long if choosing its plan takes this many CPU seconds.
LONG = 1.0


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
    while time.process_time() - start < 2:
        for _ in range(100):
            model.reset_model()
            model.advance_until_completion()
        cascades += 100
    return cascades / (time.process_time() - start)


def gain_from_two_threads(command: list[object]) -> float:
    one, two = fastest([*command, "--threads", 1], [*command, "--threads", 2], rounds=5)
    return one.wall / two.wall


@dataclass
class Result:
    as_good: bool
    speed_up: float
    beats_sandimin: bool
    simulator: float
    two_threads: list[float]
    certified: float
    certified_in_time: bool


def measure(instance: dict[str, Any], bench: Bench) -> Result:
    problem, peer = flags(instance, bench.networks), instance["best_peer"]
    solve = ["immunize", *problem, "-k", instance["k"]]
    chosen = runner(*solve, "--plan-only", repeats=3)
    full = runner(*solve, "--out", bench.scratch)
    runs = 4 * full.output["runs"]
    plan = bench.scratch / "plan.csv"
    score = runner("evaluate", *problem, "--plan", plan, "--runs", 3 * runs).output

    rate = cynetdiff_rate(instance, bench.networks)
    simulated = runner("evaluate", *problem, "--runs", runs, "--threads", 1)
    commands = ([*solve, "--plan-only"], ["evaluate", *problem, "--runs", runs])
    two_threads = [gain_from_two_threads(command) for command in commands if chosen.cpu >= LONG]

    if bench.peer_seconds:
        local = json.loads(bench.peer_seconds.read_text())[instance["name"]]
        peer_cpu, sandimin_cpu = local["best_peer"], local["SandIMIN-"]
    else:
        slowdown = instance["cynetdiff_cascades_per_cpu_s"] / rate
        peer_cpu = peer["cpu_s"] * slowdown
        sandimin_cpu = instance["peers"]["SandIMIN-"]["cpu_s"] * slowdown

    allowance = 3 * math.hypot(score["after_stderr"], peer["stderr"])
    result = Result(
        as_good=score["burden_after"] <= peer["burden_after"] + allowance,
        speed_up=peer_cpu / chosen.cpu,
        beats_sandimin=chosen.cpu < sandimin_cpu,
        simulator=runs / simulated.cpu / rate,
        two_threads=two_threads,
        certified=full.output["certified_ratio"],
        certified_in_time=full.cpu <= max(5 * chosen.cpu, 2),
    )
    row(
        instance["name"],
        f"{score['burden_after']:.2f} ± {score['after_stderr']:.2f}",
        f"{peer['burden_after']:.2f} ± {peer['stderr']:.2f}",
        *(f"{cpu:.2f}" for cpu in (chosen.cpu, peer_cpu, sandimin_cpu)),
        f"{result.simulator:.1f}×",
        ", ".join(f"{gain:.2f}×" for gain in two_threads),
        f"{result.certified:.2f}",
        f"{full.cpu:.2f}",
    )
    return result


def run(bench: Bench) -> None:
    header(
        *("instance", "left infected", "best peer's", "plan, s", "best peer, s", "SandIMIN-, s"),
        *("simulator", "2 threads: plan, simulator", "certified", "full run, s"),
    )
    results = [measure(instance, bench) for instance in INSTANCES]
    count = len(results)
    source = "timed here" if bench.peer_seconds else "recorded, and scaled by cynetdiff's rate"
    print(f"""
Seconds are CPU seconds. The peers' were {source}.

- As good as the best peer, within 3 standard errors: {sum(r.as_good for r in results)} of {count}
- Speed over the best peer, geometric mean: {geometric_mean(r.speed_up for r in results):.0f}×
- Faster than SandIMIN-: {sum(r.beats_sandimin for r in results)} of {count}
- Simulator over cynetdiff, geometric mean: {geometric_mean(r.simulator for r in results):.1f}×
- Certified ratio, median: {median(r.certified for r in results):.2f}
- Full run within 2 s or 5× the plan's: {sum(r.certified_in_time for r in results)} of {count}""")
    problems = ([*flags(case, bench.networks), "-k", case["k"]] for case in INSTANCES)
    report_speed(bench, [["immunize", *problem, "--plan-only"] for problem in problems])
