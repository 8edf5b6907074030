import json
import os
import pickle
import signal
import subprocess
import sys
import threading
import warnings
from pathlib import Path

import igraph
import networkx as nx
import pandas as pd
import polars as pl
import pytest

import netimmunize as ni

ROOT = Path(__file__).resolve().parents[3]
TOWN = ROOT / "configs/data/town.csv"
QUICK = {"runs": 2000, "bound_runs": 500, "samples": 200}
pytestmark = pytest.mark.filterwarnings("ignore::netimmunize.Note")


def test_a_path_gives_the_command_lines_result():
    runner = os.environ.get("RUNNER", ROOT / "target/debug/runner")
    flags = "--r0 1.5 --infected p1,p2 -k 5 --runs 2000 --bound-runs 500 --samples 200 --json"
    printed = subprocess.check_output([runner, "immunize", TOWN, *flags.split()])
    result = ni.immunize(TOWN, r0=1.5, infected=["p1", "p2"], k=5, **QUICK)
    assert result.to_dict() == json.loads(printed)
    assert "Certified" in repr(result)
    assert pickle.loads(pickle.dumps(result)).risk == result.risk


def forms(graph):
    frame = nx.to_pandas_edgelist(graph)
    matrix = nx.to_scipy_sparse_array(graph, nodelist=range(len(graph)))
    return [
        graph,
        igraph.Graph.from_networkx(graph),
        frame,
        pl.DataFrame(frame.to_dict("list")),
        matrix,
    ]


@pytest.mark.parametrize("size", [40, 9000])
def test_every_kind_of_network_gives_one_result(size, tmp_path):
    graph = nx.barabasi_albert_graph(size, 3, seed=1)
    nx.set_edge_attributes(graph, {(u, v): (u + v) % 4 for u, v in graph.edges}, "weight")
    nx.to_pandas_edgelist(graph).to_csv(tmp_path / "edges.csv", index=False)
    options = {"per_contact": 0.05, "infected": [3, 17], "plan": [0, 1], "runs": 200}
    expected = ni.evaluate(tmp_path / "edges.csv", **options)
    for network in forms(graph):
        result = ni.evaluate(network, **options)
        assert (result.burden_after, result.r0) == (expected.burden_after, expected.r0)
        assert result.infected == [3, 17] and result.risk[5]["node"] == 5
    named = nx.to_pandas_edgelist(nx.relabel_nodes(graph, "n{}".format))
    for network in (named, pl.DataFrame(named.to_dict("list"))):
        assert ni.bound(network, per_contact=0.05, k=1).r0 == pytest.approx(expected.r0)


@pytest.mark.parametrize("hub", [1, "1", (0, 1), " a", "", "'=x", "a,b\n", 2.5, frozenset([7])])
def test_ids_come_back_as_they_went_in(hub):
    leaves = [leaf for leaf in (1, "1", "a", (0, 2), "(0, 1)") if leaf != hub]
    graph = nx.star_graph([hub, *leaves])
    frame = pd.DataFrame([(hub, leaf) for leaf in leaves], columns=["source", "target"])
    # In a frame, empty text is a missing id.
    for network in (graph, frame) if hub else (graph,):
        result = ni.immunize(network, p=1, infected=[leaves[0]], k=1, **QUICK)
        assert result.plan == [{"node": hub, "gain": len(leaves)}]
        assert type(result.plan[0]["node"]) is type(hub)
        for plan in (result, result.plan, [hub], pd.DataFrame(result.plan)):
            assert ni.evaluate(network, p=1, infected=[leaves[0]], plan=plan).burden_after == 1


def test_facts_about_nodes_in_every_form():
    graph = nx.path_graph(3)
    utility = {0: 1, 1: 10, 2: 100}
    frame = pd.DataFrame({"node": utility.keys(), "utility": utility.values()})
    by_node = {node: {"utility": value} for node, value in utility.items()}
    for nodes in (
        frame,
        frame.set_index("node"),
        frame.to_dict("list"),
        frame.to_dict("records"),
        pl.DataFrame(frame.to_dict("list")),
        by_node,
        {"utility": utility},
    ):
        assert ni.evaluate(graph, p=1, infected=0, nodes=nodes).burden_before == 111
    nx.set_node_attributes(graph, utility, "age")
    assert ni.evaluate(graph, p=1, infected=0, utility_column="age").burden_before == 111
    assert ni.evaluate(graph, p=1, infected=0, target="links", plan=[(2, 1)]).saved == 1


def test_a_spend_goes_by_the_nodes_costs():
    graph = nx.Graph([(0, 1), (1, 2), (1, 3), (0, 4), (4, 5), (0, 6), (6, 7)])
    costs = dict.fromkeys(graph, 9.0) | {1: 3.0, 4: 2.0, 6: 1.5}
    options = {"p": 1, "infected": [0], "spend": 3.5, **QUICK}
    from_table = ni.immunize(graph, nodes={"cost": costs}, **options)
    nx.set_node_attributes(graph, costs, "cost")
    for result in (from_table, ni.immunize(graph, **options)):
        assert [(pick["node"], pick["spent"]) for pick in result.plan] == [(6, 1.5), (4, 3.5)]
        assert (result.spent, result.saved) == (3.5, 4)
    assert ni.evaluate(graph, p=1, infected=[0], plan=from_table, runs=10).spent == 3.5
    with pytest.raises(ValueError, match="spend is 1, which buys nothing"):
        ni.immunize(graph, p=1, infected=[0], spend=1)


