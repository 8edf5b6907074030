"""Finds the nodes that a mask, a dict of flags or a pandas Series selects."""

import datetime
import re
from collections.abc import Mapping
from typing import Any

from . import _core
from ._columns import is_missing, is_pandas_series
from ._ids import Ids, native

NODE_NAMES = ("node", "node_id", "id", "nodes", "vertex", "name", "person", "individual", "label")
_OF_IDS = re.compile(
    r"(id|node|name|group|source|target|case|patient|user|student|member)s?$", re.I
)


def _are_flags(values: list[Any], may_be_numbers: bool) -> bool:
    """Return whether the values are booleans, or too many 0s and 1s to be ids."""
    known = [value for value in values if not is_missing(value)]
    if known and all(isinstance(value, bool) for value in known):
        return True
    are_numbers = all(isinstance(value, (int, float)) for value in known)
    return may_be_numbers and are_numbers and len(known) > 2 and set(known) == {0, 1}


def _flagged(nodes: Any, flags: list[Any]) -> list[Any]:
    return [node for node, flag in zip(nodes, flags, strict=True) if not is_missing(flag) and flag]


def as_statuses(given: Any) -> dict[str, list[Any]] | None:
    """Convert a dict or Series from ids to words such as "recovered" into a table's columns."""
    if not (isinstance(given, Mapping) or is_pandas_series(given)):
        return None
    pairs = [(node, native(status)) for node, status in given.items()]
    words = [status for _, status in pairs if not is_missing(status)]
    if not all(isinstance(word, str) and word.strip()[:1].isalpha() for word in words):
        return None
    # A Series of single letters, each there once, may as well hold ids.
    may_be_ids = is_pandas_series(given) and given.is_unique and all(len(w) == 1 for w in words)
    if may_be_ids or not words or not all(map(_core.is_status, words)):
        return None
    return {"node": [node for node, _ in pairs], "status": [status for _, status in pairs]}


def as_dated(given: Any, column: str) -> dict[str, list[Any]] | None:
    """Convert a dict or Series from ids to times into a table with the times in `column`."""
    if not (isinstance(given, Mapping) or is_pandas_series(given)):
        return None
    pairs = [(node, native(time)) for node, time in given.items()]
    times = [time for _, time in pairs if not is_missing(time)]

    def is_time(value: Any) -> bool:
        if isinstance(value, str):
            return any(map(str.isdigit, value))
        return isinstance(value, (datetime.date, int, float)) and not isinstance(value, bool)

    if is_pandas_series(given) and given.dtype.kind != "M":
        # The values of this Series could also be the ids.
        is_named = any(word in str(given.name).lower() for word in ("onset", "date", "day"))
        if not is_named and not all(isinstance(time, datetime.date) for time in times):
            return None
    if not times or not all(map(is_time, times)):
        return None
    if all(time in (0, 1) for time in times) and not is_pandas_series(given):
        raise ValueError(
            f"cannot tell if the 0s and 1s of a dict are flags or each node's {column}; "
            f"use True and False, or a table with the columns `node` and `{column}`"
        )
    return {"node": [node for node, _ in pairs], column: [time for _, time in pairs]}


def of_mapping(name: str, table: Mapping[Any, Any]) -> list[Any]:
    """Return the keys whose flag is set. If the values are not flags, all keys count."""
    values = [native(value) for value in table.values()]
    known = [value for value in values if not is_missing(value)]
    if all(isinstance(value, (int, float)) and value in (0, 1) for value in known) and known:
        if any(known) or all(isinstance(value, bool) for value in known):
            return _flagged(table, values)
    if (
        any(isinstance(value, str) and not value[:1].isdigit() for value in known)
        and len(set(map(str, known))) > 1
    ):
        raise TypeError(f"{name} is a dict of words; give its nodes, or a dict of True and False")
    return list(table)


def of_many(name: str, given: Any, ids: Ids) -> list[Any]:
    values = [native(value) for value in given]
    is_series = is_pandas_series(given)
    is_numbered = not is_series or (
        given.index.name is None and list(given.index) == list(range(len(values)))
    )
    # A plan may offer the same node or group again.
    fits = name != "plan" and (ids.order is None or len(ids.order) == len(values))
    if _are_flags(values, may_be_numbers=fits or not is_numbered):
        if not is_numbered:
            return _flagged(given.index, values)
        # A Series may be a column of any frame, whose rows are in an order of their own.
        order = None if ids.order is None else list(ids.order)
        if order is None or len(order) != len(values) or (is_series and order != list(given.index)):
            raise ValueError(
                f"{name} is a mask, but does not say which node each of its {len(values)} values "
                "is for; give the ids themselves, or a Series with the ids as its index"
            )
        return _flagged(order, values)
    return list(given.index) if is_series and has_ids_in_index(name, given, ids) else values


def has_ids_in_index(name: str, series: Any, ids: Ids) -> bool:
    """Return whether a Series has its ids as its index, as a ranking does, and not as values."""
    index, kind = series.index, series.dtype.kind
    is_row_numbers = index.name is None and index.dtype.kind in "iu"
    is_numbered = is_row_numbers and list(index) == list(range(len(series)))
    if series.empty or str(series.name).lower() in NODE_NAMES or _OF_IDS.search(str(series.name)):
        return False
    if kind in "mM" or str(index.name).lower() in NODE_NAMES:
        return True
    either = "give `series.index` or `list(series)`"
    if kind not in "iuf":
        if is_row_numbers or series.is_unique:
            return False
    elif not is_row_numbers or (series % 1 > 0).any():
        return True
    elif is_numbered:
        if series.is_monotonic_decreasing and len(series) > 1:
            ids.doubts.append(
                f"the ids in {name} are read as the Series' values, but may be its index; {either}"
            )
        return False
    elif not series.is_unique or (
        series.is_monotonic_decreasing and not index.is_monotonic_increasing and len(series) > 2
    ):
        return True
    raise ValueError(
        f"cannot tell if the ids in {name} are the Series' index or its values; {either}"
    )
