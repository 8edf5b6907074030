"""Tests of frames, masks and times that are easy to misread."""

import datetime
import json
import shlex
import warnings
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
import scipy.sparse

import netimmunize as ni

LOGS = Path(__file__).resolve().parents[2] / "runner/tests/data/logs"
pytestmark = [
    pytest.mark.filterwarnings("error::netimmunize.Doubt"),
    pytest.mark.filterwarnings("ignore::netimmunize.Note"),
]


def reached(network, infected, **options):
    result = ni.evaluate(network, **{"p": 1, "runs": 2} | options, infected=infected)
    assert result.doubts == []
    return {row["node"] for row in result.risk if row["risk_before"] == 1}


def test_pairs_in_every_form():
    graph = nx.Graph([(0, 1), (1, 2), (2, 3), (4, 5), (5, 6)])
    pairs = list(graph.edges)
    frame = pd.DataFrame(pairs)
    for network in (
        frame,
        frame.iloc[::-1],
        pairs,
        set(pairs),
        iter(pairs),
        graph.edges,
        graph.edges(data=True),
        np.array(pairs),
        np.array([(*pair, 0.5) for pair in pairs]),
        nx.to_numpy_array(graph),
        nx.to_numpy_array(graph) > 0,
        nx.to_numpy_array(graph).view(np.matrix),
        pl.LazyFrame(pairs, schema=["source", "target"], orient="row"),
    ):
        found = reached(network, [0])
        assert found == {0, 1, 2, 3} and {type(node) for node in found} == {int}
    assert reached(pairs, [1], directed=True) == reached(nx.DiGraph(pairs).edges, [1]) == {1, 2, 3}
    weighted = ni.bound([("a", "b", 2)], per_contact=0.5, k=1)
    assert weighted.r0 == pytest.approx(0.75)


def test_an_index_holds_ids():
    graph = nx.Graph([("d", "b"), ("b", "a"), ("c", "e")])
    adjacency = nx.to_pandas_adjacency(graph)
    rows = nx.to_pandas_edgelist(graph).rename(columns={"source": "ego", "target": "alter"})
    for network in (
        adjacency,
        adjacency.sort_index(),
        pd.crosstab(rows.ego, rows.alter),
        pd.crosstab(rows.ego, rows.alter, margins=True),
        rows.groupby(["ego", "alter"]).size(),
        rows.groupby(["ego", "alter"]).size().to_frame("n"),
        rows.set_index("ego"),
    ):
        assert reached(network, ["d"]) == {"a", "b", "d"}
    numbered = nx.to_pandas_adjacency(nx.Graph([(3, 1), (1, 2), (0, 4)])).sort_index()
    assert reached(numbered, [3]) == reached(numbered.rename(columns=str), [3]) == {1, 2, 3}
    assert reached(rows.rename_axis("row"), ["d"], columns=[1, 2]) == {"a", "b", "d"}


def test_people_and_places():
    stays = pd.DataFrame({"pupil": [1, 2, 2, 3, 4], "class": ["x", "x", "y", "y", "z"]})
    wide = pd.crosstab(stays["pupil"], stays["class"])
    pairs = list(stays.itertuples(index=False, name=None))
    for network in (stays, wide, wide.rename_axis(index=None, columns=None), pairs):
        assert reached(network, [1], places=True) == {1, 2, 3}
    for network in (wide.to_numpy(), scipy.sparse.csr_array(wide.to_numpy())):
        assert reached(network, [0], places=True) == {0, 1, 2}
        assert ni.inspect(network, places=True).nodes == 4
    with pytest.raises(ValueError, match="places=True"):
        ni.inspect(wide)


@pytest.mark.parametrize(
    ("network", "saying"),
    [
        (pd.DataFrame({"a": [1, 2]}), "only the column `a`"),
        (pl.DataFrame({"a": [1, 2]}), "only the column `a`"),
        (pd.DataFrame({"source": [], "target": []}), "no rows"),
        ([], "no rows"),
        (np.array([[0, 1], [1, 2]]), "cannot tell"),
        ([[0, 1, 0], [1, 0, 1], [0, 1, 0]], "cannot tell"),
        (np.ones((5, 4)), "square"),
        (np.full((4, 4), np.nan), "NaN"),
        ([(1, 2), (3,)], "pairs"),
    ],
)
def test_what_is_no_network_is_refused(network, saying):
    with pytest.raises((ValueError, TypeError), match=saying):
        ni.inspect(network)


def test_masks_and_flags_name_the_infected():
    graph = nx.path_graph([5, 0, 1, 7])
    flags = {5: False, 0: False, 1: False, 7: True}
    table = pd.DataFrame({"node": flags.keys(), "infected": flags.values()})
    for infected in (
        flags,
        {node: int(flag) for node, flag in flags.items()},
        pd.Series(flags),
        pd.Series(flags).astype(int),
        list(flags.values()),
        np.array(list(flags.values())),
        table,
        pl.LazyFrame(table.to_dict("list")),
        table.node[table.infected],
        {7: datetime.date(2022, 5, 1)},
    ):
        assert ni.evaluate(graph, p=0, infected=infected, runs=2).infected == [7]
    assert ni.evaluate(graph, p=0, infected=[0, 1], runs=2).infected == [0, 1]
    for network, infected in [(graph, table.infected), (graph, [True]), (graph.edges, [True] * 4)]:
        with pytest.raises(ValueError, match="is a mask"):
            ni.evaluate(network, p=0, infected=infected)
    with pytest.raises(TypeError, match="dict of words"):
        ni.evaluate(graph, p=0, infected={5: "north", 7: "south"})


