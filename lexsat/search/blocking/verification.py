"""Orbits by the plainest route, to judge what a method leaves.

Nothing here uses the group's order, structure or canonical forms: every solution is listed, and
two are joined whenever a generator maps one to the other.
"""

import numpy as np

from lexsat.arrays import Array, components
from lexsat.errors import LexsatError, SymmetryError


def partition(solutions: Array, generators: Array) -> dict[bytes, int]:
    """A label for the orbit of each solution, by its bytes. `solutions` must be all there are."""
    number = {solution.tobytes(): index for index, solution in enumerate(solutions)}
    targets = []
    for generator in generators:
        images = np.sort(generator[solutions], axis=1).astype(solutions.dtype)
        targets += [number.get(image.tobytes(), -1) for image in images]
    if -1 in targets:
        raise SymmetryError("a generator maps a solution to something that is not a solution")
    sources = np.tile(np.arange(len(solutions)), len(generators))
    labels = components(len(solutions), sources, np.array(targets, np.int64))
    return dict(zip(number, labels.tolist()))


def orbits_hit(survivors: Array, labels: dict[bytes, int]) -> int:
    try:
        return len({labels[survivor.tobytes()] for survivor in survivors})
    except KeyError:
        raise LexsatError(
            "internal error: a survivor is not a solution; please report it"
        ) from None
