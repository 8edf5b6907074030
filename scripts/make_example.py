"""Writes the examples, an invented town and ward, to configs/data. No real people are in them."""

import itertools
import random
from collections import Counter
from datetime import datetime, timedelta
from pathlib import Path

PEOPLE = 1200
PLACES = {"school": 12, "work": 24, "care": 4}
LABEL = "# A generated example (scripts/make_example.py). No real people are in it.\n"

rng = random.Random(1)


def below(limit: int) -> int:
    """Returns a random integer, using only random(), which is stable across Python versions."""
    return int(rng.random() * limit)


def household_contacts() -> Counter[tuple[int, int]]:
    contacts: Counter[tuple[int, int]] = Counter()
    start = 0
    while start < PEOPLE:
        members = range(start, min(start + 1 + below(5), PEOPLE))
        for pair in itertools.combinations(members, 2):
            contacts[pair] = 20 + below(10)
        start = members.stop
    return contacts


def ward_log() -> str:
    """Returns a log of six bays of ten people over five days, who mostly meet within their bay."""
    rows = []
    for _ in range(2400):
        time = datetime(2024, 3, 4 + below(5), 7) + timedelta(minutes=5 * below(12 * 14))
        person = below(60)
        other = person // 10 * 10 + below(10) if below(12) else below(60)
        if other != person:
            rows.append(f"{time:%Y-%m-%d %H:%M},w{person},w{other}\n")
    return f"{LABEL}time,source,target\n" + "".join(sorted(rows))


def ward_people(log: str) -> str:
    """Returns the ward's people. A bay's nurses are the two who most often meet other bays."""
    visits: Counter[int] = Counter()
    for row in log.splitlines()[2:]:
        pair = [int(person[1:]) for person in row.split(",")[1:]]
        visits.update(pair if pair[0] // 10 != pair[1] // 10 else [])
    rows = []
    for bay in range(6):
        members = range(10 * bay, 10 * bay + 10)
        nurses = sorted(members, key=lambda person: -visits[person])[:2]
        for person in members:
            rows.append(f"w{person},{'nurse' if person in nurses else 'patient'},{'ABCDEF'[bay]}\n")
    return f"{LABEL}node,role,bay\n" + "".join(rows)


def main() -> None:
    kinds = rng.choices(list(PLACES), weights=[0.3, 0.6, 0.1], k=PEOPLE)
    places = [f"{kind}{1 + below(PLACES[kind])}" for kind in kinds]
    contacts = household_contacts()
    # A few people meet many others, within their place and across town.
    activity = [min((1 - rng.random()) ** -0.7, 25) for _ in range(PEOPLE)]
    for pair in itertools.combinations(range(PEOPLE), 2):
        u, v = pair
        chance = (0.02 if places[u] == places[v] else 0.00025) * activity[u] * activity[v]
        if rng.random() < chance and pair not in contacts:
            contacts[pair] = 1 + below(6)

    data = Path(__file__).parent.parent / "configs" / "data"
    edges = "".join(f"p{u},p{v},{count}\n" for (u, v), count in sorted(contacts.items()))
    (data / "town.csv").write_text(f"{LABEL}source,target,contacts\n{edges}", newline="\n")
    people = "node,group,hospital_risk,willing,not_immune\n"
    for person, (kind, place) in enumerate(zip(kinds, places, strict=True)):
        risk = {"school": 0.01, "work": 0.04, "care": 0.3}[kind]
        people += f"p{person},{place},{risk},{(5 + below(6)) / 10},{(6 + below(5)) / 10}\n"
    (data / "town-people.csv").write_text(LABEL + people, newline="\n")
    log = ward_log()
    (data / "ward.csv").write_text(log, newline="\n")
    (data / "ward-people.csv").write_text(ward_people(log), newline="\n")


if __name__ == "__main__":
    main()
