"""Symmetric groups inside a group, found as classes of 3-transpositions (Fischer, 1971).

Two transpositions commute or have a product of order three, and the second happens exactly when
they share a letter. That finds the letters without a look at the points, so it also works where
`tower` cannot tell points apart by their letters: ordered pairs, tuples and multiplication tables.
What is found here is only a guess, which `tuples` checks.

It lists whole classes, so it is the second resort. For the vertices of a graph on 30 it took 0.3 s
to the tower's 0.02 s, and for a 50 x 60 matrix 3 s to 0.07 s. For a relation on 12 points it finds
all 12! elements in 0.1 s, where the tower finds no factor.
"""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from lexsat.arrays import Array
from lexsat.groups.chain import random_elements
from lexsat.groups.factor import Star
from lexsat.groups.permutation import Swap, packed_pairs, support

_RANDOM_BATCHES = 16
"""Of a dozen elements each. In a symmetric group about one in ten powers to a transposition."""

_MAX_SEEDS = 40
"""How many involutions are tried. Most wrong ones fail at their first conjugates."""

_WORK = 200_000_000
"""Array entries that all classes together may cost, about half a second. Each class may have half
of what is left, which also bounds its memory. More finds larger factors, and delays every count."""

_MEMBER_WORK = 20_000
"""What the calls for one member of a class cost, however small their arrays are."""

_MAX_COMMUTING = 64
"""A class with this many members and no shared letter is given up: products of sign flips have
millions, and factors of two letters gain little."""


def families_of_stars(generators: Array, hints: Array) -> Iterator[list[Star]]:
    """Conjugate symmetric groups, those that move the fewest points first.

    They are looked for among the powers of the generators, the `hints` and random elements.
    """
    search = _ClassSearch(generators)
    for elements in _pools(generators, hints):
        swaps = [swap for element in elements if (swap := Swap.power_of(element))]
        swaps.sort(key=lambda swap: len(swap.left))
        for seed in islice(filter(search.is_new, swaps), _MAX_SEEDS):
            if (members := search.conjugates(seed)) is not None:
                yield list(_stars(members))


def _pools(generators: Array, hints: Array) -> Iterator[Array]:
    yield np.vstack([generators, hints])
    yield np.vstack(list(islice(random_elements(generators), _RANDOM_BATCHES)))


class _ClassSearch:
    """Lists conjugacy classes within one budget. An involution is known by its packed pairs."""

    def __init__(self, generators: Array) -> None:
        self._generators, self._work = generators, _WORK
        self._seen: set[bytes] = set()

    def is_new(self, swap: Swap) -> bool:
        return packed_pairs(swap.left, swap.right).tobytes() not in self._seen

    def conjugates(self, swap: Swap) -> Array | None:
        """All of them, if the product of `swap` with each has order three at most."""
        known = {packed_pairs(swap.left, swap.right).tobytes()}
        members = self._closure(swap, known)
        self._seen |= known  # whatever has failed, its conjugates would fail too
        return members

    def _closure(self, swap: Swap, known: set[bytes]) -> Array | None:
        degree, reserve = self._generators.shape[1], self._work // 2
        seed = swap.dense(degree)
        queue, members, all_commute = [swap], [seed], True
        for member in queue:
            for pairs in self._neighbours(member):
                if (key := pairs.tobytes()) in known:
                    continue
                self._work -= _MEMBER_WORK + 4 * degree
                if self._work < reserve:
                    return None
                queue.append(Swap(pairs >> 32, pairs & 0xFFFFFFFF))
                conjugate = queue[-1].dense(degree)
                # For involutions, aba = bab if they share a letter, and aba = b if they commute.
                aba = seed[conjugate[seed]]
                if np.array_equal(aba, conjugate[seed[conjugate]]):
                    all_commute = False
                elif not np.array_equal(aba, conjugate):
                    return None
                known.add(key)
                members.append(conjugate)
            if self._work < reserve or (all_commute and len(members) > _MAX_COMMUTING):
                return None
        return np.array(members)

    def _neighbours(self, swap: Swap) -> Array:
        """The packed pairs of its conjugate by each generator that touches it."""
        left, right = self._generators[:, swap.left], self._generators[:, swap.right]
        self._work -= left.size + right.size
        touches = ((left != swap.left) | (right != swap.right)).any(axis=1)
        return packed_pairs(left[touches], right[touches])


def _stars(members: Array) -> Iterator[Star]:
    """A star for each symmetric group that a class generates.

    Call the first member (0 1), and any that meets it (0 2). Whatever meets all rays so far is a
    further ray, but for (1 2). What meets no ray at all belongs to another star.
    """
    while len(members):
        rays = [members[0]]
        candidates = members[_meeting(members, rays[0])]
        while len(candidates):
            ray = candidates[0]
            rays.append(ray)
            between_ends = ray[rays[0][ray]]
            is_between = (candidates == between_ends).all(axis=1)
            candidates = candidates[_meeting(candidates, ray) & ~is_between]
        members = members[1:]
        meets_star = np.any([_meeting(members, ray) for ray in rays], axis=0)
        members = members[~meets_star]
        yield tuple(swap for ray in rays if (swap := Swap.of(ray)))


def _meeting(members: Array, other: Array) -> Array:
    """Which of the members do not commute with another involution."""
    moved = support(other)
    meeting: Array = (members[:, other[moved]] != other[members[:, moved]]).any(axis=1)
    return meeting
