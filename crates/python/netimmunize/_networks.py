"""Converts the caller's network to columns and labels."""

import os
from array import array as packed
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from . import _columns, _frames
from ._columns import Column, Network, coded, library_of, of_list
from ._graph import Graph
from ._ids import FileIds, Ids, native


def convert(network: Any, options: dict[str, Any]) -> tuple[Network | None, Ids]:
    """Convert a network. Options that it handles are removed, and a file's path is added."""
    libraries = library_of(network)
    if isinstance(network, (str, bytes, os.PathLike)):
        options["network"] = os.fsdecode(network)
        return None, FileIds()
    if isinstance(network, Graph):
        return _of_generated(network, options)
    if _columns.is_frame(network) or _columns.is_pandas_series(network):
        return _frames.convert(_columns.collected(network), options)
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
        return _of_matrix(network, options)
    if "numpy" in libraries and getattr(network, "ndim", 0) == 2:
        return _of_array(network, options)
    if isinstance(network, Iterable) and (
        "networkx" in libraries or not isinstance(network, Mapping)
    ):
        if type(network).__name__.startswith(("OutEdge", "OutMultiEdge", "InEdge", "InMultiEdge")):
            options.setdefault("directed", not options.pop("undirected", False))
        # A MultiGraph's views put each edge's key after its two nodes.
        name = type(network).__name__
        has_keys = name.endswith("MultiEdgeDataView") and getattr(network, "keys", False)
        is_keyed = name.endswith("MultiEdgeView") or has_keys
        return _of_rows([row[:2] + row[3:] if is_keyed else row for row in network], options)
    raise TypeError(
        f"the network is a {type(network).__name__}, but must be a path, a networkx or igraph "
        "graph, a pandas or polars frame, a numpy or scipy matrix, or a list of pairs"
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
    ids.order = nodes
    node_columns = [coded("node", labels), *(of_list(str(n), v) for n, v in of_nodes.items())]
    edge_columns = [of_list("", [pair[side] for pair in ends]) for side in (0, 1)]
    edge_columns += (of_list(str(name), values) for name, values in of_edges.items())
    return (edge_columns, node_columns, directed), ids


def _of_generated(graph: Graph, options: dict[str, Any]) -> tuple[Network, Ids]:
    if not isinstance(graph.nodes, range):
        ends = list(zip(*graph._ends, strict=True))
        facts = graph.node_columns, graph.edge_columns
        return _of_graph(graph.nodes, ends, *facts, graph.directed, options)
    ids = Ids(int)
    ids.order = graph.nodes
    nodes: list[Column] = [("node", "small", packed("I", graph.nodes).tobytes(), [])]
    nodes += (of_list(*column) for column in graph.node_columns.items())
    edges: list[Column] = [("", "small", side.tobytes(), []) for side in graph._ends]
    edges += (of_list(*column) for column in graph.edge_columns.items())
    return (edges, nodes, graph.directed), ids


def _of_matrix(matrix: Any, options: dict[str, Any]) -> tuple[Network, Ids]:
    """Convert a sparse or dense matrix. With `places`, rows are people and columns places."""
    is_square = matrix.ndim == 2 and matrix.shape[0] == matrix.shape[1]
    if matrix.dtype.kind not in "biuf" or not (
        is_square or (options.get("places") and matrix.ndim == 2)
    ):
        raise ValueError(
            f"the matrix is {matrix.dtype} {matrix.shape}, but must be real and square; if its "
            "rows are people and its columns places, add places=True"
        )
    if hasattr(matrix, "tocoo"):
        entries = matrix.tocsr().tocoo()
        rows, columns, values = entries.row, entries.col, entries.data
    else:
        rows, columns = matrix.nonzero()
        values = matrix[rows, columns]
    if (values != values).any():
        raise ValueError("the matrix holds NaN; write 0 where there is no edge")
    ids, count = Ids(int), matrix.shape[0]
    ids.order = range(count)
    if options.get("places"):
        # A row of weight 0 keeps a person who was at no place as a node.
        stays = [
            [*rows, *ids.order],
            [*columns, *[0] * count],
            [*values.astype("d"), *[0.0] * count],
        ]
        options["columns"] = ["person", "place"]
        named = zip(("person", "place", "weight"), stays, strict=True)
        return ([of_list(*column) for column in named], None, False), ids
    directed = bool((matrix != matrix.T).sum() > 0)
    kept = slice(None) if directed else rows <= columns
    edges: list[Column] = [
        ("", "whole", end[kept].astype("q").tobytes(), []) for end in (rows, columns)
    ]
    edges.append(("weight", "numbers", values[kept].astype("d").tobytes(), []))
    return (edges, [of_list("node", range(count))], directed), ids


def _of_array(array: Any, options: dict[str, Any]) -> tuple[Network, Ids]:
    """Convert an array that is either an adjacency matrix or a list of edges."""
    height, width = array.shape
    # A masked entry is no edge in a matrix, and a missing cell in a list of edges.
    masked = array if hasattr(array, "filled") else None
    array = array.__array__() if masked is None else masked.filled(0).__array__()
    if array.dtype.kind not in "biuf" or width > 3:
        is_matrix = array.dtype.kind in "biufc"
    elif options.get("places"):
        is_matrix = bool(((array == 0) | (array == 1)).all())
    elif (
        height == width
        and not array.diagonal().any()
        and (width != 2 or array[0, 1] == array[1, 0])
    ):
        is_matrix = True
    elif height == width:
        raise ValueError(
            f"cannot tell if this {height} by {width} array is a matrix or a list of edges; give "
            "a matrix with a zero diagonal or as a scipy sparse one, and edges as a list of tuples"
        )
    else:
        is_matrix = False
    if is_matrix:
        return _of_matrix(array, options)
    return _of_rows(map(tuple, (array if masked is None else masked).tolist()), options)


def _of_rows(given: Iterable[Any], options: dict[str, Any]) -> tuple[Network, Ids]:
    """Convert a list of pairs. A third item is a weight, a dict, or with `step` a time."""
    rows = list(given)
    are_rows = all(isinstance(row, (tuple, list)) or getattr(row, "ndim", 0) == 1 for row in rows)
    if not are_rows or {len(row) for row in rows} not in ({2}, {3}, set()):
        raise TypeError(
            "the network must hold only pairs of nodes, or only pairs with one value each"
        )
    if len(rows) == 3 and all(
        isinstance(row, list) and len(row) == 3 and row[at] == 0 for at, row in enumerate(rows)
    ):
        raise ValueError(
            "cannot tell if these lists are a matrix or edges; give a numpy array, or tuples"
        )
    ids, ends = Ids(), ("person", "place") if options.get("places") else ("source", "target")

    def label(node: Any) -> str:
        node = native(node)
        # An array with weights holds its ids as floats too.
        return (
            ""
            if _columns.is_missing(node)
            else ids.label(int(node) if type(node) is float and node.is_integer() else node)
        )

    columns = [coded(name, [label(row[side]) for row in rows]) for side, name in enumerate(ends)]
    values = [row[2] for row in rows if len(row) == 3]
    if values and all(isinstance(value, Mapping) for value in values):
        columns += (of_list(str(name), cells) for name, cells in _by_name(values).items())
    elif values:
        is_time = options.keys() & {"step", "time_column", "since", "until"}
        columns.append(of_list("time" if is_time else "weight", values))
    options.setdefault("columns", ends)
    return (columns, None, False), ids
