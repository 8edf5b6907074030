"""From the caller's network to columns and labels."""

import json
import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from . import _columns, _core
from ._columns import Column, coded, library_of, of_list, of_series
from ._ids import FileIds, Ids, are_plain

Network = tuple[list[Column], list[Column] | None, bool]
# The reader settles the endpoints from this many rows.
SAMPLED_ROWS = 20_000
TABLE_OPTIONS = ("columns", "directed", "count_rows", "p_column", "weight_column", "time_column")


def convert(network: Any, options: dict[str, Any]) -> tuple[Network | None, Ids]:
    """Takes from `options` what it has dealt with, and adds a path."""
    libraries = library_of(network)
    if isinstance(network, (str, bytes, os.PathLike)):
        options["network"] = os.fsdecode(network)
        return None, FileIds()
    if _columns.is_frame(network):
        return _of_frame(
            network.collect() if hasattr(type(network), "collect") else network, options
        )
    if "networkx" in libraries and hasattr(network, "edges"):
        place = {node: at for at, node in enumerate(network)}
        edges = list(network.edges(data=True))
        ends = [(place[edge[0]], place[edge[1]]) for edge in edges]
        facts = _by_name(network.nodes.values()), _by_name(edge[2] for edge in edges)
        return _of_graph(list(network), ends, *facts, network.is_directed(), options)
    if "igraph" in libraries and hasattr(network, "get_edgelist"):
        of_nodes = {name: network.vs[name] for name in network.vs.attributes()}
        of_edges = {name: network.es[name] for name in network.es.attributes()}
        nodes = of_nodes.get("name", range(network.vcount()))
        return _of_graph(
            nodes, network.get_edgelist(), of_nodes, of_edges, network.is_directed(), options
        )
    if "scipy" in libraries and hasattr(network, "tocoo"):
        return _of_matrix(network)
    raise TypeError(
        f"the network is a {type(network).__name__}, but must be a path, a networkx or igraph "
        "graph, a pandas or polars frame of edges, or a scipy sparse matrix"
    )


def _by_name(records: Iterable[Mapping[Any, Any]]) -> dict[Any, list[Any]]:
    rows = list(records)
    names = dict.fromkeys(name for row in rows for name in row)
    return {name: [row.get(name) for row in rows] for name in names}


def _of_graph(
    nodes: Sequence[Any],
    ends: Sequence[tuple[int, int]],
    of_nodes: dict[Any, list[Any]],
    of_edges: dict[Any, list[Any]],
    directed: bool,
    options: dict[str, Any],
) -> tuple[Network, Ids]:
    if options.get("id_column") in of_nodes:
        nodes = of_nodes[options.pop("id_column")]
    ids = Ids()
    labels = [ids.label(node) for node in nodes]
    if len(set(labels)) < len(labels) or any(map(_columns.is_missing, nodes)):
        raise ValueError("the nodes' names are missing or repeated; name others with id_column")
    node_columns = [coded("node", labels), *(of_list(str(n), v) for n, v in of_nodes.items())]
    edge_columns = [of_list("", [pair[side] for pair in ends]) for side in (0, 1)]
    edge_columns += (of_list(str(name), values) for name, values in of_edges.items())
    return (edge_columns, node_columns, directed), ids


def _of_matrix(matrix: Any) -> tuple[Network, Ids]:
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1] or matrix.dtype.kind == "c":
        raise ValueError(
            f"the matrix is {matrix.dtype} {matrix.shape}, but must be real and square"
        )
    matrix = matrix.tocsr()
    directed = (matrix != matrix.T).nnz > 0
    entries = matrix.tocoo()
    kept = slice(None) if directed else entries.row <= entries.col
    edges: list[Column] = [
        ("", "whole", end[kept].astype("q").tobytes(), []) for end in (entries.row, entries.col)
    ]
    edges.append(("weight", "numbers", entries.data[kept].astype("d").tobytes(), []))
    return (edges, [of_list("node", range(matrix.shape[0]))], directed), Ids(int)


def _series_of(frame: Any) -> list[tuple[str, Any]]:
    pairs = frame.items() if "pandas" in library_of(frame) else frame.to_dict().items()
    return [(str(name), series) for name, series in pairs]


def _endpoints(frame: Any, options: dict[str, Any]) -> list[int]:
    head = [of_series(name, series) for name, series in _series_of(frame.head(SAMPLED_ROWS))]
    reading = {name: options[name] for name in TABLE_OPTIONS if name in options}
    reading["per_contact" if "weight_column" in reading else "p"] = 0
    found = _core.run("inspect", (head, None, False), json.dumps(reading), lambda *_: None)
    roles = [column["role"] for column in json.loads(found.json)["edge_columns"]]
    return [at for at, role in enumerate(roles) if role in ("source", "target")]


def _of_frame(frame: Any, options: dict[str, Any]) -> tuple[Network, Ids]:
    named = _series_of(frame)
    ends = _endpoints(frame, options)
    if not ends:
        # An adjacency matrix, whose ids are its columns' names.
        ids = Ids()
        labels = [ids.label(name) for name in frame.columns]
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
    if len(columns) < 2:
        ids = Ids()
        # Where one end is whole and the other has gaps, the whole numbers give the ids their type.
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
