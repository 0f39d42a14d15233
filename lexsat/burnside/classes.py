"""The group as classes whose elements all fix equally many solutions.

Let h be a product of elements from above a layer N. It permutes the factors of N in cycles. Under
conjugation by N, the coset hN falls into one class for each way to give every cycle a partition:
the cycle type of the product of the permutations along it (Specht, 1932). The layers below then
divide each class in turn.

An element that commutes with h and exchanges just two of its cycles makes their order immaterial.
Such cycles form a bunch, which gets a multiset of partitions. For symmetric groups, their products
and their wreath products, the classes are then exactly the conjugacy classes.
"""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, partial, reduce
from itertools import accumulate, combinations_with_replacement, pairwise
from typing import NamedTuple, TypeAlias

import numpy as np

from lexsat.arrays import Array, classes, components
from lexsat.burnside.listed import rational_classes
from lexsat.burnside.series import Series
from lexsat.burnside.words import Action, Partition, Word, number_of_partitions, partitions
from lexsat.errors import LimitError
from lexsat.groups.layers import layer_order, letters_of
from lexsat.groups.permutation import inverse, orbit_labels

MAX_CLASSES = 2_000_000
"""The most classes, and the most elements of a top. Either takes seconds and 500 MB to list."""

_LETTERS_PAST_THE_LIMIT = 100
"""So many have far more partitions than that; for thousands, even their number is slow to get."""

_MAX_TOP_POINTS = 100_000_000
"""Bounds the memory of the top's representatives, which are kept as permutations."""

_Choices: TypeAlias = list[tuple[int, Word]]
"""Each with the number of elements that it stands for."""


class Class(NamedTuple):
    """`size` elements, one of which is representative number `top` after the word."""

    size: int
    top: int
    word: Word


@dataclass(frozen=True, eq=False)
class Classes:
    """The identity is the first of the `members`."""

    series: Series
    tops: list[Array]
    members: list[Class]


def classes_of(series: Series, most: int = MAX_CLASSES) -> Classes:
    """Raises LimitError if there are more than `most`, or more elements in the top."""
    if series.top_order > most:
        raise LimitError(
            "Burnside's lemma cannot serve this group: the part of it that is not made of "
            f"symmetric groups has more than the limit of {most} elements"
        )
    if _fewest_classes(series) > most:
        raise _too_many(most)
    degree, layers = series.top.shape[1], _Layers(series)
    tops, members = list[Array](), list[Class]()
    for size, top in rational_classes(series.top, series.top_order):
        if len(tops) * degree > _MAX_TOP_POINTS:
            raise _too_many(len(tops))
        below = layers.below(top, most - len(members))
        if below is None:
            raise _too_many(most)
        members += [Class(size * share, len(tops), word) for share, word in below]
        tops.append(top)
    if sum(member.size for member in members) != series.order:
        raise RuntimeError("the sizes of the classes do not add up to the order of the group")
    return Classes(series, tops, members)


def _too_many(most: int) -> LimitError:
    return LimitError(
        f"Burnside's lemma cannot serve this group: it has more than the limit of {most} classes"
    )


