"""Relaxation: the time of one step, the error of the hierarchy, and whole runs."""

import time
from pathlib import Path

import numpy as np

from kgmath.geometry.relaxation.descent import descend
from kgmath.geometry.relaxation.energy import Weights
from kgmath.geometry.relaxation.motion import TOLERANCE
from kgmath.geometry.relaxation.relax import relax
from tests.geometry.relaxation.cases import (
    PROTEINS,
    hierarchy_errors,
    protein,
    random_input,
    unit_lines,
)
from tests.geometry.shapes import loop, torus_knot, value

SHARED = Path(__file__).resolve().parents[3] / "shared"


def coil(count):
    """A knot that winds more the longer it is, with 25 segments to a turn at any size."""
    t = np.linspace(0, 2 * np.pi, count, endpoint=False)
    wiggle = np.exp(1j * (count // 25) * t) * 25 / count
    return torus_knot(2, 3, count) + 4 * np.stack(
        [wiggle.real * np.cos(2 * t), wiggle.real * np.sin(2 * t), wiggle.imag], axis=1
    )


def step_seconds(points):
    """The median over the first seven steps, each with its hierarchy, solve and checks."""
    lines, seconds, farthest = unit_lines(loop(points)), [], 0.1
    weights = Weights(length=10.0 * len(points))
    for _ in range(7):
        start = time.perf_counter()
        step = descend(lines, lines.names == 0, weights, TOLERANCE, farthest)
        seconds.append(time.perf_counter() - start)
        lines, farthest = step.lines, min(3 * step.distance, 0.25)
    return float(np.median(seconds))


def rows():
    relax(random_input(0), steps=1)  # loads the native code
    for name, shape in (("torus knot (3,4)", lambda n: torus_knot(3, 4, n)), ("coil", coil)):
        small, large = (step_seconds(shape(count)) for count in (500, 5000))
        measured = f"{1000 * small:.1f} and {1000 * large:.0f} ms: {large / small:.1f} times"
        yield f"one step at 500 and 5,000 segments, {name}", measured, "25 times"
        energy, direction = hierarchy_errors(loop(shape(2000)))
        measured = f"energy {energy:.2%}, direction {direction:.2%}"
        yield f"hierarchy against the direct sum at 2,000, {name}", measured, "1%, 2%"
    for name, (_, expected) in PROTEINS.items() if SHARED.is_dir() else ():
        graph, start = protein(SHARED, name), time.perf_counter()
        relaxed, seconds = relax(graph), time.perf_counter() - start
        assert value(relaxed) == expected
        crossings = len(relaxed.project(reduce=False).diagram.crossings)
        yield f"theta-curve of {name}", f"{seconds:.1f} s, {crossings} crossings", "30 s, 8"
    graphs = [random_input(seed) for seed in range(100)]
    kept = sum(value(relax(graph)) == value(graph) for graph in graphs)
    yield "100 random polygons and graphs, relaxed in full", f"{kept} keep their value", "100"


if __name__ == "__main__":
    print("| case | measured | target |\n|---|---|---|")
    for row in rows():
        print("|", " | ".join(row), "|", flush=True)
