"""Cliques, by branch and bound with a colouring bound (Tomita and Seki, 2003).

A graph is a symmetric Boolean matrix, and a set of vertices is a Python integer. Each search is
exact unless its budget ends.
"""

from collections.abc import Iterator

import numpy as np

from lexsat.arrays import Array
from lexsat.detection.budget import Budget

MAX_VERTICES = 3000
"""Callers keep their matrices within this: more may hold a larger clique, in quadratic memory."""

_WORK_PER_VERTEX = 60
"""The work of colouring one."""


def large_clique(adjacent: Array, enough: int, budget: Budget) -> list[int]:
    """The search stops once it has `enough` vertices."""
    order, neighbours = _by_degree(adjacent)
    found: list[int] = order[_largest(neighbours, (1 << len(order)) - 1, enough, budget)].tolist()
    return found


def cliques_of_size(adjacent: Array, size: int, budget: Budget) -> Iterator[Array]:
    order, neighbours = _by_degree(adjacent)
    for clique in _search(neighbours, (1 << len(order)) - 1, [size], budget):
        if len(clique) == size:
            yield order[clique]


def clique_by_clique(adjacent: Array, budget: Budget) -> Array:
    """All vertices: a largest clique, then a largest among the others, and so on."""
    order, neighbours = _by_degree(adjacent)
    listed: list[int] = []
    left, size = (1 << len(order)) - 1, len(order)
    while left and size > 1:
        clique = _largest(neighbours, left, size, budget)
        left, size = left - sum(1 << vertex for vertex in clique), len(clique)
        listed += sorted(clique)
    return np.append(order[listed], np.delete(order, listed))


def _by_degree(adjacent: Array) -> tuple[Array, list[int]]:
    """The vertices by falling degree, and in that numbering the neighbours of each."""
    rows, columns = np.divmod(np.flatnonzero(adjacent), len(adjacent) or 1)
    order = np.argsort(-np.bincount(rows, minlength=len(adjacent)), kind="stable")
    places, ordered = np.argsort(order), np.zeros(adjacent.shape, bool)
    ordered[places[rows], places[columns]] = True
    packed = np.packbits(ordered, axis=1, bitorder="little")
    return order, [int.from_bytes(row.tobytes(), "little") for row in packed]


def _largest(neighbours: list[int], vertices: int, enough: int, budget: Budget) -> list[int]:
    best, candidates = [], vertices
    while candidates:
        lowest = candidates & -candidates  # a greedy clique, for the search to beat
        best.append(lowest.bit_length() - 1)
        candidates &= neighbours[best[-1]]
    if len(best) < enough and budget:
        wanted = [len(best) + 1]
        for best in _search(neighbours, vertices, wanted, budget):
            if len(best) == enough:
                break
            wanted[0] = len(best) + 1
    return best[:enough]


def _search(
    neighbours: list[int], vertices: int, wanted: list[int], budget: Budget
) -> Iterator[list[int]]:
    """The cliques of at least `wanted[0]` vertices, which the caller may raise on the way."""
    stack = [(list[int](), vertices, _coloured(neighbours, vertices, budget))]
    while stack and budget:
        clique, candidates, bounded = stack.pop()
        if not bounded or len(clique) + bounded[-1][1] < wanted[0]:
            continue
        vertex, _ = bounded.pop()
        stack.append((clique, candidates ^ 1 << vertex, bounded))
        clique, candidates = [*clique, vertex], candidates & neighbours[vertex]
        if len(clique) >= wanted[0]:
            yield clique
        stack.append((clique, candidates, _coloured(neighbours, candidates, budget)))


def _coloured(neighbours: list[int], vertices: int, budget: Budget) -> list[tuple[int, int]]:
    """The vertices with their greedy colours from 1 up, which bound any clique among them."""
    budget.left -= _WORK_PER_VERTEX * (4 + vertices.bit_count())
    coloured, colour = [], 0
    while vertices:
        colour, available = colour + 1, vertices
        while available:
            lowest = available & -available
            vertex = lowest.bit_length() - 1
            coloured.append((vertex, colour))
            vertices ^= lowest
            available &= ~(neighbours[vertex] | lowest)
    return coloured