def test_direction_comes_from_the_network():
    chain = nx.path_graph(3, nx.DiGraph)
    cases = pd.DataFrame({"case_id": [0, 1, 2], "infector": [None, 0, 1]})
    for network in (chain, nx.to_scipy_sparse_array(chain), cases):
        assert ni.evaluate(network, p=1, infected=[1]).burden_before == 2
        assert ni.evaluate(network, p=1, infected=[1], directed=False).burden_before == 3


@pytest.mark.parametrize(
    ("network", "options", "error", "saying"),
    [
        (TOWN, {"p": 2}, ValueError, "^p is 2, but must be from 0 to 1"),
        (TOWN, {"p": float("nan")}, ValueError, "finite"),
        (TOWN, {"p": "high"}, TypeError, "must be a number"),
        (TOWN, {"p": 1, "leak": 0.1}, ValueError, "leak needs horizon"),
        (TOWN, {"per_contct": 1}, TypeError, "did you mean `per_contact`"),
        ("absent.csv", {"p": 1}, FileNotFoundError, "absent.csv"),
        (nx.path_graph(3), {"p": 1}, ValueError, "`p1` is not in the network"),
        (nx.Graph(), {"p": 1}, ValueError, "no nodes"),
        (pd.DataFrame(), {"p": 1}, ValueError, "no nodes"),
        (pd.DataFrame({"u": ["p1", None], "v": ["a", "b"]}), {"p": 1}, ValueError, "empty"),
        (42, {"p": 1}, TypeError, "networkx"),
    ],
)
def test_bad_input_raises_the_command_lines_message(network, options, error, saying):
    with pytest.raises(error, match=saying):
        ni.evaluate(network, infected=["p1"], **options)


def test_notes_are_warnings():
    with pytest.warns(ni.Note, match="`NA`"):
        ni.inspect(nx.Graph([("a", "NA")]))
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert ni.inspect(nx.path_graph(3)).edges == 2


def test_a_keyword_with_no_effect_is_a_warning():
    frame = pd.DataFrame({"source": [1, 2], "target": [2, 3]})
    for options, saying in [
        ({"count_rows": True}, "^count_rows=True has no effect on the chances"),
        ({"header": False}, "^header=False has no effect"),
        ({"delimiter": "comma"}, "^delimiter has no effect"),
        ({"target": "links"}, "^target has no effect: there is no plan"),
    ]:
        with pytest.warns(ni.Note, match=saying):
            assert ni.evaluate(frame, p=1, infected=[1], runs=2, **options).burden_before == 3


@pytest.fixture
def ctrl_c_handler():
    """Handle Ctrl-C as Python does in a terminal. A shell's background jobs ignore the signal."""
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, inherited)


@pytest.mark.usefixtures("ctrl_c_handler")
def test_other_threads_run_and_ctrl_c_stops_a_call():
    threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        ni.evaluate(TOWN, r0=2, infected=["p1"], runs=10**9)


def test_the_stub_is_current_and_no_other_library_is_needed():
    stub = subprocess.check_output([sys.executable, ROOT / "scripts/make_stubs.py"], text=True)
    assert stub == (Path(ni.__file__).with_suffix(".pyi")).read_text()
    code = "import sys, netimmunize; print({'numpy', 'pandas', 'networkx'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-Pc", code], text=True).strip() == "set()"


def test_a_datetime_column_gives_the_order():
    when = pd.to_datetime(["2021-03-02 09:00", "2021-03-01 09:00", "2021-03-03 09:00"], utc=True)
    frame = pd.DataFrame({"source": [1, 2, 2], "target": [2, 3, 4], "seen": when})
    graph = nx.from_pandas_edgelist(frame.rename(columns={"seen": "time"}), edge_attr=True)
    for network in (frame, pl.DataFrame(frame.to_dict("list")), graph):
        result = ni.evaluate(network, p=1, infected=[1], step=pd.Timedelta(days=1))
        assert [row["infected_before"] for row in result.curve] == [1, 1, 2, 3]


def test_a_disease_takes_lengths_of_time_and_gives_new_cases_by_day():
    disease = {"latent_period": pd.Timedelta(days=2), "infectious_period": "3d", "delay": 3}
    result = ni.immunize(nx.path_graph(5), p=1, infected=[0], k=1, bound_runs=999, **disease)
    assert result.plan == [{"node": 2, "gain": 3}] and "takes 3 days to work" in str(result)
    assert [row["day"] for row in result.curve if row["new_before"]] == [1, 4, 7, 10]

    log = pd.DataFrame({"time": [0, 1], "source": ["b", "a"], "target": ["c", "b"]})
    with pytest.warns(ni.Note) as notes:
        result = ni.immunize(
            log,
            step=1,
            p=0.5,
            up_to=1,
            infected=["a"],
            k=1,
            infectious_period=2,
            nodes={"works": {"b": 0.5}},
            efficacy_column="works",
        )
    assert result.upper_bound is None and result.saved == pytest.approx(0.375, abs=0.01)
    assert any("add cycle to repeat the log" in str(note.message) for note in notes)


def test_a_name_that_looks_like_a_flag_is_shown_as_it_is(tmp_path):
    with pytest.raises(OSError, match=r"old --runs 5 copy\.txt"):
        ni.inspect(tmp_path / "old --runs 5 copy.txt")
    path = tmp_path / "all --repeat rows.csv"
    path.write_text("source,target\nx --timed y,b\nb,c\n")
    with pytest.warns(ni.Note, match="^repeat=True has no effect"):
        result = ni.immunize(path, p=1, infected=["x --timed y"], k=1, repeat=True, **QUICK)
    assert "known cases: x --timed y" in str(result)
    assert "all --repeat rows.csv" in str(ni.inspect(path))
