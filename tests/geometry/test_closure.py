import numpy as np
import pytest

import kgmath
from kgmath import InputError, KgmathWarning
from tests.geometry.shapes import TREFOIL, UNKNOT, straight, torus_knot, value

OPEN = torus_knot(2, 3, 60)[1:]  # cut at its outermost point
HOOK = [(0, 0, 0), (0, 1, 0), (1, 1, 0), (1, 0, 0), (1, -1, 0), (2, -1, 1), (2, 0, 0)]


@pytest.mark.parametrize("closure", ["direct", "outward", "random"])
def test_each_closure_finds_a_deep_knot(closure):
    assert value(OPEN, closure=closure) == TREFOIL
    assert value(kgmath.read(OPEN, closure=closure)) == TREFOIL


def test_closure_is_never_inferred():
    nearly = np.vstack([OPEN, OPEN[0] + 1e-6])
    with pytest.raises(InputError, match=r"direct .* outward .* random"):
        kgmath.yamada(nearly)
    assert value(np.vstack([OPEN, OPEN[0]])) == TREFOIL
    assert value(OPEN, closure="open") == []
    with pytest.raises(InputError, match="the closure is one of"):
        kgmath.yamada(OPEN, closure="nearest")


def test_random_closures_report_shares_and_follow_the_seed():
    shallow = torus_knot(2, 3, 60)[6:-6]
    first, again, other = (
        kgmath.evaluate(shallow, closure="random", samples=40, seed=seed) for seed in (1, 1, 2)
    )
    assert first.outcomes == again.outcomes != other.outcomes
    assert sum(outcome.closures for outcome in first.outcomes) == 40
    assert sum(outcome.share for outcome in first.outcomes) == pytest.approx(1)
    assert first.normalized == first.outcomes[0].normalized
    found = [outcome.normalized.coefficients for outcome in first.outcomes]
    assert TREFOIL in found and UNKNOT in found


def test_a_closure_that_hits_the_chain_is_refused():
    with pytest.raises(
        InputError, match=r"direct closure touches .*\(1, 0, 0\).*outward or random"
    ):
        kgmath.yamada(HOOK, closure="direct")
    assert value(HOOK, closure="random", samples=5) == UNKNOT


def test_a_chain_that_touches_itself_is_not_blamed_on_the_closure():
    crossed = [(0, 0, 0), (2, 2, 0), (2, 0, 0), (0, 2, 0), (0, 3, 1)]
    for closure in ("direct", "random"):
        with pytest.raises(InputError, match=r"^the curve meets itself in space at \(1, 1, 0\)"):
            kgmath.yamada(crossed, closure=closure)


def test_outward_from_opposite_ends_and_from_the_centroid():
    assert value([(-1, 0, 0), (0, 0, 0), (1, 0, 0)], closure="outward") == UNKNOT
    with pytest.raises(InputError, match="centroid"):
        kgmath.yamada([(0, 0, 0), (1, 0, 0), (0, 1, 0), (-1, -1, 0)], closure="outward")


def test_only_two_loose_ends_can_be_joined():
    path = straight(OPEN, [(i, i + 1) for i in range(len(OPEN) - 1)])
    assert (value(path), value(path, closure="direct")) == ([], TREFOIL)
    assert path.number_of_edges() == len(OPEN) - 1 and not path.graph
    with pytest.warns(KgmathWarning, match="has 3"):
        star = straight([(0, 0, 0), *np.eye(3)], [(0, 1), (0, 2), (0, 3)])
        assert value(star, closure="direct") == []
