"""Checks that the reference pages list exactly the JSON keys, columns and flags of the program.

The page of options is generated, and a Rust test checks it. The tables of outputs are written
separately, so this script compares them with the outputs of runs that use every feature.
Usage: check_reference.py RUNNER
"""

import json
import re
import subprocess
import sys
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from check_docs import ROOT

REFERENCE = ROOT / "docs" / "reference"
TOWN = "configs/data/town.csv"
WARD = "configs/data/ward.csv --nodes configs/data/ward-people.csv --infected w1"
RANGE = f"{WARD} --p 0.1 --up-to 0.2 --by role"
RUNS = [
    "inspect configs/data/ward.csv",
    f"bound {TOWN} --r0 1 -k 9",
    f"bound {TOWN} --per-contact 0.02 -k 30 --household-threshold 0.2",
    f"immunize {RANGE} -k 4 --holdout 2d --include w9 --out range",
    f"evaluate {RANGE} --plan range/plan.csv --compare ring --out scored",
    f"immunize {WARD} --p 0.1 --infectious-period 3d --step 1h --cycle 5d --today 2024-03-05"
    " --pass-on --acceptance 0.8 -k 4 --runs 200 --out rollout",
    f"immunize {WARD} --p 0.1 --horizon 3 --leak 0.2 --timed --spend 3 --out timed",
    f"immunize {WARD} --p 0.1 --target links -k 3 --out links",
    f"immunize {TOWN} --per-contact 0.02 --infected p1 -k 30 --household-threshold 0.2 --out homes",
]
# The reference describes the insides of these keys in words, or by pointing to another table.
DESCRIBED_AS_A_WHOLE = {
    "options",
    "outputs",
    "plan",
    "high_end",
    "free_choice",
    "holdout.comparison",
    "holdout.major_outbreaks",
}


def keys(value: Any, prefix: str = "") -> Iterator[str]:
    """Every key in a JSON value, with the names of nested keys joined by dots."""
    if isinstance(value, list):
        for item in value:
            yield from keys(item, prefix)
    elif isinstance(value, dict):
        for key, inner in value.items():
            yield prefix + key
            if prefix + key not in DESCRIBED_AS_A_WHOLE:
                yield from keys(inner, f"{prefix}{key}.")


def produced(runner: Path) -> dict[str, set[str]]:
    """The keys of each command, and the columns of each file."""
    found: dict[str, set[str]] = defaultdict(set)
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([runner, "init", "--quiet"], cwd=folder, check=True)
        for arguments in map(str.split, RUNS):
            text = subprocess.check_output([runner, *arguments, "--json", "--quiet"], cwd=folder)
            found[arguments[0]].update(keys(json.loads(text)))
        for table in Path(folder).glob("*/*.csv"):
            found[table.name].update(table.read_text(encoding="utf-8").splitlines()[0].split(","))
    return found


def documented(commands: list[str]) -> dict[str, set[str]]:
    """The names in the first column of the tables under "Keys of" and "Columns of" headings."""
    found: dict[str, set[str]] = defaultdict(set)
    text = (REFERENCE / "outputs.md").read_text(encoding="utf-8")
    sections = re.findall(r"^### (?:Keys|Columns) of (.*)\n((?:(?!#).*\n)*)", text, re.MULTILINE)
    for heading, body in sections:
        first_cells = " ".join(re.findall(r"^\|([^|]*)\|", body, re.MULTILINE))
        for owner in re.findall("`(.*?)`", heading) or commands:
            found[owner].update(re.findall("`(.*?)`", first_cells))
    return found


def undocumented_flags(runner: Path) -> Iterator[str]:
    text = "".join((REFERENCE / name).read_text("utf-8") for name in ["options.md", "commands.md"])
    listed = set(re.findall(r"`(--[a-z0-9-]+)", text))
    overview = subprocess.check_output([runner, "--help"], text=True)
    commands = re.findall(r"^  ([a-z]+)  ", overview.split("Arguments:")[0], re.MULTILINE)
    for command in [[], *([name] for name in commands if name != "help")]:
        help_text = subprocess.check_output([runner, *command, "--help"], text=True)
        flags = set(re.findall(r"^(?:  -\w, |      )(--[a-z0-9-]+)(?: <.*>)?$", help_text, re.M))
        yield from (f"the reference lacks the flag {flag}" for flag in sorted(flags - listed))


def main() -> None:
    runner = Path(sys.argv[1]).resolve()
    actual = produced(runner)
    listed = documented([name for name in actual if not name.endswith(".csv")])
    faults = list(undocumented_flags(runner))
    for owner in sorted(actual.keys() | listed.keys()):
        missing, stale = actual[owner] - listed[owner], listed[owner] - actual[owner]
        faults += [f"outputs.md lacks `{name}` of {owner}" for name in sorted(missing)]
        faults += [f"outputs.md lists `{name}`, but {owner} has none" for name in sorted(stale)]
    if faults:
        sys.exit("\n".join(faults))
    print(f"ok {sum(map(len, actual.values()))} keys and columns")


if __name__ == "__main__":
    main()
