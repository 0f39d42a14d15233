"""Symmetries of a large structure, guessed from a few refinements and then verified.

Two copies of a colouring are individualised differently and refined. Whatever has the same
colour in both is taken to be fixed, as saucy does (Darga, Sakallah and Markov, DAC 2008), which
usually settles the rest. There is no backtracking: a symmetry may be missed, never invented. One
transposition and one cycle give a whole symmetric group, where a search tree needs a level for
each letter.
"""

from functools import reduce

import numpy as np

from lexsat.arrays import Array, classes, joined_orbits, mix
from lexsat.detection.budget import Budget
from lexsat.detection.refinement.refine import (
    Matching,
    Structure,
    cell_sizes,
    individualised,
    marked,
    refine,
    unlike,
)

_MAX_CHOICES = 12
"""Each further choice settles an independent piece of a guess, for two refinements."""

_MAX_FAILURES, _FAILURES_AT_A_POINT = 12, 4
"""More wrong guesses find rarer symmetries, and slow down formulas that only look symmetric."""


def guess_cycle(structure: Structure, colours: Array, cycle: Array, budget: Budget) -> Array | None:
    """A symmetry of small support that maps each point of `cycle` to the next."""
    return _guess_from(structure, colours, colours, cycle, 0, budget)


def _guess_from(
    structure: Structure, left: Array, right: Array, cycle: Array, done: int, budget: Budget
) -> Array | None:
    """`left` has the first `done` points of the cycle individualised, and `right` their images.

    The first choice is to fix all points on which the two agree. Each later one matches a pair of
    points that the colours leave open.
    """
    targets = np.roll(cycle, -1)
    marks = [cycle[done:], targets[done:]]
    left, right = marked(left, marks[0]), marked(right, marks[1])
    for choices_made in range(_MAX_CHOICES):
        left, right = refine(structure, budget, left, right, marks=marks)
        if not budget or unlike(left, right):
            return None
        matching = Matching.of(left, right)
        if not len(matching.tied):
            permutation = matching.permutation(structure.degree)
            budget.spend(structure.test_work)
            if np.array_equal(permutation[cycle], targets) and structure.has_symmetry(permutation):
                return permutation
            if choices_made:
                return None
        if choices_made:
            marks = _open_pair(matching, both_ways=len(cycle) == 2)
            left, right = marked(left, marks[0]), marked(right, marks[1])
        else:
            agreed = np.flatnonzero(left == right)
            left[agreed] = right[agreed] = mix(agreed)
            marks = []
    return None


def _open_pair(matching: Matching, both_ways: bool) -> list[Array]:
    """What to mark on the left and on the right to settle a tie. A transposition also maps back."""
    source, image = matching.sources[matching.tied[0]], matching.images[matching.tied[0]]
    if both_ways:
        return [np.array([source, image]), np.array([image, source])]
    return [np.array([source]), np.array([image])]


def guess_generators(structure: Structure, colours: Array, budget: Budget) -> list[Array]:
    """Symmetries that join each large cell into one orbit, as far as the budget goes.

    A point of the largest cell is exchanged with others outside its orbit. Those that it sets apart
    the most are likely to be near it, and to need the smallest symmetry, so they go first.
    """
    found: list[Array] = []
    orbits, sizes = np.arange(structure.degree), cell_sizes(colours)
    waiting, failures = sizes > 1, 0
    cheapest = 0  # the work of the cheapest success: with less left, no guess is begun
    while waiting.any() and failures < _MAX_FAILURES and budget.left > cheapest:
        point = int(np.argmax(np.where(waiting, sizes, 0)))
        from_point = individualised(structure, budget, colours, np.array([point]))
        sizes_from_point = cell_sizes(from_point)
        untried, allowed = colours == colours[point], failures + _FAILURES_AT_A_POINT
        while failures < allowed and budget.left > cheapest:
            candidates = np.flatnonzero(untried & (orbits != orbits[point]))
            if not len(candidates):
                break
            other = int(candidates[np.argmin(sizes_from_point[candidates])])
            before = budget.left
            if new := _letters_from(structure, colours, from_point, point, other, budget):
                cheapest = min(cheapest or before, before - budget.left)
            else:
                untried &= from_point != from_point[other]
                failures += 1
            orbits = reduce(joined_orbits, new, orbits)
            found += new
        just_tried = np.isin(orbits, orbits[structure.twins(point)])
        fills_its_cell = np.bincount(orbits)[orbits] >= sizes
        waiting &= ~just_tried & ~fills_its_cell
    return found


def _letters_from(
    structure: Structure, colours: Array, from_point: Array, point: int, other: int, budget: Budget
) -> list[Array]:
    """A symmetry that exchanges two points, and those that permute `other` with its peers.

    `from_point` is the colouring with `point` individualised, and the peers are the rest of the
    cell of `other` in it. The exchange may do more than exchange two letters, so one between
    `other` and a peer is sought as well.
    """
    from_other = individualised(structure, budget, colours, np.array([other]))
    swap = _guess_from(structure, from_point, from_other, np.array([point, other]), 1, budget)
    if swap is None:
        return []
    peers = np.flatnonzero(from_point == from_point[other])
    peers = peers[peers != other]
    if (fixed := swap[peers] == peers).any():
        peers = peers[fixed]
    if not len(peers):
        return [swap]
    from_both = individualised(structure, budget, from_point, np.array([other]))
    most_alike = max(classes(from_both[peers]), key=len)
    letters = np.append(other, peers[most_alike])
    cycles = [letters] if len(letters) == 2 else [letters[:2], letters]
    found = [swap]
    for cycle in cycles:
        if (permutation := guess_cycle(structure, colours, cycle, budget)) is None:
            break
        found.append(permutation)
    return found
