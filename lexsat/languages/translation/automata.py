"""Regular and MDD constraints, as one condition for each state that a prefix can reach."""

from collections.abc import Hashable, Iterable, Sequence

from lexsat.languages.translation.variables import helper
from lexsat.model.expressions import Expr, any_of, constant
from lexsat.model.model import Model

_MAX_NESTED_LETTERS = 16
"""More letters between helper variables mean fewer helpers and deeper recursion."""


def accepts(
    word: Sequence[Expr],
    transitions: Iterable[tuple[Hashable, int, Hashable]],
    start: Hashable,
    accepting: Iterable[Hashable],
    model: Model,
) -> Expr:
    """`model` gets helper variables for some states, so that long words do not nest deep."""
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
            reached = {state: _named(model, there) for state, there in reached.items()}
    return any_of([reached[state] for state in accepting if state in reached])


def _named(model: Model, test: Expr) -> Expr:
    if test.op == "const":
        return test
    name = helper(model, None)
    model.add(name.implies(test), test.implies(name))
    return name
