"""Constraints that add up: sums, counts, packing and scheduling."""

import re
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import combinations

from lexsat.errors import InputError
from lexsat.languages.translation.operations import distinct_values, values_among, values_of
from lexsat.languages.xcsp3.document import check_terms
from lexsat.languages.xcsp3.operators import member, related
from lexsat.languages.xcsp3.parts import Condition, Parts, paired
from lexsat.model.constraints import count_of, total
from lexsat.model.expressions import Expr, any_of, needs_of, within


def weighted(parts: Parts, tag: str = "coeffs") -> list[Expr]:
    """The list, each term times its factor if there are any."""
    terms = parts.terms("list")
    return [w * t for t, w in paired(terms, parts.values(tag))] if parts.has(tag) else terms


def _check_values(items: Sequence[Expr]) -> None:
    check_terms(max((len(values_of(item)) for item in items), default=0) * len(items))


def number_of_values(items: Sequence[Expr], without: Sequence[int] = ()) -> Expr:
    _check_values(items)
    return distinct_values(items, set(without))


def sum_(parts: Parts) -> Iterator[Expr]:
    yield parts.holds(total(weighted(parts)))


def knapsack(parts: Parts) -> Iterator[Expr]:
    for tag, holds in zip(("weights", "profits"), parts.conditions()):
        yield holds(total(weighted(parts, tag)))


def count(parts: Parts) -> Iterator[Expr]:
    items = parts.terms("list")
    values = parts.values("values", items)
    check_terms(len(items) * len(values))
    yield from needs_of(items)
    yield parts.holds(total(member(item, values) for item in items))


def n_values(parts: Parts) -> Iterator[Expr]:
    items = parts.terms("list")
    yield from needs_of(items)
    yield parts.holds(number_of_values(items, parts.integers("except", items)))


def cardinality(parts: Parts) -> Iterator[Expr]:
    items, values = parts.terms("list"), parts.values("values")
    check_terms(len(items) * len(values))
    yield from needs_of(items)
    for value, times in paired(values, parts.items("occurs")):
        yield member(count_of(items, value), [times])
    if parts.flag("values", "closed"):
        yield from (member(item, values) for item in items)


def no_overlap(parts: Parts) -> Iterator[Expr]:
    if "(" in (parts.text("origins")[:1], parts.text("lengths")[:1]):
        origins, lengths = parts.rows("origins"), parts.rows("lengths")
    else:
        origins, lengths = ([[x] for x in parts.terms(tag)] for tag in ("origins", "lengths"))
    boxes = [paired(*box) for box in paired(origins, lengths)]
    if boxes and [length.op == "const" for _, length in boxes[0]] == [True, False]:
        boxes = [box[::-1] for box in boxes]  # the order of axes that stored checkpoints have
    check_terms(len(boxes) * sum(map(len, boxes)))
    ignoring = parts.element.get("zeroIgnored") != "false"
    for first, second in combinations(boxes, 2):
        apart = [(x + m <= y) | (y + n <= x) for (x, m), (y, n) in zip(first, second)]
        yield any_of(apart, [length == 0 for _, length in first + second if ignoring])


def cumulative(parts: Parts) -> Iterator[Expr]:
    """The load rises only when a task starts: look at those moments, or at all if they are few."""
    if not re.match(r"\(?\s*l[et]\s*,", parts.text("condition")):
        raise InputError("is not supported with a condition other than le or lt")
    tasks = paired(parts.terms("origins"), parts.values("lengths"), parts.values("heights"))
    if not tasks or any(height.lo < 0 for _, _, height in tasks):
        raise InputError("is not supported without tasks, or with heights that can be negative")
    starts, ends = [task[0] for task in tasks], [start + length for start, length, _ in tasks]
    if parts.has("ends"):
        yield from (end == given for end, given in paired(ends, parts.terms("ends")))
    times = range(min(start.lo for start in starts), max(start.hi for start in starts) + 1)
    moments = times if len(times) <= len(tasks) + 1 else starts
    check_terms(len(moments) * len(tasks))
    [holds] = parts.conditions()
    for now in moments:
        yield holds(total(h * ((s <= now) & (e > now)) for (s, _, h), e in zip(tasks, ends)))


def bin_packing(parts: Parts) -> Iterator[Expr]:
    """One condition is on the bins in use. A list has an entry for each bin, from bin 0."""
    bins = parts.terms("list")
    items = paired(bins, parts.values("sizes"))

    def load(number: int) -> Expr:
        return total(size * (chosen == number) for chosen, size in items)

    if parts.has("condition"):
        _check_values(bins)
        for number in values_among(bins):
            yield any_of([chosen == number for chosen in bins]).implies(parts.holds(load(number)))
        return
    conditions: list[Condition] = parts.conditions("conditions")
    for tag, relation in (("limits", "le"), ("loads", "eq")):
        for bound in parts.values(tag):
            conditions.append(partial(related, relation=relation, operand=[bound]))
    check_terms(len(conditions) * len(bins))
    yield from (within(chosen, 0, len(conditions) - 1) for chosen in bins)
    yield from (holds(load(number)) for number, holds in enumerate(conditions))
