"""Which nodes a mask, a dict of flags or a pandas Series stands for."""

from collections.abc import Mapping
from typing import Any

from ._columns import is_missing, is_pandas_series
from ._ids import Ids, native

NODE_NAMES = ("node", "node_id", "id", "nodes", "vertex", "name", "person", "individual", "label")


def _are_flags(values: list[Any], ids: Ids) -> bool:
    """Ids of 0 and 1 would not come twice, nor as many as there are nodes."""
    known = [value for value in values if not is_missing(value)]
    if not known or not all(isinstance(value, (int, float)) and value in (0, 1) for value in known):
        return False
    is_long = len(values) > 2 and (ids.order is None or len(values) == len(ids.order))
    return all(isinstance(value, bool) for value in known) or is_long


def _flagged(nodes: Any, flags: list[Any]) -> list[Any]:
    return [node for node, flag in zip(nodes, flags, strict=True) if not is_missing(flag) and flag]


def of_mapping(name: str, table: Mapping[Any, Any]) -> list[Any]:
    """The keys whose flag is set. Beside other values, such as dates, all keys count."""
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
    if _are_flags(values, ids) or (
        not is_numbered and len(values) > 2 and _are_flags(values, Ids())
    ):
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
    return values if is_numbered or _values_are_ids(name, given, values) else list(given.index)


def _values_are_ids(name: str, series: Any, values: list[Any]) -> bool:
    """A column picked from a frame has ids as values, and a ranking has them as its index."""
    index, kind = series.index, series.dtype.kind
    is_row_numbers = index.name is None and index.dtype.kind in "iu"
    if str(series.name).lower() in (*NODE_NAMES, "group"):
        return True
    if kind in "mM" or str(index.name).lower() in NODE_NAMES:
        return False
    if kind not in "iuf":
        if is_row_numbers or series.is_unique:
            return True
    elif not is_row_numbers or not series.is_unique or any(value % 1 for value in values):
        return False
    else:
        is_ranked, is_picked = series.is_monotonic_decreasing, index.is_monotonic_increasing
        if series.name is not None or (is_picked and not is_ranked):
            return True
        if is_ranked and not is_picked and len(values) > 2:
            return False
    raise ValueError(
        f"cannot tell if the ids in {name} are the Series' index or its values; give "
        "`series.index` or `list(series)`"
    )
