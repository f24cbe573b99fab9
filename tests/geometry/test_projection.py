import json
import os
import subprocess
import sys

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

import kgmath
from kgmath import InputError, KgmathWarning, LimitError, SpatialGraph
from kgmath.geometry.width import treewidth_bound
from tests.geometry.shapes import (
    TORUS_3_4,
    TREFOIL,
    UNKNOT,
    loop,
    loops,
    on_lattice,
    scattered,
    straight,
    torus_knot,
    value,
)

SUBCUBIC = [
    nx.MultiGraph([(0, 0)]),
    nx.MultiGraph([(0, 0), (1, 1)]),
    nx.MultiGraph([(0, 1)] * 3),
    nx.MultiGraph([(0, 0), (0, 1), (1, 1)]),
    nx.complete_graph(4),
    nx.complete_bipartite_graph(3, 3),
]
seeds = st.integers(0, 2**32)
graphs = st.builds(
    lambda shape, seed: scattered(shape, seed, 14 // shape.number_of_edges()),
    st.sampled_from(SUBCUBIC),
    seeds,
)
HOPF = [1] * 9
UNLINK = [1, 2, 3, 2, 1]
SQUARE = np.array([(0, 0, 0), (4, 0, 0), (4, 4, 0), (0, 4, 0)], dtype=float)


@settings(max_examples=40)
@given(graphs, seeds, st.floats(-9, 9))
def test_the_value_survives_every_change_of_presentation(graph, seed, power):
    rotation = Rotation.random(rng=seed)
    expected = kgmath.yamada(graph, view=rotation).normalized()  # not reduced
    for same in (
        graph,
        graph.reduced(),
        graph.subdivided(0.1),
        graph.subdivided(0.2).smoothed(0.1),
        graph.transformed(rotation.as_matrix() * 10**power, shift=1000 * 10**power),
    ):
        assert kgmath.yamada(same).normalized() == expected
    assert kgmath.yamada(graph.mirror()).normalized() == expected.mirror().normalized()


@settings(max_examples=25)
@given(seeds)
def test_reduction_keeps_each_views_value_at_high_degree(seed):
    graph = scattered(nx.MultiGraph([(0, 1)] * 4 + [(0, 0)]), seed, 3).subdivided(0.4)
    view = Rotation.random(rng=seed)
    full, reduced = (graph.project(view, reduce=flag).diagram for flag in (False, True))
    assert value(full) == value(reduced)
    assert not kgmath.evaluate(graph).invariant


@pytest.mark.parametrize(("p", "q", "expected"), [(2, 3, TREFOIL), (3, 4, TORUS_3_4)])
@pytest.mark.parametrize("scale", [1e-9, 1, 1e9])
def test_handedness_of_torus_knots(p, q, expected, scale):
    assert value(loop(scale * torus_knot(p, q, 200))) == expected


@pytest.mark.parametrize("seed", range(8))
def test_lattice_knots(seed):
    polygon = on_lattice(Rotation.random(rng=seed).apply(4 * torus_knot(2, 3, 2000)))
    assert (np.abs(np.diff(polygon, axis=0)).sum(axis=1) == 1).all()
    assert value(loop(polygon)) == value(loop(polygon), view=(0.31, 0.47, 1.13)) == TREFOIL
    assert len(loop(polygon).reduced().polyline(0, 0)) < 20


def test_a_polygon_whose_axis_views_all_fail():
    polygon = loop([(0, 0, 0), (1, 0, 0), (1, 0, 1), (1, 1, 1), (1, 1, 0), (0, 1, 0)])
    assert value(polygon) == UNKNOT
    for axis in np.eye(3):
        with pytest.raises(InputError, match="points at the eye"):
            polygon.project(axis)


@pytest.mark.parametrize("gap", [1e-3, 1e-6, 1e-8])
@pytest.mark.parametrize("seed", range(4))
def test_a_tiny_gap_decides_the_link(gap, seed):
    turn = Rotation.random(rng=seed).as_matrix()
    for side, expected in ((-1, HOPF), (1, UNLINK)):
        ring = [(4 + side * gap, 2, -1), (4 + side * gap, 2, 1), (6, 2, 1), (6, 2, -1)]
        assert value(loops(SQUARE, ring).transformed(turn)) == expected


@pytest.mark.parametrize(
    ("other", "fault"),
    [
        ([(1, 0, 1), (3, 0, 1), (2, -2, 1)], "overlap"),
        ([(2, 0, 1), (3, -2, 1), (1, -2, 1)], "a vertex lies on a strand at \\(2, 0, 1\\)"),
        ([(2, -2, 1), (1, -1e-9, 1), (3, 1e-9, 1)], "nearly tangent"),
    ],
)
def test_irregular_views_are_rejected(other, fault):
    link = loops(SQUARE, other)
    with pytest.raises(InputError, match=fault):
        link.project((0, 0, 1))
    assert value(link) == UNLINK


def test_a_triple_point_is_rejected():
    link = loops(
        SQUARE, [(1, -1, 1), (3, 1, 1), (3, -2, 1)], [(3.5, -1.5, 2), (1, 1, 2), (-1, -3, 2)]
    )
    with pytest.raises(InputError, match=r"three strands cross at one point at \(2, 0, 0\)"):
        link.project((0, 0, 1))


def test_a_crossing_may_lie_at_a_bend():
    ring = [(6, 2, 0), (4, 3, 1), (2, 2, 0), (4, 1, -1)]
    diagram = loops(SQUARE, ring).project((0, 0, 1)).diagram
    assert (len(diagram.crossings), value(diagram)) == (2, HOPF)


@pytest.mark.parametrize(
    ("graph", "message"),
    [
        (loops(SQUARE, [(2, 0, -1), (2, 0, 1), (2, -2, 0)]), r"meet in space at \(2, 0, 0\)"),
        (loop([(0, 0, 0), (2, 2, 0), (2, 0, 0), (0, 2, 0)]), r"itself in space at \(1, 1, 0\)"),
        (straight(SQUARE[:2], [(0, 1)] * 3), "meet in space"),
        (straight(SQUARE[:1], [(0, 0)]), "has no length"),
    ],
)
def test_contacts_are_refused_with_their_place(graph, message):
    with pytest.raises(InputError, match=message):
        kgmath.yamada(graph)


def test_a_contact_in_a_graph_with_a_leaf_is_a_warning():
    with pytest.warns(KgmathWarning, match="meet in space"):
        result = kgmath.evaluate(straight(SQUARE, [(0, 2), (1, 3), (0, 0), (1, 3)]))
    assert not result.raw
    assert "Node '2' is a loose end" in result.notes[0]


def test_repeated_points_are_no_contact():
    points = np.repeat(torus_knot(2, 3, 30), 3, axis=0)
    as_nodes = straight(points, nx.cycle_graph(len(points)).edges)
    assert value(loop(points)) == value(as_nodes) == value(as_nodes.reduced()) == TREFOIL
    assert value(as_nodes, view=(0.1, 0.2, 1)) == TREFOIL


def test_a_projection_keeps_its_view_edges_and_curves():
    graph = scattered(nx.MultiGraph([(0, 1)] * 3), 5, 4)
    seen = graph.project((1, 2, 2))
    assert seen.view == pytest.approx((1 / 3, 2 / 3, 2 / 3))
    assert len(seen.diagram.crossings) > 2
    for edge in graph.edges:
        arcs = [arc.points for arc, on in zip(seen.arcs, seen.edges, strict=True) if on == edge]
        lengths = [np.linalg.norm(np.diff(c, axis=0), axis=1).sum() for c in arcs]
        whole = np.linalg.norm(np.diff(graph.polyline(*edge), axis=0), axis=1).sum()
        assert sum(lengths) == pytest.approx(whole)
    for a, b, c, d in seen.diagram.crossings:
        over, under = seen.arcs[min(a, c)], seen.arcs[min(b, d)]
        assert (over.ends_under, under.ends_under) == (False, True)
        assert over.points[-1, :2] == pytest.approx(under.points[-1, :2])
        assert over.points[-1, 2] > under.points[-1, 2]


@pytest.mark.parametrize("view", [(0, 0, 0), (1, 2), "up", np.diag([1, 1, -1]), (1, np.nan, 0)])
def test_bad_views(view):
    with pytest.raises(InputError, match="view"):
        loop(SQUARE).project(view)


def test_dense_networks_are_refused_before_projection():
    assert treewidth_bound(nx.complete_graph(9)) == 8
    assert treewidth_bound(nx.grid_2d_graph(30, 30)) <= 5  # as for every planar graph
    with pytest.raises(LimitError, match="every view has width 29"):
        kgmath.yamada(scattered(nx.complete_graph(30), 0, 0))


def test_the_reference_graphs(shared, tmp_path):
    for line in (shared / "cases/spatial.jsonl").read_text().splitlines():
        (tmp_path / "case.json").write_text(line)
        graph, expected = kgmath.read(tmp_path / "case.json"), json.loads(line)["normalized"]
        assert isinstance(graph, SpatialGraph)
        if expected is None:
            with pytest.raises(InputError, match="in space at"):
                kgmath.yamada(graph)
        else:
            assert value(graph) == value(graph.without_chains(), view=(0, 0, 1)) == expected


def test_without_native_code_the_answers_are_the_same():
    script = (
        "import kgmath; from tests.geometry.shapes import *\n"
        "print(value(torus_knot(2, 3, 40), closure='outward'))\n"
        "value(loop([(0, 0, 0), (2, 2, 0), (2, 0, 0), (0, 2, 0)]))"
    )
    environment = {**os.environ, "KGMATH_BACKEND": "none", "PYTHONPATH": os.pathsep.join(sys.path)}
    done = subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True)
    assert json.loads(done.stdout) == TREFOIL
    assert b"cross at the same height at (1, 1, 0)" in done.stderr
