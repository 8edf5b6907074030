"""Large generated graphs."""

from pathlib import Path

from harness import RUNNER, Bench, Timed, fastest, header, row, runner

LARGE_ER = '[grid]\nfamily = "er"\nn = 10_000_000\nmean_degree = 10\nr0 = 1.5\nk = 1000\n'
PROBLEM = ["--r0", 1.5, "--infected-random", 100, "-k", 100]


def report(task: str, result: Timed) -> Timed:
    row(task, f"{result.wall:.1f}", f"{result.mib:.0f}")
    return result


def run(bench: Bench) -> None:
    header("task", "wall, s", "MiB")
    config = bench.scratch / "large.toml"
    config.write_text(LARGE_ER)
    report("ER, 10,000,000 nodes: generate and bound", runner(config, "--out", bench.scratch))

    paths = {n: bench.scratch / f"ba{n}.txt" for n in (100_000, 1_000_000)}
    for n, path in paths.items():
        runner("generate", "ba", "-n", n, "--mean-degree", 10, "--out", path)
    equal = (["immunize", p, *PROBLEM, "--samples", 64, "--plan-only"] for p in paths.values())
    small, large = fastest(*equal, rounds=3)
    report("BA, 100,000 nodes: plan on 64 samples", small)
    report("BA, 1,000,000 nodes: plan on 64 samples", large)
    print(f"\nTen times the graph took {large.wall / small.wall:.1f} times as long.\n")


def compare(
    bench: Bench, problem: list[object], runs: dict[str, tuple[Path, list[object]]]
) -> None:
    """Runs each, and scores the plans on the same outbreaks."""
    for name, (binary, flags) in runs.items():
        run = runner("immunize", *problem, *flags, binary=binary)
        plan = bench.scratch / "plan.txt"
        plan.write_text("".join(pick["node"] + "\n" for pick in run.output["plan"]))
        score = runner("evaluate", *problem, "--plan", plan, "--runs", 200).output
        saved, ratio = (
            f"{score['saved']:.0f} ± {score['saved_stderr']:.0f}",
            run.output["certified_ratio"],
        )
        row(
            name,
            f"{run.wall:.0f}",
            f"{run.cpu:.0f}",
            f"{run.mib:.0f}",
            saved,
            "" if ratio is None else f"{ratio:.2f}",
        )


def million(bench: Bench) -> None:
    path = bench.scratch / "ba.txt"
    runner("generate", "ba", "-n", 1_000_000, "--mean-degree", 10, "--out", path)
    header("run", "wall, s", "CPU, s", "MiB", "saved", "certified")
    known: dict[str, tuple[Path, list[object]]] = {
        "100 known cases, k = 100": (RUNNER, ["-k", 100])
    }
    if bench.baseline:
        known["the same, by the baseline"] = (bench.baseline, ["-k", 100])
    compare(bench, [path, "--r0", 1.5, "--infected-random", 100], known)
    by_degree: list[object] = ["-k", 1000, "--method", "adaptive-degree", "--plan-only"]
    unknown: dict[str, tuple[Path, list[object]]] = {
        "one introduction, k = 1,000": (RUNNER, ["-k", 1000]),
        "the same, adaptive degree, plan only": (RUNNER, by_degree),
    }
    compare(bench, [path, "--r0", 1.5, "--introductions", 1], unknown)
