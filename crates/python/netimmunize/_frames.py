"""Converts a pandas or polars frame, with its index, to columns and labels."""

import json
from typing import Any

from . import _columns, _core
from ._columns import Column, Network, coded, library_of, of_series
from ._ids import FileIds, Ids, are_plain, text_of

Named = list[tuple[str, Any]]
# The number of rows from which the reader infers the endpoint columns.
SAMPLED_ROWS = 20_000
COLUMN_OPTIONS = (
    "columns",
    "p_column",
    "weight_column",
    "time_column",
    "end_column",
    "duration_column",
    "event_column",
)
TABLE_OPTIONS = (
    *COLUMN_OPTIONS,
    "directed",
    "count_rows",
    "inclusive_end",
    "places",
    "skip_incomplete",
    "time_format",
    "format",
)


def convert(frame: Any, options: dict[str, Any]) -> tuple[Network, Ids]:
    if "pandas" not in library_of(frame):
        return _of_columns(list(frame.to_dict().items()), list(frame.columns), options)
    if _columns.is_pandas_series(frame):
        # The Series that `groupby(...).size()` returns has no name.
        frame = frame.to_frame("count" if frame.name is None else frame.name)
    if _is_cross_table(frame) and "columns" not in options:
        return _of_cross_table(frame, options)
    named = [(str(name), series) for name, series in frame.items()]
    index = _index_of(frame, options)
    given = (options.get(name, []) for name in COLUMN_OPTIONS)
    names = (name for value in given for name in (value if isinstance(value, list) else [value]))
    # A column's position counts only the frame's own columns, and not its index.
    has_positions = any(part.strip().isdigit() for name in names for part in str(name).split(","))
    return _of_columns(
        named + index if has_positions else index + named, list(frame.columns), options
    )


def _holds_numbers(frame: Any) -> bool:
    return all(dtype.kind in "biuf" for dtype in frame.dtypes)


def _is_cross_table(frame: Any) -> bool:
    """Return whether both the index and the columns are ids, as in a matrix or a crosstab."""
    index, columns = frame.index, frame.columns
    if index.nlevels > 1 or columns.nlevels > 1 or not _holds_numbers(frame) or frame.empty:
        return False
    is_numbered = type(index).__name__ == type(columns).__name__ == "RangeIndex"
    has_same_ids = len(index) == len(columns) and set(map(text_of, index)) == set(
        map(text_of, columns)
    )
    is_pivoted = index.name is not None and columns.name is not None
    # Rows that were selected from a list of pairs keep their original row numbers.
    may_be_pairs = type(columns).__name__ == "RangeIndex" and len(columns) <= 3
    return bool(is_pivoted or (has_same_ids and not is_numbered and not may_be_pairs))


def _has_margins(frame: Any) -> bool:
    """Return whether the last row and column are totals, as `margins=True` makes them."""
    if frame.index[-1] != frame.columns[-1] or min(frame.shape) < 2:
        return False
    values = frame.to_numpy("d", na_value=0.0)
    sides = ((values[-1], values[:-1].sum(axis=0)), (values[:, -1], values[:, :-1].sum(axis=1)))
    are_sums = all((abs(last - sums) <= 1e-9 * abs(sums)).all() for last, sums in sides)
    # The margins of `pivot_table` may be means or maxima, so their usual names count too.
    is_named = str(frame.index[-1]).lower() in ("all", "total", "grand total", "sum")
    return bool(is_named or (are_sums and values[-1, -1] > 0))


