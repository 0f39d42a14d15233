"""The clauses that further refinement can learn from.

A literal with a colour of its own never moves. A clause with only one other literal has already
told that literal's colour all it knows, and in a large formula most clauses are such.
"""

from dataclasses import dataclass

import numpy as np

from lexsat.arrays import Array
from lexsat.detection.budget import Budget
from lexsat.detection.refinement.clauses import Clauses
from lexsat.detection.refinement.refine import cell_sizes

_MIN_SIZE = 300_000
"""On fewer literals, choosing the clauses costs about what it saves."""


@dataclass(frozen=True, eq=False)
class MovableClauses:
    """Refines on `inner`, whose point p is `places[p]` of `whole`, and tests on `whole`."""

    inner: Clauses
    whole: Clauses
    places: Array

    @classmethod
    def on(cls, whole: Clauses, colours: Array, budget: Budget) -> "MovableClauses":
        if whole.size < _MIN_SIZE or (movable := cell_sizes(colours) > 1).all():
            return cls(whole, whole, np.arange(whole.degree))
        budget.spend(whole.size + 4 * whole.degree)
        blocks, used = [], movable[::2] | movable[1::2]
        for block in whole.blocks:
            movable_literals = np.einsum("ij->i", movable[block], dtype=np.int32)  # a quick row sum
            blocks.append(block.compress(movable_literals > 1, axis=0))
            used[blocks[-1] >> 1] = True
        inner = Clauses.on_variables([block for block in blocks if len(block)], whole.names, used)
        return cls(inner, whole, np.flatnonzero(used.repeat(2)))

    @property
    def degree(self) -> int:
        return self.inner.degree

    @property
    def size(self) -> int:
        return self.inner.size

    def recolour(self, colours: Array) -> Array:
        return self.inner.recolour(colours)

    def recolour_near(
        self, changed: Array, colours: Array, budget: Budget
    ) -> tuple[Array, Array] | None:
        return self.inner.recolour_near(changed, colours, budget)

    def twins(self, point: int) -> list[int]:
        return self.inner.twins(point)

    def lifted(self, permutation: Array) -> Array:
        lifted = np.arange(self.whole.degree, dtype=np.int32)
        lifted[self.places] = self.places[permutation]
        return lifted

    @property
    def test_work(self) -> int:
        return self.whole.test_work

    def has_symmetry(self, permutation: Array) -> bool:
        return self.whole.has_symmetry(self.lifted(permutation))
