"""Whole-array hashing, grouping and connected components.

A hash only ever finds candidates here: what is said to be equal has been compared in full.
"""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]

_NARROW = 4
"""Up to this width a loop over columns beats NumPy's loop over rows."""


def mix(values: Array) -> Array:
    """Scramble integers into 64 bits (SplitMix64), so that a sum of them hashes a multiset."""
    mixed: Array = values.astype(np.uint64) + np.uint64(0x9E3779B97F4A7C15)
    mixed ^= mixed >> np.uint64(30)
    mixed *= np.uint64(0xBF58476D1CE4E5B9)
    mixed ^= mixed >> np.uint64(27)
    mixed *= np.uint64(0x94D049BB133111EB)
    mixed ^= mixed >> np.uint64(31)
    return mixed


def any_in_row(mask: Array) -> Array:
    """As `mask.any(axis=1)`."""
    if mask.shape[1] > _NARROW:
        return np.asarray(mask.any(axis=1))
    found = np.zeros(len(mask), bool)
    for column in mask.T:
        found |= column
    return found


def sorted_rows(rows: Array) -> Array:
    """As `np.sort(rows, axis=1)`."""
    if not 1 < rows.shape[1] <= _NARROW:
        return np.sort(rows, axis=1)
    columns = list(rows.T)
    for end in range(len(columns) - 1, 0, -1):
        for i in range(end):
            pair = columns[i : i + 2]
            columns[i : i + 2] = np.minimum(*pair), np.maximum(*pair)
    return np.column_stack(columns)


def first_equal(rows: Array) -> Array:
    """For each row of integers, the number of the first row that equals it.

    Sorting by a hash puts equal rows side by side. Neighbours with one hash are compared, and if
    any differ, the rows themselves are sorted.
    """
    weights = mix(np.arange(rows.shape[1]))
    hashes = np.einsum("ij,j->i", rows, weights, dtype=np.uint64, casting="unsafe")
    ordered = np.sort(hashes)
    if not len(tied := np.flatnonzero(ordered[1:] == ordered[:-1])):
        return np.arange(len(rows))
    order = np.argsort(hashes)
    if not np.array_equal(rows.take(order[tied], axis=0), rows.take(order[tied + 1], axis=0)):
        order = np.lexsort(rows.T)
        tied = np.flatnonzero((rows[order[1:]] == rows[order[:-1]]).all(axis=1))
    is_first = np.ones(len(rows), bool)
    is_first[tied + 1] = False
    least_of_run = np.minimum.reduceat(order, np.flatnonzero(is_first))
    numbers = np.empty_like(order)
    numbers[order] = least_of_run[is_first.cumsum() - 1]
    return numbers


def distinct_rows(rows: Array) -> Array:
    """The rows without repeats, in their first order."""
    if len(rows) < 2:
        return rows
    is_first = first_equal(rows) == np.arange(len(rows))
    return rows if is_first.all() else rows.compress(is_first, axis=0)


def keeps_sets(permutation: Array, rows: Array) -> bool:
    """Whether a permutation of the entries maps distinct sorted rows onto themselves, as sets."""
    moved = permutation != np.arange(len(permutation))
    before = rows.compress(any_in_row(moved[rows]), axis=0)
    after = sorted_rows(permutation.astype(rows.dtype)[before])
    matches = first_equal(np.vstack([before, after]))
    return bool((matches < len(before)).all())


def components(size: int, left: Array, right: Array) -> Array:
    """For each vertex, the least vertex that the edges `left[i]`--`right[i]` connect it to.

    Each round hooks the greater root of every edge under the lesser, and then jumps pointers until
    all trees are flat, as in Shiloach and Vishkin (1982).
    """
    label = np.arange(size)
    while True:
        left, right = label[left], label[right]
        apart = left != right
        if not apart.any():
            return label
        left, right = left[apart], right[apart]
        np.minimum.at(label, np.maximum(left, right), np.minimum(left, right))
        while not np.array_equal(jumped := label[label], label):
            label = jumped


def joined_orbits(orbits: Array, permutation: Array) -> Array:
    """The orbits after one more generator. Each point is labelled with the least of its orbit."""
    joined: Array = components(len(orbits), orbits, orbits[permutation])[orbits]
    return joined


def classes(labels: Array) -> list[Array]:
    """The positions that share each label, by increasing label."""
    if not len(labels):
        return []
    short = labels.dtype.kind == "i" and labels.min() >= 0 and labels.max() < 1 << 16
    order = np.argsort(labels.astype(np.uint16) if short else labels, kind="stable")  # by radix
    return np.split(order, np.flatnonzero(np.diff(labels[order])) + 1)
