import csv
import subprocess
import sys

import networkx as nx
import numpy as np
import pytest

import kgmath
from kgmath.readers.writing import write
from tests.geometry.shapes import TREFOIL, scattered, torus_knot, value


@pytest.fixture
def curve(tmp_path):
    np.savetxt(tmp_path / "knot.xyz", torus_knot(2, 3, 60))
    return tmp_path / "knot.xyz"


def coefficients(printed):
    return [int(c) for c in printed["normalized"]["coefficients"]]


def test_a_curve_is_named(cli, curve):
    assert (
        "consistent with 3_1 (right-handed trefoil)"
        in cli("yamada", curve, "--closure", "direct").out
    )
    refused = cli("yamada", curve)
    assert refused.status == 2 and "--closure direct" in refused.err and not refused.out
    assert "%  consistent with" in cli("yamada", curve, "--closure", "random", "--samples", 5).out


@pytest.mark.parametrize("workers", [1, 2])
def test_one_object_for_each_input(cli, curve, workers):
    inputs = ["V[0,1]", "missing.pdb", "trefoil", "torus(9999,9999)", str(curve)]
    done = cli("yamada", *inputs, "--closure", "direct", "--json", "--workers", workers)
    assert [printed["input"] for printed in done.json] == inputs
    assert [printed.get("status") for printed in done.json] == [2, 2, None, 3, None]
    assert coefficients(done.json[2]) == coefficients(done.json[4]) == TREFOIL
    assert done.status == 3 and done.err.count("kgmath: error") == 3


def test_a_printed_view_can_be_given_back(cli):
    [first] = cli("yamada", "K4", "--view", "1,2,3", "--json").json
    [again] = cli("yamada", "K4", "--view", ",".join(map(str, first["view"])), "--json").json
    assert first["pd"] == again["pd"]
    assert cli("yamada", "K4", "--view", "up").status == 2


def test_plan(cli, curve):
    [printed] = cli("yamada", curve, "--closure", "direct", "--plan", "--json").json
    assert printed["crossings"] == 3 and "raw" not in printed


def test_pd_text_loads_no_heavy_library():
    script = (
        "import sys; from kgmath.cli.app import run; run(['yamada', 'X[0,1,2,3];X[1,0,3,2]'])\n"
        "assert not {'numpy', 'networkx', 'cppyy', 'sympy'} & set(sys.modules)"
    )
    assert b"Hopf link" in subprocess.check_output([sys.executable, "-c", script])


@pytest.mark.parametrize(
    "name", ["a.pd", "a.json", "a.csv", "nodes.CSV.gz", "a.graphml", "a.json.gz"]
)
def test_convert_and_read_back(cli, curve, name):
    assert cli("convert", curve, "--closure", "outward", "--out", curve.parent / name).status == 0
    assert value(curve.parent / name) == TREFOIL


@pytest.mark.parametrize("form", ["knottheory", "knotinfo", "snappy"])
def test_other_tools_forms_keep_the_handedness(cli, tmp_path, form):
    cli("convert", "trefoil", "--out", tmp_path / "a.pd", "--form", form)
    assert value(tmp_path / "a.pd") == TREFOIL


@pytest.mark.parametrize("name", ["a.json", "a.csv", "a.graphml"])
def test_labels_attributes_and_points_survive(tmp_path, name):
    labels = {0: "=1+1", 1: '#<b>"Zoë", 2</b>'}
    graph = nx.relabel_nodes(scattered(nx.MultiGraph([(0, 0), (0, 1), (1, 1)]), 3, 4), labels)
    graph.nodes["=1+1"].update(remark="@SUM(A1)", mass=-2.5)
    graph.edges["=1+1", labels[1], 0]["strands"] = 7
    write(graph, tmp_path / name)
    back = kgmath.read(tmp_path / name)
    assert [back.nodes["=1+1"][key] for key in ("remark", "mass")] == ["@SUM(A1)", -2.5]
    assert back.edges["=1+1", labels[1], 0]["strands"] == 7
    for edge in graph.edges:
        assert (back.polyline(*edge) == graph.polyline(*edge)).all()
    for path in tmp_path.glob("*.csv"):
        cells = [cell for row in csv.reader(path.read_text().splitlines()) for cell in row]
        assert not any(cell.startswith(("=", "@")) for cell in cells)


def test_convert_refuses_what_it_cannot_do(cli, tmp_path):
    cli("convert", "K4", "--out", tmp_path / "a.json")
    before = (tmp_path / "a.json").read_bytes()
    for source, name, message in [
        (tmp_path / "a.json", "a.json", "would be overwritten"),
        ("K4", "a.png", "the extension must be"),
        ("K4", "no/a.json", "there is no folder"),
        ("V[0,0]", "a.csv", "no positions in space"),
    ]:
        done = cli("convert", source, "--out", tmp_path / name)
        assert done.status == 2 and message in done.err
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [before]


def test_cleanup_is_asked_for(cli, tmp_path):
    graph = kgmath.read(torus_knot(2, 3, 60), closure="direct")
    graph.add_node("tip", pos=(9, 0, 0))
    graph.add_edge(0, "tip")
    write(graph, tmp_path / "a.json")
    assert coefficients(cli("yamada", tmp_path / "a.json", "--json").json[0]) == []
    [tidy] = cli("yamada", tmp_path / "a.json", "--remove-leaves", "--smooth", 0.1, "--json").json
    assert coefficients(tidy) == TREFOIL


def test_volumes_and_meshes_take_their_route(cli, tmp_path):
    import trimesh

    ring = np.pad(np.pad(np.zeros((3, 3, 2), bool), ((2, 2), (2, 2), (0, 0)), constant_values=1), 1)
    np.save(tmp_path / "ring.npy", ring)
    assert isinstance(kgmath.read(tmp_path / "ring.npy"), kgmath.Volume)
    assert "consistent with unknot" in cli("yamada", tmp_path / "ring.npy").out
    assert kgmath.evaluate(ring).names == ["unknot"]
    assert kgmath.evaluate(trimesh.creation.torus(3, 1)).names == ["unknot"]
