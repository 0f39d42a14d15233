"""CPMpy's operators and globals as lexsat expressions, by CPMpy's name for each.

A rule takes translated arguments, and may assume that they are all defined.
"""

import operator
from collections.abc import Callable
from itertools import combinations
from typing import Any

from lexsat.languages.translation.operations import (
    all_different_except,
    all_equal,
    circuit,
    distinct_values,
    equal,
    inverse,
    power,
    quotient,
    remainder,
    subcircuit,
    truth,
)
from lexsat.model.constraints import (
    all_different,
    count_of,
    element,
    if_else,
    lex_less,
    lex_less_equal,
    maximum,
    minimum,
    total,
)
from lexsat.model.expressions import (
    Expr,
    all_of,
    any_of,
    condition,
    constant,
    flatten,
    linear,
)


def _integers(constants: Any) -> list[int]:
    return [item.lo for item in flatten([constants])]


def _all_different_except(items: list[Expr], free: Any) -> Expr:
    return all_different_except(items, _integers(free))


def _no_overlap_optional(starts: list[Expr], lengths: list[Expr], *rest: list[Expr]) -> Expr:
    """CPMpy's decomposition lets a length be negative, which its definition does not."""
    *given_ends, present = rest
    ends = [start + length for start, length in zip(starts, lengths)]
    tasks = list(zip(starts, lengths, ends, map(truth, present)))
    return all_of(
        (here.implies(length >= 0) for _, length, _, here in tasks),
        (t[3].implies(t[2] == end) for given in given_ends for t, end in zip(tasks, given)),
        (
            any_of(~p, ~q, d == 0, c == 0, e <= t, f <= s)
            for (s, d, e, p), (t, c, f, q) in combinations(tasks, 2)
        ),
    )


def cardinality(items: list[Expr], values: list[Expr], counts: list[Expr], closed: bool) -> Expr:
    listed = [item.is_in(_integers(values)) for item in items] if closed else []
    return all_of(listed, (count_of(items, value) == n for value, n in zip(values, counts)))


RULES: dict[str, Callable[..., Expr]] = {
    "==": equal,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "boolval": truth,
    "and": lambda *parts: all_of(map(truth, parts)),
    "or": lambda *parts: any_of(map(truth, parts)),
    "not": lambda part: ~truth(part),
    "->": lambda test, then: truth(test).implies(truth(then)),
    "xor": lambda *parts: condition("xor", tuple(map(truth, parts))) if parts else constant(0),
    "ite": lambda test, then, other: truth(test).implies(truth(then)) & (test | truth(other)),
    "sum": total,
    "wsum": lambda weights, terms: linear(zip(_integers(weights), terms)),
    "sub": operator.sub,
    "-": operator.neg,
    "mul": operator.mul,
    "div": quotient,
    "mod": remainder,
    "pow": power,
    "abs": abs,
    "min": minimum,
    "max": maximum,
    "element": element,
    "nd_element": element,
    "IfThenElseNum": lambda test, then, other: if_else(truth(test), then, other),
    "count": count_of,
    "among": lambda items, values: total(item.is_in(_integers(values)) for item in items),
    "nvalue": lambda *items: distinct_values(items),
    "nvalue_except": lambda items, value: distinct_values(items, [value.lo]),
    "indomain": lambda item, values: item.is_in(_integers(values)),
    "NotInDomain": lambda item, values: all_of(item != value for value in values),
    "alldifferent": all_different,
    "alldifferent_except_0": _all_different_except,
    "alldifferent_except_n": _all_different_except,
    "allequal": all_equal,
    "inverse": inverse,
    "circuit": circuit,
    "subcircuit": subcircuit,
    "lex_less": lex_less,
    "lex_lesseq": lex_less_equal,
    "no_overlap_optional": _no_overlap_optional,
}
