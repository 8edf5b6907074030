"""The graph type that `generate` returns."""

from array import array
from collections.abc import Iterator, Sequence
from typing import Any, overload

from . import _core
from ._ids import Ids

Edge = tuple[Any, Any]


class Graph(Sequence[Edge]):
    """A graph, which is also the sequence of its edges as pairs of nodes.

    `immunize` and the other functions take it as a network. `pandas.DataFrame` takes its edges.
    `to_networkx` and `to_igraph` also keep its attributes and its nodes without edges.
    """

    nodes: Sequence[Any]
    """The ids: 0 to n - 1 for a random graph, and the caller's own for a shuffled network."""
    directed: bool
    node_columns: dict[str, list[Any]]
    """Each attribute of the nodes, such as `block`, in the order of `nodes`."""
    edge_columns: dict[str, list[float]]
    """Any weights that a shuffle carried along, in the order of the edges."""

    def __init__(self, generated: _core.Generated, ids: Ids) -> None:
        count, self.directed = generated.shape()
        labels, of_nodes, of_edges = generated.columns()
        if labels is None and ids.are_plain_numbers():
            self.nodes = range(count)
        else:
            self.nodes = [ids.object(label) for label in labels or map(str, range(count))]
        # The two endpoints of each edge, as indices into `nodes`.
        self._ends = [array("I", side) for side in generated.ends()]
        self.node_columns, self.edge_columns = dict(of_nodes), dict(of_edges)

    @property
    def edges(self) -> list[Edge]:
        """The edges, as a list of pairs of nodes."""
        return list(self)

    def __len__(self) -> int:
        return len(self._ends[0])

    @overload
    def __getitem__(self, index: int) -> Edge: ...
    @overload
    def __getitem__(self, index: slice) -> list[Edge]: ...
    def __getitem__(self, index: int | slice) -> Edge | list[Edge]:
        if isinstance(index, slice):
            return [self[at] for at in range(*index.indices(len(self)))]
        return self.nodes[self._ends[0][index]], self.nodes[self._ends[1][index]]

    def __iter__(self) -> Iterator[Edge]:
        first, second = (map(self.nodes.__getitem__, side) for side in self._ends)
        return zip(first, second, strict=True)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Graph) and vars(self) == vars(other)

    def to_networkx(self) -> Any:
        """Return the same graph for networkx, which must be installed."""
        import networkx

        graph = networkx.DiGraph() if self.directed else networkx.Graph()
        graph.add_nodes_from(
            zip(self.nodes, _rows(self.node_columns, len(self.nodes)), strict=True)
        )
        facts = _rows(self.edge_columns, len(self))
        graph.add_edges_from((*edge, own) for edge, own in zip(self, facts, strict=True))
        return graph

    def to_igraph(self) -> Any:
        """Return the same graph for igraph, which must be installed. Ids are stored as `name`."""
        import igraph

        names = {} if isinstance(self.nodes, range) else {"name": list(self.nodes)}
        return igraph.Graph(
            n=len(self.nodes),
            edges=list(zip(*self._ends, strict=True)),
            directed=self.directed,
            vertex_attrs=self.node_columns | names,
            edge_attrs=self.edge_columns,
        )

    def __repr__(self) -> str:
        kind = "directed edges" if self.directed else "edges"
        columns = "".join(f", and the node column `{name}`" for name in self.node_columns)
        return f"<Graph of {len(self.nodes):,} nodes and {len(self):,} {kind}{columns}>"


def _rows(columns: dict[str, list[Any]], count: int) -> Iterator[dict[str, Any]]:
    for at in range(count):
        yield {name: values[at] for name, values in columns.items() if values[at] is not None}
