"""Global constraints and functions. Each gives an expression, so each can be negated or nested."""

import math
from collections.abc import Iterable, Sequence
from itertools import combinations, product, repeat
from operator import attrgetter
from typing import Any

import numpy as np

from lexsat.errors import InputError
from lexsat.model.enums import EnumVar
from lexsat.model.expressions import (
    Expr,
    Operand,
    all_of,
    any_of,
    as_condition,
    as_expr,
    as_integer,
    condition,
    constant,
    flatten,
    linear,
    needs_of,
    node,
    operands_of,
    within,
)
from lexsat.model.sets import SetExpr

_MAX_EXPANSION = 5_000_000
"""The most rows that `...` may add to a table. Beyond it, each row is a conjunction instead."""


def total(*terms: Any) -> Expr:
    """The sum of expressions, in linear time. A condition counts as 0 or 1."""
    return linear((1, term) for term in flatten(terms))


def count_of(items: Iterable[Any], value: Any) -> Expr:
    """How many of `items` equal `value`."""
    return total(item == value for item in flatten([items]))


def minimum(*terms: Any) -> Expr:
    """The least of some expressions."""
    args = _operands("min", terms)
    return node("min", args, None, min(a.lo for a in args), min(a.hi for a in args))


def maximum(*terms: Any) -> Expr:
    """The greatest of some expressions."""
    args = _operands("max", terms)
    return node("max", args, None, max(a.lo for a in args), max(a.hi for a in args))


def _operands(op: str, terms: Iterable[Any]) -> tuple[Expr, ...]:
    exprs = [as_expr(term) for term in flatten(terms)]
    if not exprs:
        raise InputError(f"{op}imum needs at least one expression")
    return tuple(dict.fromkeys(arg for e in exprs for arg in operands_of(op, e)))


def element(array: Any, *index: Operand) -> Expr:
    """`array[index]`, counted from 0. Out of range, a comparison with the result is false."""
    options = np.asarray(array, object)
    if options.ndim != len(index) or not options.size:
        raise InputError(
            f"an array of shape {options.shape} has no element at {len(index)} indices"
        )
    position, needs = constant(0), []
    for part, size in zip(map(as_expr, index), options.shape):
        position = position * size + part
        needs.append(within(part, 0, size - 1))
    args = options.ravel().tolist()
    if not all(map(isinstance, args, repeat(Expr))):
        args = list(map(as_expr, args))
    if any(map(attrgetter("needs"), args)):
        needs += [(position == i).implies(need) for i, arg in enumerate(args) for need in arg.needs]
    lo, hi = min(map(attrgetter("lo"), args)), max(map(attrgetter("hi"), args))
    return node("element", (position, *args), None, lo, hi, [n for n in needs if n.lo < 1])


def if_else(test: Operand, then: Operand, otherwise: Operand) -> Expr:
    """`then` where the condition `test` holds, else `otherwise`."""
    return element([otherwise, then], as_condition(test))


def all_different(*items: Any) -> Expr:
    """The condition that no two of the items are equal."""
    listed = list(flatten(items, keep=(set, frozenset)))
    if any(isinstance(item, SetExpr) for item in listed):
        return all_of(first != second for first, second in combinations(listed, 2))
    listed = list(flatten(listed))
    labelled = next((item for item in listed if isinstance(item, EnumVar)), None)
    args = tuple(map(as_expr if labelled is None else labelled.encode, listed))
    return condition("distinct", args) if len(args) > 1 else all_of(needs_of(args))


def table(items: Iterable[Any], rows: Iterable[Sequence[Any]]) -> Expr:
    """The condition that the items take the values of one of the rows. `...` is any value."""
    listed = list(flatten([items]))
    args = tuple(item.code if isinstance(item, EnumVar) else as_expr(item) for item in listed)
    patterns: list[list[Sequence[int]]] = []
    for row in rows:
        if len(row) != len(listed):
            raise InputError(f"the row {row!r} has {len(row)} values for {len(listed)} items")
        patterns.append(choices := [])
        for item, arg, value in zip(listed, args, row):
            if value is ...:
                choices.append(getattr(arg, "domain", range(arg.lo, arg.hi + 1)))
            else:
                code = item.encode(value).lo if isinstance(item, EnumVar) else as_integer(value)
                choices.append([code] if arg.lo <= code <= arg.hi else [])
    if sum(math.prod(map(len, choices)) for choices in patterns) > len(patterns) + _MAX_EXPANSION:
        matches = (
            all_of(arg == values[0] for arg, values in zip(args, choices) if len(values) == 1)
            for choices in patterns
            if all(choices)
        )
        return all_of(needs_of(args), any_of(matches))
    tuples = {row for choices in patterns if all(choices) for row in product(*choices)}
    if not tuples or not args:
        return constant(bool(tuples))
    return condition("table", args, tuple(sorted(tuples)))


def lex_less(first: Iterable[Any], second: Iterable[Any]) -> Expr:
    """The condition `first < second`, as Python compares lists of any lengths."""
    return _lex(first, second, strict=True)


def lex_less_equal(first: Iterable[Any], second: Iterable[Any]) -> Expr:
    """The condition `first <= second`, as Python compares lists of any lengths."""
    return _lex(first, second, strict=False)


def _lex(first: Iterable[Any], second: Iterable[Any], strict: bool) -> Expr:
    left, right = ([as_expr(item) for item in flatten([side])] for side in (first, second))
    common = min(len(left), len(right))
    on_tie = len(left) < len(right) if strict else len(left) <= len(right)
    compared = condition("lex", (*left[:common], *right[:common]), on_tie) if common else on_tie
    return all_of(needs_of(left[common:] + right[common:]), compared)
