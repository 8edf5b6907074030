"""Measures the two-path bound of --tight, and the time that the proved factor adds to a run."""

import json
from pathlib import Path

from harness import Bench, beside, header, in_turns, row, runner


def tight(bench: Bench) -> None:
    header(
        "network",
        "cases",
        "k",
        "averted",
        "default bound",
        "bound with `--tight`",
        "recorded bound",
        "certified ratio, without and with `--tight`",
        "s",
        "MiB",
    )
    for case in json.loads((Path(__file__).parent / "tight.json").read_text()):
        source: list[object]
        if "family" in case:
            name = f"{case['family']}, n = {case['n']}"
            source = [bench.scratch / f"{case['family']}-{case['n']}-{case['k']}.csv"]
            runner(
                "generate", case["family"], "-n", case["n"], "--mean-degree", 10, "--out", *source
            )
        else:
            name, source = case["network"], [bench.networks / case["network"], "--directed"]
        command = ["immunize", *source, "--r0", 1.5, "--infected", case["cases"], "-k", case["k"]]
        usual, tightened = runner(*command).output, runner(*command, "--tight")
        row(
            name,
            case["cases"].count(",") + 1,
            case["k"],
            f"{usual['saved']:.1f}",
            f"{usual['upper_bound']:.1f}",
            f"{tightened.output['upper_bound']:.1f}",
            f"{case['to_beat']:.1f}",
            f"{usual['certified_ratio']:.2f} → {tightened.output['certified_ratio']:.2f}",
            f"{tightened.cpu:.0f}",
            f"{tightened.mib:.0f}",
        )


def proved(bench: Bench) -> None:
    header(
        "nodes",
        "R₀",
        "factor from `bound`",
        "`bound`, s",
        "factor from `immunize`",
        "`immunize`, s",
    )
    for n in (10_000, 100_000, 1_000_000):
        path = bench.scratch / f"er-{n}.csv"
        runner("generate", "er", "-n", n, "--mean-degree", 10, "--out", path)
        for r0 in (0.5, 0.9, 1.5):
            problem: list[object] = [path, "--r0", r0, "-k", 100]
            cells: list[object] = [f"{n:,}", r0]
            for command in (["bound", *problem], ["immunize", *problem, "--infected-random", 10]):
                runs = in_turns(bench, *command)
                cells.append(f"{runs[0].output['proved_factor']:.3g}")
                cells.append(beside([f"{run.cpu:.2f}" for run in runs]))
            row(*cells)
