"""Gaussian elimination over GF(2). An equation is a Python integer, with a bit for each unknown."""

from collections.abc import Iterable, Iterator

import numpy as np

from lexsat.arrays import Array
from lexsat.detection.budget import Budget

MAX_UNKNOWNS = 60_000
"""The equations take up to the square of this many bits in all."""


def eliminate(equations: Iterable[int], budget: Budget) -> dict[int, int] | None:
    """An echelon form, by the highest bit of each row, or None if the budget ends first."""
    pivots: dict[int, int] = {}
    for equation in equations:
        work = 0
        while (top := equation.bit_length() - 1) in pivots:
            equation ^= pivots[top]
            work += 20 + top // 300
        if equation:
            pivots[top] = equation
        budget.left -= work
        if not budget:
            return None
    return pivots


def solved_for(pivots: dict[int, int]) -> Iterator[tuple[int, Array]]:
    """Each pivot, with the bits that are no pivot and whose sum it is."""
    tops = sum(1 << top for top in pivots)
    reduced: dict[int, int] = {}
    for top, equation in sorted(pivots.items()):
        equation ^= 1 << top
        while lower := (equation & tops).bit_length():
            equation ^= reduced[lower - 1]
        reduced[top] = equation | 1 << top
        packed = np.frombuffer(equation.to_bytes(top // 8 + 1, "little"), np.uint8)
        yield top, np.flatnonzero(np.unpackbits(packed, bitorder="little").view(bool))
