"""The paper's literal double sum, in plain integers, and seeded diagrams to try it on."""

import random
from collections import Counter
from itertools import product
from math import comb

from kgmath import Diagram, Laurent
from kgmath.families.pd import diagram_of
from kgmath.families.slices import read_closed


def _merged(nodes, edges):
    """Each node's component, and the number of edges that closed a cycle."""
    parent = {node: node for node in nodes}

    def find(node):
        while parent[node] != node:
            node = parent[node]
        return node

    cycles = 0
    for u, v in edges:
        u, v = find(u), find(v)
        cycles += u == v
        parent[u] = v
    return {node: find(node) for node in nodes}, cycles


def subset_sum(nodes, edges):
    """(-1)^|V| sum over F of (-1)^|F| (Y + 2 + 1/Y)^beta(F), as coefficients by degree."""
    by_rank = Counter()
    for chosen in product((False, True), repeat=len(edges)):
        subset = [edge for edge, keep in zip(edges, chosen, strict=True) if keep]
        by_rank[_merged(nodes, subset)[1]] += (-1) ** (len(nodes) + len(subset))
    total = Counter()
    for beta, count in by_rank.items():
        for k in range(2 * beta + 1):
            total[k - beta] += count * comb(2 * beta, k)
    return total


def as_laurent(terms):
    low = min(terms, default=0)
    return Laurent([terms[k] for k in range(low, max(terms, default=0) + 1)], low)


def state_sum(diagram):
    """The raw value, summed over all 3^n resolutions and all edge subsets of each."""
    total = Counter()
    for state in product((1, -1, 0), repeat=len(diagram.crossings)):
        nodes = list(diagram.vertices)
        for choice, (a, b, c, d) in zip(state, diagram.crossings, strict=True):
            nodes += {1: [(a, d), (b, c)], -1: [(a, b), (c, d)], 0: [(a, b, c, d)]}[choice]
        ends = {}
        for index, arcs in enumerate(nodes):
            for arc in arcs:
                ends.setdefault(arc, []).append(index)
        for degree, coefficient in subset_sum(range(len(nodes)), list(ends.values())).items():
            total[degree + sum(state)] += coefficient
    return as_laurent(total)


def closed(text):
    """The diagram that a closed slice word draws."""
    return diagram_of(read_closed(text, "test"))


def random_slices(rng, steps, widest=6, max_degree=6, vertex_share=0.3):
    """A closed slice word, as a list of (token, strands open before it)."""
    word, width = [("cup(1)", 0)], 2
    while len(word) < steps or width:
        closing = len(word) >= steps
        if closing and width == 3:
            kind, takes, gives = "v", 3, 0
        elif width >= 2 and (closing or (width >= 4 and rng.random() < 0.1)):
            kind, takes, gives = "cap", 2, 0
        elif width + 2 <= widest and rng.random() < 0.35:
            kind, takes, gives = "cup", 0, 2
        elif rng.random() < vertex_share:
            degree = rng.randint(2, max_degree)
            kind, takes = "v", rng.randint(0, min(degree, width))
            gives = degree - takes
            if not 2 <= width - takes + gives <= widest:
                continue
        else:
            kind, takes, gives = rng.choice(["x", "xi"]), 2, 2
        at = rng.randint(1, width - takes + 1)
        word.append((f"v({at},{takes},{gives})" if kind == "v" else f"{kind}({at})", width))
        width += gives - takes
    return word


def random_diagram(seed, steps, **shape):
    word = random_slices(random.Random(seed), steps, **shape)
    return closed(" ".join(token for token, _ in word))


def shuffled(diagram, seed):
    """The same diagram with new labels, its records in a new order, and each one turned."""
    rng = random.Random(seed)
    arcs = sorted({arc for record in diagram.vertices + diagram.crossings for arc in record})
    label = dict(zip(arcs, rng.sample(range(3 * len(arcs)), len(arcs)), strict=True))

    def turned(records, step):
        result = []
        for record in rng.sample(records, len(records)):
            at = rng.randrange(0, len(record) or 1, step)
            result.append([label[arc] for arc in record[at:] + record[:at]])
        return result

    return Diagram(turned(diagram.vertices, 1), turned(diagram.crossings, 2))


def braid_closure(strands, tokens):
    cups, caps = range(1, strands + 1), range(strands, 0, -1)
    return closed(" ".join([*map("cup({})".format, cups), *tokens, *map("cap({})".format, caps)]))


def weave(strands, rows):
    """An alternating braid closure: nothing simplifies it."""
    row = [f"{'x' if i % 2 else 'xi'}({i})" for i in range(1, strands)]
    return braid_closure(strands, row * rows)
