"""The exact number of assignments to a piece's shown variables that extend to a model."""

import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache, reduce
from operator import or_

from lexsat.burnside.pieces import Piece
from lexsat.cnf.solver import Solver
from lexsat.digits import any_digits
from lexsat.errors import InputError, LimitError

TABLE_VARIABLES = 18
"""A truth table of so many takes microseconds for a clause, and Ganak 7 ms to start."""

_BYTES_PER_MODEL, _MAX_LISTED, _CONFLICTS_PER_MODEL = 12, 4000, 30
"""Listing may find about a model for each clause, which costs less than Ganak's preprocessing. It
is lost on a piece with more; but most elements fix few solutions of tight constraints, or none."""

_one_at_a_time = threading.Lock()
"""pyganak lets go of the GIL, and does not promise that two counters can run side by side."""


def count_models(piece: Piece) -> int:
    """By a truth table if it is small, one by one if they are few, and else by Ganak."""
    if piece.variables <= TABLE_VARIABLES:
        return _by_table(piece)
    most = min(len(piece.packed) // _BYTES_PER_MODEL, _MAX_LISTED)
    models = list_models(piece, most, _CONFLICTS_PER_MODEL * most)
    return _by_ganak(piece) if models is None else len(models)


def list_models(piece: Piece, most: int, conflicts: int) -> list[list[int]] | None:
    """On the shown variables. None if that takes more calls or conflicts than these."""
    models: list[list[int]] = []
    with Solver(piece.clauses()) as solver:
        while len(models) < most and (left := conflicts - solver.conflicts) > 0:
            if not (answer := solver.solve(conflicts=left)):
                return None if answer is None else models
            models.append(solver.model(piece.shown))
            solver.add_all([[-literal for literal in models[-1]]])
    return None


def _by_table(piece: Piece) -> int:
    """Bit a of an integer is for assignment a, whose highest bits are the hidden variables."""
    column = _columns(piece.variables)
    models = column[1] | column[-1]
    for clause in piece.clauses():
        models &= reduce(or_, map(column.__getitem__, clause))
    for hidden in reversed(range(piece.shown, piece.variables)):
        half = 1 << hidden
        models = (models >> half | models) & ((1 << half) - 1)
    return models.bit_count()


@cache
def _columns(variables: int) -> dict[int, int]:
    """For each literal, the assignments in which it holds."""
    if not variables:
        return {}
    half = 1 << variables - 1
    lower = {literal: bits << half | bits for literal, bits in _columns(variables - 1).items()}
    return lower | {-variables: (1 << half) - 1, variables: (1 << half) - 1 << half}


def _by_ganak(piece: Piece) -> int:
    try:
        from pyganak import Counter
    except ImportError:
        raise InputError(
            "Burnside's lemma needs a model counter for these constraints, and pyganak is not "
            "installed; run pip install pyganak, or use the strategy enumerate"
        ) from None
    counter = Counter()
    counter.add_clauses(piece.clauses())
    counter.set_sampling_set(range(1, piece.shown + 1))
    try:
        with _one_at_a_time, any_digits():  # pyganak passes the count as decimal digits
            return int(counter.count())
    except RuntimeError as error:
        if "bad_alloc" in str(error):
            raise LimitError("the model counter is out of memory") from None
        raise


@contextmanager
def silenced() -> Iterator[None]:
    """Whatever its verbosity, Ganak writes to standard output when a formula has no model."""
    if sys.__stdout__ is None:
        yield
        return
    kept, nowhere = os.dup(1), os.open(os.devnull, os.O_WRONLY)
    try:
        os.dup2(nowhere, 1)
        yield
    finally:
        os.dup2(kept, 1)
        os.close(kept)
        os.close(nowhere)
