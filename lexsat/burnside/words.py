"""Elements of a series as short words, and what they do to any set that the group acts on."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from typing import TypeAlias

from lexsat.arrays import Array
from lexsat.groups.factor import Star

Partition: TypeAlias = tuple[int, ...]
"""The lengths of cycles, which take the letters of a factor in order."""

Word: TypeAlias = tuple[tuple[int, Partition], ...]
"""Factors, from the highest layer down, each with the permutation of its letters."""


def partitions(letters: int, longest: int) -> Iterator[Partition]:
    """Those with no part above `longest`, that of the identity first."""
    yield (1,) * letters
    for first in range(2, min(letters, longest) + 1):
        for rest in partitions(letters - first, first):
            yield first, *rest


@cache
def number_of_partitions(letters: int) -> int:
    ways = [1] + [0] * letters
    for part in range(1, letters + 1):
        for total in range(part, letters + 1):
            ways[total] += ways[total - part]
    return ways[letters]


class Action:
    """The factors on a set, to which `lift` carries a permutation of the `degree` points."""

    def __init__(self, stars: Sequence[Star], degree: int, lift: Callable[[Array], Array]) -> None:
        self.rays = [[lift(ray.dense(degree)) for ray in star] for star in stars]
        self._cycles: dict[tuple[int, int, int], Array] = {}

    def times(self, element: Array, word: Iterable[tuple[int, Partition]]) -> Array:
        """The element after the word."""
        for factor, partition in word:
            first = 0
            for length in partition:
                if length == 1:
                    break
                element = element.take(self._cycle(factor, first, length))
                first += length
        return element

    def swap(self, factor: int, i: int, j: int) -> Array:
        """The transposition of letters i < j."""
        rays = self.rays[factor]
        return rays[i - 1][rays[j - 1][rays[i - 1]]] if i else rays[j - 1]

    def _cycle(self, factor: int, first: int, length: int) -> Array:
        if (key := (factor, first, length)) not in self._cycles:
            last = self.swap(factor, first + length - 2, first + length - 1)
            self._cycles[key] = self._cycle(factor, first, length - 1)[last] if length > 2 else last
        return self._cycles[key]
