"""From files and curves to polynomials, warm. Topoly joins in if it is installed."""

import importlib.util
import tempfile
import time
from pathlib import Path

import numpy as np

import kgmath
from tests.geometry.shapes import FIGURE_EIGHT, TREFOIL, torus_knot

INPUTS = Path(__file__).resolve().parents[3] / "shared" / "inputs"


def seconds(job, repeats=3):
    """The best wall time, after one run that loads everything."""
    job()
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        job()
        times.append(time.perf_counter() - started)
    return min(times)


def evaluates(source, expected, **options):
    def job():
        assert kgmath.yamada(source, **options).normalized().coefficients == expected

    return job


def pure_braid():
    family = kgmath.Family.load("pure-braid")
    word = "".join(np.random.default_rng(0).choice(list("AB"), 200))
    expected = family.yamada(word).normalized()

    def job():
        assert kgmath.yamada(family.embedding(word)).normalized() == expected

    return job


def refusal():
    try:
        kgmath.yamada(INPUTS / "connectome_pit33.graphml")
    except kgmath.LimitError:
        return
    raise AssertionError("the connectome was evaluated")


def topoly_closures():
    """The same job: the Yamada polynomial of 100 closures, each through one random point."""
    import topoly

    points = kgmath.read(INPUTS / "1j85.pdb", closure="open").polyline(0, 1).tolist()
    closure = topoly.Closure.ONE_POINT
    return lambda: topoly.yamada(points, closure=closure, tries=100, run_parallel=False)


def cases(folder):
    if INPUTS.is_dir():
        job = evaluates(INPUTS / "3ulk.pdb.gz", FIGURE_EIGHT, chain="A", closure="outward")
        yield "3ulk, from file to polynomial", job, "0.3 s"
        job = evaluates(INPUTS / "1j85.pdb", TREFOIL, closure="random", samples=100)
        yield "100 random closures of 1j85", job, "2 s"
        if importlib.util.find_spec("topoly"):
            yield "the same by Topoly, on one core", topoly_closures(), ""
        yield "refusing a connectome of 1,654 edges", refusal, ""
    curve = torus_knot(2, 3, 100_000)
    yield "a smooth knot of 100,000 points", evaluates(curve, TREFOIL, closure="direct"), "3 s"
    np.savetxt(folder / "knot.xyz", curve)
    job = evaluates(folder / "knot.xyz", TREFOIL, closure="direct")
    yield "the same from a text file", job, "3 s"
    yield "pure-braid at length 200, by the geometric route", pure_braid(), "3 s"


if __name__ == "__main__":
    print("| case | measured | target |\n|---|---|---|")
    with tempfile.TemporaryDirectory() as scratch:
        for name, job, target in cases(Path(scratch)):
            print(f"| {name} | {seconds(job):.3g} s | {target} |", flush=True)
