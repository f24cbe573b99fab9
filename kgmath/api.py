"""The top of the library: any object in, the right route taken."""

from typing import Any, Unpack

from kgmath.algebra.laurent import Laurent
from kgmath.diagram.model import Diagram
from kgmath.engine.evaluate import evaluate as evaluate_diagram
from kgmath.engine.evaluation import Evaluation
from kgmath.engine.settings import Options
from kgmath.errors import InputError


def evaluate(
    source: Any, *, convention: str | None = None, view: Any = None, **options: Unpack[Options]
) -> Evaluation:
    """The Yamada polynomial, with its diagram, its notes and the engine that ran."""
    if isinstance(source, str):
        source = Diagram.parse(source, convention)
    if not isinstance(source, Diagram):
        import networkx as nx

        from kgmath.geometry.graph import projection_of

        if not isinstance(source, nx.Graph):
            raise InputError(f"expected PD text, a Diagram or a graph, not {type(source).__name__}")
        source = projection_of(source, view).diagram
    return evaluate_diagram(source, **options)


def yamada(
    source: Any, *, convention: str | None = None, view: Any = None, **options: Unpack[Options]
) -> Laurent:
    """The raw Yamada polynomial.

    >>> print(yamada("V[0,1,2];V[2,1,0]"))
    -Y^-2 - Y^-1 - 2 - Y - Y^2
    """
    return evaluate(source, convention=convention, view=view, **options).raw