def _fewest_classes(series: Series) -> int:
    """Each layer needs one partition at least, and what is above it can join only so many."""
    one_each, unjoined, above = 1, 1, series.top_order
    for layer in reversed(series.layers):
        types = number_of_partitions(min(letters_of(layer), _LETTERS_PAST_THE_LIMIT))
        one_each, unjoined = one_each * types, max(unjoined, types ** len(layer) // above)
        above *= layer_order(layer)
    return max(one_each, unjoined)


class _Layers:
    """The factors of all layers in one numbering. Elements are known by how they permute those."""

    def __init__(self, series: Series) -> None:
        self._series, self._stars = series, [star for layer in series.layers for star in layer]
        starts = accumulate(map(len, series.layers), initial=0)
        self._factors = [np.arange(start, end) for start, end in pairwise(starts)]
        self._types: dict[int, list[tuple[int, Partition]]] = {}

    def below(self, top: Array, most: int) -> _Choices | None:
        """The classes of a top element's coset, or None if they are too many."""
        commuting = [g for g in self._series.top if np.array_equal(g[top], top[g])]
        element, *others = (self._on_factors(g, len(self._stars)) for g in [top, *commuting])
        return self._divide(len(self._factors) - 1, element, others, most)

    def _on_factors(self, element: Array, lower: int) -> Array:
        """Its action on the `lower` first factors, all of whose letters it must keep in order."""
        images = np.arange(len(self._stars))
        for factor, star in enumerate(self._stars[:lower]):
            images[factor] = self._numbers[tuple(ray.conjugate(element).key for ray in star)]
        return images

    @cached_property
    def _numbers(self) -> dict[tuple[int, ...], int]:
        return {tuple(ray.key for ray in star): f for f, star in enumerate(self._stars)}

    @cached_property
    def _actions(self) -> list[Action | None]:
        """For each layer, how it permutes the factors below it, unless it leaves them alone."""
        actions: list[Action | None] = []
        for layer, factors in zip(self._series.layers, self._factors):
            lift = partial(self._on_factors, lower=int(factors[0]))
            action = Action(layer, self._series.top.shape[1], lift)
            is_idle = (np.array(action.rays) == np.arange(len(self._stars))).all()
            actions.append(None if is_idle else action)
        return actions

    def _divide(self, level: int, h: Array, commuting: list[Array], most: int) -> _Choices | None:
        """The classes into which the layers from `level` down divide the coset of h."""
        if level < 0:
            return [(1, ())] if most else None
        factors, action = self._factors[level], self._actions[level]
        cycle_of = orbit_labels(h[None])
        lengths, letters = np.bincount(cycle_of), letters_of(self._series.layers[level])
        bunches = _bunches(factors, cycle_of, commuting)
        types = number_of_partitions(letters)
        if math.prod(math.comb(types + len(b) - 1, len(b)) for b in bunches) > most:
            return None
        choices = reduce(
            _product, (self._multisets(b, int(lengths[b[0]]), letters) for b in bunches)
        )
        commuting = [g for g in commuting if np.array_equal(g[factors], factors)]
        if action is None:
            lower = self._divide(level - 1, h, commuting, most // len(choices))
            return lower and _product(choices, lower)
        found: _Choices = []
        for size, word in choices:
            own = [(factor - int(factors[0]), partition) for factor, partition in word]
            swaps = [
                _along_cycle(swap, h, int(lengths[factors[factor]]))
                for factor, partition in own
                for swap in _swaps_of_cycles(action, factor, partition)
            ]
            room = most - len(found)
            lower = self._divide(level - 1, action.times(h, own), commuting + swaps, room)
            if lower is None:
                return None
            found += _product([(size, word)], lower)
        return found

    def _multisets(self, bunch: list[int], length: int, letters: int) -> _Choices:
        """For cycles of one length, each named by a factor. All others of its factors are free."""
        if letters not in self._types:
            self._types[letters] = [(_with_type(p), p) for p in partitions(letters, letters)]
        free = math.factorial(letters) ** ((length - 1) * len(bunch))
        if len(bunch) == 1:
            return [(free * size, ((bunch[0], p),)) for size, p in self._types[letters]]
        choices: _Choices = []
        for chosen in combinations_with_replacement(self._types[letters], len(bunch)):
            sizes, types = zip(*chosen)
            orders = math.factorial(len(bunch)) // _repeats(types)
            choices.append((free * orders * math.prod(sizes), tuple(zip(bunch, types))))
        return choices


def _product(first: _Choices, second: _Choices) -> _Choices:
    return [(a * b, left + right) for a, left in first for b, right in second]


def _repeats(items: tuple[object, ...]) -> int:
    """The ways to reorder equal items."""
    return math.prod(map(math.factorial, Counter(items).values()))


def _with_type(partition: Partition) -> int:
    """How many permutations have these cycle lengths."""
    return math.factorial(sum(partition)) // (math.prod(partition) * _repeats(partition))


def _bunches(factors: Array, cycle_of: Array, commuting: list[Array]) -> list[list[int]]:
    """A layer's cycles, each named by its least factor, joined where an element swaps just two."""
    cycles = factors[cycle_of[factors] == factors]
    moved = (cycles[cycle_of[g[cycles]] != cycles] for g in commuting)
    left, right = np.array([two for two in moved if len(two) == 2], int).reshape(-1, 2).T
    return [cycles[b].tolist() for b in classes(components(len(cycle_of), left, right)[cycles])]


def _swaps_of_cycles(action: Action, factor: int, partition: Partition) -> Iterator[Array]:
    """Those that exchange neighbouring cycles of one length, and so commute with the partition."""
    for first, (length, following) in zip(accumulate(partition, initial=0), pairwise(partition)):
        if length == following:
            swaps = (action.swap(factor, i, i + length) for i in range(first, first + length))
            yield reduce(np.take, swaps)


def _along_cycle(element: Array, h: Array, length: int) -> Array:
    """An element of one factor, repeated in each factor of its cycle so as to commute with h."""
    product = element
    for _ in range(length - 1):
        element = h[element[inverse(h)]]
        product = product[element]
    return product
