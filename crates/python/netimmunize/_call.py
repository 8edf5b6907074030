"""Runs one call: checks the keywords, converts the inputs, calls the engine and warns."""

import datetime
import difflib
import json
import math
import os
import sys
import time
import warnings
from collections.abc import Mapping
from typing import Any

from . import _chosen, _core, _networks, _tables
from ._columns import Network, collected, is_frame
from ._graph import Graph
from ._ids import Ids, native
from ._result import Result

SPECS: list[dict[str, Any]] = json.loads(_core.specs())
# The options whose values are node ids.
NODE_LISTS = ("infected", "exclude", "include")
# Every table gets this note, so it is listed in `notes` but not issued as a warning.
READ_BACK = "the first row used reads"


class Note(UserWarning):
    """A warning about something that was inferred from the input, or that limits the result."""


class Doubt(Note):
    """A warning that the input may have been misread. It names the keyword that settles it."""


def keywords(command: str) -> list[dict[str, Any]]:
    first = ("network", "family")
    return [spec for spec in SPECS if command in spec["commands"] and spec["name"] not in first]


class Progress:
    """A progress line on stderr, shown in a terminal or a notebook after half a second."""

    def __init__(self, quiet: bool) -> None:
        is_watched = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
        self._from = time.monotonic() + 0.5 if is_watched and not quiet else math.inf
        self._width = 0

    def __call__(self, stage: str, done: int, total: int) -> None:
        if time.monotonic() >= self._from:
            self._write(f"{stage} {done:,}/{total:,}" if stage else "reading")

    def _write(self, line: str) -> None:
        print(f"\r{line:{self._width}}\r", end="", file=sys.stderr, flush=True)
        self._width = len(line)

    def __enter__(self) -> "Progress":
        return self

    def __exit__(self, *_: object) -> None:
        if self._width:
            self._write("")


def _plain(name: str, value: Any) -> Any:
    value = native(value)
    if _tables.is_many(value) and not isinstance(value, Mapping):
        return [_plain(name, item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        raise ValueError(f"{name} is {value}, but must be finite")
    if isinstance(value, datetime.timedelta):
        return f"{value.total_seconds()}s"
    if isinstance(value, (datetime.date, datetime.time)):
        return value.isoformat()
    if not isinstance(value, (str, int, float)):
        raise TypeError(f"{name} cannot be a {type(value).__name__}")
    return value


def _with_ids(name: str, value: Any, ids: Ids, options: dict[str, Any]) -> Any:
    if name in NODE_LISTS:
        if isinstance(value, Mapping):
            value = _chosen.of_mapping(name, value)
        is_many = _tables.is_many(value) and not ids.knows(value)
        return [
            ids.label(node) for node in (_chosen.of_many(name, value, ids) if is_many else [value])
        ]
    if name == "compare":
        return _rivals(value, ids, options)
    if isinstance(value, (str, bytes, os.PathLike)):
        return os.fsdecode(value)
    return _tables.convert(name, value.plan if isinstance(value, Result) else value, ids, options)


def _rivals(value: Any, ids: Ids, options: dict[str, Any]) -> list[Any]:
    """Convert `compare`. A string is a method or a path, and anything else is a plan."""
    if isinstance(value, Mapping):
        named = [(str(name), rival) for name, rival in value.items()]
    else:
        rivals = value if isinstance(value, (list, tuple)) else [value]
        named = [(f"plan {at}", rival) for at, rival in enumerate(rivals, 1)]
    plans = [(name, _with_ids("plan", rival, ids, options)) for name, rival in named]
    return [plan if isinstance(plan, str) else plan | {"name": name} for name, plan in plans]


def _prepare(
    command: str, network: Any, given: Mapping[str, Any]
) -> tuple[Network | None, str, Ids]:
    """Return the network's columns and the options in the engine's form, and the map of ids."""
    kinds = {
        name: spec["kind"]
        for spec in keywords(command)
        for name in (spec["name"], *spec["aliases"])
    }
    for name in given.keys() - kinds.keys() - {"quiet"}:
        hint = "".join(
            f"; did you mean `{near}`?" for near in difflib.get_close_matches(name, kinds, 1)
        )
        raise TypeError(f"{command}() has no keyword `{name}`{hint}")
    given = {name: value for name, value in given.items() if value is not None and name != "quiet"}
    cases = _chosen.as_statuses(given.get("infected"))
    if cases is None and "today" in given:
        cases = _chosen.as_dated(given.get("infected"), "onset")
    if "infected_file" not in given and cases:
        given = {name: value for name, value in given.items() if name != "infected"}
        given["infected_file"] = cases
    if doses := _chosen.as_dated(given.get("vaccinated"), "date"):
        given["vaccinated"] = doses
    is_table = {name: kinds[name] in ("path", "plans") or name in NODE_LISTS for name in given}
    options = {name: _plain(name, value) for name, value in given.items() if not is_table[name]}
    tables = {
        f"{name}_file" if name in NODE_LISTS and is_frame(value) else name: collected(value)
        for name, value in given.items()
        if is_table[name]
    }

    columns, ids = _networks.convert(network, options)
    known = options | tables
    options |= {name: _with_ids(name, value, ids, known) for name, value in tables.items()}
    if ids.doubts and options.get("strict"):
        raise ValueError("\n  ".join(["under strict=True, a doubt is an error:", *ids.doubts]))
    return columns, json.dumps(options), ids


def _warn(notes: list[str], doubts: list[str], ids: Ids) -> None:
    # The first note only counts what was read, so it is not issued as a warning.
    for note in (note.strip() for note in notes[1:]):
        if not note.startswith(READ_BACK):
            warnings.warn(note, Note, stacklevel=4)
    for doubt in [*doubts, *dict.fromkeys(ids.doubts)]:
        warnings.warn(doubt, Doubt, stacklevel=4)


def call(command: str, network: Any, given: Mapping[str, Any]) -> Result:
    columns, options, ids = _prepare(command, network, given)
    with Progress(bool(given.get("quiet"))) as progress:
        found = _core.run(command, columns, options, progress)
    groups = ("group",) if _tables.has_households(json.loads(options)) else ()
    result = Result(found, ids, ("node", "source", "target", *groups))
    if not given.get("quiet"):
        _warn(*found.warnings, ids)
    return result


def generate(family: Any, given: Mapping[str, Any]) -> Graph:
    if not isinstance(family, (str, bytes, os.PathLike)) and not given.get("shuffle"):
        raise TypeError(
            "generate() takes the name of a family; to shuffle a network, add shuffle=True"
        )
    columns, options, ids = _prepare("generate", family, given)
    with Progress(quiet=True) as progress:
        generated = _core.generate(columns, options, progress)
    if not given.get("quiet"):
        _warn(*generated.warnings, ids)
    # A generated graph has numbers as its ids. Only a generated graph takes `n`.
    is_own_network = given.get("shuffle") and given.get("n") is None
    return Graph(generated, ids if is_own_network else Ids(int))