def _of_cross_table(frame: Any, options: dict[str, Any]) -> tuple[Network, Ids]:
    if _has_margins(frame):
        frame = frame.iloc[:-1, :-1]
    if not (frame.index.is_unique and frame.columns.is_unique):
        raise ValueError("the frame has an id twice in its index or its columns; keep one")
    ids, own = Ids(), {text_of(node): node for node in frame.index}
    rows = [ids.label(node) for node in frame.index]
    values = frame.to_numpy("d", na_value=0.0)
    if options.get("places"):
        # A row of weight 0 keeps a person who was at no place as a node.
        people, places = values.nonzero()
        stays = [
            coded("person", [*(rows[at] for at in people), *rows]),
            coded("place", [text_of(frame.columns[at]) for at in [*places, *[0] * len(rows)]]),
            _columns.of_list("weight", [*values[people, places], *[0.0] * len(rows)]),
        ]
        options["columns"] = ["person", "place"]
        return (stays, None, False), ids
    if own.keys().isdisjoint(map(text_of, frame.columns)):
        raise ValueError(
            "the frame's index and its columns share no id; if its rows are people and its columns "
            "places, add places=True"
        )
    # A file's header is text, so its columns may be '1' where its index is 1.
    columns = [ids.label(own.get(text_of(node), node)) for node in frame.columns]
    place = {label: at for at, label in enumerate(dict.fromkeys([*rows, *columns]))}
    cells = zip(*values.nonzero(), strict=True)
    ties = {(place[rows[i]], place[columns[j]]): float(values[i, j]) for i, j in cells}
    directed = any(ties.get((v, u)) != value for (u, v), value in ties.items())
    kept = [tie for tie in ties if directed or tie[0] <= tie[1]]
    edges = [_columns.of_list("", [tie[side] for tie in kept]) for side in (0, 1)]
    edges.append(_columns.of_list("weight", [ties[tie] for tie in kept]))
    options.pop("format", None)
    ids.order = [ids.object(label) for label in place]
    return (edges, [coded("node", list(place))], directed), ids


def _index_of(frame: Any, options: dict[str, Any]) -> Named:
    """Return the levels of the frame's index that hold more than row numbers."""
    index = frame.index
    is_people = (
        options.get("places") and _holds_numbers(frame) and bool(frame.isin([0, 1]).all(axis=None))
    )
    if index.nlevels == 1 and index.name is None and index.dtype.kind in "iu" and not is_people:
        return []
    levels = (index.get_level_values(level) for level in range(index.nlevels))
    usual = (
        ["source", "target"]
        if index.nlevels == 2 and len(frame.columns) < 2
        else [""] * index.nlevels
    )
    return [
        (unnamed if level.name is None else str(level.name), level.to_series())
        for level, unnamed in zip(levels, usual, strict=True)
        if level.name is None or level.name not in frame.columns
    ]


def _ids_in(named: Named, options: dict[str, Any]) -> list[int]:
    """Return the columns that hold the ids of the nodes."""
    head = [of_series(name, series.head(SAMPLED_ROWS)) for name, series in named]
    reading = {name: options[name] for name in TABLE_OPTIONS if name in options} | {"p": 0}
    if reading.get("places") and "step" in options:
        reading["step"] = options["step"]
    found = _core.run("inspect", (head, None, False), json.dumps(reading), lambda *_: None)
    roles = [column["role"] for column in json.loads(found.json)["edge_columns"]]
    return [at for at, role in enumerate(roles) if role in ("source", "target")]


def _of_columns(named: Named, names: list[Any], options: dict[str, Any]) -> tuple[Network, Ids]:
    if len(named) == 1:
        raise ValueError(
            f"the frame has only the column `{named[0][0]}`, but an edge needs two node ids; "
            "add a column, or put the first id in a named index"
        )
    ends = _ids_in(named, options)
    if "+" in str(options.get("columns")) and len(ends) > (1 if options.get("places") else 2):
        return ([of_series(*pair) for pair in named], None, False), FileIds()
    if not ends and not options.get("places"):
        # The frame is an adjacency matrix, whose ids are the names of its columns.
        ids, side = Ids(), len(named) - len(names)
        labels = [name for name, _ in named[:side]] + [ids.label(name) for name in names]
        return (
            [of_series(n, pair[1]) for n, pair in zip(labels, named, strict=True)],
            None,
            False,
        ), ids
    if all(_columns.is_whole(named[at][1]) for at in ends):
        return ([of_series(*pair) for pair in named], None, False), Ids(int)

    ids = Ids(str)
    texts = {at: _columns.joined(named[at][1]) for at in ends}
    columns: dict[int, Column] = {
        at: (named[at][0], "texts", text, [])
        for at, text in texts.items()
        if text and are_plain(text)
    }
    if len(columns) < len(ends):
        ids = Ids()
        # If one endpoint column has integers and the other has missing values, the ids are
        # integers.
        for at in sorted(ends, key=lambda at: not _columns.is_whole(named[at][1])):
            values, codes = _columns.factorized(named[at][1])
            columns[at] = (
                named[at][0],
                "coded",
                codes,
                ["" if v == "" else ids.label(v) for v in values],
            )
    return (
        [columns.get(at) or of_series(*pair) for at, pair in enumerate(named)],
        None,
        False,
    ), ids
