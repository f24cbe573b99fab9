import json
import pickle
from fractions import Fraction

import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from kgmath import InputError, Laurent

laurents = st.builds(
    Laurent, st.lists(st.integers(-(10**30), 10**30), max_size=6), st.integers(-9, 9)
)


@given(laurents, laurents)
def test_arithmetic_agrees_with_numbers(p, q):
    assert (p + q)(3) == p(3) + q(3)
    assert (p - q)(3) == p(3) - q(3)
    assert (2 - p * q**2)(3) == 2 - p(3) * q(3) ** 2
    assert not q or p * q / q == p


@given(laurents)
def test_forms_round_trip(p):
    assert pickle.loads(pickle.dumps(p)) == p
    assert Laurent.from_json(json.loads(json.dumps(p.to_json()))) == p
    assert hash(Laurent(p.coefficients, p.min_degree)) == hash(p)
    y = sympy.Symbol("Y")
    assert p.to_sympy().subs(y, 3) == p(3)
    assert p.to_sympy().subs(y, sympy.Rational(1, 3)) == p.mirror()(3)


def test_zeros_are_trimmed():
    p = Laurent(np.array([0, 0, 5, 0, -1, 0]), -4)
    assert (p.min_degree, p.max_degree, p.coefficients) == (-2, 0, [5, 0, -1])
    assert Laurent([0], 7).to_json() == {"min_degree": 0, "coefficients": []}
    assert (p(2), p(2, modulus=7)) == (Fraction(1, 4), 2)


def test_normalizing_takes_the_sign_from_the_lowest_degree():
    assert Laurent([1, 1, 1], -1).normalized().coefficients == [-1, -1, -1]
    assert Laurent([1, 2], -2).normalized() == Laurent([1, 2])
    assert Laurent().normalized() == 0


def test_inexact_division_raises():
    with pytest.raises(ArithmeticError):
        Laurent([1, 0, 1]) / Laurent([1, 1])
    with pytest.raises(ArithmeticError):
        Laurent([2]) ** -1
    assert Laurent([-1], 2) ** -3 == Laurent([-1], -6)


def test_it_cannot_be_changed():
    p = Laurent([1, 2])
    p.coefficients[0] = 9
    with pytest.raises(AttributeError):
        p.min_degree = 3
    assert p == Laurent([1, 2])
    assert {Laurent([4]), 4} == {4}


def test_printing():
    p = Laurent([-1, 0, 3, 1, -2], -2)
    assert str(p) == "-Y^-2 + 3 + Y - 2*Y^2"
    assert p._repr_latex_() == "$-Y^{-2} + 3 + Y - 2 Y^{2}$"


def test_coefficients_past_pythons_digit_limit():
    p = Laurent([10**5000, 1])
    assert str(p) == "1" + "0" * 5000 + " + Y"
    assert Laurent.from_json(p.to_json()) == p


@pytest.mark.parametrize("data", [None, {}, {"min_degree": 0, "coefficients": ["1.5"]}])
def test_bad_json_is_refused(data):
    with pytest.raises(InputError):
        Laurent.from_json(data)
