"""Runs whole processes, and measures their time and memory."""

import json
import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean
from typing import Any

ROOT = Path(__file__).resolve().parent.parent.parent
RELEASE_BUILD = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")) / "release" / "runner"
# The program to measure. The environment variable RUNNER may name one that is already built.
RUNNER = Path(os.environ.get("RUNNER", RELEASE_BUILD))


@dataclass
class Bench:
    scratch: Path
    networks: Path
    peer_seconds: Path | None
    # An earlier build of the runner, to time beside the current build.
    baseline: Path | None
    tsir: Path | None


@dataclass
class Timed:
    output: Any
    wall: float
    cpu: float
    mib: float


# A child process inherits its parent's peak memory, so a small process is put in between.
METER = """
import os, sys, time
start = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ), 0)
mib = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
print(time.perf_counter() - start, usage.ru_utime + usage.ru_stime, mib)
sys.exit(status != 0)
"""


def timed(*command: object) -> Timed:
    """Runs a command that prints one line of JSON."""
    text = subprocess.check_output([sys.executable, "-Sc", METER, *map(str, command)], text=True)
    output, measures = text.splitlines()
    return Timed(json.loads(output), *map(float, measures.split()))


def runner(*arguments: object, repeats: int = 1, binary: Path = RUNNER) -> Timed:
    """Runs the runner several times, and returns the run with the median wall time."""
    runs = [timed(binary, *arguments, "--json", "--quiet") for _ in range(repeats)]
    return sorted(runs, key=lambda run: run.wall)[repeats // 2]


def builds(bench: Bench) -> list[Path]:
    """Returns the current build, and then the earlier build if there is one."""
    return [RUNNER] if bench.baseline is None else [RUNNER, bench.baseline]


def in_turns(bench: Bench, *arguments: object, rounds: int = 3) -> list[Timed]:
    """Returns each build's median run by CPU time. The builds alternate, to share any load."""
    runs = [[runner(*arguments, binary=build) for build in builds(bench)] for _ in range(rounds)]
    return [sorted(own, key=lambda run: run.cpu)[rounds // 2] for own in zip(*runs, strict=True)]


def beside(figures: list[str]) -> str:
    """Formats the current build's result, with the earlier build's in brackets."""
    return figures[0] + "".join(f" ({figure})" for figure in figures[1:])


def fastest(*commands: list[object], rounds: int, binary: Path = RUNNER) -> list[Timed]:
    """Returns each command's fastest run. The commands alternate, to share any load."""
    runs = [[runner(*command, binary=binary) for command in commands] for _ in range(rounds)]
    return [min(own, key=lambda run: run.wall) for own in zip(*runs, strict=True)]


def report_speed(bench: Bench, commands: list[list[object]], seeds: int = 3) -> None:
    """Times the commands against the earlier build, if there is one. The two builds alternate."""
    if bench.baseline is None:
        return
    seconds = [
        [runner(*command, "--rng-seed", seed, binary=build).cpu for build in builds(bench)]
        for command in commands
        for seed in range(1, seeds + 1)
    ]
    ours, theirs = map(geometric_mean, zip(*seconds, strict=True))
    print(f"- Choosing, geometric mean: {ours:.2f} CPU s, {ours / theirs:.2f} of the baseline's")


def row(*cells: object) -> None:
    print("| " + " | ".join(str(cell) for cell in cells) + " |", flush=True)


def header(*names: str) -> None:
    row(*names)
    print("|---" * len(names) + "|")
