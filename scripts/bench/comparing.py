"""Measures the time that the default baselines add to a whole run."""

from harness import Bench, fastest, header, row, runner

SCHOOL, WORK = "HighSchool2013_proximity_net.csv.gz", "workplace_InVS15_tij.dat.gz"
DISEASE = "--latent-period 2d --infectious-period 4d --efficacy 0.8"
IN_ORDER = "--step 20 --per-contact 0.01"
# Each instance is a file and its flags.
INSTANCES = {
    "known cases": ("facebook_combined.txt", "--r0 1.5 --infected-random 10 -k 100"),
    "small outbreaks": ("Wiki-Vote.txt", "--weighted-cascade --infected-random 10 -k 10"),
    "an unknown source": ("power-US-Grid.mtx", "--r0 2 --introductions 1 -k 5%"),
    "a goal": ("ca-netscience.mtx", "--r0 1.5 --introductions 1 --goal 80%"),
    "SIR and hesitancy": (
        "email-Eu-core.txt.gz",
        "--r0 1.5 --gamma 0.3 --acceptance 0.7 --infected-random 5 -k 50",
    ),
    "links": ("USAir97.net", "--r0 1.5 --infected-random 5 --target links -k 200"),
    "groups": (
        "sp_school_day1.gexf.gz",
        "--r0 1.5 --infected-random 3 --group-column classname -k 3",
    ),
    "a spend": ("facebook_combined.txt", "--r0 1.5 --introductions 1 --spend 400"),
    "waning": (WORK, "--r0 1.2 --horizon 20 --leak 0.05 --infected-random 5 -k 20"),
    "a log": (WORK, f"{IN_ORDER} --introductions 1 -k 20"),
    "a log, known cases": (SCHOOL, f"{IN_ORDER} --infected-random 3 -k 20"),
    "a log, half held out": (WORK, f"{IN_ORDER} --introductions 1 -k 20 --holdout 50%"),
    "a disease": ("town-4000.csv.gz", f"--network-r0 2 {DISEASE} --infected-random 5 -k 40"),
    "a disease on a log": (SCHOOL, f"{IN_ORDER} {DISEASE} --cycle 7d --introductions 1 -k 20"),
    "a disease on a log, known cases": (
        SCHOOL,
        f"{IN_ORDER} {DISEASE} --cycle 7d --infected-random 3 -k 20",
    ),
    "a ranking": ("power-US-Grid.mtx", "--r0 2 --introductions 1 -k 30% --method ring"),
    "100,000 outbreaks": (
        "facebook_combined.txt",
        "--r0 1.5 --infected-random 10 -k 10 --runs 100000",
    ),
}


def commands(bench: Bench) -> dict[str, list[object]]:
    """Writes the files that some runs need, and returns every run by its name."""
    large = bench.scratch / "large.csv"
    runner("generate", "ba", "-n", 300_000, "--mean-degree", 10, "--out", large)
    costs = bench.scratch / "prices.csv"
    costs.write_text("node,cost\n" + "".join(f"{node},{1 + node % 4}\n" for node in range(1, 380)))
    priced = f"--r0 1.5 --introductions 1 --nodes {costs} --spend 200"
    instances = INSTANCES | {
        "costs": ("ca-netscience.mtx", priced),
        "costs, and a ranking": ("ca-netscience.mtx", f"{priced} --method ring"),
        "300,000 nodes": (str(large), "--r0 1.5 --infected-random 100 -k 100"),
    }
    return {
        name: ["immunize", bench.networks / network, *flags.split()]
        for name, (network, flags) in instances.items()
    }


def run(bench: Bench) -> None:
    header("run", "`--compare none`, s", "the default, s", "added")
    for name, command in commands(bench).items():
        alone, compared = fastest([*command, "--compare", "none"], command, rounds=3)
        row(name, f"{alone.cpu:.1f}", f"{compared.cpu:.1f}", f"{compared.cpu / alone.cpu - 1:.0%}")
