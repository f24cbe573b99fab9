"""The whole call `kgmath.yamada(pd_text)`, warm, beside Topoly and the closed form's expansion."""

import importlib.util
import json
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import kgmath
from tests import published
from tests.benchmarks.measure import (
    against,
    duration,
    hardware,
    header,
    median_seconds,
    new_process,
    row,
)
from tests.oracle import shuffled, weave

SPEED = Path(__file__).parent / "speed"
TOPOLY_SECONDS = 10

TARGETS_MS = {
    "theta-7": 0.2,
    "cycle-inf-7": 0.2,
    "theta-inf-7": 0.2,
    "theta-500": 4,
    "cycle-inf-500": 15,
    "theta-inf-500": 40,
    "lambda-200": 25,
    "two-sided-200": 50,
    "pure-braid-200": 20,
    "braid4-100": 6,
    "braid5-100": 20,
    "braid7-100": 250,
    "random-40": 5,
    "random-60": 5,
    "random-80": 15,
    "random-120": 60,
    "random-160": 500,
    "random-240": 2000,
}

# Topoly cannot be interrupted, so it gets a process of its own.
TOPOLY = """
import resource, sys, time, topoly
resource.setrlimit(resource.RLIMIT_AS, (6 * 10**9, 6 * 10**9))
code, started = sys.stdin.read(), time.perf_counter()
value = topoly.yamada(code, closure=0, translate=False, max_cross=10**6, run_parallel=False)
print(time.perf_counter() - started, value)
"""


def topoly(diagram, value):
    """Its time, if it gives the same coefficients up to sign."""
    if not importlib.util.find_spec("topoly"):
        return "not installed"
    run = partial(subprocess.run, capture_output=True, text=True, timeout=TOPOLY_SECONDS + 1)
    try:
        done = run([sys.executable, "-c", TOPOLY], input=diagram.pd("topoly"))
        seconds, *coefficients = done.stdout.split()
        theirs = kgmath.Laurent(map(int, coefficients))
    except subprocess.TimeoutExpired:
        return f"over {TOPOLY_SECONDS} s"
    except ValueError:
        return "no answer"
    return duration(float(seconds)) if value.normalized() in (theirs, -theirs) else "other value"


def floor(family, n, value):
    if family not in published.ONE_LETTER:
        return ""
    seconds, expected = median_seconds(partial(published.ONE_LETTER[family], n), budget=0.3)
    assert value == expected
    return duration(seconds)


def table():
    expected = json.loads((SPEED / "expected.json").read_text())
    header("case", "width", "kgmath", "target", "shuffled", "closed form", "Topoly")
    for name, target in TARGETS_MS.items():
        text = (SPEED / f"{name}.pd").read_text()
        diagram = kgmath.Diagram.parse(text)
        seconds, value = median_seconds(partial(kgmath.yamada, text))
        mixed_seconds, again = median_seconds(partial(kgmath.yamada, shuffled(diagram, 1).pd()))
        assert value == again and value(3, 2**61 - 1) == int(expected[name])
        family, n = name.rsplit("-", 1)
        others = duration(mixed_seconds), floor(family, int(n), value), topoly(diagram, value)
        row(name, kgmath.plan(diagram).width, *against(seconds, target / 1000), *others)


def long_diagrams():
    header("case", "kgmath", "target", "closed form")
    for family, n in (("cycle-inf", 5000), ("theta-inf", 5000), ("theta", 50_000)):
        text = kgmath.Family.load(family).diagram(n).pd()
        seconds, value = median_seconds(partial(kgmath.yamada, text))
        row(f"{family}-{n}", *against(seconds, 3), floor(family, n, value))


def new_processes(folder):
    wide = folder / "wide.pd"
    wide.write_text(weave(40, 80).pd())
    header("a new process", "kgmath", "target", "peak memory")
    for name, path, target, status in (
        ("answers theta-7", SPEED / "theta-7.pd", 0.5, 0),
        ("answers theta-inf-500", SPEED / "theta-inf-500.pd", 3, 0),
        ("answers random-240", SPEED / "random-240.pd", None, 0),
        ("refuses a weave of 3,120 crossings", wide, 5, 3),
    ):
        seconds, memory = sorted(new_process("yamada", path, status=status) for _ in range(5))[2]
        cells = against(seconds, target) if target else (duration(seconds), "1 GB of memory")
        row(name, *cells, f"{memory / 1e6:.0f} MB")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        print(hardware())
        new_processes(Path(scratch))  # first, since a child's peak memory starts at its parent's
    print("\nback end:", kgmath.evaluate("V[0,0]", engine="native").backend)
    table()
    long_diagrams()
