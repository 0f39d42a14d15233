"""Binary clauses from a stabiliser chain (Liberti and Ostrowski, 2014; Salvagnin, 2018).

The first literal of the order that the group moves is true if anything in its orbit is. Its
stabiliser then does the same for the next. These are the first comparisons of lex-leader
constraints, so the two combine, and each has a one-line proof. Stabilisers come from a sample of
Schreier generators, which may give a subgroup: that loses clauses, never models.
"""

from functools import reduce

import numpy as np

from lexsat.arrays import Array, distinct_rows, mix
from lexsat.breaking.order import Order
from lexsat.detection.budget import Budget
from lexsat.detection.refinement.clauses import Clauses
from lexsat.groups.chain import Level
from lexsat.groups.permutation import orbit_labels, support
from lexsat.preprocess.step import StepBuilder

_SAMPLES = 10
"""Random Schreier generators at a level. More miss less of the stabiliser, and slow all below."""

_MAX_TRANSVERSAL = 20_000_000
"""The most entries, an orbit's length times the points: more clauses against memory."""


def add_cuts(
    clauses: Clauses, generators: Array, order: Order, step: StepBuilder, budget: Budget
) -> list[Array]:
    """Add the clauses, and give the elements behind them."""
    identity, used = np.arange(clauses.degree), []
    while len(generators) and budget:
        moved = (generators != identity).any(axis=0)
        base = int(order.points[np.argmax(moved[order.points])])
        orbits = orbit_labels(generators)
        size = int(np.count_nonzero(orbits == orbits[base]))
        if size * clauses.degree > _MAX_TRANSVERSAL:
            break
        budget.spend(clauses.degree * (size + 4 * len(generators)), 2)
        budget.spend(0, 8 + size // 2 + min(size, 16) * len(generators) // 4)
        level = Level(base, clauses.degree)
        level.extend([*generators, *_shortcuts(generators)])
        if (negation := level.position[base ^ 1]) > 0:  # one unit says all that the others would
            elements = level.transversal[[negation]]
        else:
            elements = level.transversal[1:]
        for element in elements:
            step.cut(clauses, base, points := support(element), element[points])
        used += list(elements[:64].copy())
        generators = _stabiliser(level, generators)
    return used


def _shortcuts(generators: Array) -> list[Array]:
    """Powers of the product of many generators, to cross a long chain of them in a few steps."""
    if len(generators) <= 2 * _SAMPLES:
        return []
    powers = [reduce(lambda product, row: product[row], generators)]
    for _ in range(len(generators).bit_length()):
        powers.append(powers[-1][powers[-1]])
    return powers


def _stabiliser(level: Level, generators: Array) -> Array:
    """The generators that fix the base point, and a sample of Schreier generators."""
    fixing = generators[:, level.base] == level.base
    moving, transversal = generators[~fixing], level.transversal
    picks = mix(np.arange(2 * _SAMPLES) + level.base).reshape(2, -1)
    firsts = generators[picks[0] % len(generators)]
    products = np.take_along_axis(firsts, transversal[picks[1] % len(transversal)], axis=1)
    stripped = level.strip(np.vstack([moving, products]))
    rows = np.vstack([generators[fixing], stripped])
    moves_something = (rows != np.arange(rows.shape[1])).any(axis=1)
    rows = distinct_rows(rows[moves_something])
    return rows[: max(len(generators), 2 * _SAMPLES)]
