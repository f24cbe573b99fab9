import numpy as np
import pytest

from kgmath import CheckError
from kgmath.geometry.graph import rebuilt
from kgmath.geometry.polylines import Polylines
from kgmath.geometry.relaxation.descent import moved
from kgmath.geometry.relaxation.motion import clearance, is_clear, safe_share
from kgmath.geometry.relaxation.replay import replay
from tests.geometry.relaxation.cases import random_input, unit_lines
from tests.geometry.shapes import loops, straight, value

APART, JOINED = [(0, 1), (2, 3)], [(0, 1), (0, 2)]
BAR = [(0, 0, 0), (1, 0, 0)]


def replays(*states):
    try:
        replay(states)
    except CheckError:
        return False
    return True


def verdicts(edges, before, after):
    """Those of the solver's check and of the replay, on two states that are both clear."""
    first, second = (Polylines.of(straight(points, edges)) for points in (before, after))
    assert min(clearance(first), clearance(second)) > 1e-7
    return is_clear(first, second.points), replays(first, second)


@pytest.mark.parametrize(
    ("edges", "before", "after"),
    [
        (APART, [(0.3, -1, 0.2), (0.4, 1, 0.2)], [(0.3, -1, -0.7), (0.4, 1, -0.7)]),
        (APART, [(0.3, -1, 1e-6), (0.4, 1, 1e-6)], [(0.3, -1, -1), (0.4, 1, -1)]),
        (APART, [(0.2, 0.3, 0), (0.8, 0.3, 0)], [(0.2, -0.4, 0), (0.8, -0.4, 0)]),
        (APART, [(1.5, 0, 0), (2, 0, 0)], [(-2, 0, 0), (-1.5, 0, 0)]),
        (APART, [(0.5, 0.3, 0), (0.5, 1, 0)], [(0.5, -1, 0), (0.5, -0.4, 0)]),
        (JOINED, [(0.5, 0.3, 0)], [(0.5, -0.4, 0)]),
        (JOINED, [(2, 0.3, 0.6)], [(2, -0.4, -0.8)]),
        (JOINED, [(0, 0.3, 0)], [(0, -0.4, 0)]),
    ],
    ids=[
        "skew",
        "from-near",
        "parallel",
        "collinear",
        "coplanar",
        "short-leg",
        "long-leg",
        "collapse",
    ],
)
def test_strands_that_meet_between_two_clear_ends_are_rejected(edges, before, after):
    assert verdicts(edges, BAR + before, BAR + after) == (False, False)


@pytest.mark.parametrize(
    ("edges", "before", "after"),
    [
        (APART, [(1.1, -1, 0.2), (1.1, 1, 0.2)], [(1.1, -1, -0.7), (1.1, 1, -0.7)]),
        (APART, [(0.1, -1, 1e-6), (0.2, 1, 1e-6)], [(0.9, -1, 1e-6), (0.7, 1, 1e-6)]),
        (APART, [(0.5, -1, 1e-6), (0.5, 1, 1e-6)], [(0.5, -1, 0.100002), (0.5, 1, -0.099998)]),
        (JOINED, [(0.5, 0.3, 0.01)], [(0.5, -0.4, 0.01)]),
    ],
    ids=["past-the-end", "sliding", "tilting", "leg-over-leg"],
)
def test_near_misses_are_accepted(edges, before, after):
    assert verdicts(edges, BAR + before, BAR + after) == (True, True)


def test_a_strand_that_crosses_and_crosses_back_within_one_step_is_rejected():
    # The ends, and the midpoint in time, all have the second strand on the same side.
    before = np.array([*BAR, (0.5, -0.2, 0.09), (0.5, 1, -0.21)])
    after = np.array([*BAR, (0.5, -1.2, -0.91), (0.5, 0.0001, 0.29)])

    def height(t):
        p, q = ((1 - t) * before + t * after)[2:]
        return p[2] - p[1] * (q[2] - p[2]) / (q[1] - p[1])

    assert min(height(0), height(1)) > 0 > min(map(height, np.linspace(0, 1, 50)))
    assert verdicts(APART, before, after) == (False, False)


def test_the_safe_share_stops_short_of_the_contact_and_doubt_gives_none():
    lines = Polylines.of(straight([*BAR, (0.5, -1, 0.2), (0.5, 1, 0.2)], APART))
    motion = np.array([(0, 0, 0)] * 2 + [(0, 0, -1.0)] * 2)
    assert 0.19 < safe_share(lines, motion, 1e-7) < 0.2
    assert 0.09 < safe_share(lines, motion, 1e-7, keeping=0.5) <= 0.1
    assert safe_share(lines, motion * np.nan, 1e-7) == 0


def test_random_motions_that_change_the_polynomial_are_all_rejected():
    generator = np.random.default_rng(0)
    seen = set()
    for seed in range(30):
        graph = random_input(seed)
        lines = unit_lines(graph)
        shifts = generator.normal(0, generator.choice([0.004, 0.04]), (200, 3))
        after = moved(lines, lines.points + shifts[lines.names])
        clear, same = is_clear(lines, after.points), value(rebuilt(graph, after)) == value(graph)
        assert clear == replays(lines, after)
        assert same or not clear
        seen.add((clear, same))
    assert {(True, True), (False, False)} <= seen


def test_the_replay_checks_dropped_samples():
    ring = [(0, 0, 0), (1, -1, 0), (2, 0, 0), (1, 1, 0), (0.2, 0.9, 0)]
    lines = Polylines.of(loops(ring, [(1.6, 0, -1), (1.6, 0, 1), (4, 0, 0)]))
    slots = np.arange(len(lines.points))
    assert replays(lines, lines.keeping(slots != 4))
    assert not replays(lines, lines.keeping(slots != 2))  # this triangle is pierced
    shifted = lines.keeping(slots != 4)
    assert not replays(lines, moved(shifted, shifted.points + 0.01))
