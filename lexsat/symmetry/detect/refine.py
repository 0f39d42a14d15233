"""Colour refinement of the literals of a formula, by hashing.

A literal's next colour is a hash of its own, its negation's and those of its clauses. After any
number of rounds a symmetry can only map a literal to one of the same colour, so stopping early
and collisions both cost precision and nothing else.
"""

import numpy as np

from lexsat.arrays import Array, mix
from lexsat.symmetry.detect.budget import Budget
from lexsat.symmetry.detect.clauses import Clauses
from lexsat.symmetry.groups.permutation import distinct

_MAX_ROUNDS = 48


def refine(clauses: Clauses, budget: Budget, *colourings: Array) -> list[Array]:
    """Refine colourings in step, so that they stay comparable, until the first is stable."""
    refined, cells = list(colourings), len(distinct(colourings[0]))
    for _ in range(_MAX_ROUNDS):
        if cells == clauses.degree or not budget:
            break
        budget.spend(len(clauses.points) + 2 * clauses.degree, len(refined))
        refined = [_recolour(clauses, colours) for colours in refined]
        before, cells = cells, len(distinct(refined[0]))
        if cells == before:
            break
    return refined


def stable_colours(clauses: Clauses, budget: Budget) -> Array:
    return refine(clauses, budget, mix(clauses.occurrences))[0]


def marked(colours: Array, points: Array) -> Array:
    """A copy in which the i-th of `points` has a colour of its own that depends on i."""
    colours = colours.copy()
    colours[points] = mix(colours[points] + mix(np.arange(len(points))))
    return colours


def cell_sizes(colours: Array) -> Array:
    """For each point, how many have its colour."""
    _, cell, sizes = np.unique(colours, return_inverse=True, return_counts=True)
    return sizes[cell]


def _recolour(clauses: Clauses, colours: Array) -> Array:
    fresh = colours + np.uint64(3) * colours.reshape(-1, 2)[:, ::-1].ravel()
    np.add.at(fresh, clauses.points, mix(clauses.sums(colours))[clauses.owners])
    return mix(fresh)
