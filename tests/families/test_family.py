from math import comb

import pytest

from kgmath import Family, InputError, LimitError
from tests import published
from tests.published import Y


@pytest.mark.parametrize(
    ("word", "letters"),
    [("", ""), ("A^3 B A", "AAABA"), ("((AB)^2 A)^2", "ABABAABABA"), ("A^0B^{2}", "BB")],
)
def test_words(word, letters):
    assert Family.load("pure-braid").word(word) == letters


@pytest.mark.parametrize(
    ("word", "message"),
    [
        ("AC", "position 2: 'C' is not one of the letters A, B"),
        ("(AB", "never closed"),
        ("AB)", "closes no group"),
        ("A^-1", "whole number"),
        ("A^2^3", "position 4"),
        (3, "needs letters"),
    ],
)
def test_bad_words(word, message):
    with pytest.raises(InputError, match=message):
        Family.load("pure-braid").word(word)


@pytest.mark.parametrize("word", ["T^" + "9" * 5000, "((T^999)^999)^999", 10**12])
def test_huge_words_are_refused(word):
    with pytest.raises(LimitError):
        Family.load("theta").diagram(word)


@pytest.mark.parametrize("n", [1, 2, 3, 8])
def test_one_letter_families_give_the_published_formulas(n):
    assert Family.load("theta").yamada(n) == published.theta(n)
    assert Family.load("cycle-inf").yamada(n) == published.cycle_inf(n)
    assert Family.load("theta-inf").yamada(n) == published.theta_inf(n)
    assert Family.load("lambda").yamada(n) == published.mixed(L=n)
    assert Family.load("lower-paired").yamada(n) == published.mixed(D=n)
    assert Family.load("two-sided").yamada(n) == published.mixed(U=n)


@pytest.mark.parametrize("n", range(6))
def test_full_twist(n):
    def t(j):
        return sum(comb(n, k) * comb(n - k, k + j) for k in range(n + 1))

    expected = sum(
        (t(j) - t(j + 1)) * Y ** (j * (j + 1) - 2 * n + k)
        for j in range(n + 1)
        for k in range(-j, j + 1)
    )
    assert Family.load("full-twist").yamada(n) == expected


def test_fused_vertices_become_one():
    assert sorted(map(len, Family.load("theta-inf").diagram(6).vertices)) == [12, 12]


@pytest.mark.parametrize(
    ("start", "letter", "end", "message"),
    [
        ("cup(1)", "x(1) x(2)", "cap(1)", r"letter A, token 2 'x\(2\)', with 2 strands open"),
        ("cup(1) y(1)", "", "cap(1)", r"start, token 2 'y\(1\)', with 2 strands open"),
        ("cup(1)", "v(1,2)", "cap(1)", r"write v\(i,a,b\)"),
        ("cup(0)", "", "cap(1)", "numbered from 1"),
        ("cup(1)", "cup(1)", "cap(1)", "starts with 2 strands open and leaves 4"),
        ("cup(1) cup(1)", "", "cap(1)", "end leaves 2 strands open"),
        ("cup(1) fuse(1)", "", "cap(1)", "straight from a v"),
        ("v(1,0,2) fuse(1)", "x(1)", "v(1,2,0)", "straight to a v"),
        ("v(1,0,2) fuse(1)", "v(1,2,2)", "v(1,2,0)", "must be the same"),
        # Only words with an A in them join the two fused strands.
        (
            "v(1,0,1) fuse(1) v(2,0,1) fuse(2)",
            "v(1,2,2) fuse(1) fuse(2)",
            "v(1,1,0) v(1,1,0)",
            "cycle of fused",
        ),
    ],
)
def test_mistakes_name_the_token_and_the_open_strands(start, letter, end, message):
    with pytest.raises(InputError, match=message):
        Family(start=start, letters={"A": letter}, end=end)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_files_as_people_save_them(tmp_path, encoding):
    text = 'description = "Möbius"\r\nStart = "cup(1)"\r\nend = "cap(1)"\r\n[letters]\r\nA = "x(1)"'
    (tmp_path / "mine.toml").write_bytes(text.encode(encoding))
    family = Family.load(tmp_path / "mine.toml")
    assert (family.name, family.description) == ("mine", "Möbius")
    assert Family.from_dict(family.to_dict()).diagram(3) == family.diagram("AAA")


def test_a_key_under_the_wrong_table(tmp_path):
    (tmp_path / "f.toml").write_text('start = "cup(1)"\n[letters]\nA = ""\nend = "cap(1)"')
    with pytest.raises(InputError, match=r"f\.toml: the key 'end' is missing; it must stand above"):
        Family.load(tmp_path / "f.toml")
