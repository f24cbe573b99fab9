import base64
import io
import json
import re
import sys

import networkx as nx
import numpy as np
import pytest
from matplotlib.image import imread

import kgmath
from kgmath import Diagram, Family, InputError
from kgmath.draw import curves
from kgmath.draw.figure import render
from kgmath.draw.layout import sketch_diagram, without_bends
from kgmath.draw.picture import picture
from kgmath.draw.scene import scene_of_diagram
from kgmath.draw.sketch import PIXELS
from kgmath.draw.view import clearest_view
from tests.draw.readback import canonical, read_back
from tests.geometry.shapes import TREFOIL, loop, scattered, straight, torus_knot, value

PD = "X[0,1,2,3];X[4,5,3,2];X[1,0,5,4]"


def traces_of(page):
    data, _ = json.JSONDecoder().raw_decode(page[page.index("[", page.rindex("Plotly.newPlot(")) :])
    return data


def array_of(packed):
    return np.frombuffer(base64.b64decode(packed["bdata"]), packed["dtype"])


@pytest.mark.parametrize("layout", ["diagram", "view"])
def test_a_right_handed_curve_is_drawn_right_handed(layout):
    knot = loop(torus_knot(2, 3, 90))
    assert value(read_back(picture(knot, layout=layout).svg())) == TREFOIL
    assert value(read_back(picture(knot.mirror(), layout=layout).svg())) == [
        -c for c in TREFOIL[::-1]
    ]


def test_a_graph_shows_the_diagram_that_is_evaluated():
    graph = scattered(nx.MultiGraph([(0, 1), (0, 1), (0, 2), (2, 1), (1, 1), (0, 3)]), 4)
    for view in (None, (1, 2, 3)):
        expected = without_bends(graph.project(view).diagram)
        assert canonical(read_back(picture(graph, view=view).svg())) == canonical(expected)


def test_the_clearest_view_of_a_flat_knot_is_from_its_axis_but_a_higher_degree_keeps_its_view():
    assert abs(clearest_view(loop(torus_knot(2, 5, 100) * (1, 1, 0.3))).view[2]) > 0.9
    graph = scattered(nx.complete_graph(5), 1, bends=1)
    assert value(clearest_view(graph).diagram) == value(graph)


def test_a_member_in_each_layout():
    family = Family.load("theta")
    for layout in ("word", "diagram", "view"):
        assert value(read_back(picture(family, 3, layout=layout).svg())) == value(family.diagram(3))


def test_each_edge_has_its_colour_unless_black_is_asked_for():
    theta = Family.load("theta")
    for source in ((theta, 3), (theta.diagram(3),)):
        assert len(set(re.findall('stroke="(#.*?)"', picture(*source).svg()))) == 3
    assert re.findall('stroke="(#.*?)"', picture(theta, 3, colour=False).svg()) == ["#1a1a1a"]


def test_png_has_ink_on_the_strands_and_none_in_the_gaps():
    sketch, whole = sketch_diagram(Diagram.parse(PD)), sketch_diagram(Diagram.parse(PD), gap=0)
    image = imread(io.BytesIO(render(sketch, "png")))
    low, high = sketch.box()
    shift = sketch.strokes[0].curve[3][0] - whole.strokes[0].curve[3][0]

    def inked(point):
        x, y = (
            round(t * PIXELS * 300 / 96) for t in (point.real - low.real, high.imag - point.imag)
        )
        return image[y, x, 0] < 0.5

    assert all(inked(piece[0]) for stroke in sketch.strokes for piece in stroke.curve)
    for stroke in whole.strokes:
        for curve, level in zip(
            (stroke.curve, curves.reverse(stroke.curve)), stroke.levels, strict=True
        ):
            assert inked(curves.without_start(curve, 0.12)[0][0] + shift) == (level > 0)


def test_a_lifted_diagram_is_the_same_knot():
    graph = kgmath.SpatialGraph()
    for curve, _, _ in scene_of_diagram(Diagram.parse(PD)).strands:
        ends = [tuple(point.round(6)) for point in curve[[0, -1]]]
        graph.add_nodes_from((end, {"pos": end}) for end in ends)
        graph.add_edge(*ends, pts=curve)
    assert value(graph) == TREFOIL


