"""What a reader should know about a diagram's value: why it is zero, and what it belongs to."""

from collections.abc import Iterable
from typing import Any

from kgmath.diagram.model import Diagram, rotation_of
from kgmath.diagram.writing import record_text


def notes(diagram: Diagram, is_zero: bool) -> list[str]:
    """Sentences to print beside the value."""
    found = [_why_zero(diagram)] if is_zero else []
    pieces = len(rotation_of(diagram).pieces())
    if pieces > 1:
        found.append(f"The diagram has {pieces} split pieces; the value is the product of theirs.")
    if not diagram.is_subcubic and 1 not in map(len, diagram.vertices):
        degree = max(map(len, diagram.vertices))
        found.append(
            f"A vertex has degree {degree}, so the value belongs to this diagram and is no "
            "isotopy invariant: another view of the same graph may give another."
        )
    return found


def _why_zero(diagram: Diagram) -> str:
    for vertex in diagram.vertices:
        if len(vertex) == 1:
            leaf = record_text("V", vertex)
            return f"The value is 0 because {leaf} has degree 1, so its edge is a cut edge."
    rotation = rotation_of(diagram)
    face, _ = rotation.faces()
    for dart, mate in enumerate(rotation.mate):
        if face[dart] == face[mate]:
            return f"The value is 0 because arc {rotation.labels[dart]} is a cut edge."
    if (arc := _bridge(diagram)) is not None:
        return (
            f"The value is 0. The edge through arc {arc} is a cut edge of the graph, and such an "
            "edge gives 0 whenever its two sides can be pulled apart."
        )
    return "The value is 0 by cancellation: the graph has no cut edge."


def _bridge(diagram: Diagram) -> int | None:
    """An arc of an edge whose removal disconnects the abstract graph."""
    import networkx as nx

    graph: nx.MultiGraph[Any] = nx.MultiGraph()
    for index, vertex in enumerate(diagram.vertices):
        graph.add_edges_from((("vertex", index), arc) for arc in vertex)
    for a, b, c, d in diagram.crossings:
        graph.add_edges_from([(a, c), (b, d)])
    bridges: Iterable[Any] = nx.bridges(graph)
    return next((end for edge in bridges for end in edge if isinstance(end, int)), None)
