"""Shipped families that widen with their parameter, and so are functions instead of files."""

from collections.abc import Callable


def full_twist(n: int) -> str:
    """The closure of the full twist (x(1) ... x(n-1))^n on n strands"""
    strands = range(1, n + 1)
    cups = [f"cup({i})" for i in strands]
    twist = [f"x({i})" for _ in strands for i in strands[:-1]]
    caps = [f"cap({i})" for i in reversed(strands)]
    return " ".join(cups + twist + caps)


# Each has its largest parameter, so that a huge one is refused before its word is written out.
FUNCTIONS: dict[str, tuple[Callable[[int], str], int]] = {"full-twist": (full_twist, 200)}
