import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import kgmath
from kgmath import Family, InputError
from kgmath.families import slices
from kgmath.families.embedding import embedding_of
from kgmath.families.pd import diagram_of
from tests import published


@st.composite
def closed_words(draw):
    """Random slices, fused ones too. A token that the rules refuse is passed over."""
    tokens, strands = [], ()
    shapes = ["cup({0})", "cap({0})", "x({0})", "xi({0})"] + ["v({0},{1},{2})", "fuse({0})"] * 3
    for _ in range(draw(st.integers(1, 25))):
        numbers = [draw(st.integers(*span)) for span in ((1, len(strands) + 1), (0, 3), (1, 3))]
        token = draw(st.sampled_from(shapes)).format(*numbers)
        try:
            after = slices.read(token, "", strands)[1]
        except InputError:
            continue
        if len(after) <= 7:
            tokens, strands = [*tokens, token], after
    ends = [f"v({i},1,1)" for i, strand in enumerate(strands, 1) if strand.fused]
    return slices.read_closed(" ".join([*tokens, *ends, f"v(1,{len(strands)},0)"]), "word")


@settings(max_examples=80)
@given(closed_words())
def test_from_above_an_embedding_shows_its_diagram(word):
    diagram, seen = diagram_of(word), embedding_of(word).project((0, 0, 1)).diagram
    assert len(seen.crossings) == len(diagram.crossings)
    degrees = [sorted(len(v) for v in d.vertices if len(v) != 2) for d in (seen, diagram)]
    assert degrees[0] == degrees[1]
    assert kgmath.yamada(seen) == kgmath.yamada(diagram)


@pytest.mark.parametrize(
    ("name", "word", "expected"),
    [
        ("theta", 7, published.theta(7)),
        ("mixed", "LDUD", published.mixed(L=1, D=2, U=1)),
        ("cycle-inf", 5, published.cycle_inf(5)),
        ("theta-inf", 6, published.theta_inf(6)),
    ],
)
def test_the_geometric_route_gives_the_published_value(name, word, expected):
    assert kgmath.yamada(Family.load(name).embedding(word)).normalized() == expected.normalized()


def test_fused_vertices_are_one_point():
    assert [degree for _, degree in Family.load("theta-inf").embedding(4).degree] == [8, 8]


@pytest.mark.parametrize("view", [(1, 2, 3), (-3, 1, 0.5), (0.2, -1, -0.4)])
def test_other_views_of_a_subcubic_member(view):
    family = Family.load("pure-braid")
    value = kgmath.yamada(family.embedding("ABBA"), view=view)
    assert value.normalized() == family.yamada("ABBA").normalized()


@pytest.mark.parametrize("route", ["diagram", "geometry", "volume"])
def test_routes_on_the_command_line(cli, route):
    [printed] = cli("family", "theta", "3", "--route", route, "--json").json
    assert printed["normalized"] == published.theta(3).normalized().to_json()
    assert ("view" in printed) == (route != "diagram")
