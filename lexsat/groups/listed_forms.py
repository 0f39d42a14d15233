"""Canonical forms under a group that is small enough to list.

The hash of an image is the sum of a mark for each of its points, so all images are hashed without
being built. The canonical image has the least hash, and among several such it is the least. That
depends on the orbit alone, so colliding hashes cost time and never make a key wrong.
"""

import numpy as np

from lexsat.arrays import Array, mix
from lexsat.groups.forms import Forms, digests
from lexsat.groups.permutation import inverse


class ListedForms(Forms):
    """`elements` has a row for each element of the group, the identity first."""

    def __init__(self, elements: Array) -> None:
        self._elements = elements
        self._marks = np.ascontiguousarray(mix(elements).T)

    def keys(self, solutions: Array) -> list[bytes]:
        _, images = self._canonical(solutions)
        return digests(images)

    def stabilisers(self, solutions: Array) -> list[int]:
        hashes = self._hashes(solutions)
        rows, tied = np.nonzero(hashes[:, 1:] == hashes[:, :1])
        images = self._images(tied + 1, solutions[rows])
        fixes = (images == np.sort(solutions[rows])).all(axis=1)
        counts: list[int] = (1 + np.bincount(rows[fixes], minlength=len(solutions))).tolist()
        return counts

    def frame(self, solution: Array) -> Array:
        numbers, _ = self._canonical(solution[None])
        return inverse(self._elements[numbers[0]])

    def _hashes(self, solutions: Array) -> Array:
        """Of each solution's image under each element. The loop is over the shorter side."""
        hashes = np.zeros((len(solutions), len(self._elements)), np.uint64)
        if len(solutions) < solutions.shape[1]:
            for row, solution in zip(hashes, solutions):
                row += self._marks[solution].sum(axis=0)
        else:
            for column in solutions.T:
                hashes += self._marks[column]
        return hashes

    def _images(self, numbers: Array, solutions: Array) -> Array:
        return np.sort(self._elements[numbers[:, None], solutions], axis=1)

    def _canonical(self, solutions: Array) -> tuple[Array, Array]:
        """For each solution, the number of an element that gives its canonical image, and that."""
        hashes = self._hashes(solutions)
        rows, tied = np.nonzero(hashes == hashes.min(axis=1, keepdims=True))
        images = self._images(tied, solutions[rows])
        best = np.searchsorted(rows, np.arange(len(solutions)))
        has_collision = len(rows) > len(best) and not np.array_equal(images, images[best[rows]])
        if has_collision:
            best = np.lexsort([*images.T, rows])[best]
        return tied[best], images[best]
