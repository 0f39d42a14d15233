"""Constraints that compare the items of lists, or connect them by position."""

from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise

import numpy as np

from lexsat.errors import InputError
from lexsat.languages.translation import operations
from lexsat.languages.translation.tables import table_of
from lexsat.languages.xcsp3.document import check_terms
from lexsat.languages.xcsp3.operators import applied, member
from lexsat.languages.xcsp3.parts import Parts, constants, paired
from lexsat.model import constraints
from lexsat.model.expressions import Expr, all_of, any_of, constant, needs_of


def _lines(parts: Parts) -> list[Sequence[Sequence[Expr]]]:
    """The lists; or the rows, and then the columns, of a matrix."""
    rows = parts.rows("matrix") if parts.has("matrix") else parts.lists()
    columns = paired(*rows)
    return [rows, columns] if parts.has("matrix") else [rows]


def all_different(parts: Parts) -> Iterator[Expr]:
    if len(parts.texts("list")) > 1:
        yield from _all_different_lists(parts)
        return
    for line in (line for lines in _lines(parts) for line in lines):
        if free := parts.integers("except", line):
            check_terms(len(line) ** 2)
            yield all_of(needs_of(line), operations.all_different_except(line, free))
        else:
            yield constraints.all_different(line)


def _all_different_lists(parts: Parts) -> Iterator[Expr]:
    [lists] = _lines(parts)
    check_terms(len(lists) ** 2 * len(lists[0]))
    free = [constants(row) for row in parts.rows("except")] if parts.has("except") else []
    paired(*lists[:1], *free)
    for first, second in combinations(lists, 2):
        excepted = table_of(first, np.array(free)) if free else False
        yield any_of([a != b for a, b in zip(first, second)], excepted)
    yield from (need for line in lists for need in needs_of(line))


def all_equal(parts: Parts) -> Iterator[Expr]:
    items = parts.terms("list")
    yield from needs_of(items)
    if free := parts.integers("except", items):
        check_terms(len(items) ** 2 * len(free))
        excepted = [(item, any_of([item == value for value in free])) for item in items]
        yield from (any_of(p, a == b, q) for (a, p), (b, q) in combinations(excepted, 2))
    else:
        yield operations.all_equal(*items)


def _order(parts: Parts) -> str:
    if (relation := parts.text("operator")) not in ("lt", "le", "ge", "gt"):
        raise InputError(f"has the operator {relation[:40]!r}, and takes lt, le, ge or gt")
    return relation


def ordered(parts: Parts) -> Iterator[Expr]:
    items, relation = parts.terms("list"), _order(parts)
    gaps = parts.terms("lengths") if parts.has("lengths") else [0] * (len(items) - 1)
    if items and len(gaps) != len(items) - 1:
        raise InputError(f"has {len(gaps)} lengths between {len(items)} items")
    for (item, following), gap in zip(pairwise(items), gaps):
        yield applied(relation, [item + gap, following])


def lex(parts: Parts) -> Iterator[Expr]:
    relation = _order(parts)
    less = constraints.lex_less if relation in ("lt", "gt") else constraints.lex_less_equal
    for lines in _lines(parts):
        yield from (less(*pair) for pair in pairwise(lines[:: 1 if relation[0] == "l" else -1]))


def precedence(parts: Parts) -> Iterator[Expr]:
    items = parts.terms("list")
    check_terms(max((len(operations.values_of(item)) for item in items), default=0))
    values = parts.integers("values") if parts.has("values") else operations.values_among(items)
    if len(set(values)) < len(values) or not values:
        raise InputError("needs values that all differ")
    check_terms(len(items) ** 2 * (len(values) - 1) // 2)
    yield from needs_of(items)
    for earlier, later in pairwise(values):
        seen = [item == earlier for item in items]
        yield from ((item == later).implies(any_of(seen[:i])) for i, item in enumerate(items))
    if parts.flag("values", "covered"):
        yield constraints.count_of(items, values[-1]) > 0


def minimum(parts: Parts) -> Iterator[Expr]:
    yield parts.holds(applied("min", parts.terms("list")))


def maximum(parts: Parts) -> Iterator[Expr]:
    yield parts.holds(applied("max", parts.terms("list")))


def element(parts: Parts) -> Iterator[Expr]:
    options = parts.rows("matrix") if parts.has("matrix") else parts.terms("list")
    if not parts.has("index"):
        yield member(parts.term("value"), parts.terms("list"))
        return
    lookup = constraints.element(options, *parts.terms("index"))
    yield (
        applied("eq", [lookup, parts.term("value")]) if parts.has("value") else parts.holds(lookup)
    )


def channel(parts: Parts) -> Iterator[Expr]:
    lists = parts.lists()
    forward, backward = lists[0], lists[-1]
    if parts.has("value"):
        place = parts.term("value")
        yield from ((item == 1) == (place == i) for i, item in enumerate(forward))
        yield from (place >= 0, place < len(forward))
        return
    if len(forward) > len(backward):
        raise InputError("has a first list that is longer than its second")
    check_terms(len(forward) * len(backward))
    if len(lists) == 2 and len(forward) == len(backward):
        yield operations.inverse(forward, backward)
        return
    for i, item in enumerate(forward):
        lookup = constraints.element(backward, item)
        yield applied("eq", [lookup, constant(i)])


def circuit(parts: Parts) -> Iterator[Expr]:
    """One cycle, on any of the nodes; the others are loops."""
    successors = parts.terms("list")
    check_terms(len(successors) ** 2)
    loopless = all(node not in operations.values_of(x) for node, x in enumerate(successors))
    yield (operations.circuit if loopless else operations.subcircuit)(*successors)
    length = constraints.total(x != node for node, x in enumerate(successors))
    yield length > 1
    if parts.has("size"):
        yield length == parts.term("size")
