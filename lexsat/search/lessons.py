"""Group elements whose lex-leader constraints are learned from repeated orbits.

A solver is given a lesson only once it finds a model that the lesson removes, so that thousands
of lessons do not slow down a cube that needs fifty.
"""

import numpy as np

from lexsat.arrays import Array
from lexsat.symmetry.breaking.order import Order

_MAX_SHRINKING_STEPS = 60


class Lessons:
    """A lesson is a permutation g. It removes the solution x if `x[g]` comes before x.

    `swaps` holds small involutions, with which a new lesson is made to move few points.
    """

    def __init__(self, order: Order, swaps: Array, known: Array | None = None) -> None:
        self.order, self._swaps = order, swaps
        self._significant = order.points[~order.ends_cell[order.points]]
        self._swapped = np.ascontiguousarray(swaps[:, self._significant], np.intp)
        self.elements = swaps[:0] if known is None else known
        self._images = self.elements[:, self._significant].T.astype(np.intp)

    def __len__(self) -> int:
        return len(self.elements)

    def extend(self, elements: Array) -> None:
        self.elements = np.vstack([self.elements, elements.astype(self.elements.dtype)])
        self._images = np.hstack([self._images, elements[:, self._significant].T])

    def removing(self, chosen: Array) -> Array:
        """For each indicator row, the number of the first lesson that removes it, or -1."""
        found = np.full(len(chosen), -1)
        for start in range(0, len(chosen) if self._images.size else 0, 64):
            # One bit for each solution, so that a word compares up to 64 of them at once.
            batch = chosen[start : start + 64]
            width = 1 << max(0, (len(batch) - 1).bit_length() - 3)
            packed = np.zeros((chosen.shape[1], width), np.uint8)
            packed[:, : (len(batch) + 7) // 8] = np.packbits(batch.T, axis=1)
            words = packed.view(f"u{width}")[:, 0]
            images = words.take(self._images)
            differences = images ^ words[self._significant, None]
            first = np.bitwise_or.accumulate(differences, axis=0)
            first[1:] = differences[1:] & ~first[:-1]
            verdicts = np.bitwise_or.reduce(first & images, axis=0)
            if len(hits := np.flatnonzero(verdicts)):
                bits = np.unpackbits(verdicts[hits, None].view(np.uint8), axis=1)[:, : len(batch)]
                found[start : start + 64] = np.where(
                    bits.any(axis=0), hits[bits.argmax(axis=0)], -1
                )
        return found

    def removes(self, number: int, chosen: Array) -> Array:
        """Whether one lesson removes each indicator row."""
        return _first_gain(chosen[:, self._significant], chosen[:, self._images[:, number]])[1]

    def reason(self, number: int, chosen: Array) -> tuple[Array, Array]:
        """Why a lesson removes a solution: it removes all that choose the first of these points
        and none of the second."""
        points, images = self._significant, self._images[:, number]
        last = int((chosen[points] != chosen[images]).argmax())
        points, images = points[: last + 1], images[: last + 1]
        # Past a cell's chosen point, both sides are known to be false.
        taken = np.cumsum(chosen[points]) - chosen[points]
        cells = self.order.space.cell_of[points]
        before = np.maximum.accumulate(np.where(np.diff(cells, prepend=-1) != 0, taken, 0))
        moved, past = points != images, taken > before
        needed = ~past & (moved | (chosen[points] & np.isin(cells, cells[moved & past])))
        return images[needed & chosen[images]], points[needed & ~chosen[points]]

    def learn(self, chosen: Array, element: Array) -> int:
        """Keep an element that removes this solution, after shrinking it; gives its number."""
        element = element.astype(np.int32)
        cost = self._costs(chosen, element, self._significant[None])[0]
        for _ in range(_MAX_SHRINKING_STEPS if len(self._swaps) else 0):
            costs = self._costs(chosen, element, self._swapped)
            if costs.min() >= cost:
                break
            element, cost = element[self._swaps[costs.argmin()]], costs.min()
        self.extend(element[None])
        return len(self) - 1

    def _costs(self, chosen: Array, element: Array, points: Array) -> Array:
        """How late and on how many points the element acts after each row of `points`.

        Infinite where the product does not remove the solution.
        """
        first, gains = _first_gain(chosen[self._significant], chosen[element].take(points))
        moved = np.count_nonzero(element.take(points[gains]) != self._significant, axis=1)
        costs = np.full(len(points), np.inf)
        costs[gains] = first[gains] + moved / len(self._significant)
        return costs


def _first_gain(before: Array, after: Array) -> tuple[Array, Array]:
    """Where each row of `after` first differs from `before`, and whether it is true there."""
    differences = before != after
    first, rows = differences.argmax(axis=1), np.arange(len(after))
    return first, differences[rows, first] & after[rows, first]
