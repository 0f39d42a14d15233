"""Why the solutions that a search does not report need no reporting. A certificate records it."""

from dataclasses import dataclass

import numpy as np

from lexsat.arrays import Array


@dataclass(frozen=True, eq=False)
class Evidence:
    """Each row of `elements` has the images of the compared points under one group element.

    `clauses` has a consequence of each element's lex-leader constraint, as in DIMACS with point p
    for variable p + 1; a lone 0 stands for the whole constraint. Each row of `repeats` is a
    solution of an orbit that has been reported through another.
    """

    elements: Array
    clauses: Array
    repeats: Array

    @classmethod
    def of_constraints(cls, elements: Array) -> "Evidence":
        return cls(elements, np.zeros(len(elements), np.int32), np.zeros((0, 0), np.int32))

    @classmethod
    def of_repeats(cls, repeats: Array) -> "Evidence":
        return cls(np.zeros((0, 0), np.int32), np.zeros(0, np.int32), repeats)

    def dump(self) -> list[list[object]]:
        """As a checkpoint has it."""
        return [self.elements.tolist(), self.clauses.tolist(), self.repeats.tolist()]

    @classmethod
    def load(cls, dumped: list[list[object]]) -> "Evidence":
        return cls(*(np.array(part, np.int32) for part in dumped))
