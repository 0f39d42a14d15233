"""Symmetries that are learned from repeated orbits, for their lex-leader constraints.

Two solutions of one orbit give a group element between them, whose constraint removes the larger.
The constraint of any element keeps the least solution of every orbit, so no orbit is lost, and
when the search ends the learned ones are a complete break. It is the counterexample loop that
Itzhakov and Codish use for graphs, with canonical forms to find the counterexamples.

Solutions come as indicators here: a Boolean for each point. The element g removes x if `x[g]`
comes before x, which means that it is true where the two first differ.

Against canonical forms alone, learning made `--method generators` twice as fast on matrices:5,5
and five times on latin:6.
"""

import numpy as np

from lexsat.arrays import Array
from lexsat.breaking.order import Order

WORD = 64
"""So many solutions are compared with their images at once, one in each bit of a word."""

_MAX_SHRINKING_STEPS = 60
"""Each step tries every swap. It costs time once, and makes the element's clauses shorter."""


class LearnedSymmetries:
    """The rows of `elements`. `swaps` holds small involutions, with which new ones are shrunk."""

    def __init__(self, order: Order, swaps: Array, known: Array | None = None) -> None:
        self.order, self._swaps, self._compared = order, swaps, order.compared
        self._swapped = np.ascontiguousarray(swaps[:, self._compared], np.intp)
        self.elements = swaps[:0] if known is None else known
        self._images = self.elements[:, self._compared].T.astype(np.intp)  # a column for each

    def __len__(self) -> int:
        return len(self.elements)

    def extend(self, elements: Array) -> None:
        self.elements = np.vstack([self.elements, elements.astype(self.elements.dtype)])
        self._images = np.hstack([self._images, elements[:, self._compared].T])

    def removing(self, chosen: Array) -> Array:
        """For each solution, the number of the first element that removes it, or -1."""
        numbers = np.full(len(chosen), -1)
        if not self._images.size:
            return numbers
        for start in range(0, len(chosen), WORD):
            batch = chosen[start : start + WORD]
            verdicts = self._verdicts(_as_words(batch))
            useful = np.flatnonzero(verdicts)
            if len(useful):
                as_bytes = verdicts[useful, None].view(np.uint8)
                removes = np.unpackbits(as_bytes, axis=1)[:, : len(batch)]
                firsts = useful[removes.argmax(axis=0)]
                numbers[start : start + WORD] = np.where(removes.any(axis=0), firsts, -1)
        return numbers

    def _verdicts(self, words: Array) -> Array:
        """For each element, a word with the bits of the solutions that it removes."""
        images = words.take(self._images)
        differs = images ^ words[self._compared, None]
        has_differed = np.bitwise_or.accumulate(differs, axis=0)
        differs[1:] &= ~has_differed[:-1]  # only the first difference counts
        verdicts: Array = np.bitwise_or.reduce(differs & images, axis=0)
        return verdicts

    def removes(self, number: int, chosen: Array) -> Array:
        """Whether one element removes each solution."""
        _, gains = _first_gain(chosen[:, self._compared], chosen[:, self._images[:, number]])
        return gains

    def reason(self, number: int, chosen: Array) -> tuple[Array, Array]:
        """Points that are true and points that are false in a solution, such that the element
        removes every solution that agrees on them.

        Up to the first difference, the image must stay at least as great: a true point needs its
        true image, and a false one need only stay false.
        """
        points, images = self._compared, self._images[:, number]
        last = int((chosen[points] != chosen[images]).argmax())
        points, images = points[: last + 1], images[: last + 1]
        is_true, is_moved = chosen[points], points != images
        cells = self.order.space.cell_of[points]

        # Past a cell's true point the others are false anyway, so that point can speak for them.
        true_before = np.cumsum(is_true) - is_true
        starts_cell = np.diff(cells, prepend=-1) != 0
        true_before_cell = np.maximum.accumulate(np.where(starts_cell, true_before, 0))
        is_past = true_before > true_before_cell
        speaks_for_others = is_true & np.isin(cells, cells[is_moved & is_past])

        needed = ~is_past & (is_moved | speaks_for_others)
        return images[needed & chosen[images]], points[needed & ~is_true]

    def learn(self, chosen: Array, element: Array) -> int:
        """Keep an element that removes this solution, and give its number.

        It is first multiplied by swaps for as long as that makes it win earlier or move less.
        """
        element = element.astype(np.int32)
        cost = self._costs(chosen, element, self._compared[None])[0]
        for _ in range(_MAX_SHRINKING_STEPS if len(self._swaps) else 0):
            costs = self._costs(chosen, element, self._swapped)
            if costs.min() >= cost:
                break
            element, cost = element[self._swaps[costs.argmin()]], costs.min()
        self.extend(element[None])
        return len(self) - 1

    def _costs(self, chosen: Array, element: Array, points: Array) -> Array:
        """For the element after each row of `points`: the place where the product wins, plus the
        share of the points that it moves. Infinite if it does not remove the solution."""
        first, gains = _first_gain(chosen[self._compared], chosen[element].take(points))
        moved = np.count_nonzero(element.take(points[gains]) != self._compared, axis=1)
        costs = np.full(len(points), np.inf)
        costs[gains] = first[gains] + moved / len(self._compared)
        return costs


def _as_words(batch: Array) -> Array:
    """For each point, a word of 1, 2, 4 or 8 bytes with a bit for each solution."""
    needed = (len(batch) + 7) // 8
    width = 1 << (needed - 1).bit_length()
    packed = np.zeros((batch.shape[1], width), np.uint8)
    packed[:, :needed] = np.packbits(batch.T, axis=1)
    return packed.view(f"u{width}")[:, 0]


def _first_gain(before: Array, after: Array) -> tuple[Array, Array]:
    """Where each row of `after` first differs from `before`, and whether it is true there."""
    differences = before != after
    first, rows = differences.argmax(axis=1), np.arange(len(after))
    return first, differences[rows, first] & after[rows, first]
