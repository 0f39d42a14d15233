"""CPMpy's operators and globals as lexsat expressions, by CPMpy's name for each.

A rule takes translated arguments, and may assume that they are all defined.
"""

import math
import operator
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations, pairwise, permutations
from typing import Any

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
    MAX_MAGNITUDE,
    Expr,
    all_of,
    any_of,
    condition,
    constant,
    flatten,
    linear,
    within,
)

_MAX_PAIRED = 40
_MAX_SHORT_CYCLES = 20_000


def truth(expr: Expr) -> Expr:
    return expr if expr.boolean else expr != 0


def _integers(constants: Any) -> list[int]:
    return [item.lo for item in flatten([constants])]


def _values(items: Sequence[Expr]) -> list[int]:
    return sorted({v for e in items for v in getattr(e, "domain", range(e.lo, e.hi + 1))})


def _equal(left: Expr, right: Expr) -> Expr:
    """An element is compared index by index, which lets a symmetry permute the array."""
    for lookup, value in ((left, right), (right, left)):
        if lookup.op == "element" and any(option.op != "const" for option in lookup.args[1:]):
            index, *options = lookup.args
            return all_of((index == i).implies(option == value) for i, option in enumerate(options))
    return left == right


def _signed(negative: Expr, magnitude: Expr) -> Expr:
    if negative.op == "const":
        return -magnitude if negative.lo else magnitude
    return if_else(negative, -magnitude, magnitude)


def _power(base: Expr, exponent: Expr) -> Expr:
    """Past the limit on magnitudes, only the parity of an exponent can matter."""
    most = 2 * (MAX_MAGNITUDE.bit_length() // 2 + 1)
    return base ** min(exponent.lo, most + exponent.lo % 2)


def _all_equal(*items: Expr) -> Expr:
    """Not a chain of equations, which would hide that the items are interchangeable."""
    if len(items) > _MAX_PAIRED:
        return minimum(items) == maximum(items)
    return all_of(first == second for first, second in combinations(items, 2))


def _all_different_except(items: list[Expr], free: Any) -> Expr:
    excepted = _integers(free)
    return all_of(
        any_of(a != b, a.is_in(excepted) & b.is_in(excepted)) for a, b in combinations(items, 2)
    )


def _distinct_values(items: Sequence[Expr], without: int | None = None) -> Expr:
    return total(any_of([e == v for e in items]) for v in _values(items) if v != without)


def _inverse(forward: list[Expr], backward: list[Expr]) -> Expr:
    return all_of(
        (within(e, 0, len(forward) - 1) for e in forward + backward),
        ((f == j) == (b == i) for i, f in enumerate(forward) for j, b in enumerate(backward)),
    )


def _permutation(successors: Sequence[Expr]) -> Expr:
    last = len(successors) - 1
    return all_of(all_different(successors), (within(e, 0, last) for e in successors))


def _walk(successors: Sequence[Expr], start: Expr) -> Iterator[Expr]:
    """The nodes that follow `start`, as far as the last of a full circuit."""
    for _ in successors[1:]:
        start = element(successors, start)
        yield start


def _circuit(*successors: Expr) -> Expr:
    """A permutation with several cycles has one on at most half of the nodes.

    Ruling those out one by one treats all nodes alike. If they are too many, follow node 0.
    """
    size = len(successors)
    lengths = range(1, size // 2 + 1)
    if sum(math.perm(size, length) // length for length in lengths) > _MAX_SHORT_CYCLES:
        return all_of(_permutation(successors), (e != 0 for e in _walk(successors, constant(0))))
    absent = [[successor != node for node in range(size)] for successor in successors]
    clauses = (
        any_of([absent[u][v] for u, v in pairwise([first, *rest, first])])
        for length in lengths
        for first in range(size)
        for rest in permutations(range(first + 1, size), length - 1)
    )
    return all_of(_permutation(successors), clauses)


def _subcircuit(*successors: Expr) -> Expr:
    """Each node is a loop, or follows the first node that is not."""
    loops = [successor == node for node, successor in enumerate(successors)]
    start = minimum(if_else(loop, len(loops) - 1, node) for node, loop in enumerate(loops))
    visits = [start, *_walk(successors, start)]
    reached = (any_of(loop, (e == node for e in visits)) for node, loop in enumerate(loops))
    return all_of(_permutation(successors), reached)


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
    "==": _equal,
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
    "div": lambda x, y: _signed((x < 0) != (y < 0), abs(x) // abs(y)),
    "mod": lambda x, y: _signed(x < 0, abs(x) % abs(y)),
    "pow": _power,
    "abs": abs,
    "min": minimum,
    "max": maximum,
    "element": element,
    "nd_element": element,
    "IfThenElseNum": lambda test, then, other: if_else(truth(test), then, other),
    "count": count_of,
    "among": lambda items, values: total(item.is_in(_integers(values)) for item in items),
    "nvalue": lambda *items: _distinct_values(items),
    "nvalue_except": lambda items, value: _distinct_values(items, value.lo),
    "indomain": lambda item, values: item.is_in(_integers(values)),
    "NotInDomain": lambda item, values: all_of(item != value for value in values),
    "alldifferent": all_different,
    "alldifferent_except_0": _all_different_except,
    "alldifferent_except_n": _all_different_except,
    "allequal": _all_equal,
    "inverse": _inverse,
    "circuit": _circuit,
    "subcircuit": _subcircuit,
    "lex_less": lex_less,
    "lex_lesseq": lex_less_equal,
    "no_overlap_optional": _no_overlap_optional,
}
