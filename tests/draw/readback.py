"""Read a diagram back from SVG text, as a reader would: from the ink alone."""

import re
from itertools import groupby
from xml.etree import ElementTree

import numpy as np
import shapely

from kgmath import Diagram

SAME = 0.03  # pixels


def read_back(svg):
    """Fails if two curves meet anywhere but at their ends, or if a gap has no strand in it."""
    lines, bars, dots = _ink(svg)
    thin = _geometries(lines)
    halves = [
        h for line in lines + bars for h in (line[: len(line) // 2 + 1], line[len(line) // 2 :])
    ]
    assert shapely.MultiLineString(_geometries(halves)).is_simple, "strokes cross"

    # Each stroke's end is a dart. Ends are gathered at dots, at joints and at gaps.
    ends = [line[::way] for line in lines + bars for way in (1, -1)]
    nodes = {dot: [] for dot in dots}
    for dart, end in enumerate(ends):
        nodes.setdefault(end[0], []).append(dart)
    free = [darts[0] for place, darts in nodes.items() if len(darts) == 1 and place not in dots]
    assert all(len(darts) <= 2 for place, darts in nodes.items() if place not in dots)

    # Close each gap, and let shapely find the one strand that runs through it.
    merged = (
        list(shapely.get_parts(shapely.line_merge(shapely.MultiLineString(thin)))) if thin else []
    )
    tree = shapely.STRtree(merged)
    bridges = []
    tips = np.array([ends[dart][0] for dart in free])
    aims = np.array([-_leg(ends[dart]) for dart in free])
    partner = {}
    for i, tip in enumerate(tips):
        apart = tips - tip
        facing = ((apart / aims[i]).real > 0) & ((-apart / aims).real > 0)
        cost = np.abs(apart) * (
            1 + np.abs(np.angle(apart / aims[i])) + np.abs(np.angle(-apart / aims))
        )
        assert facing.any(), "a strand stops at no vertex"
        partner[i] = int(np.where(facing, cost, np.inf).argmin())
    for i, j in partner.items():
        assert partner[j] == i, "the two sides of a gap do not face each other"
        if i < j:
            inner = _geometries([tips[i] + (tips[j] - tips[i]) * np.array([0.02, 0.98])])[0]
            met = shapely.union_all(
                [merged[k].intersection(inner) for k in tree.query(inner, "intersects")]
            )
            assert met.geom_type == "Point", "a gap must hold exactly one strand"
            bridges.append((tips[i], complex(met.x, met.y), tips[j]))
    return _diagram(lines, bars, dots, bridges)


def _diagram(lines, bars, dots, bridges):
    arcs = list(lines)
    for _, centre, _ in bridges:  # cut the over-strand at the crossing
        k = int(np.argmin([_distances(arc, centre).min() for arc in arcs]))
        arc = arcs[k]
        if min(abs(arc[0] - centre), abs(arc[-1] - centre)) < SAME:
            joint = min(arc[0], arc[-1], key=lambda end: abs(end - centre))
            arcs = [np.where(other == joint, centre, other) for other in arcs]
            continue
        at = int(_distances(arc, centre).argmin()) + 1
        before, after = (part[np.abs(part - centre) > SAME] for part in (arc[:at], arc[at:]))
        arcs[k : k + 1] = [np.append(before, centre), np.insert(after, 0, centre)]
    under = range(len(arcs), len(arcs) + 2 * len(bridges))
    arcs += [np.array([tip, centre]) for first, centre, last in bridges for tip in (first, last)]
    fused = range(len(arcs), len(arcs) + len(bars))

    legs = {dot: [] for dot in dots}
    for label, arc in enumerate(arcs + bars):
        for line in (arc, arc[::-1]):
            legs.setdefault(line[0], []).append((np.angle(_leg(line)), label))
    records = {place: [label for _, label in sorted(around)] for place, around in legs.items()}
    vertices = [records.pop(dot) for dot in dots]
    crossings = [records.pop(centre) for _, centre, _ in bridges]
    for x in crossings:
        assert [a in under for a in x] in ([True, False] * 2, [False, True] * 2)
    crossings = [x[1:] + x[:1] if x[0] in under else x for x in crossings]
    for label in fused:
        first, second = (v for v in vertices if label in v)
        vertices = [v for v in vertices if v is not second]
        at = second.index(label)
        first[first.index(label) : first.index(label) + 1] = second[at + 1 :] + second[:at]
    joints = list(records.values())
    while joints:
        a, b = joints.pop()
        if a == b:
            vertices.append([a, a])
        for record in vertices + crossings + joints:
            record[:] = [a if label == b else label for label in record]
    return Diagram(vertices, crossings)


def canonical(diagram):
    """Equal for two diagrams exactly when they are the same but for their labels."""
    records = [("X", x) for x in diagram.crossings] + [("V", v) for v in diagram.vertices]
    darts = {}
    for node, (_, arcs) in enumerate(records):
        for at, arc in enumerate(arcs):
            darts.setdefault(arc, []).append((node, at))

    def walk(start):
        queue, seen, names, code = [start], {start[0]}, {}, []
        for node, at in queue:
            kind, arcs = records[node]
            turned = arcs[at:] + arcs[:at]
            code.append(
                (kind, kind == "X" and at % 2, [names.setdefault(a, len(names)) for a in turned])
            )
            for other in (dart for arc in turned for dart in darts[arc]):
                if other[0] not in seen:
                    seen.add(other[0])
                    queue.append(other)
        return min(seen), code

    pieces = {}
    for node, (_, arcs) in enumerate(records):
        for at in range(len(arcs) or 1):
            piece, code = walk((node, at))
            pieces[piece] = min(code, pieces.get(piece, code))
    return sorted(pieces.values())


def _ink(svg):
    root = ElementTree.fromstring(svg)
    t = np.linspace(0, 1, 13)[1:]
    cubic = np.array([(1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t**2 * (1 - t), t**3])
    lines, bars = [], []
    for path in root.findall(".//{*}path"):
        for stroke in path.get("d").split("M")[1:]:
            line = []
            for step in re.split("[LC]", stroke):
                numbers = np.array(step.split(), float)
                points = numbers[::2] - 1j * numbers[1::2]  # SVG's y axis points down
                if len(points) == 3:
                    line += list(np.array([line[-1], *points]) @ cubic)[:-1]
                elif line:
                    line.append((line[-1] + points[0]) / 2)
                line.append(points[-1])
            line = [point for point, _ in groupby(line)]
            (bars if float(path.get("stroke-width")) > 5 else lines).append(np.array(line))
    dots = [complex(float(c.get("cx")), -float(c.get("cy"))) for c in root.findall("{*}circle")]
    return lines, bars, dots


def _geometries(lines):
    return [shapely.LineString(np.column_stack([line.real, line.imag])) for line in lines]


def _distances(line, point):
    step = np.diff(line)
    return np.abs(line[:-1] + ((point - line[:-1]) / step).real.clip(0, 1) * step - point)


def _leg(line):
    """The way in which a line sets out, measured far enough along for rounding not to matter."""
    steps = line - line[0]
    return steps[min(np.append(np.abs(steps) > 1, True).argmax(), len(line) - 1)]
