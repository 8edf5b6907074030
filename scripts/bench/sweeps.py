"""Times a sweep after one value is added to it, and times the paper's figures."""

from statistics import median

from harness import ROOT, Bench, header, row, runner

ROUNDS = 3
PLANS = 'kind = "plans"\n[grid]\nfamily = "ba"\nn = 5000\nmean_degree = 8\ninfected_random = 10\n'
FACTOR = 'replicates = 5\n[grid]\nfamily = "ba"\nn = 200_000\nk = 1000\n'
R0 = [0.8, 1.0, 1.2, 1.4, 1.6, 1.8, 2.0, 2.2]

# Each instance is a config that ends with a key, eight values for the key, and a ninth to add.
GRIDS: dict[str, tuple[str, list[float], float]] = {
    "plans, by R₀": (PLANS + "k = 20\nr0", R0, 2.4),
    "plans, by k": (PLANS + "r0 = 1.5\nk", [5, 10, 15, 20, 25, 30, 35, 40], 45),
    "factors, by mean degree": (FACTOR + "r0 = 1\nmean_degree", [4, 6, 8, 10, 12, 14, 16, 18], 20),
    "factors, by R₀": (FACTOR + "mean_degree = 10\nr0", R0, 2.4),
}


def run(bench: Bench) -> None:
    header("grid", "eight values, s", "a ninth value added, s", "ratio")
    config = bench.scratch / "grid.toml"
    for name, (start, values, added) in GRIDS.items():

        def seconds(text: str, *flags: str) -> float:
            config.write_text(text, encoding="utf-8")
            return runner(config, "--out", bench.scratch, *flags).cpu

        rounds = [
            (seconds(f"{start} = {values}", "--fresh"), seconds(f"{start} = {[*values, added]}"))
            for _ in range(ROUNDS)
        ]
        first, second = map(median, zip(*rounds, strict=True))
        row(name, f"{first:.2f}", f"{second:.2f}", f"{second / first:.2f}")

    print()
    header("config", "CPU, s", "wall, s")
    for path in sorted((ROOT / "configs").glob("*.toml")):
        if path.stem != "audit":
            result = runner(path, "--out", bench.scratch, "--fresh", repeats=ROUNDS)
            row(f"`{path.name}`", f"{result.cpu:.2f}", f"{result.wall:.2f}")
