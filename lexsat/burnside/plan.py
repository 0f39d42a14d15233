"""A problem on its way to Burnside's sum. Each step is taken when it is first asked for."""

from dataclasses import dataclass
from functools import cached_property

from lexsat.arrays import Array
from lexsat.burnside.blocks import Blocks, split
from lexsat.burnside.classes import MAX_CLASSES, classes_of
from lexsat.burnside.merged import Merged
from lexsat.burnside.pieces import clauses_of
from lexsat.burnside.series import Series, series_of
from lexsat.burnside.summation import Summation
from lexsat.symmetry.groups.group import Group
from lexsat.symmetry.groups.space import Space


@dataclass(frozen=True, eq=False)
class Plan:
    """`clauses` and `literals` are those of an encoding, without any breaking clauses."""

    clauses: list[list[int]]
    literals: Array
    space: Space
    group: Group

    @cached_property
    def parts(self) -> list[Blocks | Merged]:
        return split(*clauses_of(self.clauses, self.literals), self.space, self.group)

    @cached_property
    def series(self) -> Series:
        return series_of(self.group)

    def summation(self, most: int = MAX_CLASSES) -> Summation:
        """Raises LimitError if the group has more than `most` classes."""
        return Summation(classes_of(self.series, min(most, MAX_CLASSES)), self.parts)
