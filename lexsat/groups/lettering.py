"""A product of symmetric groups, with each point that it moves as a tuple of letters.

The edge of a graph is the tuples (u, v) and (v, u); "x times y is z" in a multiplication table is
(x, y, z); an entry of a matrix is (row, column). `tuples` finds these labels.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lexsat.arrays import Array, mix
from lexsat.groups.permutation import inverse


@dataclass(frozen=True, eq=False)
class Tables:
    """The orbits whose tuples have a letter from each of `factors`, which may repeat.

    `points[orbit, *letters]` is a point, or -1 if the tuple has a letter twice.
    """

    factors: tuple[int, ...]
    points: Array

    def relabelled(self, images: dict[int, Array]) -> Array:
        """The point of each tuple's image, under permutations of some factors' letters."""
        points = self.points
        for axis, factor in enumerate(self.factors, 1):
            if factor in images:
                points = points.take(images[factor], axis)
        return points


@dataclass(frozen=True, eq=False)
class Coset:
    """A permutation of `points`: it takes letter i of each factor f to letter i of `factors[f]`."""

    factors: tuple[int, ...]
    points: Array


@dataclass(frozen=True, eq=False)
class Lettering:
    """Factor f permutes `sizes[f]` letters. `orbits` has the least point of each point's orbit."""

    sizes: tuple[int, ...]
    tables: tuple[Tables, ...]
    orbits: Array

    @property
    def order(self) -> int:
        return math.prod(map(math.factorial, self.sizes))

    @property
    def entries(self) -> int:
        return sum(tables.points.size for tables in self.tables)

    def on_points(self, images: dict[int, Array]) -> Array:
        """The permutation of the points that some factors' permutations of letters give."""
        permutation = np.arange(len(self.orbits) + 1, dtype=np.int32)  # the last entry is for -1
        for tables in self.tables:
            if not images.keys().isdisjoint(tables.factors):
                permutation[tables.points] = tables.relabelled(images)
        return permutation[:-1]

    def _letter_names(self, element: Array) -> list[Array]:
        """For each letter of each factor, a hash of the image of the points that have it."""
        names = [np.zeros(size, np.uint64) for size in self.sizes]
        marks = np.append(mix(element), np.uint64(0))
        for tables in self.tables:
            marked = marks[tables.points]
            for axis, factor in enumerate(tables.factors, 1):
                other_axes = tuple(other for other in range(marked.ndim) if other != axis)
                names[factor] += marked.sum(axis=other_axes)
        return names

    @cached_property
    def letter_named(self) -> dict[int, tuple[int, int]]:
        """The factor and the letter that have each name under the identity."""
        return {
            name: (factor, letter)
            for factor, names in enumerate(self._letter_names(np.arange(len(self.orbits))))
            for letter, name in enumerate(names.tolist())
        }

    def coset_of(self, element: Array) -> Coset | None:
        """The member of its coset that keeps letters in order, if it normalises the product.

        Hashes suggest where each letter goes, and conjugating the factors' generators checks it.
        """
        targets, back_in_order = [], {}
        for factor, names in enumerate(self._letter_names(element)):
            homes = [self.letter_named.get(name, (-1, 0)) for name in names.tolist()]
            factors, letters = zip(*homes)
            target = factors[0]
            if target < 0 or len(set(factors)) > 1 or self.sizes[target] != len(letters):
                return None
            targets.append(target)
            back_in_order[factor] = inverse(np.array(letters))
        points = element[self.on_points(back_in_order)]
        if all(self._takes_in_order(points, *pair) for pair in enumerate(targets)):
            return Coset(tuple(targets), points)
        return None

    def _takes_in_order(self, points: Array, source: int, target: int) -> bool:
        """Whether a permutation takes each letter of one factor to the same letter of another."""
        for letters in two_generators(self.sizes[source]):
            before = self.on_points({source: letters})
            after = self.on_points({target: letters})
            if not np.array_equal(points[before], after[points]):
                return False
        if self.sizes[source] != 2:
            return True
        # With two letters that holds in either order, and only hashes have told them apart.
        image = np.sort(points[self._first_letter(source)])
        return np.array_equal(image, self._first_letter(target))

    def _first_letter(self, factor: int) -> Array:
        """The points that have it, once for each tuple that says so."""
        parts = [
            tables.points.take(0, axis).ravel()
            for tables in self.tables
            for axis, own in enumerate(tables.factors, 1)
            if own == factor
        ]
        points = np.concatenate(parts)
        return np.sort(points[points >= 0])


def two_generators(size: int) -> list[Array]:
    """Of a symmetric group: the exchange of the letters 0 and 1, and the cycle of all."""
    return [np.array([1, 0, *range(2, size)]), np.roll(np.arange(size), 1)]
