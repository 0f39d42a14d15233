"""A group on a few symbols, such as variables or values, with the operations that the papers use.

sympy's `PermutationGroup` does the work for Puget's orderings, Crawford's lex-leader and the
GE-tree. It is pure Python, so large groups go to lexsat's own chain behind the same interface.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from lexsat.arrays import Array
from lexsat.groups.chain import Chain
from lexsat.groups.permutation import orbit_labels

_SYMPY_DEGREE, _SYMPY_ORDER = 500, 10**10
"""Within both, sympy's chain takes about a tenth of a second or less. It needs 2.5 s for S_30."""


@dataclass(frozen=True, eq=False)
class Action(ABC):
    """The group that the rows of `generators` generate, whose `order` is known."""

    generators: Array
    order: int

    @property
    def degree(self) -> int:
        return int(self.generators.shape[1])

    @abstractmethod
    def orbit_leaders(self) -> Array:
        """For each symbol, the least one of its orbit."""

    @abstractmethod
    def stabiliser(self, symbol: int) -> "Action":
        """The elements that fix a symbol which the group moves."""

    @abstractmethod
    def transversals(self) -> dict[int, dict[int, Array]]:
        """The stabiliser chain on the base 0, 1, 2...: entry [i][j] is an element that fixes every
        symbol before i and takes i to j, for each j other than i that has one, by increasing i."""

    @abstractmethod
    def elements(self) -> Array:
        """Every element but the identity, as a row."""


def action_of(generators: Array, order: int, with_sympy: bool) -> Action:
    """Importing sympy takes longer than many whole runs, so a caller may do without."""
    is_small = 0 < generators.shape[1] <= _SYMPY_DEGREE and order <= _SYMPY_ORDER
    return (SympyAction if with_sympy and is_small else ChainAction)(generators, order)


class SympyAction(Action):
    @cached_property
    def _group(self) -> Any:
        from sympy.combinatorics import Permutation, PermutationGroup

        rows = self.generators.tolist() or [list(range(self.degree))]
        return PermutationGroup([Permutation(row) for row in rows])

    def orbit_leaders(self) -> Array:
        leaders = np.arange(self.degree)
        for orbit in self._group.orbits():
            leaders[list(orbit)] = min(orbit)
        return leaders

    def stabiliser(self, symbol: int) -> Action:
        subgroup = self._group.pointwise_stabilizer([symbol])
        generators = self._rows([generator.array_form for generator in subgroup.generators])
        return SympyAction(generators, self.order // len(self._group.orbit(symbol)))

    def transversals(self) -> dict[int, dict[int, Array]]:
        chain: dict[int, dict[int, Array]] = {}
        subgroup = self._group
        while not subgroup.is_trivial:
            base = min(min(orbit) for orbit in subgroup.orbits() if len(orbit) > 1)
            pairs = subgroup.orbit_transversal(base, pairs=True)
            chain[base] = {j: np.array(element.array_form) for j, element in pairs if j != base}
            subgroup = subgroup.pointwise_stabilizer([base])
        return chain

    def elements(self) -> Array:
        return self._rows(list(self._group.generate(af=True)))

    def _rows(self, elements: list[list[int]]) -> Array:
        """Without the identity."""
        rows = np.array(elements, np.int32).reshape(-1, self.degree)
        moving: Array = rows[(rows != np.arange(self.degree)).any(axis=1)]
        return moving


class ChainAction(Action):
    def orbit_leaders(self) -> Array:
        return orbit_labels(self.generators)

    def stabiliser(self, symbol: int) -> Action:
        swap = np.arange(self.degree)  # the chain's first base is 0, so let the symbol be that
        swap[[0, symbol]] = symbol, 0
        first, *deeper = Chain(swap[self.generators[:, swap]], self.order).levels
        rows = np.array(deeper[0].generators if deeper else [], np.int32).reshape(-1, self.degree)
        return ChainAction(swap[rows[:, swap]], self.order // len(first.orbit))

    def transversals(self) -> dict[int, dict[int, Array]]:
        levels = Chain(self.generators, self.order).levels
        return {level.base: dict(zip(level.orbit[1:], level.transversal[1:])) for level in levels}

    def elements(self) -> Array:
        return Chain(self.generators, self.order).elements()[1:]
