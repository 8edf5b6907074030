"""Runs whole processes, and measures their time and memory."""

import json
import os
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent.parent
RUNNER = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")) / "release" / "runner"


@dataclass
class Bench:
    scratch: Path
    networks: Path
    peer_seconds: Path | None


@dataclass
class Timed:
    output: Any
    wall: float
    cpu: float
    mib: float


def timed(*command: object) -> Timed:
    """Runs a command that prints JSON."""
    start = time.perf_counter()
    with subprocess.Popen([str(part) for part in command], stdout=subprocess.PIPE) as child:
        assert child.stdout is not None
        text = child.stdout.read()
        _, status, usage = os.wait4(child.pid, 0)
    wall = time.perf_counter() - start
    if status != 0:
        sys.exit(f"failed: {command}")
    kib = usage.ru_maxrss / (1024 if sys.platform == "darwin" else 1)
    return Timed(json.loads(text), wall, usage.ru_utime + usage.ru_stime, kib / 1024)


def runner(*arguments: object, repeats: int = 1) -> Timed:
    """The run with the median wall time."""
    runs = [timed(RUNNER, *arguments, "--json", "--quiet") for _ in range(repeats)]
    return sorted(runs, key=lambda run: run.wall)[repeats // 2]


def row(*cells: object) -> None:
    print("| " + " | ".join(str(cell) for cell in cells) + " |", flush=True)


def header(*names: str) -> None:
    row(*names)
    print("|---" * len(names) + "|")
