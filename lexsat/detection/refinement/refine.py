"""Colour refinement, by hashing.

A colouring gives each point a 64-bit hash, and the points of one colour are a *cell*, as in nauty.
A point's next colour is a hash of its own and those around it. After any number of rounds a
symmetry can only map a point to one of the same colour, so stopping early and collisions both cost
precision and nothing else.
"""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

import numpy as np

from lexsat.arrays import Array, mix
from lexsat.detection.budget import Budget
from lexsat.detection.refinement.partition import Partition

_MAX_ROUNDS = 48
"""More rounds see farther along chains, which few symmetries need."""

_LARGE, _SPLIT = 1_000_000, 16
"""Keeping track of cells costs about `_SPLIT` for each point, and saves work in later rounds.

It starts once whole rounds have cost `_LARGE` more than that, which small structures never reach.
"""


class Structure(Protocol):
    """What the searches need of the thing whose symmetries they seek."""

    @property
    def degree(self) -> int:
        """The number of points."""

    @property
    def size(self) -> int:
        """The work of one pass over it."""

    @property
    def test_work(self) -> int:
        """The work of `has_symmetry`."""

    def recolour(self, colours: Array) -> Array:
        """One round of refinement. It must commute with every symmetry."""

    def recolour_near(
        self, changed: Array, colours: Array, budget: Budget
    ) -> tuple[Array, Array] | None:
        """The points near `changed` and a hash of what is new there, if that beats a round."""

    def has_symmetry(self, permutation: Array) -> bool:
        """The exact test."""

    def twins(self, point: int) -> list[int]:
        """The point, and any others that always move with it."""


def refine(
    structure: Structure, budget: Budget, *colourings: Array, marks: Sequence[Array] = ()
) -> list[Array]:
    """Refine colourings in step, until the first is stable or they are seen to be unlike.

    `marks` may give, for each, the points that alone have changed since it was stable.
    """
    refined, cells = list(colourings), count_cells(colourings[0])
    for done in range(_MAX_ROUNDS):
        if cells == structure.degree or not budget or unlike(refined[0], refined[-1]):
            break
        if (done + 1) * structure.size > _LARGE + _SPLIT * structure.degree:
            if done or not marks:
                marks = [np.arange(structure.degree)] * len(refined)
            sides = list(map(Partition, refined, marks))
            return _by_splits(structure, budget, sides, _MAX_ROUNDS - done)
        budget.spend(structure.size + 2 * structure.degree, len(refined))
        refined = [structure.recolour(colours) for colours in refined]
        before, cells = cells, count_cells(refined[0])
        if cells == before:
            break
    return refined


def _by_splits(
    structure: Structure, budget: Budget, sides: list[Partition], rounds: int
) -> list[Array]:
    """Only what splits off from a cell changes colour, and only its surroundings are looked at."""
    budget.spend(structure.degree * _SPLIT // 2, len(sides))
    for _ in range(rounds):
        for side in sides:
            hashed = structure.recolour_near(side.changed, side.colours, budget)
            if hashed is None:
                budget.spend(structure.size + 2 * structure.degree)
                hashed = np.arange(structure.degree), structure.recolour(side.colours)
            compared = side.split(*hashed)
            budget.spend(_SPLIT * compared // 4, 4)
        is_stable = not len(sides[0].changed)
        if is_stable or not budget or unlike(sides[0].colours, sides[-1].colours):
            break
    # New colours for all, as after a whole round: a later mark must not repeat an earlier one.
    return [mix(side.colours) for side in sides]


def marked(colours: Array, points: Array) -> Array:
    """A copy in which the i-th of `points` has a colour of its own that depends on i."""
    colours = colours.copy()
    colours[points] = mix(colours[points] + mix(np.arange(len(points))))
    return colours


def individualised(structure: Structure, budget: Budget, colours: Array, points: Array) -> Array:
    """A stable colouring with these points marked, refined again."""
    return refine(structure, budget, marked(colours, points), marks=[points])[0]


def cell_sizes(colours: Array) -> Array:
    """For each point, how many have its colour."""
    _, cell, sizes = np.unique(colours, return_inverse=True, return_counts=True)
    return sizes[cell]


def count_cells(colours: Array) -> int:
    ordered = np.sort(colours)
    return len(ordered) - int(np.count_nonzero(ordered[1:] == ordered[:-1]))


def unlike(left: Array, right: Array) -> bool:
    """True only if no permutation takes one colouring to the other: their sums differ."""
    return bool(left.sum() != right.sum())


class Matching(NamedTuple):
    """The points on which two colourings differ: `sources[i]` has on the left the colour that
    `images[i]` has on the right. At the places in `tied`, the next source has that colour too.

    With no tie, just one permutation fits the colours and leaves all other points alone.
    """

    sources: Array
    images: Array
    tied: Array

    @classmethod
    def of(cls, left: Array, right: Array) -> "Matching":
        moved = np.flatnonzero(left != right)
        sources = moved[np.argsort(left[moved], kind="stable")]
        images = moved[np.argsort(right[moved], kind="stable")]
        return cls(sources, images, np.flatnonzero(left[sources[1:]] == left[sources[:-1]]))

    def permutation(self, degree: int) -> Array:
        permutation = np.arange(degree, dtype=np.int32)
        permutation[self.sources] = self.images
        return permutation
