"""Tests of an outbreak under way and of a rollout, given as Python objects."""

import datetime

import networkx as nx
import pandas as pd
import polars as pl
import pytest

import netimmunize

# On the path 0, 1, 2, 3, 4, every transmission attempt succeeds. Node 0 fell ill yesterday, and has
# infected node 1.
MODEL = {"p": 1, "latent_period": 2, "infectious_period": 3, "runs": 20, "strict": True}
TODAY, YESTERDAY = datetime.date(2024, 3, 10), datetime.date(2024, 3, 9)


def plan(**keywords):
    return netimmunize.immunize(nx.path_graph(5), **MODEL, quiet=True, **keywords)


@pytest.mark.parametrize(
    ("today", "cases"),
    [
        (10, {0: 9}),
        (TODAY, {0: YESTERDAY}),
        ("2024-03-10", {0: "2024-03-09"}),
        (pd.Timestamp(TODAY), pd.Series({0: pd.Timestamp(YESTERDAY)})),
        (10, pd.Series({0: 9}, name="onset")),
        (TODAY, pd.DataFrame({"case_id": [0], "date_onset": pd.to_datetime([YESTERDAY])})),
        (TODAY, pd.DataFrame({"patient_id": [0], "onset": [YESTERDAY], "outcome": [None]})),
        (TODAY, pl.DataFrame({"node": [0], "onset": [YESTERDAY], "status": ["ill"]})),
    ],
)
def test_onsets_in_any_shape(today, cases):
    result = plan(k=1, today=today, infected=cases)
    assert [row["node"] for row in result.plan] == [2]
    assert (result.incubating, result.new_before, result.new_after) == (1, 3, 0)


def test_zeros_and_ones_may_be_flags_or_days():
    with pytest.raises(ValueError, match="flags or each node's onset"):
        plan(k=1, today=1, infected={0: 1, 1: 0})


@pytest.mark.parametrize(
    "doses",
    [[3], {3: 2}, {3: True, 4: False}, pd.DataFrame({"node": [3], "date": [2]})],
)
def test_earlier_doses_in_any_shape(doses):
    assert plan(k=1, today=10, infected={0: 9}, vaccinated=doses).burden_before == 3


def test_a_rollout_keeps_the_callers_ids_and_can_be_scored_again():
    rollout = {"k": 2, "include": [4], "doses_per_day": 1, "pass_on": True, "acceptance": 0.5}
    result = plan(today=TODAY, infected={0: YESTERDAY}, **rollout)
    table = pd.DataFrame(result.plan)
    assert table["node"][0] == 4
    assert list(table["reserve"]) == [False, False, True, True]
    assert list(table["date"][:2]) == ["2024-03-10", "2024-03-11"]
    assert pl.DataFrame(result.plan).height == 4
    situation = {"today": TODAY, "infected": {0: YESTERDAY}, "quiet": True}
    again = netimmunize.evaluate(nx.path_graph(5), **MODEL, **situation, plan=result, **rollout)
    assert again.saved == result.saved


def test_a_graphs_weights_and_attributes_give_rivals():
    graph = nx.karate_club_graph()
    result = netimmunize.immunize(graph, k=3, r0=1.5, infected=[3], runs=100, quiet=True)
    names = [rival["name"] for rival in result.comparison]
    assert names == ["random", "degree", "ring", "weighted-degree"]
    rule = "first:club=Officer"
    result = netimmunize.immunize(graph, k=3, r0=1.5, infected=[3], compare=rule, quiet=True)
    assert result.comparison[0]["name"] == rule
