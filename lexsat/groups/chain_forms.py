"""Canonical forms under any group, by a search down its stabiliser chain.

This is Linton's smallest image, pruned by an invariant as Jefferson, Jonauskyte, Pfeiffer and
Waldecker do. At each level, every image so far is extended by the whole transversal. An image's
score adds up a weight for each point's orbit under the next stabiliser, so deeper levels cannot
change it, and only the best scores need go on. Equal images are merged and counted; the count at
the end is the order of the solution's stabiliser.
"""

import numpy as np

from lexsat.arrays import Array, mix
from lexsat.errors import LimitError
from lexsat.groups.chain import Chain
from lexsat.groups.forms import Forms, digests
from lexsat.groups.permutation import inverse, orbit_labels
from lexsat.groups.space import Space

_MAX_CANDIDATE_POINTS = 100_000_000
"""Bounds the memory of the images that tie at one level. Past it the search is refused."""


class ChainForms(Forms):
    def __init__(self, chain: Chain, space: Space) -> None:
        self._chain, self._space = chain, space
        self._weights = []
        for index, level in enumerate(chain.levels):
            deeper = [g for below in chain.levels[index + 1 : index + 2] for g in below.generators]
            orbits = orbit_labels(np.array(deeper, np.int32).reshape(-1, chain.degree))
            # Small enough that floating-point sums of them are exact.
            weights = (mix(orbits) >> np.uint64(40)).astype(np.float64)
            self._weights.append(weights[inverse(level.transversal)].T)

    def keys(self, solutions: Array) -> list[bytes]:
        images = [self._space.indicator(solution)[self.frame(solution)] for solution in solutions]
        return digests(np.array(images))

    def stabilisers(self, solutions: Array) -> list[int]:
        return [self._search(solution)[1] for solution in solutions]

    def frame(self, solution: Array) -> Array:
        return self._search(solution)[0]

    def _search(self, solution: Array) -> tuple[Array, int]:
        """The frame, and the number of elements that give the same image."""
        chosen = self._space.indicator(solution)
        frames, counts = np.arange(len(chosen), dtype=np.int32)[None], np.ones(1, object)
        for level, weights in zip(self._chain.levels, self._weights):
            scores = chosen[frames] @ weights
            rows, steps = np.nonzero(scores == scores.max())
            if len(rows) * len(chosen) > _MAX_CANDIDATE_POINTS:
                raise LimitError(
                    "this group is too large to search without a graph that carries it; "
                    "try --symmetry detected"
                )
            frames = frames[rows[:, None], level.transversal[steps]]
            firsts, counts = _merged(chosen[frames], counts[rows])
            frames = frames[firsts]
        return frames[0], int(counts[0])


def _merged(images: Array, counts: Array) -> tuple[Array, Array]:
    """The first row of each distinct image, in increasing order of images, and its total count."""
    packed = np.ascontiguousarray(np.packbits(images, axis=1))
    as_scalars = packed.view(f"V{packed.shape[1]}").ravel()
    _, firsts, which = np.unique(as_scalars, return_index=True, return_inverse=True)
    totals = np.zeros(len(firsts), object)
    np.add.at(totals, which, counts)
    return firsts, totals
