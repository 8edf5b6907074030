import os
import pickle
import subprocess
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest

import netimmunize as ni

ROOT = Path(__file__).resolve().parents[3]
WARD, PEOPLE = ROOT / "configs/data/ward.csv", ROOT / "configs/data/ward-people.csv"
QUICK = {"runs": 2000, "bound_runs": 500, "samples": 200}
pytestmark = pytest.mark.filterwarnings("ignore::netimmunize.Note")


def test_the_report_is_the_command_lines(tmp_path):
    options = {"nodes": PEOPLE, "p": 0.2, "introductions": 1, "holdout": "2d", "by": "role"} | QUICK
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in options.items()]
    runner = os.environ.get("RUNNER", ROOT / "target/debug/runner")
    subprocess.check_output([runner, "immunize", WARD, "-k", "4", *flags, "--out", tmp_path])
    result = ni.immunize(WARD, k=4, **options)
    result.save_report(tmp_path / "new" / "page.html")
    assert (tmp_path / "new/page.html").read_bytes() == (tmp_path / "report.html").read_bytes()
    assert os.listdir(tmp_path / "new") == ["page.html"]
    assert pd.DataFrame(result.by)["doses"].sum() == 4
    rivals = [rival["name"] for rival in result.holdout["comparison"]]
    assert rivals == ["random", "degree", "weighted-degree"]


def test_a_notebook_gets_the_report_and_a_pickle_keeps_it():
    graph = nx.relabel_nodes(nx.star_graph(5), {0: "<script>"})
    result = ni.immunize(graph, p=1, introductions=1, k=1, **QUICK)
    shown = result._repr_html_()
    assert shown.startswith("<article") and shown in result.report and "<script>" not in shown
    assert "netimmunize.immunize(network" in shown.replace("<span>", "")
    assert "On the command line" not in shown
    assert pickle.loads(pickle.dumps(result)).report == result.report
    bound = ni.bound(graph, p=0.5, k=1)
    assert bound._repr_html_() is None
    with pytest.raises(ValueError, match="no report"):
        bound.save_report("never.html")


def test_rivals_are_methods_lists_frames_or_results():
    graph, options = nx.star_graph(10), {"p": 1, "introductions": 1}
    best = ni.immunize(graph, k=1, **options, **QUICK)
    rivals = {"hub": [0], "frame": pd.DataFrame({"node": [0]}), "ours": best}
    found = ni.evaluate(graph, plan=[1], compare=rivals, runs=2000, **options)
    assert [(own["name"], own["saved"]) for own in found.comparison] == [
        (name, best.saved) for name in rivals
    ]
    mixed = ni.evaluate(graph, plan=[1], compare=["degree", [2, 3]], **options)
    assert [(own["name"], own["doses"]) for own in mixed.comparison] == [
        ("degree", 1),
        ("plan 2", 2),
    ]
    for nothing in ("none", []):
        assert ni.immunize(graph, k=1, compare=nothing, **options, **QUICK).comparison == []
    with pytest.raises(ValueError, match="did you mean `degree`"):
        ni.immunize(graph, k=1, compare="degre", **options)
