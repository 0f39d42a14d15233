"""The dominance test between partial assignments."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import numpy as np

from lexsat.breaking.dominance import Partial, is_hard, scalars_dominate, sets_dominate
from lexsat.errors import InputError, warn
from lexsat.groups.shape import Block

Classes = Iterable[Iterable[Hashable]]


def dominates(
    alpha: Mapping[Any, Any],
    beta: Mapping[Any, Any],
    *,
    variables: Classes = (),
    values: Classes = (),
    inner: Classes | None = None,
) -> bool:
    """Whether a symmetry maps the partial assignment `alpha` onto a part of `beta`.

    `variables` and `values` list the classes of interchangeable ones; what is in no class stays
    put. With `inner`, values are pairs such as (room, table): `values` has the classes of rooms,
    and `inner` those of the tables, which are permuted in each room on its own. Set variables
    are given Python sets.

    >>> dominates({"a": 1, "b": 1}, {"a": 3, "b": 2, "c": 2}, variables=["abc"], values=[[1, 2]])
    True
    """
    on_sets = any(isinstance(v, set | frozenset) for v in [*alpha.values(), *beta.values()])
    taken = [
        {name: list(v) if isinstance(v, set | frozenset) else [v] for name, v in side.items()}
        for side in (alpha, beta)
    ]
    used = [value for side in taken for listed in side.values() for value in listed]
    number: dict[Hashable, int] = {}

    def symbol(value: Hashable) -> int:
        return number.setdefault(value, len(number))

    block: Block
    if inner is None:
        block = tuple(tuple(map(symbol, members)) for members in _partition(values, used))
    else:
        if not all(isinstance(value, tuple) and len(value) == 2 for value in used):
            raise InputError("with `inner`, every value must be a pair")
        tables = _partition(inner, [table for _, table in used])
        block = tuple(
            tuple(
                tuple(tuple(symbol((room, t)) for t in same) for same in tables) for room in rooms
            )
            for rooms in _partition(values, [room for room, _ in used])
        )

    classes = _partition(variables, [*alpha, *beta])
    row = {name: i for i, name in enumerate(name for members in classes for name in members)}
    class_of = np.repeat(np.arange(len(classes)), [len(members) for members in classes])
    partials = []
    for side in taken:
        takes, assigned = np.zeros((len(row), len(number)), bool), np.zeros(len(row), bool)
        for name, listed in side.items():
            takes[row[name], [number[value] for value in listed]] = assigned[row[name]] = True
        partials.append(Partial(takes, assigned, class_of))
    first, second = partials
    if on_sets and is_hard(first, second, block):
        warn("dominance is NP-hard for these sets; the variables' bijections are tried one by one")
    return (sets_dominate if on_sets else scalars_dominate)(first, second, block)


def _partition(classes: Classes, used: list[Hashable]) -> list[list[Hashable]]:
    """The classes, and one more for each of `used` that is in none."""
    listed = [members for members in map(list, classes) if members]
    known = {member for members in listed for member in members}
    if len(known) < sum(map(len, listed)):
        raise InputError("the classes must not overlap")
    return listed + [[member] for member in dict.fromkeys(used) if member not in known]
