"""One contract for both sweeps."""

import json
import random

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from kgmath import Diagram, Family, Laurent, evaluate, yamada
from tests import published
from tests.oracle import closed, random_diagram, random_slices, shuffled, state_sum
from tests.published import Y, s

seeds = st.integers(0, 10**9)


@given(seeds, st.integers(2, 8))
def test_both_sweeps_equal_the_literal_double_sum(seed, steps):
    diagram = shuffled(random_diagram(seed, steps), seed)
    assume(sum(map(len, diagram.vertices + diagram.crossings)) <= 18)
    expected = state_sum(diagram)
    assert yamada(diagram, engine="native") == expected
    assert yamada(diagram, engine="python") == expected


@given(seeds)
def test_relabelling_and_mirroring(engine, seed):
    diagram = random_diagram(seed, 16)
    value = yamada(diagram, engine=engine)
    assert yamada(shuffled(diagram, seed), engine=engine) == value
    assert yamada(diagram.mirror(), engine=engine) == value.mirror()


# The strands that a move needs, its two sides at strand a (b = a + 1, c = a + 2), and its factor.
MOVES = {
    "I": (1, "cup({b}) x({a}) cap({b})", "", Y**2),
    "II": (2, "x({a}) xi({a})", "", 1),
    "III": (3, "x({a}) x({b}) x({a})", "x({b}) x({a}) x({b})", 1),
    "IV": (
        2,
        "v({a},1,2) x({b}) x({a}) v({b},2,1)",
        "x({a}) v({b},1,2) v({b},2,1)",
        1,
    ),
    "V": (1, "v({a},1,2) x({a}) v({a},2,1)", "v({a},1,2) v({a},2,1)", -(Y**-1)),
}


@pytest.mark.parametrize("move", MOVES)
@settings(max_examples=25)
@given(seeds)
def test_reidemeister_moves(engine, move, seed):
    strands, left, right, factor = MOVES[move]
    rng = random.Random(seed)
    word = random_slices(rng, 12)
    places = [index for index, (_, width) in enumerate(word) if width >= strands]
    assume(places)
    at = rng.choice(places)
    a = rng.randint(1, word[at][1] - strands + 1)
    tokens = [token for token, _ in word]

    def value(side):
        text = " ".join([*tokens[:at], side.format(a=a, b=a + 1), *tokens[at:]])
        return yamada(closed(text), engine=engine)

    assert value(left) == factor * value(right)


@pytest.mark.parametrize(
    ("text", "coefficients", "lowest"),
    [
        ("V[3,6,7];V[1,7,6];V[2,8,9];V[5,9,8];X[3,1,4,0];X[4,0,2,5]", [1, 1, 3, 2, 3, 1, 1], -7),
        ("X[0,0,1,2];X[2,1,3,3]", [1, 1, 1], -5),
        ("V[0,1,2]; V[2,1,0]", [-1, -1, -2, -1, -1], -2),
        ("X[0,1,2,3];X[1,0,3,2]", [1] * 9, -4),
        ("X[3,0,2,1];X[0,3,1,2]", [1] * 9, -4),
        ("V[]", [-1], 0),
        ("[]", [1], 0),
    ],
)
def test_inputs_that_trip_other_tools(engine, text, coefficients, lowest):
    assert yamada(text, engine=engine) == Laurent(coefficients, lowest)


def test_notes_explain_zeros_and_split_pieces(engine):
    text = "V[0,1,1];X[2,0,3,4];X[5,6,7,4];X[8,9,10,6];X[11,2,7,10];V[3,11,12];X[5,12,9,8]"
    result = evaluate(text, engine=engine)
    assert (result.raw, result.engine) == (0, engine)
    assert "is a cut edge" in result.notes[0]
    result = evaluate("X[0,1,2,3];X[4,5,3,2];X[1,0,5,4];X[6,7,7,6]", engine=engine)
    assert result.normalized.coefficients == [-1, -1, 0, 2, 3, 2, 1, -1, -2, -3, -3, -3, -2, -1]
    assert "2 split pieces" in result.notes[0]


@pytest.mark.parametrize("name", ["theta", "cycle-inf", "theta-inf"])
def test_published_formulas_at_500_crossings(engine, name):
    formula = published.ONE_LETTER[name]
    assert Family.load(name).yamada(500, engine=engine) == formula(500)


def test_vertices_of_high_degree(engine):
    bouquet = Diagram([[k // 2 for k in range(120)]])
    assert yamada(bouquet, engine=engine) == -((-s) ** 60)
    theta = Diagram([range(90), reversed(range(90))])
    assert yamada(theta, engine=engine) == (s + (-s) ** 90) / (s + 1)


def rows(path):
    return [json.loads(line) for line in path.read_text().splitlines()]


def test_tables(engine, shared):
    for row in rows(shared / "cases" / "tables.jsonl"):
        value = yamada(row["pd"], engine=engine)
        assert value.normalized().coefficients == row["normalized"], row["name"]


def test_the_authors_values(engine, shared):
    for row in rows(shared / "cases" / "paper-values.jsonl"):
        value = Family.load(row["family"]).yamada(row["word"], engine=engine)
        value = value if row["kind"] == "raw" else value.normalized()
        assert value == Laurent(row["coefficients"], row["min_degree"]), row["word"]
