"""Fold a long sequence of terms or constraints back into the loops that a modeller would write.

Neighbours of one shape whose numbers advance by constant steps become a loop, and loops fold in
turn (nested loop recognition; Ketterlin and Clauss, 2008). Nothing is guessed: a loop stands for
exactly the items that it replaces.
"""

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import replace

from lexsat.orderings.terms import Node, Number

_MAX_PIECES = 4
"""A list that folds into more pieces may read better by its indices."""


def listed(terms: Iterable[Node]) -> Node:
    terms = list(terms)
    pieces, first = Node("list", parts=folded(terms)), terms[0]
    is_vector = first.op == "entry" and len(first.numbers) == 1
    if len(pieces.parts) <= _MAX_PIECES or not is_vector or len(set(map(_shape, terms))) > 1:
        return pieces
    indices = tuple(term.numbers[0].start for term in terms)
    picked = Node("list", parts=(Node("picked", parts=(first,), detail=indices),))
    return picked if picked.size < 2 * pieces.size else pieces


def folded(items: Iterable[Node]) -> tuple[Node, ...]:
    """The same sequence, with loops where they are shorter."""
    current = list(items)
    while len(shorter := list(_runs(current))) < len(current):
        current = shorter
    return tuple(part for item in current for part in _unless_trivial(item))


def _runs(items: list[Node]) -> Iterator[Node]:
    shapes, starts = list(map(_shape, items)), list(map(_starts, items))
    steps = [
        [y - x for x, y in zip(starts[i], starts[i + 1])] if shapes[i] == shapes[i + 1] else None
        for i in range(len(items) - 1)
    ] + [None]
    first = 0
    while first < len(items):
        step, count = steps[first], 2
        while step is not None and steps[first + count - 1] == step:
            count += 1
        if step is None or (count == 2 and any(abs(each) > 1 for each in step)):
            yield items[first]
            first += 1
        else:
            yield Node("loop", (Number(count),), (_stepping(items[first], iter(step)),))
            first += count


def _shape(item: Node) -> Hashable:
    return item.op, item.detail, *(n.steps for n in item.numbers), *map(_shape, item.parts)


def _starts(item: Node) -> list[int]:
    return [number.start for part in item.walk() for number in part.numbers]


def _stepping(item: Node, steps: Iterator[int]) -> Node:
    """The item as the body of a new outermost loop."""
    numbers = tuple(Number(n.start, (*n.steps, next(steps))) for n in item.numbers)
    return Node(item.op, numbers, tuple(_stepping(part, steps) for part in item.parts), item.detail)


def _unless_trivial(item: Node) -> Iterator[Node]:
    """Any two items of one shape make a loop. Unless it counts through them, they read better."""
    if item.op != "loop" or item.numbers[0].start > 2 or _is_regular(item.parts[0]):
        yield item
        return
    for turn in range(2):
        yield from _unless_trivial(_at(item.parts[0], turn))


def _is_regular(body: Node) -> bool:
    steps = {(n.steps[-1], part.op == "loop") for part in body.walk() for n in part.numbers}
    return (1, False) in steps and steps <= {(0, False), (0, True), (1, False)}


def _at(body: Node, turn: int) -> Node:
    """One turn of the outermost loop."""
    numbers = tuple(Number(n.start + turn * n.steps[-1], n.steps[:-1]) for n in body.numbers)
    return replace(body, numbers=numbers, parts=tuple(_at(part, turn) for part in body.parts))