def test_a_series_as_a_plan():
    graph = nx.Graph([(9, 8), (8, 1), (8, 2), (8, 3), (9, 7), (7, 4), (7, 5), (9, 6), (6, 0)])
    degree = pd.Series(dict(graph.degree)).drop(9)
    table = degree.rename("degree").rename_axis("node").reset_index()
    for plan in (
        degree.nlargest(3),
        degree.nlargest(3) / 10,
        degree.rename_axis("node").nlargest(3),
        degree > 1,
        (degree > 1).to_dict(),
        table.nlargest(3, "degree")["node"],
        degree.rename("degree").nlargest(3),
        pd.Series([7, 8, 6]),
    ):
        assert ni.evaluate(graph, p=1, infected=[9], plan=plan, runs=2).burden_after == 1
    timed = {"p": 1, "infected": [9], "horizon": 3, "timed": True, "runs": 2}
    steps = {8: 0, 7: 0, 6: 2}
    assert ni.evaluate(graph, plan=pd.Series(steps), **timed).burden_after == 3
    with pytest.warns(ni.Doubt, match="may be its index"):
        assert ni.evaluate(graph, p=1, infected=[9], plan=pd.Series([8, 7]), runs=2).doubts
    again = ni.evaluate(nx.path_graph(3), p=1, infected=[2], plan=[1, 0, 1], repeat=True, runs=2)
    assert again.doses == 3
    with pytest.raises(ValueError, match="index or its values"):
        ni.evaluate(graph, p=1, infected=[9], plan=degree.nlargest(1))


def test_times_keep_their_type():
    # Both times are 02:30 in Paris, on the night when the clocks go back.
    when = pd.to_datetime(["2021-10-31 00:30", "2021-10-31 01:30"], utc=True)
    frame = pd.DataFrame({"source": [1, 2], "target": [2, 3], "time": when})
    polars = pl.DataFrame(frame.to_dict("list"))
    for network in (
        frame.assign(time=when.tz_convert("Europe/Paris")),
        frame.assign(time=when.tz_convert("Europe/Paris").astype(object)),
        frame.set_index("time"),
        frame.assign(time=when - when[0]),
        polars.with_columns(pl.col("time").dt.convert_time_zone("Europe/Paris")),
        polars.with_columns(pl.col("time") - pl.col("time").min()),
    ):
        for step in ("1h", np.timedelta64(3600 * 10**9, "ns"), np.timedelta64(1, "h")):
            assert reached(network, [1], step=step) == {1, 2, 3}
        assert reached(network, [1], step="2h") == {1, 2}
    assert ni.inspect(frame, since=when[1].to_pydatetime()).edges == 1


def test_a_timedelta_is_a_duration():
    frame = pd.DataFrame(
        {
            "source": ["a", "b"],
            "target": ["b", "c"],
            "start": pd.to_datetime(["2022-05-14 10:00", "2022-05-14 08:00"]),
            "duration": pd.to_timedelta(["2min", "4h"]),
        }
    )
    graph = nx.from_pandas_edgelist(frame, edge_attr=True)
    for network in (frame, pl.DataFrame(frame.to_dict("list")), graph):
        assert reached(network, ["a"], step="10min") == {"a", "b", "c"}
        result = ni.evaluate(network, per_contact=0.5, weight_column="duration:min", infected="a")
        assert result.burden_before == pytest.approx(2.5, abs=0.02)


def test_a_doubt_is_a_warning_or_under_strict_an_error():
    frame = pd.read_csv(LOGS / "ward-stays.csv")
    with pytest.warns(ni.Doubt, match='add places=True .* or columns="patient,ward"'):
        result = ni.inspect(frame)
    assert len(result.doubts) == 1 and str(result).splitlines()[-1].startswith("Doubt")
    with pytest.raises(ValueError, match="strict=True, a doubt is an error"):
        ni.inspect(frame, strict=True)


def keywords(flags):
    options = {}
    for flag, after in zip(flags, [*flags[1:], "--"], strict=True):
        if flag.startswith("--"):
            options[flag[2:].replace("-", "_")] = True if after.startswith("--") else after
    return options


@pytest.mark.parametrize(
    "case",
    [case for case in json.loads((LOGS / "cases.json").read_text()) if ".csv" in case["run"]],
    ids=lambda case: case["run"],
)
def test_a_frame_reads_as_its_file_does(case):
    command, name, *flags = shlex.split(case["run"])

    def outcome(network):
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                result = getattr(ni, command)(network, **keywords(flags)).to_dict()
        except ValueError:
            return None
        return [result.get(key) for key in ("nodes", "edges", "burden_before", "doubts")]

    frame = pd.read_csv(LOGS / name, dtype=str)
    assert outcome(frame) == outcome(pl.DataFrame(frame.fillna("").to_dict("list")))
    assert outcome(frame) == outcome(LOGS / name)


@pytest.mark.parametrize("convert", [dict, pd.Series])
def test_statuses_by_id_are_read_as_a_table_of_cases(convert):
    path = [("a", "b"), ("b", "c"), ("a", "d")]
    statuses = convert({"a": "infected", "b": "recovered", "c": "susceptible"})
    result = ni.evaluate(path, p=1, infected=statuses, runs=10, quiet=True)
    assert result.infected == ["a"] and result.burden_before == 3
    with pytest.raises(ValueError, match="names no node"):
        ni.evaluate(path, p=1, infected=convert({"b": "recovered"}), runs=10, quiet=True)
