"""Large generated graphs."""

from harness import Bench, Timed, fastest, header, row, runner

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
    default = runner("immunize", paths[1_000_000], *PROBLEM)
    found = report("BA, 1,000,000 nodes: default run", default).output
    print(f"\nTen times the graph took {large.wall / small.wall:.1f} times as long.")
    print(f"The default run had {found['samples']} samples, set by {found['samples_set_by']},")
    print(f"saved {found['saved']:.0f} and certified {found['certified_ratio']:.2f}.")
