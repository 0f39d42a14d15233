"""Tables from arrays of rows, in whole-array NumPy: a benchmark's tables are long."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from lexsat.arrays import Array
from lexsat.model.evaluate import Evaluator, Scopes
from lexsat.model.expressions import Expr, Var, all_of, any_of, condition, constant

_MAX_FILTER_ARITY = 8
"""Constraints on more variables are slow to collect, and seldom lie within one table."""


def table_of(items: Sequence[Expr], rows: Array) -> Expr:
    """The condition that the items equal a row. A `*` in a row is any value."""
    if rows.dtype.kind not in "iub":
        return _starred(items, rows.tolist())
    in_bounds = (rows >= [e.lo for e in items]) & (rows <= [e.hi for e in items])
    rows = rows[in_bounds.all(axis=1)]
    if not rows.size:
        return constant(len(rows) > 0)
    return condition("table", tuple(items), _sorted(rows.astype(np.int64).tobytes(), len(items)))


@lru_cache(maxsize=1)  # constraints that share a table come one after another
def _sorted(rows: bytes, width: int) -> tuple[tuple[int, ...], ...]:
    matrix = np.frombuffer(rows, np.int64).reshape(-1, width)
    return tuple(sorted(set(map(tuple, matrix.tolist()))))


def _starred(items: Sequence[Expr], rows: list[list[Any]]) -> Expr:
    return any_of(all_of(e == int(v) for e, v in zip(items, row) if v != "*") for row in rows)


def required_tables(tables: list[tuple[list[Expr], Array]], others: list[Expr]) -> Iterator[Expr]:
    """Tables that must hold, less the rows that break another constraint on their variables.

    The solutions stay the same, and tables that a symmetry exchanges lose matching rows.
    """
    scopes = Scopes(_MAX_FILTER_ARITY)
    watching: dict[Expr, list[Expr]] = {}
    for other in others if tables else []:
        if scope := scopes[other]:
            watching.setdefault(scope[0], []).append(other)
    for items, rows in tables:
        variables = {item: None for item in items if isinstance(item, Var)}
        if len(variables) == len(items) and rows.dtype.kind == "i":
            nearby = (other for item in items for other in watching.get(item, ()))
            inside = [other for other in nearby if variables.keys() >= {*(scopes[other] or ())}]
            if inside:
                rows = rows[Evaluator(inside, list(variables))(rows).all(axis=1)]
        yield table_of(items, rows)
