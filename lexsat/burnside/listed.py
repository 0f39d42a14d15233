"""The classes of a group that is small enough to go through.

An element is a number, whose digits choose a coset at each level of a stabiliser chain, and is
known by its images of the base. So all elements are conjugated at once, on a few columns.

Generators of one cyclic group fix the same solutions, and their classes are joined: what is left
are the rational classes. The rotations of a necklace give one for each divisor of its length.
"""

import math
from collections.abc import Iterator

import numpy as np

from lexsat.arrays import Array, components
from lexsat.groups.chain import Chain
from lexsat.groups.permutation import inverse


def rational_classes(generators: Array, order: int) -> Iterator[tuple[int, Array]]:
    """The size and one element of each, the identity first."""
    elements = _Elements(Chain(generators, order))
    label = np.arange(order)
    for generator in generators:
        images = inverse(generator)[elements.images(generator[elements.base])]
        label = components(order, label, label[elements.numbers(images)])[label]
    sizes = np.bincount(label)
    for number in np.flatnonzero(sizes).tolist():
        if sizes[number]:
            element = elements[number]
            powers = elements.numbers(_coprime_powers(element, elements.base))
            joined = list(set(label[powers].tolist()))
            yield int(sizes[joined].sum()), element
            sizes[joined] = 0


class _Elements:
    def __init__(self, chain: Chain) -> None:
        self._levels, self._degree = chain.levels, chain.degree
        self._inverses = [inverse(level.transversal) for level in chain.levels]
        self.base = np.array([level.base for level in chain.levels], np.int32)

    def __getitem__(self, number: int) -> Array:
        element = np.arange(self._degree, dtype=np.int32)
        for level in reversed(self._levels):
            number, digit = divmod(number, len(level.orbit))
            element = level.transversal[digit][element]
        return element

    def images(self, points: Array) -> Array:
        """A row for each element."""
        rows = points[None]
        for level in reversed(self._levels):
            rows = level.transversal[:, rows].reshape(-1, len(points))
        return rows

    def numbers(self, images: Array) -> Array:
        """The element that has each row as its images of the base."""
        numbers = np.zeros(len(images), np.int64)
        for level, inverses in zip(self._levels, self._inverses):
            digits = level.position[images[:, 0]]
            numbers = numbers * len(level.orbit) + digits
            images = inverses[digits[:, None], images[:, 1:]]
        return numbers


def _coprime_powers(element: Array, base: Array) -> Array:
    """The images of the base under each power that generates the same cyclic group."""
    powers = [element[base]]
    while not np.array_equal(powers[-1], base):
        powers.append(element[powers[-1]])
    return np.array([row for k, row in enumerate(powers, 1) if math.gcd(k, len(powers)) == 1])
