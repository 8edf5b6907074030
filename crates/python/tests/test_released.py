"""Replays the calls that each release answered. They are stored with the runner's fixtures."""

import datetime
import json
import math
import pathlib
import pickle

import igraph
import networkx as nx
import pandas as pd
import polars as pl
import pytest

import netimmunize as ni
from netimmunize._call import keywords

DATA = pathlib.Path(__file__).resolve().parents[2] / "runner/tests/data"
RELEASES = sorted(path.parent for path in DATA.glob("*/python.json"))
CALLS = [
    pytest.param(release, then, id=f"{release.name}-{at}")
    for release in RELEASES
    for at, then in enumerate(json.loads((release / "python.json").read_text()))
]
NAMES = dict(ni=ni, nx=nx, pd=pd, pl=pl, igraph=igraph, datetime=datetime, pathlib=pathlib)
STDERR = {"burden_before": "before_stderr", "saved": "saved_stderr"}
pytestmark = pytest.mark.filterwarnings("ignore::netimmunize.Note")


@pytest.mark.parametrize(("release", "then"), CALLS)
def test_its_calls_give_its_attributes_and_numbers(release, then, monkeypatch):
    monkeypatch.chdir(release)
    now = eval(then["call"], dict(NAMES))
    assert all(hasattr(now, key) for key in then["keys"].split())
    for name, columns in then["tables"].items():
        assert list(getattr(now, name)[0])[: len(columns)] == columns
    for key, value in then["exact"].items():
        assert getattr(now, key) == pytest.approx(value), key
    for key, (value, stderr) in then["estimates"].items():
        assert abs(getattr(now, key) - value) <= 4 * math.hypot(stderr, getattr(now, STDERR[key]))


def test_its_keywords_and_pickles_still_work():
    assert RELEASES
    for release in RELEASES:
        for command, names in json.loads((release / "keywords.json").read_text()).items():
            known = {
                name for spec in keywords(command) for name in (spec["name"], *spec["aliases"])
            }
            assert set(names.split()) <= known
        result = pickle.loads((release / "result.pickle").read_bytes())
        assert "Certified" in repr(result) and len(result.risk) == 34
        scored = ni.evaluate(nx.karate_club_graph(), r0=1.5, infected=[3, 17], plan=result)
        assert abs(scored.saved - result.saved) <= 4 * result.saved_stderr
