import pickle
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from kgmath import Diagram, InputError, yamada
from tests.oracle import random_diagram

RIGHT_TREFOIL = [1, 0, -1, -1, -1, 0, 0, 1, 1, 1, 1, 1]


@pytest.mark.parametrize(
    "text",
    [
        "V[0,1,2];V[2,1,0]",
        " V[0, 1, 2] ;\r\n V[ 2,1,0 ];\n",
        "V[0,1,2]\nV[2,1,0]",
        "\ufeff# a theta\nv[0 1 2], v[2 1 0]",
        '"V[0,1,\n2];V[2,1,00]"',
    ],
)
def test_any_spacing(text):
    assert Diagram.parse(text) == Diagram([[0, 1, 2], [2, 1, 0]])


@pytest.mark.parametrize(
    "text",
    [
        # KnotInfo's 3_1, whose crossings are all positive.
        "[[1,5,2,4],[3,1,4,6],[5,3,6,2]]",
        "[[1;5;2;4];[3;1;4;6];[5;3;6;2]]",
        "{{1, 5, 2, 4}, {3, 1, 4, 6}, {5, 3, 6, 2}}",
        "[(0, 4, 1, 3), (2, 0, 3, 5), (4, 2, 5, 1)]",
        "PD[X[1, 5, 2, 4], X[3, 1, 4, 6], X[5, 3, 6, 2]]",
    ],
)
def test_other_tools_forms_are_under_first(text):
    assert Diagram.parse(text).convention == "under-first"
    assert yamada(text).normalized().coefficients == RIGHT_TREFOIL
    with pytest.raises(InputError, match="cannot be over-first"):
        Diagram.parse(text, "over-first")


def test_bare_records_follow_the_given_convention():
    text = "X[1,5,2,4];X[3,1,4,6];X[5,3,6,2]"
    assert yamada(text, convention="under-first").normalized().coefficients == RIGHT_TREFOIL
    assert yamada(text).mirror().normalized().coefficients == RIGHT_TREFOIL


@given(st.integers(0, 10**6))
def test_links_survive_every_form(seed):
    link = random_diagram(seed, 14, max_degree=2)
    assert yamada(link.pd("knottheory")) == yamada(link)
    assert Diagram.parse(link.pd("topoly"), "under-first") == link
    if "Loop" not in link.pd("knottheory"):
        assert yamada(link.pd("knotinfo")) == yamada(link.pd("snappy")) == yamada(link)


def test_lists_start_at_the_incoming_under_strand():
    text = Diagram.parse("X[0,1,2,3];X[4,5,3,2];X[1,0,5,4]").pd("knotinfo")
    records = [[int(n) for n in record.split(",")] for record in re.findall(r"[\d,]{7}", text)]
    assert [((c - a) % 6, (b - d) % 6) for a, b, c, d in records] == [(1, 1)] * 3


def test_a_graph_has_no_list_form():
    with pytest.raises(InputError, match="only knots and links"):
        Diagram.parse("V[0,1,2];V[2,1,0]").pd("snappy")


def test_pickling_keeps_the_convention():
    diagram = Diagram.parse("[[1,5,2,4],[3,1,4,6],[5,3,6,2]]")
    copy = pickle.loads(pickle.dumps(diagram))
    assert (copy, copy.convention) == (diagram, "under-first")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("X[0,1,0,1]", r"does not lie in the plane.*X\[0,1,0,1\]"),
        ("V[0,1,2];V[0,1,2]", r"does not lie in the plane.*V\[0,1,2\]"),
        ("V[9,9];X[0,1,0,1]", r"does not lie in the plane.*X\[0,1,0,1\]"),
        ("V[0,1,2];V[2,1,3]", "arcs 0 and 3 appear once"),
        ("V[0,0,0];V[1]", "arc 1 appears once; arc 0 appears 3 times"),
        ("V[0,0];\nX[1,2,1]", "line 2, column 1: a crossing has 4 arcs, not 3"),
        ("V[0,a]", "column 5: expected an arc number"),
        ("V[0,0", "found the end"),
        ("V[1.5,1.5]", "found '.'"),
        ("V[0,0] W[1,1]", "found 'W'"),
        (" ", "empty"),
    ],
)
def test_bad_text_names_the_cause(text, message):
    with pytest.raises(InputError, match=message):
        Diagram.parse(text)


def test_the_one_wrong_record_is_named():
    k4 = [[0, 1, 2], [0, 5, 3], [1, 3, 4], [2, 4, 5]]
    for index, record in enumerate(k4):
        wrong = [*k4[:index], record[::-1], *k4[index + 1 :]]
        with pytest.raises(InputError, match=re.escape(str(record[::-1]).replace(" ", ""))):
            Diagram(wrong)
