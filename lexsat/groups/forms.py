"""Canonical forms: which orbit a solution is in, and how large its stabiliser is."""

from abc import ABC, abstractmethod
from hashlib import blake2b

import numpy as np

from lexsat.arrays import Array
from lexsat.groups.permutation import inverse


class Forms(ABC):
    """Solutions come as a matrix with one in each row. `canonical` picks the route."""

    BATCH = 500
    """The stabilisers of up to so many solutions reuse the work of the call for their keys."""

    @abstractmethod
    def keys(self, solutions: Array) -> list[bytes]:
        """Equal exactly for solutions of one orbit, up to the collisions of a 128-bit hash."""

    @abstractmethod
    def stabilisers(self, solutions: Array) -> list[int]:
        """How many elements fix each solution."""

    @abstractmethod
    def frame(self, solution: Array) -> Array:
        """The points in the order that the solution's canonical form gives them."""

    def transporter(self, source: Array, target: Array) -> Array:
        """An element that maps one solution to another of its orbit."""
        element: Array = self.frame(target)[inverse(self.frame(source))]
        return element


def digests(rows: Array) -> list[bytes]:
    rows = np.ascontiguousarray(rows)
    return [blake2b(row.tobytes(), digest_size=16).digest() for row in rows]
