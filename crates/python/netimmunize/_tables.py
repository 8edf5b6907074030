"""Converts the caller's frames, dicts and lists to the tables that accompany a network."""

import csv
import io
from collections.abc import Iterable, Mapping
from typing import Any

from . import _chosen
from ._chosen import NODE_NAMES
from ._columns import is_frame, is_missing, is_pandas_series, library_of
from ._ids import Ids, native, text_of

Columns = dict[str, list[Any]]
LINK_NAMES = ("source", "target", "from", "to")
FACTS = ("utility", "acceptance", "susceptibility", "gamma", "group", "exposure", "cost")


def is_many(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, (str, bytes))


def _of_records(rows: list[Mapping[Any, Any]]) -> Columns:
    names = dict.fromkeys(name for row in rows for name in row)
    return {str(name): [row.get(name) for row in rows] for name in names}


def _of_mapping(name: str, table: Mapping[Any, Any], options: dict[str, Any]) -> Columns:
    if not any(
        isinstance(value, Mapping) or "pandas" in library_of(value) for value in table.values()
    ):
        if all(map(is_many, table.values())):
            return {str(key): list(values) for key, values in table.items()}
        if name != "nodes" and all(isinstance(native(flag), bool) for flag in table.values()):
            return {"node": _chosen.of_mapping(name, table)}
        if name == "plan":
            return {"node": list(table), "step": list(table.values())}
        raise TypeError(
            f"{name} does not say what its values are; write {{'utility': {{node: value}}}}"
        )
    wanted = {*FACTS, *(value for key, value in options.items() if key.endswith("_column"))}
    if wanted.isdisjoint(table):
        return _of_records([{"node": node, **facts} for node, facts in table.items()])
    nodes = list(dict.fromkeys(node for values in table.values() for node in values.keys()))
    return {"node": nodes} | {str(k): [v.get(node) for node in nodes] for k, v in table.items()}


def _columns_of(name: str, table: Any, ids: Ids, options: dict[str, Any]) -> Columns:
    if (
        is_pandas_series(table)
        and table.name is not None
        and (name == "nodes" or table.name == "step")
    ):
        table = table.to_frame()
    is_timed = name == "plan" and options.get("timed") and is_pandas_series(table)
    if is_timed and table.dtype.kind in "iu" and _chosen.has_ids_in_index(name, table, ids):
        table = table.to_dict()
    if is_frame(table):
        columns = {str(key): table[key].to_list() for key in table.columns}
        keys = {*NODE_NAMES, *LINK_NAMES, str(options.get("id_column")).lower()}
        keys |= {"group"} if name == "plan" else set()
        if keys.isdisjoint(key.lower() for key in columns) and "pandas" in library_of(table):
            if table.index.nlevels == 2:
                ends = zip(("source", "target"), zip(*table.index, strict=True), strict=False)
                return {key: list(nodes) for key, nodes in ends} | columns
            return {"node": table.index.to_list()} | columns
        return columns
    if isinstance(table, Mapping):
        return _of_mapping(name, table, options)
    if not is_many(table):
        raise TypeError(
            f"{name} is a {type(table).__name__}, but must be a path, frame, dict or list"
        )
    rows = list(table) if name == "nodes" else _chosen.of_many(name, table, ids)
    if rows and all(isinstance(row, Mapping) for row in rows):
        return _of_records(rows)
    target = str(options.get("target")).lower()
    is_grouped = any(
        options.get(key) is not None
        for key in ("group_column", "link_groups", "household_threshold")
    )
    if name == "plan" and target == "links" and not is_grouped:
        if not all(is_many(row) and len(row) == 2 for row in rows):
            raise TypeError("a plan of links must hold pairs of nodes")
        return {"source": [row[0] for row in rows], "target": [row[1] for row in rows]}
    is_groups = name == "plan" and (
        target in ("groups", "households") or (is_grouped and target != "nodes")
    )
    return {"group" if is_groups else "node": rows}


def has_households(options: dict[str, Any]) -> bool:
    """Return whether the groups are households, which are named by their first member's id."""
    return options.get("household_threshold") is not None


def convert(name: str, table: Any, ids: Ids, options: dict[str, Any]) -> dict[str, str]:
    """Return the value of the option `name` as CSV, with labels in place of ids."""
    columns = _columns_of(name, table, ids, options)
    if len({len(values) for values in columns.values()}) > 1:
        raise ValueError(f"the columns of {name} differ in length")
    lower = {key.lower(): key for key in columns}
    named = [str(options.get("id_column")).lower(), *NODE_NAMES]
    holds_ids = [lower[key] for key in named if key in lower][:1] + [
        lower[key] for key in LINK_NAMES if key in lower and name != "nodes"
    ]
    if name == "plan" and has_households(options):
        holds_ids.append("group")
    if not holds_ids and "group" not in lower:
        holds_ids = list(columns)[:1]

    def cell(key: str, value: Any) -> str:
        if is_missing(native(value)):
            return "-" if key.lower() == "group" and name == "nodes" else ""
        return ids.label(value) if key in holds_ids else text_of(value)

    text = io.StringIO()
    writer = csv.writer(text, quoting=csv.QUOTE_ALL, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows(
        zip(*([cell(k, v) for v in values] for k, values in columns.items()), strict=True)
    )
    return {"name": name, "text": text.getvalue()}
