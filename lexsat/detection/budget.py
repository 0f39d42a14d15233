"""A limit on work that gives the same result on every machine."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

OVERHEAD = 4_000
"""The work of a pass over an array, or of a table, before its first entry."""


class OverBudget(Exception):
    """Work that is of no use unless it is finished would pass its budget."""


@dataclass
class Budget:
    """Work is counted in array entries visited, roughly 10 ns each.

    A budget is true while some of it is left.
    """

    left: int

    @classmethod
    def unlimited(cls) -> "Budget":
        return cls(1 << 200)

    def __bool__(self) -> bool:
        return self.left > 0

    def spend(self, entries: int, passes: int = 1) -> None:
        """Pay for passes over an array, even if that overdraws the budget."""
        self.left -= passes * (entries + OVERHEAD)

    def demand(self, work: int) -> None:
        """Pay in advance, or raise OverBudget."""
        if work > self.left:
            raise OverBudget
        self.left -= work

    @contextmanager
    def share(self, parts: int) -> Iterator["Budget"]:
        """One of so many parts of what is left, for a search that would use all it is given."""
        share = Budget(allowed := max(self.left, 0) // parts)
        yield share
        self.left -= allowed - share.left