def test_the_page_is_self_contained_and_keeps_labels_as_text(tmp_path):
    label = "</script><b>x"
    graph = nx.relabel_nodes(straight([(0, 0, 0), (10, 0, 0)], [(0, 1)]), {0: label})
    picture(graph).save(tmp_path / "graph.HTML")
    page = (tmp_path / "graph.HTML").read_text()
    assert not re.search(
        r"<(script|link|img)[^>]*(src|href)=", re.sub("(?s)>.*?</script", "><", page)
    )
    assert len(page) > 1_000_000
    assert label not in page
    tube, vertices = traces_of(page)
    assert vertices["text"] == ["&lt;/script&gt;&lt;b&gt;x", "1"]
    assert "<" not in tube["name"]
    x, y, z = (array_of(tube[axis]) for axis in "xyz")
    assert set(x) == {0, 10}
    assert np.hypot(y, z) == pytest.approx(0.12)
    triangles = np.stack([array_of(tube[corner]) for corner in "ijk"], axis=1)
    assert len({frozenset(row) for row in triangles.tolist()}) == 20 == len(x)


def test_a_long_curve_is_a_plain_line(tmp_path):
    picture(loop(torus_knot(2, 3, 30_000))).save(tmp_path / "long.html")
    (line,) = traces_of((tmp_path / "long.html").read_text())
    assert (line["mode"], len(array_of(line["x"]))) == ("lines", 30_002)


def test_a_missing_extra_says_how_to_install_it(cli, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "plotly.graph_objects", None)
    done = cli("draw", "V[0,0]", "--out", tmp_path / "a.html")
    assert done.status == 2
    assert 'pip install "kgmath[html]"' in done.err


def test_notebooks():
    assert value(read_back(Diagram.parse(PD)._repr_svg_())) == TREFOIL
    assert value(read_back(loop(torus_knot(2, 3, 90))._repr_svg_())) == TREFOIL
    family = Family(start="cup(1)", letters={"T": "x(1)"}, end="cap(1)", name="<a>")
    assert canonical(read_back(family._repr_svg_())) == canonical(family.diagram(3))
    assert "&lt;a&gt; 3" in family._repr_svg_()
    unplaced = kgmath.SpatialGraph([(0, 1)])
    for thing in (Family.load("theta").diagram(500), unplaced, kgmath.SpatialGraph()):
        assert thing._repr_svg_() is None


def test_the_command_writes_each_format_the_same_every_time(cli, tmp_path):
    for suffix, start in (("svg", b"<svg"), ("png", b"\x89PNG"), ("pdf", b"%PDF"), ("html", b"<")):
        first, second = (tmp_path / f"{name}.{suffix}" for name in "ab")
        for out in (first, second):
            assert cli("draw", "mixed", "LD", "--out", out, "--json").json[0]["files"] == [str(out)]
        assert first.read_bytes().startswith(start)
        assert first.read_bytes() == second.read_bytes()


def test_the_command_reads_any_input(cli, tmp_path):
    np.savetxt(curve := tmp_path / "curve.xyz", torus_knot(2, 3, 60))
    out = tmp_path / "out.svg"
    for arguments in (
        [PD],
        ["3_1"],
        [curve, "--closure", "direct", "--layout", "view", "--view", "0,0,1"],
    ):
        assert cli("draw", *arguments, "--out", out).status == 0
        assert value(read_back(out.read_text())) == TREFOIL


@pytest.mark.parametrize(
    ("arguments", "out", "message"),
    [
        ([PD], "a.jpg", "extension of a picture"),
        ([PD], "no/a.svg", "there is no folder"),
        ([PD, "--layout", "view"], "a.svg", "a PD code has no positions"),
        ([PD, "--layout", "word"], "a.svg", "only a member of a family"),
        (["mixed"], "a.svg", "give the word of a member"),
        (["mixed", "Q"], "a.svg", "not one of the letters"),
        (["X[0,1,0,1]"], "a.svg", "does not lie in the plane"),
    ],
)
def test_bad_input_writes_nothing(cli, tmp_path, arguments, out, message):
    done = cli("draw", *arguments, "--out", tmp_path / out)
    assert (done.status, done.err.count("\n")) == (2, 1)
    assert message in done.err
    assert not list(tmp_path.iterdir())


def test_what_cannot_be_drawn():
    with pytest.raises(InputError, match="not int"):
        picture(3)
    with pytest.raises(InputError, match="the layout is one of"):
        picture(PD, layout="round")
