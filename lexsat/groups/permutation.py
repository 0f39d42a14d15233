"""Single permutations: dense arrays in general, and sparse pairs for involutions."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lexsat.arrays import Array, components


def distinct(values: Array) -> Array:
    """As `np.unique`, which is slower on tiny and on huge arrays, and imports `numpy.ma`."""
    values = np.sort(values)
    first = np.ones(len(values), bool)
    first[1:] = values[1:] != values[:-1]
    return values[first]


def slices(values: Array, starts: Array, chosen: Array) -> Array:
    """`values[starts[i]:starts[i + 1]]` for each chosen i, end to end."""
    ends = starts[chosen + 1]
    lengths = ends - starts[chosen]
    offsets = (ends - lengths.cumsum()).repeat(lengths)
    joined: Array = values.take(offsets + np.arange(len(offsets)))
    return joined


def support(permutation: Array) -> Array:
    return np.flatnonzero(permutation != np.arange(len(permutation)))


def moved_by(generators: Array) -> Array:
    """For each point, whether any of the rows moves it."""
    is_moved: Array = (generators != np.arange(generators.shape[1])).any(axis=0)
    return is_moved


def inverse(permutations: Array) -> Array:
    """The inverse of a permutation, or of each row of a matrix."""
    result = np.empty_like(permutations)
    np.put_along_axis(result, permutations, np.arange(permutations.shape[-1]), axis=-1)
    return result


def orbit_labels(generators: Array) -> Array:
    """For each point, the least point of its orbit."""
    rows, moved = np.nonzero(generators != np.arange(generators.shape[1]))
    return components(generators.shape[1], moved, generators[rows, moved])


def short_orbit(start: Array, images: Callable[[Array], Array], most: int) -> list[Array] | None:
    """All that can be reached from `start` through rows of `images`; None if more than `most`."""
    orbit, seen = [start], {start.tobytes()}
    for known in orbit:
        for image in images(known):
            if (key := image.tobytes()) not in seen:
                seen.add(key)
                orbit.append(image)
        if len(orbit) > most:
            return None
    return orbit


def packed_pairs(left: Array, right: Array) -> Array:
    """The unordered pairs along the last axis, each as one number, in increasing order."""
    low, high = np.minimum(left, right), np.maximum(left, right)
    return np.sort(low.astype(np.int64) << 32 | high)


def cycles(permutation: Array) -> list[list[int]]:
    """The cycles that move something, each from its least point."""
    moved = support(permutation)
    images = dict(zip(moved.tolist(), permutation[moved].tolist()))
    found = []
    for start in list(images):
        if start in images:
            cycle = [start]
            while (image := images.pop(cycle[-1])) != start:
                cycle.append(image)
            found.append(cycle)
    return found


@dataclass(frozen=True, eq=False)
class Swap:
    """The involution that exchanges `left[i]` with `right[i]`."""

    left: Array
    right: Array

    @classmethod
    def of(cls, permutation: Array) -> "Swap | None":
        """The permutation itself, if it has order two."""
        points = np.arange(len(permutation))
        left = np.flatnonzero(permutation > points)
        is_swap = len(left) and np.array_equal(permutation[permutation], points)
        return cls(left, permutation[left]) if is_swap else None

    @classmethod
    def power_of(cls, permutation: Array) -> "Swap | None":
        """The power of order two, if the permutation's order is even."""
        if swap := cls.of(permutation):
            return swap
        lengths = distinct(np.bincount(orbit_labels(permutation[None])))
        exponent, odd = divmod(math.lcm(*lengths[lengths > 0].tolist()), 2)
        if odd:
            return None
        power = np.arange(len(permutation))
        for bit in f"{exponent:b}":  # square and multiply
            power = permutation[power[power]] if bit == "1" else power[power]
        return cls.of(power)

    @property
    def moved(self) -> Array:
        return np.concatenate([self.left, self.right])

    @property
    def images(self) -> Array:
        return np.concatenate([self.right, self.left])

    @cached_property
    def key(self) -> int:
        """Equal exactly for equal involutions, however their pairs are listed."""
        return int.from_bytes(packed_pairs(self.left, self.right).tobytes())

    def __call__(self, points: Array) -> Array:
        order = np.argsort(moved := self.moved)
        index = order[np.searchsorted(moved, points, sorter=order).clip(max=len(moved) - 1)]
        return np.where(moved[index] == points, self.images[index], points)

    def exchange(self, entries: Array) -> None:
        """Exchange entries of an array in place."""
        entries[self.left], entries[self.right] = entries[self.right], entries[self.left]

    def dense(self, degree: int) -> Array:
        permutation = np.arange(degree, dtype=np.int32)
        self.exchange(permutation)
        return permutation

    def conjugate(self, by: "Array | Swap") -> "Swap":
        if isinstance(by, Swap):
            images = by(self.moved)
            return Swap(images[: len(self.left)], images[len(self.left) :])
        return Swap(by[self.left], by[self.right])
