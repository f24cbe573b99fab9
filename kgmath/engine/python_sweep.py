"""The short sweep in Python: for inputs too small to repay compiling, and as a second opinion."""

import heapq
from collections.abc import Callable

from kgmath.algebra.laurent import ZERO, Laurent
from kgmath.engine import skein
from kgmath.engine.network import Network
from kgmath.engine.skein import Fused, Vector

_MAX_WHOLE_DEGREE = 4  # a vertex of higher degree is taken one leg at a time


class PythonSweep:
    """A greedy order of a network's nodes, and the sweep along it."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self.owner = [node for node in range(network.nodes) for _ in network.darts(node)]
        self.is_hub = [len(network.darts(n)) > _MAX_WHOLE_DEGREE for n in range(network.nodes)]
        # The node that one pass reaches last tends to lie at an end of a long diagram.
        self.order, self.widths = self._greedy(0)
        if self.order:
            other = self._greedy(self.order[-1])
            if max(other[1]) < max(self.widths):
                self.order, self.widths = other

    def _greedy(self, start: int) -> tuple[list[int], list[int]]:
        """Always take the node with the most legs joined; also returns the width after each."""
        network = self.network
        opens = [len(network.darts(node)) for node in range(network.nodes)]
        queue = [(9, node != start, node) for node in range(network.nodes) if not self.is_hub[node]]
        heap: list[tuple[int, int, int]] = sorted(queue)
        done, legs_left = set(), opens.copy()
        order, widths, width = [], [], 0
        while heap:
            node = heapq.heappop(heap)[2]
            if node in done:
                continue
            for dart in network.darts(node):
                other = self.owner[network.mate[dart]]
                if self.is_hub[other]:
                    width += legs_left[other] == len(network.darts(other))
                    legs_left[other] -= 1
                    width -= legs_left[other] == 0
                elif other != node:
                    width += -1 if other in done else 1
                    opens[other] -= 2
                    heapq.heappush(heap, (opens[other], len(order), other))
            done.add(node)
            order.append(node)
            widths.append(width)
        return order, widths

    def run(self, check: Callable[[int], None]) -> Laurent:
        """The raw value. `check` gets the number of states after each edge, and may raise."""
        network, mate = self.network, self.network.mate
        legs_left = {node: len(network.darts(node)) for node, hub in enumerate(self.is_hub) if hub}
        placed: set[int] = set()

        def join(vector: Vector, dart: int) -> Vector:
            for end in (dart, mate[dart]):
                node = self.owner[end]
                if self.is_hub[node]:
                    hub = Fused(node)
                    if legs_left[node] == len(network.darts(node)):
                        vector = skein.add_vertex(vector, [hub])
                    legs_left[node] -= 1
                    vector = skein.replace_end(
                        vector, hub, [end, hub] if legs_left[node] else [end]
                    )
            check(len(vector))
            return skein.join(vector, dart, mate[dart])

        vector = skein.empty()
        for node in self.order:
            darts = network.darts(node)
            if node < network.crossings:
                vector = skein.add_crossing(vector, *darts)
            else:
                vector = skein.add_vertex(vector, darts)
            for dart in darts:
                placed.add(dart)
                if mate[dart] in placed or self.is_hub[self.owner[mate[dart]]]:
                    vector = join(vector, dart)
        for dart, other in enumerate(mate):
            if dart < other and self.is_hub[self.owner[dart]] and self.is_hub[self.owner[other]]:
                vector = join(vector, dart)
        return vector.get(frozenset(), ZERO)
