"""Times whole default runs of the paper's other settings on real networks."""

from harness import Bench, header, row, runner

# Each instance has a name, a network, a node table and flags.
CASES = [
    (
        "high school: 3 classes, 70% acceptance, SIR",
        "HighSchool2013_proximity_net.csv.gz",
        "HighSchool2013_metadata.txt",
        "--r0 2 --gamma 0.3 --target groups --acceptance 0.7 -k 3",
    ),
    (
        "email-Eu-core: 10 doses over departments, 50% acceptance",
        "email-Eu-core.txt.gz",
        "email-Eu-core-department-labels.txt",
        "--directed --r0 1.5 --target groups --repeat --acceptance 0.5 -k 10",
    ),
    ("facebook: 100 links", "facebook_combined.txt", None, "--r0 1.5 --target links -k 100"),
    (
        "workplace: 20 waning vaccines, 20 steps",
        "workplace_InVS15_tij.dat.gz",
        None,
        "--r0 1.2 --horizon 20 --leak 0.05 -k 20",
    ),
]


def run(bench: Bench) -> None:
    header("setting", "averted", "burden with no plan", "certified ratio", "wall s", "MiB")
    for name, network, nodes, flags in CASES:
        table = ["--nodes", bench.networks / nodes] if nodes else []
        arguments = [bench.networks / network, *table, *flags.split(), "--infected-random", 5]
        result = runner("immunize", *arguments)
        found = result.output
        row(
            name,
            f"{found['saved']:.1f} ± {found['saved_stderr']:.1f}",
            f"{found['burden_before']:.1f}",
            f"{found['certified_ratio']:.2f}",
            f"{result.wall:.1f}",
            f"{result.mib:.0f}",
        )
