"""Times whole default runs on the instances of `peers` and `comparing`, and on the example ward."""

from statistics import fmean, geometric_mean

import comparing
import peers
from harness import ROOT, Bench, Timed, beside, header, in_turns, row

DATA = ROOT / "configs" / "data"
WARD = (
    "--infected w1,w2 -k 8 --step 1h --cycle 5d --per-contact 0.05 --latent-period 2d "
    "--infectious-period 4d --efficacy 0.8 --holdout 2d --by role"
)


def measure(name: str, command: list[object], bench: Bench) -> list[Timed]:
    runs = in_turns(bench, *command, rounds=1)
    results = [run.output for run in runs]
    ratios = [own["certified_ratio"] for own in results]
    row(
        name,
        beside([f"{run.cpu:.2f}" for run in runs]),
        beside([f"{own['runs']:,}" for own in results]),
        beside([f"{own['saved'] / own['burden_before']:.1%}" for own in results]),
        beside([f"{ratio:.3f}" for ratio in ratios if ratio is not None] or ["none"]),
    )
    return runs


def run(bench: Bench) -> None:
    commands: dict[str, list[object]] = {
        case["name"]: ["immunize", *peers.flags(case, bench.networks), "-k", case["k"]]
        for case in peers.INSTANCES
    }
    commands |= comparing.commands(bench)
    header("problem", "s", "outbreaks scored", "share averted", "certified ratio")
    rows = [measure(name, command, bench) for name, command in commands.items()]
    people = ["--nodes", DATA / "ward-people.csv"]
    measure("the example ward", ["immunize", DATA / "ward.csv", *people, *WARD.split()], bench)

    times = [geometric_mean(run.cpu for run in own) for own in zip(*rows, strict=True)]
    print(f"\n- Geometric mean, without the example: {beside([f'{own:.2f} s' for own in times])}")
    if bench.baseline is not None:
        ratios = [[run.output["certified_ratio"] for run in runs] for runs in rows]
        changes = [ours - theirs for ours, theirs in ratios if ours is not None]
        print(f"- Speed over the baseline: {times[1] / times[0]:.2f}×")
        print(f"- Certified ratio: {fmean(changes):+.3f} on average, {min(changes):+.3f} at worst")
