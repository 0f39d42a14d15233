"""The piecewise and wreath shapes of Flener, Pearson, Sellmann and Van Hentenryck.

Variables fall into classes of interchangeable ones. Values form a block: a tuple of classes whose
members are interchangeable. A member is a value, or a block in turn, as a room is a block of
tables. The signature of a value counts the variables of each class that take it.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import numpy as np

from lexsat.arrays import Array, classes
from lexsat.symmetry.groups.factor import Factor
from lexsat.symmetry.groups.space import Space

Member: TypeAlias = "int | Block"
Block: TypeAlias = tuple[tuple[Member, ...], ...]


def values_in(member: Member) -> Iterator[int]:
    if isinstance(member, int):
        yield member
    else:
        for members in member:
            for inner in members:
                yield from values_in(inner)


def block_order(member: Member) -> int:
    if isinstance(member, int):
        return 1
    return math.prod(math.factorial(len(c)) * block_order(c[0]) ** len(c) for c in member)


def is_wreath(block: Block) -> bool:
    return any(not isinstance(members[0], int) for members in block)


@dataclass(frozen=True, eq=False)
class Shape:
    """The largest subgroup of such a shape that the factors of a group show.

    `symbols` gives each point's number in `values`; it is negative for "not in the set".
    """

    space: Space
    class_of: Array
    values: Block
    symbols: Array

    @cached_property
    def variable_classes(self) -> list[Array]:
        return classes(self.class_of)

    @cached_property
    def variable_order(self) -> int:
        return math.prod(math.factorial(len(members)) for members in self.variable_classes)

    @cached_property
    def value_order(self) -> int:
        return block_order(self.values)

    @property
    def order(self) -> int:
        return self.variable_order * self.value_order

    @cached_property
    def symbol_count(self) -> int:
        return int(np.maximum(self.symbols, ~self.symbols).max(initial=-1)) + 1

    @property
    def is_hard(self) -> bool:
        """Whether sets meet both kinds of symmetry, which makes dominance NP-hard."""
        return bool(self.space.is_set.any()) and self.variable_order > 1 < self.value_order


def kind_of(factor: Factor, space: Space) -> str:
    kinds = {space.kind(swap.moved, swap.images) for swap in factor.star}
    return kinds.pop() if len(kinds) == 1 and factor.rows is not None else "mixed"


def recognise_shape(space: Space, factors: Sequence[Factor]) -> Shape:
    class_of = np.arange(len(space.is_set))
    on_values = []
    for factor in factors:
        if (rows := factor.rows) is None:
            continue
        kind, owners = kind_of(factor, space), space.variable_of[rows]
        if kind == "value":
            on_values.append(rows)
        elif kind == "variable" and (owners == owners[:, :1]).all():
            class_of[owners[:, 0]] = owners.min()

    scope = np.zeros(len(class_of), bool)
    tables: list[Array] = []
    for rows in sorted(on_values, key=lambda rows: len(np.unique(space.values[rows[0]]))):
        wider = scope.copy()
        wider[space.variable_of[rows]] = True
        if all(_is_uniform(space, r, wider, class_of) for r in [*tables, rows]):
            scope = wider
            tables.append(rows)

    # Variables outside the scope get symbols of their own, which nothing permutes.
    inside = space.values >= 0
    keys = np.where(inside, space.values, ~space.values) * 2 + ~scope[space.variable_of]
    distinct, number = np.unique(keys, return_inverse=True)
    block: Block = tuple((symbol,) for symbol in range(len(distinct)))
    for rows in tables:
        block = _joined(block, np.unique(number[rows], axis=1).tolist())
    return Shape(space, class_of, block, np.where(inside, number, ~number))


def _is_uniform(space: Space, rows: Array, scope: Array, class_of: Array) -> bool:
    """Whether the rows permute values in one way, on all variables in scope that have them."""
    values = np.unique(space.values[rows], axis=1)
    concerned = np.isin(space.values, values) & scope[space.variable_of]
    return bool(
        len(np.unique(values)) == values.size
        and concerned.sum() == rows.size
        and ((values < 0) == (values[0] < 0)).all()
        and (scope == scope[class_of]).all()
    )


def _joined(block: Block, letters: list[list[int]]) -> Block:
    """The block with a new class, whose members hold the aligned values in `letters`."""
    moved = {value for letter in letters for value in letter}
    first = tuple(c for c in block if set(values_in((c,))) <= set(letters[0]))
    others = tuple(c for c in block if moved.isdisjoint(values_in((c,))))
    members = tuple(_renamed(first, dict(zip(letters[0], letter))) for letter in letters)
    joined = (*others, tuple(letter[0] for letter in letters) if len(letters[0]) == 1 else members)
    whole = sorted(values_in(joined)) == sorted(values_in(block))
    fits = whole and block_order(joined) == block_order(block) * math.factorial(len(letters))
    return joined if fits else block


def _renamed(member: Member, names: dict[int, int]) -> Member:
    if isinstance(member, int):
        return names[member]
    return tuple(tuple(_renamed(inner, names) for inner in members) for members in member)
