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


def on_lattice(curve):
    """The self-avoiding polygon on the cubic lattice that follows a finely sampled closed curve."""
    cells = np.round(curve).astype(int)
    points = [tuple(cells[0].tolist())]
    for cell in [*cells.tolist(), points[0]]:
        for axis in range(3):
            point = (*cell[: axis + 1], *points[-1][axis + 1 :])
            if point in points[-6:]:  # a step back, or a loop round one small cell
                del points[points.index(point, max(len(points) - 6, 0)) :]
            points.append(point)
    while points[1] == points[-2]:
        points = points[1:-1]
    return np.array(points[:-1])
