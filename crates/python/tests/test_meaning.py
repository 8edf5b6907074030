"""Tests of what a row or an entry of the caller's own objects means."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import netimmunize as ni

pytestmark = pytest.mark.filterwarnings("ignore::netimmunize.Note")


def chance(network, **options):
    """Return the mean probability of an edge, if each contact transmits with probability 0.5."""
    found = ni.inspect(network, **options)
    return ni.bound(network, per_contact=0.5, k=1, **options).r0 / found.mean_degree


@pytest.mark.parametrize("kind", [nx.MultiGraph, nx.MultiDiGraph])
def test_a_multigraph_s_keys_are_not_weights(kind):
    graph = kind()
    graph.add_edges_from([("a", "b", 0, {"weight": 2}), ("a", "b", 7, {"weight": 1})])
    for view in (graph.edges, graph.edges(), graph.edges(keys=True)):
        assert chance(view) == pytest.approx(0.75)
    for data in (True, "weight"):
        for keys in (False, True):
            assert chance(graph.edges(keys=keys, data=data)) == pytest.approx(0.875)
    assert chance(graph) == pytest.approx(0.875)


def test_a_masked_entry_is_no_edge():
    matrix = np.ma.masked_greater(np.array([[0, 1, 9], [1, 0, 1], [9, 1, 0]]), 5)
    assert ni.inspect(matrix).edges == 2
    pairs = np.ma.masked_less(np.array([[1, 2], [2, 3], [3, -5]]), 0)
    with pytest.raises(ValueError, match="skip_incomplete"):
        ni.inspect(pairs)
    assert ni.inspect(pairs, skip_incomplete=True).nodes == 3


@pytest.mark.parametrize("name", ["All", "Gesamt"])
def test_a_crosstab_s_margins_are_no_node(name):
    rows = pd.DataFrame({"i": list("abcb"), "j": list("bcaa"), "room": list("xxyy")})
    pairs = pd.crosstab(rows["i"], rows["j"], margins=True, margins_name=name)
    assert ni.inspect(pairs).nodes == 3
    visits = pd.crosstab(rows["i"], rows["room"], margins=True, margins_name=name)
    found = ni.inspect(visits, places=True)
    assert (found.nodes, found.edges) == (3, 2)


def test_a_month_is_no_length():
    run = {"p": 0.5, "infected": ["a"], "runs": 100}
    for unit in "MY":
        with pytest.raises(ValueError, match="no fixed length"):
            ni.evaluate([("a", "b")], infectious_period=np.timedelta64(1, unit), **run)
    week = ni.evaluate([("a", "b")], infectious_period=np.timedelta64(1, "W"), **run)
    assert week.options["infectious_period"] == "604800.0s"


def test_a_frame_gets_the_six_answers_and_their_keywords():
    events = pd.DataFrame({"i": [1, 2, 2, 1], "j": [2, 3, 3, 2], "t": [0, 5, 6, 9]})
    events["state"] = ["on", "on", "off", "off"]
    with pytest.warns(ni.Doubt, match='event_column="state=on"'):
        ni.evaluate(events, p=1, step=1, infected=[3])
    found = ni.evaluate(events, p=1, step=1, infected=[3], event_column="state=on", strict=True)
    assert found.burden_before == 3
    answers = pd.DataFrame(ni.inspect(events, event_column="state=on").answers)
    assert len(answers) == 6 and answers["settled"].all()
