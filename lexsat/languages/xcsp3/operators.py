"""The operators of expressions and conditions.

Where a term is undefined, as on division by zero, the nearest condition around it is false.
"""

import math
import operator
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import TypeAlias

from lexsat.errors import InputError
from lexsat.languages.translation.operations import (
    all_equal,
    equal,
    power,
    quotient,
    remainder,
    truth,
)
from lexsat.model.constraints import all_different, if_else, maximum, minimum, total
from lexsat.model.expressions import Expr, all_of, any_of, condition, needs_of

Item: TypeAlias = Expr | range
"""An entry of a list: a constant, a variable, an expression or an interval."""


def member(term: Expr, items: Sequence[Item]) -> Expr:
    spans = [(term >= i.start) & (term < i.stop) for i in items if isinstance(i, range)]
    values = [item for item in items if isinstance(item, Expr)]
    if all(value.op == "const" for value in values):
        return any_of(term.is_in(value.lo for value in values), spans)
    return any_of([equal(term, value) for value in values], spans)


def _power(base: Expr, exponent: Expr) -> Expr:
    if exponent.op != "const" or exponent.lo < 0:
        raise InputError("is not supported with an exponent that is negative or not a constant")
    return power(base, exponent)


_MANY = math.inf
_ARITHMETIC: dict[str, tuple[int, float, Callable[..., Expr]]] = {
    "neg": (1, 1, operator.neg),
    "abs": (1, 1, abs),
    "sqr": (1, 1, lambda x: x**2),
    "add": (1, _MANY, total),
    "sub": (2, 2, operator.sub),
    "mul": (1, _MANY, lambda first, *rest: math.prod(rest, start=first)),
    "div": (2, 2, quotient),
    "mod": (2, 2, remainder),
    "pow": (2, 2, _power),
    "min": (1, _MANY, minimum),
    "max": (1, _MANY, maximum),
    "dist": (2, 2, lambda x, y: abs(x - y)),
    "if": (3, 3, lambda test, then, other: if_else(truth(test), then, other)),
}
_RELATIONS: dict[str, tuple[int, float, Callable[..., Expr]]] = {
    "lt": (2, 2, operator.lt),
    "le": (2, 2, operator.le),
    "ge": (2, 2, operator.ge),
    "gt": (2, 2, operator.gt),
    "ne": (2, _MANY, lambda *x: x[0] != x[1] if len(x) == 2 else all_different(x)),
    "eq": (2, _MANY, lambda *x: equal(*x) if len(x) == 2 else all_equal(*x)),
}
_LOGIC: dict[str, tuple[int, float, Callable[..., Expr]]] = {
    "not": (1, 1, operator.invert),
    "and": (1, _MANY, all_of),
    "or": (1, _MANY, any_of),
    "xor": (1, _MANY, lambda *parts: condition("xor", parts)),
    "iff": (2, _MANY, lambda *parts: all_of(a == b for a, b in pairwise(parts))),
    "imp": (2, 2, Expr.implies),
}
_OPERATORS = _ARITHMETIC | _RELATIONS | _LOGIC
"""The least and the greatest number of arguments of each, and its meaning."""


def applied(name: str, args: Sequence[Expr]) -> Expr:
    if name not in _OPERATORS:
        raise InputError(f"is not supported with the operator {name[:40]}")
    least, most, build = _OPERATORS[name]
    if not least <= len(args) <= most:
        raise InputError(f"gives {name} {len(args)} arguments")
    if name in _LOGIC:
        return build(*map(truth, args))
    if name in _RELATIONS and (needs := needs_of(args)):
        return all_of(needs, build(*args))
    return build(*args)


def related(term: Expr, relation: str, operand: Sequence[Item]) -> Expr:
    """A comparison with one term, or `in` or `notin` with any items."""
    terms = [item for item in operand if isinstance(item, Expr)]
    if relation in ("in", "notin"):
        found = member(term, operand)
        return all_of(needs_of([term, *terms]), found if relation == "in" else ~found)
    if relation not in _RELATIONS:
        raise InputError(f"has {relation[:40]!r} for one of {', '.join(_RELATIONS)}, in, notin")
    if not len(terms) == len(operand) == 1:
        raise InputError(f"needs one value after {relation}, not a set or an interval")
    return applied(relation, [term, *terms])
