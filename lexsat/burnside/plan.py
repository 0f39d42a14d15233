"""A problem on its way to Burnside's sum. Each step is taken when it is first asked for."""

from dataclasses import dataclass
from functools import cached_property

from lexsat.arrays import Array
from lexsat.burnside.blocks import split
from lexsat.burnside.classes import MAX_CLASSES, classes_of
from lexsat.burnside.pieces import clauses_of
from lexsat.burnside.series import Series, series_of
from lexsat.burnside.summation import Part, Summation
from lexsat.burnside.sums import weighted_blocks
from lexsat.groups.group import Group
from lexsat.symmetry.model_problem import ModelProblem
from lexsat.symmetry.problem import Problem


@dataclass(frozen=True, eq=False)
class Plan:
    """`clauses` and `literals` are those of an encoding, without any breaking clauses."""

    clauses: list[list[int]]
    literals: Array
    problem: Problem
    group: Group

    @cached_property
    def parts(self) -> list[Part]:
        problem, group = self.problem, self.group
        if isinstance(problem, ModelProblem) and (weighted := weighted_blocks(problem, group)):
            return [weighted]
        return [*split(*clauses_of(self.clauses, self.literals), problem.space, group)]

    @cached_property
    def series(self) -> Series:
        return series_of(self.group)

    def summation(self, most: int = MAX_CLASSES) -> Summation:
        """Raises LimitError if the group has more than `most` classes."""
        return Summation(classes_of(self.series, min(most, MAX_CLASSES)), self.parts)
