"""Whole-array hashing, grouping and connected components."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]


def mix(values: Array) -> Array:
    """Scramble integers into 64 bits (SplitMix64), so that a sum of them hashes a multiset."""
    mixed: Array = values.astype(np.uint64) + np.uint64(0x9E3779B97F4A7C15)
    mixed ^= mixed >> np.uint64(30)
    mixed *= np.uint64(0xBF58476D1CE4E5B9)
    mixed ^= mixed >> np.uint64(27)
    mixed *= np.uint64(0x94D049BB133111EB)
    mixed ^= mixed >> np.uint64(31)
    return mixed


def distinct_rows(rows: Array) -> Array:
    """The rows without repeats, in their first order."""
    if len(rows) < 2:
        return rows
    hashes = rows.astype(np.uint64) @ mix(np.arange(rows.shape[1]))
    order = np.argsort(hashes, kind="stable")
    tied = np.flatnonzero(hashes[order[1:]] == hashes[order[:-1]])
    repeated = tied[(rows[order[tied]] == rows[order[tied + 1]]).all(axis=1)]
    return np.delete(rows, order[repeated + 1], axis=0)


def components(size: int, left: Array, right: Array) -> Array:
    """For each vertex, the least vertex that the edges `left[i]`--`right[i]` connect it to."""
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


def classes(labels: Array) -> list[Array]:
    """The positions that share each label, by increasing label."""
    if not len(labels):
        return []
    order = np.argsort(labels, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(labels[order])) + 1)
