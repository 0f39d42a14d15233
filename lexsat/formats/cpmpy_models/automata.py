"""Regular and MDD constraints, as one condition for each state that a prefix can reach."""

from collections.abc import Callable, Hashable, Iterable, Sequence

from lexsat.model.expressions import Expr, any_of, constant

_MAX_NESTED_LETTERS = 16


def accepts(
    word: Sequence[Expr],
    transitions: Iterable[tuple[Hashable, int, Hashable]],
    start: Hashable,
    accepting: Iterable[Hashable],
    name: Callable[[Expr], Expr],
) -> Expr:
    """`name` gives a helper variable equal to a condition, so that long words do not nest deep."""
    arcs: dict[Hashable, dict[Hashable, list[int]]] = {}
    for state, value, target in transitions:
        arcs.setdefault(state, {}).setdefault(target, []).append(value)
    reached = {start: constant(True)}
    for position, letter in enumerate(word, 1):
        ways: dict[Hashable, list[Expr]] = {}
        for state, there in reached.items():
            for target, values in arcs.get(state, {}).items():
                ways.setdefault(target, []).append(there & letter.is_in(values))
        reached = {state: any_of(options) for state, options in ways.items()}
        if position % _MAX_NESTED_LETTERS == 0:
            reached = {state: name(there) for state, there in reached.items()}
    return any_of([reached[state] for state in accepting if state in reached])
