"""Converts columns to the engine's form: a name, a kind, packed values and any texts."""

import datetime
import importlib.util
import math
from array import array
from collections.abc import Sequence
from typing import Any

from ._ids import native, text_of

Column = tuple[str, str, bytes, list[str]]
# A network is its edge columns, its node columns if it is a graph, and whether it is directed.
Network = tuple[list[Column], list[Column] | None, bool]
EMPTY = 2**32 - 1
NO_TIME = -(2**63)
NANOSECONDS = {"ns": 1, "us": 10**3, "ms": 10**6, "s": 10**9, "d": 86_400 * 10**9}


def library_of(thing: object) -> set[str]:
    """Return the packages of an object's class and base classes, without importing any."""
    return {kind.__module__.split(".")[0] for kind in type(thing).__mro__}


def is_frame(thing: object) -> bool:
    return bool(library_of(thing) & {"pandas", "polars"}) and hasattr(type(thing), "columns")


def is_pandas_series(thing: object) -> bool:
    return (
        "pandas" in library_of(thing)
        and hasattr(type(thing), "to_frame")
        and hasattr(type(thing), "iloc")
    )


def collected(thing: Any) -> Any:
    """Collect a polars LazyFrame, and return anything else unchanged."""
    return thing.collect() if is_frame(thing) and hasattr(type(thing), "collect") else thing


def is_missing(value: Any) -> bool:
    is_nan = isinstance(value, float) and math.isnan(value)
    return value is None or is_nan or type(value).__name__ in ("NAType", "NaTType")


def of_list(name: str, values: Sequence[Any]) -> Column:
    values = [native(value) for value in values]
    if all(type(value) is int and abs(value) < 2**63 for value in values):
        return name, "whole", array("q", values).tobytes(), []
    if all(type(value) is float or value is None for value in values):
        return (
            name,
            "numbers",
            array("d", (math.nan if v is None else v for v in values)).tobytes(),
            [],
        )
    return coded(name, [_spelt(value) for value in values])


def _spelt(value: Any) -> str:
    if is_missing(value):
        return ""
    if isinstance(value, datetime.timedelta):
        return f"{'-' if value.days < 0 else ''}PT{abs(value).total_seconds():f}S"
    return str(value)


def coded(name: str, texts: list[str]) -> Column:
    return name, "coded", array("I", range(len(texts))).tobytes(), texts


def _packed(series: Any, typecode: str) -> bytes:
    if importlib.util.find_spec("numpy") is None:
        return array(typecode, series.to_list()).tobytes()
    return bytes(series.to_numpy().astype(typecode, copy=False).tobytes())


def is_whole(series: Any) -> bool:
    """Return whether the column holds only integers that fit in 64 bits."""
    if "polars" in library_of(series):
        is_integer = series.dtype.is_integer() and not series.has_nulls()
    else:
        is_integer = series.dtype.kind in "iu" and not series.hasnans
    is_narrow = "uint64" not in str(series.dtype).lower() and "128" not in str(series.dtype)
    return bool(is_integer and (is_narrow or len(series) == 0 or abs(series.max()) < 2**63))


def joined(series: Any) -> bytes | None:
    """Return the column's texts joined by NUL, if it holds only texts and missing values."""
    if "polars" in library_of(series):
        if not str(series.dtype).startswith(("String", "Categorical", "Enum")):
            return None
        text = series.cast(str).fill_null("").str.join("\0").item().encode()
    elif str(series.dtype).startswith("str") and getattr(series.dtype, "storage", "") == "pyarrow":
        import pyarrow.compute

        cells = pyarrow.array(series)
        cells = cells.combine_chunks() if hasattr(cells, "chunks") else cells
        row = pyarrow.LargeListArray.from_arrays([0, len(cells)], cells.fill_null(""))
        text = (
            pyarrow.compute.binary_join(row, pyarrow.scalar("\0", cells.type))[0]
            .as_buffer()
            .to_pybytes()
        )
    else:
        try:
            text = "\0".join(series.to_list()).encode()
        except (TypeError, UnicodeError):
            return None
    return bytes(text) if text.count(0) == len(series) - 1 else None


def factorized(series: Any) -> tuple[list[Any], bytes]:
    """Return the column's distinct values, and each row's index among them."""
    if "pandas" in library_of(series):
        codes, distinct = series.factorize()
        return distinct.tolist(), codes.astype("I").tobytes()
    places: dict[Any, int] = {}
    values = (tuple(value) if isinstance(value, list) else value for value in series.to_list())
    codes = (EMPTY if is_missing(v) else places.setdefault(v, len(places)) for v in values)
    packed = array("I", codes).tobytes()
    return list(places), packed


def _of_times(name: str, series: Any) -> Column | None:
    """Convert dates, zoned times and durations to integers, so that none is parsed from text."""
    dtype = series.dtype
    if "polars" in library_of(series):
        if not str(dtype).startswith(("Date", "Duration")):
            return None
        unit, zone = getattr(dtype, "time_unit", "d"), getattr(dtype, "time_zone", None)
        is_length = str(dtype).startswith("Duration")
        counts = _packed(series.to_physical().cast(int).fill_null(NO_TIME), "q")
    elif dtype.kind in "mM" and hasattr(series.array, "asi8"):
        unit, zone = getattr(series.array, "unit", "ns"), getattr(dtype, "tz", None)
        is_length, counts = dtype.kind == "m", series.array.asi8.tobytes()
    else:
        return None
    kind = "lengths" if is_length else "dates" if zone is None else "instants"
    return name, f"{kind} {NANOSECONDS[unit]}", counts, []


def of_series(name: str, series: Any) -> Column:
    if times := _of_times(name, series):
        return times
    if is_whole(series):
        if len(series) and series.min() >= 0 and series.max() < EMPTY:
            return name, "small", _packed(series, "I"), []
        return name, "whole", _packed(series, "q"), []
    if "polars" in library_of(series) and series.dtype.is_float():
        return name, "numbers", _packed(series.fill_null(math.nan), "d"), []
    if "pandas" in library_of(series) and series.dtype.kind == "f":
        return name, "numbers", series.to_numpy("d", na_value=math.nan).tobytes(), []
    if str(series.dtype).lower().startswith(("str", "object")) and (text := joined(series)):
        return name, "texts", text, []
    try:
        distinct, codes = factorized(series)
    except TypeError:
        return of_list(name, series.to_list())
    # When the clocks go back, two different times have the same local reading and compare equal.
    if any(isinstance(value, (datetime.datetime, datetime.timedelta)) for value in distinct[:10]):
        return of_list(name, series.to_list())
    return name, "coded", codes, [text_of(value) for value in distinct]
