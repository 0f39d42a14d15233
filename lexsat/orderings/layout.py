"""The one order of variables and values from which every ordering constraint follows.

The leader of an orbit is its first solution in this order. The order follows the solver's search,
so that the solutions which the search tries first are the ones that are kept.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from lexsat.arrays import Array
from lexsat.model.expressions import Var
from lexsat.model.sets import SetVar
from lexsat.model.variables import Variable, cells_of
from lexsat.orderings.terms import Named, Node, node
from lexsat.symmetry.model_problem import ModelProblem


@dataclass(frozen=True)
class Branching:
    """Variables that a search decides in turn.

    With `descending` it tries large values, true and "in the set" first. With `backwards` it goes
    through a set's elements from the largest.
    """

    variables: Sequence[Variable]
    descending: bool
    backwards: bool = False


@dataclass(frozen=True)
class Place:
    """How a model names a cell: `array[index]`, or whether `element` is in that set."""

    array: Named
    index: tuple[int, ...]
    element: int | None = None

    @property
    def coordinates(self) -> tuple[int, ...]:
        return self.index if self.element is None else (*self.index, self.element)

    @cached_property
    def term(self) -> Node:
        entry = node("entry", *self.index, detail=self.array)
        return entry if self.element is None else node("in", self.value(self.element), entry)

    def value(self, value: int) -> Node:
        return node("value", value, detail=self.array)


@dataclass(frozen=True, eq=False)
class Cell:
    """An undecided cell. Its points are numbered from `start`, as its `values` are preferred."""

    variable: Var
    place: Place | None
    descending: bool
    start: int
    values: list[int]

    @property
    def points(self) -> range:
        return range(self.start, self.start + len(self.values))


@dataclass(frozen=True, eq=False)
class Layout:
    """Cells, the most significant first. Point p here is the problem's point `origins[p]`.

    `distinct` has sets of cells that all differ.
    """

    cells: list[Cell]
    origins: Array
    distinct: list[set[Cell]]

    @cached_property
    def cell_of(self) -> Array:
        return np.repeat(np.arange(len(self.cells)), [len(cell.values) for cell in self.cells])

    @cached_property
    def value_of(self) -> Array:
        return np.array([value for cell in self.cells for value in cell.values], np.int64)

    @cached_property
    def by_variable(self) -> dict[Var, Cell]:
        return {cell.variable: cell for cell in self.cells}

    def cells_at(self, points: Array) -> list[Cell]:
        """The cells that have any of the points, in order."""
        return [self.cells[number] for number in sorted(set(self.cell_of[points].tolist()))]

    def differ(self, first: Cell, second: Cell) -> bool:
        return first is not second and any(first in s and second in s for s in self.distinct)

    def renumbered(self, generators: Array) -> Array:
        """The problem's symmetries on these points. They all leave decided cells alone."""
        rank = np.full(generators.shape[1], -1, np.int32)
        rank[self.origins] = np.arange(len(self.origins))
        images: Array = rank[generators[:, self.origins]]
        return images[(images >= 0).all(axis=1)]


def lay_out(problem: ModelProblem, arrays: Sequence[Named], search: Sequence[Branching]) -> Layout:
    """What the search names comes first, then the arrays, and last the cells without a name.

    Large arrays go before small ones, which tend to be their totals and flags.
    """
    arrays = sorted(arrays, key=lambda array: -array.entries.size)
    places: dict[Var, Place] = {}
    for array in arrays:
        for variable, place in places_in(array):
            places.setdefault(variable, place)

    descending: dict[Var, bool] = {}
    for branching in search:
        for searched in branching.variables:
            for variable in cells_of(searched)[:: -1 if branching.backwards else 1]:
                descending.setdefault(variable, branching.descending)
    descending = {variable: down for variable, down in descending.items() if variable in places}
    for variable, place in places.items():
        descending.setdefault(variable, place.element is not None)
    numbered = [cell for variable in problem.variables for cell in cells_of(variable)]
    for variable in numbered:
        descending.setdefault(variable, False)

    cells, origins, start = {}, [np.zeros(0, np.int64)], 0
    for variable, down in descending.items():
        values, points = (each[:: -1 if down else 1] for each in problem.outcomes(variable))
        if len(values) > 1:
            cells[variable] = Cell(variable, places.get(variable), down, start, values.tolist())
            origins.append(points)
            start += len(values)
    distinct = [
        {cells[numbered[number]] for number in numbers if numbered[number] in cells}
        for numbers in problem.distinct_cells()
    ]
    return Layout(list(cells.values()), np.concatenate(origins), [s for s in distinct if s])


def places_in(array: Named) -> Iterator[tuple[Var, Place]]:
    """The decision cells of an array, row by row. One that stands twice is listed twice."""
    for position, entry in np.ndenumerate(array.entries):
        if entry is None or getattr(entry, "op", "var") != "var":
            continue
        index = tuple(axis[at] for axis, at in zip(array.axes, position))
        elements: list[Any] = list(entry.cells) if isinstance(entry, SetVar) else [None]
        for element, variable in zip(elements, cells_of(entry)):
            if variable.decision:
                yield variable, Place(array, index, array.codes.get(element, element))
