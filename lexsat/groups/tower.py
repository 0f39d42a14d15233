"""Take a group apart into symmetric groups, from its generators alone.

If the conjugates of a transposition generate a product N of symmetric groups, the group is N
extended by the elements that keep the letters of each factor in order. Those act faithfully on
a few objects, the orbits of N and its factors, and are taken apart in turn. Rows and columns,
vertices acting on pairs and wreath products all come out so, however the points are numbered.

Only the choice of transpositions is heuristic. `tower_step` checks each, which makes two results
exact: the order is the product of the factorials and the order of what remains, and the graph of
letters and objects has the group as its automorphisms once what remains is pinned down.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, combinations, islice

import numpy as np

from lexsat.arrays import Array, distinct_rows, mix
from lexsat.groups.factor import Factor, Star
from lexsat.groups.permutation import Swap, inverse, moved_by, slices
from lexsat.groups.tower_step import Family, family_of, half_of

_MAX_FAILURES = 24
"""Involutions that may prove to be no transpositions: more find more, and delay other groups."""

_PAIRED_GENERATORS = 6
"""So many of the smallest are also tried in pairs. Each pair costs a pass over the points."""


@dataclass(frozen=True, eq=False)
class Tower:
    """`rest` and the factors generate the group.

    `colours` and `edges` describe the points, letters and objects as a `Graph` does. `top` lists
    the vertices that `rest` still moves, and `top_action` is its action on that list.
    """

    factors: tuple[Factor, ...]
    rest: Array
    colours: Array
    edges: Array
    top: Array
    top_action: Array

    @property
    def factor_order(self) -> int:
        return math.prod(math.factorial(len(factor)) for factor in self.factors)


def build_tower(generators: Array, max_failures: int = _MAX_FAILURES) -> Tower:
    """The search ends once `max_failures` involutions have turned out not to be transpositions."""
    builder = _Builder(generators)
    while family := builder.next_family(max_failures):
        builder.divide(family)
    return builder.finish()


class _Builder:
    """Each generator is a row that acts on the objects and, in its second half, on the points.

    At first the objects are the points. An orbit of objects then takes the column of its least
    member, and a factor takes a column that has come free.
    """

    def __init__(self, generators: Array) -> None:
        self.degree = degree = generators.shape[1]
        self.rows = np.hstack([generators, generators + degree]).astype(np.int32)
        self.sizes = self._objects_moved(generators)
        self.vertex = np.arange(degree)  # by column; -1 where the column is free
        self.object_of = np.arange(degree)  # by point
        self.marks = mix(np.arange(degree))
        self.colours = [np.zeros(degree, np.int64)]
        self.vertices = degree
        self.edges = [np.zeros((0, 2), np.int64)]
        self.factors: list[Factor] = []
        self.tried: set[int] = set()
        self.failures = 0

    def next_family(self, max_failures: int) -> Family | None:
        for swap in islice(self._untried_swaps(), max_failures - self.failures):
            if family := family_of(swap, self.rows, self.marks):
                return family
            self.failures += 1
        return None

    def divide(self, family: Family) -> None:
        """Record the family, and go on with the elements that keep its letters in order."""
        objects, blocks = family.objects, family.blocks
        self._record_factors(family)
        block_of, position = np.divmod(inverse(blocks.ravel()), blocks.shape[1])
        active = np.flatnonzero((self.rows[:, objects] != objects).any(axis=1))
        for row in active:
            targets = position[family.moves[row, blocks]]
            is_disordered = (targets != np.arange(blocks.shape[1])).any(axis=1)
            for block in np.flatnonzero(is_disordered):
                _sort_letters(self.rows[row], family.stars[block], targets[block].tolist())
        self._replace_objects(family, block_of)
        self.sizes[active] = self._objects_moved(self.rows[active, : self.degree])
        is_live = self.sizes > 0
        if (~is_live).sum() * 4 > len(is_live):  # dropping identities copies all other rows
            self.rows, self.sizes = self.rows[is_live], self.sizes[is_live]

    def finish(self) -> Tower:
        rows = distinct_rows(self.rows[self.sizes > 0])
        on_objects, on_points = rows[:, : self.degree], rows[:, self.degree :] - self.degree
        is_moved = moved_by(on_objects)
        place_in_top = is_moved.cumsum() - 1
        top, top_action = self.vertex[is_moved], place_in_top[on_objects[:, is_moved]]
        # A colour of its own pins down each object that nothing moves any more.
        fixed = self.vertex[~is_moved & (self.vertex >= 0)]
        colours, edges = np.concatenate(self.colours), np.concatenate(self.edges)
        colours[fixed] = len(self.colours) + np.arange(len(fixed))
        return Tower(tuple(self.factors), on_points, colours, edges, top, top_action)

    def _objects_moved(self, rows: Array) -> Array:
        counts: Array = (rows != np.arange(self.degree)).sum(axis=1)
        return counts

    def _untried_swaps(self) -> Iterator[Swap]:
        """Involutions among the generators' powers, then among those of short products."""
        by_size = np.argsort(self.sizes, kind="stable")
        live = by_size[self.sizes[by_size] > 0]
        pairs = combinations(live[:_PAIRED_GENERATORS], 2)
        products = (self.rows[second][self.rows[first]] for first, second in pairs)
        for element in chain((self.rows[row] for row in live), products):
            if (swap := Swap.power_of(element)) and swap.key not in self.tried:
                self.tried.add(swap.key)
                yield swap

    def _record_factors(self, family: Family) -> None:
        """In terms of points: a letter has those of its objects."""
        number = self.factors[-1].family + 1 if self.factors else 0
        points = np.flatnonzero(np.isin(self.object_of, family.objects))
        points = points[np.argsort(self.object_of[points])]
        counts = np.bincount(self.object_of[points], minlength=self.degree)
        starts = np.append(0, counts.cumsum())
        for members, star in zip(family.blocks, family.stars):
            letters = tuple(np.sort(slices(points, starts, row)) for row in family.letters[members])
            on_points = tuple(half_of(ray, self.degree, 1) for ray in star)
            self.factors.append(Factor(letters, on_points, number))

    def _replace_objects(self, family: Family, block_of: Array) -> None:
        """The family's orbits and its factors become objects, in the rows and in the graph."""
        letters, blocks, objects = family.letters, family.blocks, family.objects
        leaders, orbit_of = np.unique(family.orbits[objects], return_inverse=True)
        spare = objects[family.orbits[objects] != objects][: len(blocks)]

        each_letter = np.arange(len(letters))[:, None]
        letter_vertices = self._add_parents(each_letter, self.vertex[letters], len(letters))
        block_vertices = self._add_parents(block_of, letter_vertices, len(blocks))
        orbit_vertices = self._add_parents(orbit_of, self.vertex[objects], len(leaders))
        self.vertex[objects] = -1
        self.vertex[leaders], self.vertex[spare] = orbit_vertices, block_vertices
        self.object_of = family.orbits[self.object_of]

        leader_images = family.orbits[self.rows[:, leaders]]
        block_images = block_of[family.moves[:, blocks[:, 0]]]
        self.rows[:, objects] = objects
        self.rows[:, leaders] = leader_images
        self.rows[:, spare] = spare[block_images]

    def _add_parents(self, parents: Array, children: Array, count: int) -> Array:
        """`count` vertices of a new colour, with an edge from each parent index to its child."""
        pairs = np.broadcast_arrays(parents + self.vertices, children)
        self.edges.append(np.stack(pairs, axis=-1).reshape(-1, 2))
        self.colours.append(np.full(count, len(self.colours)))
        self.vertices += count
        return np.arange(self.vertices - count, self.vertices)


def _sort_letters(element: Array, star: Star, targets: list[int]) -> None:
    """Multiply `element` by rays until letter i goes to position i, not to `targets[i]`.

    Every ray moves letter 0, so its target is sent home; if it is home, one that is not is fetched.
    """
    for letter in range(1, len(targets)):
        while targets[letter] != letter:
            other = letter if targets[0] == 0 else targets[0]
            star[other - 1].exchange(element)
            targets[0], targets[other] = targets[other], targets[0]
