"""Measures contacts in time order: the simulator against tsir, its scaling, and a school's plan."""

import gzip
import random
import resource
import subprocess
from collections import defaultdict
from pathlib import Path

from harness import Bench, header, row, runner

SCHOOL = "HighSchool2013_proximity_net.csv.gz"
TSIR_RUNS = 1_000_000
# This recovery rate is so low that no one recovers within the log.
TSIR_RECOVERY = 0.001


def tsir_input(path: Path) -> str:
    """Returns tsir's input: each node's neighbours, latest contact first, each with its steps."""
    rows = [line.split()[:3] for line in gzip.open(path, "rt")]
    first, number = min(int(time) for time, _, _ in rows), dict[str, int]()
    steps: dict[int, dict[int, set[int]]] = defaultdict(lambda: defaultdict(set))
    for time, *ends in rows:
        u, v = (number.setdefault(end, len(number)) for end in ends)
        for tail, head in ((u, v), (v, u)):
            steps[tail][head].add((int(time) - first) // 20)
    lines: list[object] = [f"{len(number)} {(max(int(time) for time, _, _ in rows) - first) // 20}"]
    for node in range(len(number)):
        lines.append(len(steps[node]))
        for other, own in sorted(steps[node].items(), key=lambda entry: -max(entry[1])):
            lines += [f"{other} {len(own)}", *sorted(own)]
    return "\n".join(map(str, lines)) + "\n"


def against_tsir(
    bench: Bench, tsir: Path, recovery: float, chances: tuple[float, ...], *flags: object
) -> None:
    """Times the simulator against tsir, whose mean illness is the log's span over `recovery`."""
    header(
        "mean size in tsir and in ours", "tsir, outbreaks per s", "ours, outbreaks per s", "ratio"
    )
    problem = [
        "evaluate",
        bench.networks / SCHOOL,
        "--step",
        20,
        "--introductions",
        1,
        "--threads",
        1,
        *flags,
    ]
    contacts = tsir_input(bench.networks / SCHOOL)
    for chance in chances:
        before = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime
        command = [str(part) for part in (tsir, chance, recovery, 1)]
        size = float(subprocess.check_output(command, input=contacts, text=True).split()[0])
        theirs = TSIR_RUNS / (resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime - before)
        # tsir starts at a random time, so our simulator needs a lower probability for the same
        # size.
        low, high = 0.0, chance
        for _ in range(8):
            middle = (low + high) / 2
            found = runner(*problem, "--per-contact", middle, "--runs", 10_000).output
            low, high = (middle, high) if found["burden_before"] < size else (low, middle)
        ours = runner(*problem, "--per-contact", high, "--runs", TSIR_RUNS)
        rate = TSIR_RUNS / ours.cpu
        row(
            f"{size:.1f} and {ours.output['burden_before']:.1f}",
            f"{theirs:,.0f}",
            f"{rate:,.0f}",
            f"{rate / theirs:.1f}×",
        )
    print()


def scaling(bench: Bench) -> None:
    """Times a log with ten times the people and ten times the cases, over the same period."""
    header("contacts", "mean infected", "s", "MiB")
    path, rng = bench.scratch / "log.txt", random.Random(1)
    for people in (2000, 20_000):
        pairs = (rng.sample(range(people), 2) for _ in range(100 * people))
        path.write_text(
            "t i j\n" + "".join(f"{rng.randrange(100_000)} {u} {v}\n" for u, v in pairs)
        )
        flags = [
            "--step",
            1,
            "--per-contact",
            0.02,
            "--infected-random",
            people // 200,
            "--runs",
            2000,
        ]
        run = runner("evaluate", path, *flags)
        row(
            f"{100 * people:,}",
            f"{run.output['burden_before']:.0f}",
            f"{run.cpu:.2f}",
            f"{run.mib:.0f}",
        )
    print()


def school_plan(bench: Bench) -> None:
    header(
        "the plan is chosen on",
        "infected, in time order",
        "whole run, wall s",
        "MiB",
        "certified ratio",
    )
    problem = [bench.networks / SCHOOL, "--per-contact", 0.005, "--infected", "454,640,1"]
    for name, flags in (("the true order", ["--step", 20]), ("the aggregated network", [])):
        run = runner("immunize", *problem, *flags, "-k", 20, "--out", bench.scratch)
        plan = bench.scratch / "plan.csv"
        score = runner("evaluate", *problem, "--step", 20, "--plan", plan, "--runs", 100_000).output
        left = f"{score['burden_after']:.2f} ± {score['after_stderr']:.2f}"
        row(name, left, f"{run.wall:.1f}", f"{run.mib:.0f}", f"{run.output['certified_ratio']:.2f}")


def run(bench: Bench) -> None:
    if bench.tsir:
        against_tsir(bench, bench.tsir, TSIR_RECOVERY, (0.005, 0.015))
    scaling(bench)
    school_plan(bench)
