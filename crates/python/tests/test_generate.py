import csv
import os
import pickle
import subprocess
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest

import netimmunize as ni

ROOT = Path(__file__).resolve().parents[3]
FAMILIES = ["er", "ws", "ba", "regular", "powerlaw", "sbm", "geometric", "clustered"]


@pytest.mark.parametrize("family", FAMILIES)
def test_a_family_gives_the_command_lines_graph(family, tmp_path):
    runner = os.environ.get("RUNNER", ROOT / "target/debug/runner")
    flags = f"generate {family} -n 300 --mean-degree 7 --rng-seed 4 --quiet --out g.csv"
    subprocess.run([runner, *flags.split()], cwd=tmp_path, check=True)
    with (tmp_path / "g.csv").open() as file:
        written = [(int(u), int(v)) for u, v in csv.reader(file) if u.isdigit()]
    graph = ni.generate(family, n=300, mean_degree=7, rng_seed=4)
    assert graph.edges == written and list(graph.nodes) == list(range(300))
    assert graph != ni.generate(family, n=300, mean_degree=7, rng_seed=5)


def test_a_graph_keeps_its_blocks_and_its_lone_nodes_wherever_it_goes():
    graph = ni.generate("sbm", n=200, mean_degree=2, blocks=2, mixing=0)
    block = graph.node_columns["block"]
    assert block == [0] * 100 + [1] * 100 and all(block[u] == block[v] for u, v in graph)
    assert nx.number_of_isolates(graph.to_networkx()) > 0
    assert pd.DataFrame(graph).shape == (len(graph), 2)
    assert pickle.loads(pickle.dumps(graph)) == graph and graph[-2:] == graph.edges[-2:]

    options = {"p": 0.9, "introductions": 3, "plan": [0, 150], "by": "block", "runs": 200}
    forms = (graph, graph.to_networkx(), graph.to_igraph())
    results = [ni.evaluate(form, **options, quiet=True) for form in forms]
    assert all(len(result.risk) == 200 and len(result.by) == 2 for result in results)
    assert len({result.burden_before for result in results}) == 1


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
def test_a_shuffled_copy_keeps_the_callers_ids_degrees_and_weights(kind):
    graph = nx.gnm_random_graph(60, 200, seed=1, directed=kind is nx.DiGraph)
    nx.set_edge_attributes(graph, {(u, v): 1 + u + v for u, v in graph.edges}, "weight")
    graph = nx.relabel_nodes(graph, lambda node: (node, "x"))
    graph.add_node("alone")
    with pytest.warns(ni.Note) as notes:
        ni.generate(graph, shuffle=True)
    assert any("leaves out the weights" in str(note.message) for note in notes)
    copy = ni.generate(graph, shuffle=True, weight_column="weight", quiet=True).to_networkx()
    assert type(copy) is kind and dict(copy.degree) == dict(graph.degree)
    if graph.is_directed():
        assert dict(copy.in_degree) == dict(graph.in_degree)
    assert sum(copy.has_edge(*edge) for edge in graph.edges) < 60
    weights = [sorted(weight for *_, weight in own.edges(data="weight")) for own in (graph, copy)]
    assert weights[0] == weights[1]


def test_a_graph_that_cannot_be_made_is_refused_in_the_words_of_keywords():
    with pytest.raises(ValueError, match="even"):
        ni.generate("regular", n=101, mean_degree=3)
    with pytest.raises(ValueError, match="mean_degree"):
        ni.generate("ba", n=100)
    with pytest.raises(ValueError, match=r"triads.*clustered"):
        ni.generate("ba", n=100, mean_degree=4, triads=0.5)
    with pytest.raises(TypeError, match="did you mean `mean_degree`"):
        ni.generate("ba", n=100, mean_degre=4)
    with pytest.raises(TypeError, match="shuffle=True"):
        ni.generate(nx.path_graph(4))
