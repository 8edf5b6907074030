"""A plain reference simulation of an outbreak under way on the high school's log.

It steps hour by hour and draws every transmission attempt, in many outbreaks at once. It shares no
code and no method with the sampler of `runner`, which is checked against it.
"""

import gzip
import math
from collections import Counter, defaultdict
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

SCHOOL = "HighSchool2013_proximity_net.csv.gz"
HOUR, DAY, WEEK = 3600, 24, 168
# Today is a Wednesday at 00:00 UTC, in the week after the log.
TODAY = 1_386_720_000
# Each case has an id, the hours since its onset, and a status.
CASES = [
    ("454", 0, "infectious"),
    ("640", 14, "infectious"),
    ("1", 24, "infectious"),
    ("120", 38, "infectious"),
    ("285", 48, "recovered"),
    ("939", 62, "infectious"),
    ("185", 96, "infectious"),
    ("258", 110, "recovered"),
    ("55", 134, "recovered"),
    ("170", 200, "recovered"),
]
# Each earlier dose has a person's id and the hours since the dose.
EARLIER_DOSES = [("9", 12), ("45", 48), ("61", 100), ("101", 150), ("119", 400)]
PER_CONTACT, EFFICACY, ONWARD_EFFICACY, ACCEPTANCE = 0.002, 0.8, 0.4, 0.7
# Times are in hours. A period is a mean and a standard deviation.
LATENT, INFECTIOUS, DELAY = (72, 24), (96, 36), 72
DOSES, DOSES_PER_DAY = 35, 5

MODEL = (
    f"{SCHOOL} --step 1h --cycle 7d --per-contact {PER_CONTACT} --delay {DELAY}h "
    f"--latent-period {LATENT[0]}h --latent-sd {LATENT[1]}h "
    f"--infectious-period {INFECTIOUS[0]}h --infectious-sd {INFECTIOUS[1]}h "
    f"--efficacy {EFFICACY} --onward-efficacy {ONWARD_EFFICACY} --acceptance {ACCEPTANCE}"
)
ROLLOUT = f"-k {DOSES} --doses-per-day {DOSES_PER_DAY} --pass-on"
NEVER = 10**9


def flags_for_history(folder: Path) -> str:
    """Writes the tables of cases and of doses into `folder`, and gives the flags that read them."""
    cases, doses = folder / "cases.csv", folder / "doses.csv"
    rows = (f"{node},{TODAY - HOUR * ago},{status}\n" for node, ago, status in CASES)
    cases.write_text("node,onset,status\n" + "".join(rows))
    rows = (f"{node},{TODAY - HOUR * ago}\n" for node, ago in EARLIER_DOSES)
    doses.write_text("node,date\n" + "".join(rows))
    return f"--today {TODAY} --infected-file {cases} --vaccinated {doses}"


@dataclass
class Estimate:
    mean: float
    stderr: float

    @classmethod
    def of(cls, values: NDArray[np.int64]) -> "Estimate":
        return cls(float(values.mean()), float(values.std(ddof=1)) / math.sqrt(len(values)))


def simulate(networks: Path, plan: list[str], runs: int, seed: int) -> tuple[Estimate, Estimate]:
    """Returns the number ever infected under `plan`, and the number incubating unseen today."""
    with gzip.open(networks / SCHOOL, "rt") as file:
        log = [line.split()[:3] for line in file]
    index = {node: at for at, node in enumerate(sorted({id for row in log for id in row[1:]}))}
    # Step 1 is the hour that begins today, and the log repeats every week.
    meetings: dict[int, Counter[tuple[int, int]]] = defaultdict(Counter)
    for time, one, other in log:
        step = (1 + (int(time) - TODAY) // HOUR) % WEEK
        meetings[step].update([(index[one], index[other]), (index[other], index[one])])
    tries = {
        step: (*np.array(list(pairs)).T, 1 - (1 - PER_CONTACT) ** np.array(list(pairs.values())))
        for step, pairs in meetings.items()
    }

    rng, shape = np.random.default_rng(seed), (runs, len(index))
    latent, infectious = (
        np.floor(rng.gamma((mean / sd) ** 2, sd**2 / mean, shape) + 0.5).astype(int)
        for mean, sd in (LATENT, INFECTIOUS)
    )
    infectious = np.maximum(infectious, 1)
    # The step after which each node is protected by its dose.
    covered_after, taken = np.full(shape, NEVER), np.zeros(runs, dtype=int)
    for node, ago in EARLIER_DOSES:
        covered_after[:, index[node]] = DELAY - ago
    for node in plan:
        takes = (rng.random(runs) < ACCEPTANCE) & (taken < DOSES)
        covered_after[takes, index[node]] = DELAY + DAY * (taken[takes] // DOSES_PER_DAY)
        taken += takes

    first, last = np.full(shape, NEVER), np.full(shape, -NEVER)
    onward = np.ones(shape)
    for node, ago, status in CASES:
        first[:, index[node]] = 1 - ago
        end = infectious[:, index[node]] - ago
        last[:, index[node]] = np.minimum(end, 0) if status == "recovered" else end

    step, incubating = int(first.min()), np.zeros(runs, dtype=np.int64)
    while step <= max(last.max(), 0):
        if step % WEEK in tries:
            tails, heads, chances = tries[step % WEEK]
            is_infectious = (first <= step) & (step <= last)
            active = np.flatnonzero(is_infectious.any(axis=1))
            can_infect = is_infectious[active][:, tails] & (first[active] == NEVER)[:, heads]
            row, arc = np.nonzero(can_infect)
            run, tail, head = active[row], tails[arc], heads[arc]
            inward = np.where(step > covered_after[run, head], 1 - EFFICACY, 1)
            infects = rng.random(len(run)) < chances[arc] * onward[run, tail] * inward
            # Someone who would have become infectious before today would be a known case.
            infects &= step + latent[run, head] + 1 >= 1
            caught = run[infects], head[infects]
            first[caught] = step + latent[caught] + 1
            last[caught] = step + latent[caught] + infectious[caught]
            onward[caught] = np.where(step > covered_after[caught], 1 - ONWARD_EFFICACY, 1)
        if step == 0:
            incubating = (first < NEVER).sum(axis=1) - len(CASES)
        step += 1
    return Estimate.of((first < NEVER).sum(axis=1)), Estimate.of(incubating)
