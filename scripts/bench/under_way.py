"""Measures the time that an outbreak under way adds to a run, and the gain of ordering doses."""

from harness import Bench, fastest, header, row, runner

SCHOOL = "HighSchool2013_proximity_net.csv.gz"
DISEASE = (
    "--latent-period 3d --latent-sd 1d --infectious-period 4d --infectious-sd 1d "
    "--efficacy 0.9 --delay 2d"
)
# Ten of the school's pupils, each with the hours since onset.
ONSETS = {454: 0, 640: 14, 1: 24, 120: 38, 285: 48, 939: 62, 185: 72, 258: 86, 55: 96, 170: 110}
TODAY = 1_386_720_000
# Each instance has a file, its flags, its doses and its rollout.
ROLLOUTS = {
    "primary school": (
        "sp_school_day1.gexf.gz",
        "--network-r0 1.8 --weight-column duration --infected-random 4",
        35,
        "--doses-per-day 2",
    ),
    "netscience": (
        "ca-netscience.mtx",
        "--network-r0 3 --infected-random 4",
        20,
        "--doses-per-day 1",
    ),
    "town": ("town-4000.csv.gz", "--network-r0 2.5 --infected-random 5", 40, "--doses-per-day 2"),
    "football, 30% refuse": (
        "football.gml",
        "--network-r0 2 --infected-random 2 --acceptance 0.7",
        20,
        "--doses-per-day 2 --pass-on",
    ),
}


def times(bench: Bench) -> None:
    cases = bench.scratch / "cases.csv"
    rows = (f"{node},{TODAY - 3600 * hours}\n" for node, hours in ONSETS.items())
    cases.write_text("node,onset\n" + "".join(rows))
    model = f"--step 1h --cycle 7d --per-contact 0.003 {DISEASE} --acceptance 0.7 -k 35"
    common: list[object] = ["immunize", bench.networks / SCHOOL, *model.split()]
    onsets: list[object] = [*common, "--infected-file", cases, "--today", TODAY]
    commands: dict[str, list[object]] = {
        "ten fresh cases": [*common, "--infected", ",".join(map(str, ONSETS))],
        "with `--today` and their onsets": onsets,
        "and `--doses-per-day 5 --pass-on`": [*onsets, "--doses-per-day", 5, "--pass-on"],
    }
    runs = fastest(*commands.values(), rounds=3)
    header("run", "s", "ratio to the first row")
    for name, own in zip(commands, runs, strict=True):
        row(name, f"{own.cpu:.1f}", f"{own.cpu / runs[0].cpu:.2f}")
    print()


def orders(bench: Bench) -> None:
    header(
        "network",
        "rollout",
        "the default solver averts",
        "the unordered plan",
        "`degree`",
        "`ring`",
    )
    for name, (network, flags, doses, rollout) in ROLLOUTS.items():
        problem: list[object] = ["immunize", bench.networks / network]
        problem += f"{flags} {DISEASE}".split()
        # If refused doses are passed on, the baseline's list is twice as long so that it has
        # reserves.
        length = 2 * doses if "--pass-on" in rollout else doses
        at_once, path = runner(*problem, "-k", length, "--plan-only"), bench.scratch / "plan.txt"
        path.write_text("".join(pick["node"] + "\n" for pick in at_once.output["plan"]))
        rivals = f"{path},degree,ring"
        found = runner(*problem, "-k", doses, *rollout.split(), "--compare", rivals).output
        saved = (f"{own['saved']:.1f}" for own in [found, *found["comparison"]])
        row(name, f"`-k {doses} {rollout}`", *saved)


def run(bench: Bench) -> None:
    times(bench)
    orders(bench)
