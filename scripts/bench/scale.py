"""Measures the solver on large generated graphs."""

from pathlib import Path

from harness import Bench, beside, builds, fastest, header, in_turns, row, runner
from peers import gain_from_two_threads

LARGE_ER = '[grid]\nfamily = "er"\nn = 10_000_000\nmean_degree = 10\nr0 = 1.5\nk = 1000\n'
CASES: list[object] = ["--infected-random", 100]
# Each instance has a graph family, a start of the outbreak, a budget and further flags.
MILLION: dict[str, tuple[str, list[object], int, list[object]]] = {
    "ER, 20 cases, k = 100: choosing": ("er", ["--infected-random", 20], 100, ["--plan-only"]),
    "BA, one introduction, k = 1,000: choosing": (
        "ba",
        ["--introductions", 1],
        1000,
        ["--plan-only"],
    ),
    "BA, 100 cases, k = 100: the whole run": ("ba", CASES, 100, []),
    "BA, 100 cases, k = 100: choosing by degree": (
        "ba",
        CASES,
        100,
        ["--method", "degree", "--plan-only"],
    ),
}
RUNS = 1024


def generated(bench: Bench, family: str, n: int) -> list[object]:
    """Returns the flags for a generated network and its model."""
    path: Path = bench.scratch / f"{family}{n}.txt"
    if not path.exists():
        runner("generate", family, "-n", n, "--mean-degree", 10, "--out", path)
    return [path, "--r0", 1.5]


def run(bench: Bench) -> None:
    header("task", "wall s", "MiB")
    config = bench.scratch / "large.toml"
    config.write_text(LARGE_ER)
    bound = runner(config, "--out", bench.scratch)
    row("ER, 10,000,000 nodes: generate and bound", f"{bound.wall:.1f}", f"{bound.mib:.0f}")

    sizes = (100_000, 1_000_000)
    plans = [
        ["immunize", *generated(bench, "ba", n), *CASES, "-k", 100, "--plan-only"] for n in sizes
    ]
    by_build = [fastest(*plans, rounds=2, binary=build) for build in builds(bench)]
    for n, runs in zip(sizes, zip(*by_build, strict=True), strict=True):
        walls, mibs = [f"{run.wall:.1f}" for run in runs], [f"{run.mib:.0f}" for run in runs]
        row(f"BA, {n:,} nodes: choosing", beside(walls), beside(mibs))
    in_wall = beside([f"{large.wall / small.wall:.1f}" for small, large in by_build])
    in_cpu = beside([f"{large.cpu / small.cpu:.1f}" for small, large in by_build])
    print(f"\nTen times the graph took {in_wall} times the wall time, and {in_cpu} times the CPU.")


def million(bench: Bench) -> None:
    header("task", "s", "wall s", "MiB", "averted", "speed-up from a second thread")
    for name, (family, start, k, flags) in MILLION.items():
        problem = [*generated(bench, family, 1_000_000), *start]
        command = ["immunize", *problem, "-k", k, *flags]
        runs, plan, saved = in_turns(bench, *command, rounds=1), bench.scratch / "plan.txt", []
        for run in runs:
            plan.write_text("".join(pick["node"] + "\n" for pick in run.output["plan"]))
            # The current build scores both plans, on the same outbreaks.
            score = runner("evaluate", *problem, "--plan", plan, "--runs", RUNS).output
            saved.append(f"{score['saved']:.0f} ± {score['saved_stderr']:.0f}")
        row(
            name,
            beside([f"{run.cpu:.1f}" for run in runs]),
            beside([f"{run.wall:.1f}" for run in runs]),
            beside([f"{run.mib:.0f}" for run in runs]),
            beside(saved),
            f"{gain_from_two_threads(command, rounds=2):.2f}×",
        )
