"""A solver's answers, read as solutions and checked against the source."""

import numpy as np

from lexsat.arrays import Array
from lexsat.encoders.encoding import Checker
from lexsat.errors import LexsatError


def read_solutions(literals: Array, cells: int, truth: Array) -> Array:
    """The chosen points of each row of truth values."""
    chosen = truth.take(np.abs(literals) - 1, axis=1) == (literals > 0)
    row_starts = len(literals) * np.arange(len(truth))[:, None]
    points: Array = np.flatnonzero(chosen).reshape(len(truth), cells)
    points -= row_starts
    return points


def check(checker: Checker, truth: Array) -> None:
    """Nothing is counted or given out until the source itself has accepted it."""
    if not checker.satisfied_by(truth).all():
        raise LexsatError("internal error: the solver's answer fails the check; please report it")
