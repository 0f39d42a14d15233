"""A group as layers of symmetric groups, and a top that has to be listed.

A layer is a product of equal symmetric factors. Whatever lies above it permutes those factors and
keeps the letters of each in order, so each element is a product of one element from the top and one
from each layer. The rows and columns of a square matrix are a layer, with transposition above it.

The layers come from `tower`; from `transpositions`, whose guesses are checked here by Coxeter's
relations; and from generators whose conjugates commute, such as switching a graph at a vertex.
Those need not be independent. The series is then of a larger group that maps onto the given one,
which gives every element equally often and so has the same mean.
"""

import math
from dataclasses import dataclass
from itertools import combinations, groupby, islice, pairwise
from typing import TypeAlias

import numpy as np

from lexsat.arrays import Array
from lexsat.symmetry.groups.group import Group
from lexsat.symmetry.groups.letters import conjugates
from lexsat.symmetry.groups.permutation import Swap
from lexsat.symmetry.groups.transpositions import Star, families_of_stars

Layer: TypeAlias = tuple[Star, ...]

_SMALL_ORDER = 2000
"""Up to this order, listing a group is quicker than looking for layers in it."""

_MAX_GUESSES = 8
"""How many families, or generators, are tried for one layer: more delay every refusal."""

_MAX_LETTERS = 64
"""A layer with more letters in a factor, or more switches, has too many classes to be of use."""


@dataclass(frozen=True, eq=False)
class Series:
    """`layers` starts with the lowest, which is normal in the whole group."""

    layers: tuple[Layer, ...]
    top: Array
    top_order: int

    @property
    def order(self) -> int:
        return self.top_order * math.prod(map(layer_order, self.layers))


def letters_of(layer: Layer) -> int:
    return len(layer[0]) + 1


def layer_order(layer: Layer) -> int:
    order: int = math.factorial(letters_of(layer)) ** len(layer)
    return order


def series_of(group: Group) -> Series:
    if group.order <= _SMALL_ORDER:
        return Series((), group.generators, group.order)
    families = groupby(group.factors, lambda factor: factor.family)
    layers = [tuple(factor.star for factor in family) for _, family in families]
    top, order = group.tower.rest, group.rest_order
    while order > _SMALL_ORDER and (found := _symmetric_layer(top)):
        layers.append(found[0])
        top, order = found[1], order // layer_order(found[0])
    if order > _SMALL_ORDER and (switches := _switches(top, order)):
        above = series_of(switches[1])
        return Series((*layers, switches[0], *above.layers), above.top, above.top_order)
    return Series(tuple(layers), top, order)


def _symmetric_layer(generators: Array) -> tuple[Layer, Array] | None:
    """A normal product of symmetric groups, and generators of what keeps its letters in order."""
    degree = generators.shape[1]
    for family in islice(families_of_stars(generators, generators[:0]), _MAX_GUESSES):
        layer = tuple(family)
        if 3 <= letters_of(layer) <= _MAX_LETTERS and _is_product(layer, degree):
            rest = _in_order(generators, layer)
            if rest is not None:
                return layer, Group.generated_by(rest, degree).generators
    return None


def _is_product(layer: Layer, degree: int) -> bool:
    """Whether the stars generate symmetric groups of one size, which commute with each other.

    By Coxeter's relations each generates an image of one. That has no kernel if the transpositions
    are distinct, and as such groups have no centre, their product is direct.
    """
    neighbours = [
        (factor, place, swap)
        for factor, star in enumerate(layer)
        for place, swap in enumerate([star[0], *(b.conjugate(a) for a, b in pairwise(star))])
    ]
    if len(set(map(len, layer))) > 1 or len({s.key for *_, s in neighbours}) < len(neighbours):
        return False
    dense = [(factor, place, swap.dense(degree)) for factor, place, swap in neighbours]
    for (f, i, first), (g, j, second) in combinations(dense, 2):
        expected = second[first[second]] if (f, i + 1) == (g, j) else second
        if not np.array_equal(first[second[first]], expected):
            return False
    return True


def _in_order(generators: Array, layer: Layer) -> Array | None:
    """Each generator times the element of the layer that puts the letters back in order."""
    swaps = {
        (factor, frozenset((i, j))): star[j - 1].conjugate(star[i - 1]) if i else star[j - 1]
        for factor, star in enumerate(layer)
        for i, j in combinations(range(len(star) + 1), 2)
    }
    named = {swap.key: name for name, swap in swaps.items()}
    rest = generators.copy()
    for element in rest:
        for factor, star in enumerate(layer):
            keys = [ray.conjugate(element).key for ray in star]
            if not all(key in named for key in keys):
                return None
            pairs = [named[key][1] for key in keys]
            centre = pairs[0] & pairs[1]
            images = [min(centre), *(min(pair - centre) for pair in pairs)]
            for letter in range(len(images)):
                if (other := images.index(letter)) != letter:
                    swaps[factor, frozenset((letter, other))].exchange(element)
                    images[letter], images[other] = letter, images[letter]
    return rest


def _switches(generators: Array, order: int) -> tuple[Layer, Group] | None:
    """The conjugates of a generator if they commute, and the smaller group of the others."""
    degree, swaps = generators.shape[1], list(map(Swap.of, generators))
    tried: set[int] = set()
    for seed in islice((swap for swap in swaps if swap and swap.key not in tried), _MAX_GUESSES):
        members = [seed, *conjugates(seed, generators, _MAX_LETTERS)]
        keys = {member.key for member in members}
        tried |= keys
        if len(members) <= _MAX_LETTERS and all(seed.conjugate(m).key == seed.key for m in members):
            is_other = [swap is None or swap.key not in keys for swap in swaps]
            others = Group.generated_by(generators[is_other], degree)
            if others.order < order:
                return tuple((member,) for member in members), others
    return None
