"""Curves and graphs in space, and published values, for the geometric tests."""

import networkx as nx
import numpy as np

import kgmath

UNKNOT = [-1, -1, -1]
TREFOIL = [1, 0, -1, -1, -1, 0, 0, 1, 1, 1, 1, 1]  # right-handed
FIGURE_EIGHT = [-1, 0, 1, 0, 0, 0, -1, -1, -1, 0, 0, 0, 1, 0, -1]
TORUS_3_4 = [1, 0, 0, 0, 0, 0, -1, -1, -1, -1, -1, 0, 0, 1, 1, 1, 1, 1, 1, 1]


def value(source, **options):
    return kgmath.yamada(source, **options).normalized().coefficients


def torus_knot(p, q, count):
    """Right-handed, and open between its last point and its first."""
    t = np.linspace(0, 2 * np.pi, count, endpoint=False)
    radius = 2 + np.cos(q * t)
    return np.stack([radius * np.cos(p * t), radius * np.sin(p * t), -np.sin(q * t)], axis=1)


def loop(points):
    return kgmath.SpatialGraph.from_curve(points, closed=True)


def loops(*curves):
    return kgmath.SpatialGraph(nx.disjoint_union_all(map(loop, curves)))


def straight(positions, edges):
    graph = kgmath.SpatialGraph()
    graph.add_nodes_from((node, {"pos": point}) for node, point in enumerate(positions))
    graph.add_edges_from(edges)
    return graph


def scattered(abstract, seed, bends=2):
    """A graph with its nodes and bends thrown into a cube."""
    generator = np.random.default_rng(seed)
    positions = generator.random((len(abstract), 3))
    graph = straight(positions, [])
    for u, v in abstract.edges():
        graph.add_edge(u, v, pts=[positions[u], *generator.random((bends, 3)), positions[v]])
    return graph


def lattice_polygon(seed, side=5, moves=400):
    """A self-avoiding polygon on the cubic lattice, grown by pushing out one step at a time."""
    generator = np.random.default_rng(seed)
    steps = [np.array(step) for step in np.vstack([np.eye(3, dtype=int), -np.eye(3, dtype=int)])]
    points = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0)]
    for _ in range(moves):
        at, step = generator.integers(len(points)), steps[generator.integers(6)]
        new = [tuple((points[i] + step).tolist()) for i in (at - 1, at)]
        if not set(new) & set(points) and np.abs(new).max() <= side:
            points[at:at] = new
    return np.array(points)


def walk(moves):
    """The lattice path whose steps are x, y and z, with capitals for the opposite ways."""
    steps = [np.eye(3)["xyz".index(c.lower())] * (1 if c.islower() else -1) for c in moves]
    return np.cumsum(steps, axis=0)
