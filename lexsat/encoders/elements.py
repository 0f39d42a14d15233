"""Array lookups at a variable index, on direct literals.

Once the index is known, unit propagation keeps the result and that option equal value by value,
in both directions; and it rules out an index whose option is known to differ from the result.
That takes two clauses for each value of each option that the index can reach.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lexsat.arrays import Array
from lexsat.cnf.store import FALSE, TRUE, Cnf
from lexsat.cnf.views import IntView
from lexsat.encoders.functions import tabulated_view
from lexsat.encoders.linear import require_between


def choices(cnf: Cnf, index: IntView, length: int) -> tuple[Array, Array]:
    """The positions that an index can reach, and the literal of each; exactly one is true.

    An index out of range counts as the nearest end, as it does in evaluation.
    """
    if index.listed and index.lo >= 0 and index.hi < length:
        return index.values, index.direct
    first, last = (min(max(end, 0), length - 1) for end in (index.lo, index.hi))
    if first == last:
        return np.array([first]), np.array([TRUE])
    inner = index.equals(np.arange(first + 1, last))
    literals = np.concatenate([[-index.at_least(first + 1)], inner, [index.at_least(last)]])
    return np.arange(first, last + 1)[literals != FALSE], literals[literals != FALSE]


@dataclass(frozen=True, eq=False)
class Options:
    """The entries that an index can reach. Lookups in the same row or column share them."""

    views: Sequence[IntView]

    @cached_property
    def listed(self) -> bool:
        return all(view.listed for view in self.views)

    @cached_property
    def values(self) -> Array:
        return np.unique(np.concatenate([view.values for view in self.views]))

    @cached_property
    def direct(self) -> Array:
        """Row i has the literal of each of `values` for option i."""
        return np.array([view.equals(self.values) for view in self.views])


@dataclass(frozen=True, eq=False)
class Lookup:
    """Option i is the result where `chosen[i]` is true."""

    chosen: Array
    options: Options

    def equate(self, cnf: Cnf, result: IntView) -> None:
        """Make the lookup equal to `result`, which is listed, like the options."""
        values, direct = self.options.values, self.options.direct
        taken = result.equals(values)
        cnf.add_each(-self.chosen[:, None], -direct, taken)
        cnf.add_each(-self.chosen[:, None], -taken, direct)
        if result.size > np.count_nonzero(taken != FALSE):
            cnf.add_each(-result.direct[~np.isin(result.values, values)])


def lookup_view(cnf: Cnf, lookup: Lookup) -> IntView:
    options = lookup.options.views
    if len(options) == 1:
        return options[0]
    if all(option.size == 1 for option in options):
        position = IntView(cnf, range(len(options)), direct=lookup.chosen)
        return tabulated_view(cnf, [position], np.array([view.lo for view in options]))
    if lookup.options.listed:
        return shared_result(cnf, [lookup])
    lo, hi = min(view.lo for view in options), max(view.hi for view in options)
    result = IntView(cnf, range(lo, hi + 1))
    for option, chosen in zip(options, lookup.chosen.tolist()):
        require_between(cnf, [(1, result), (-1, option)], 0, 0, -chosen)
    return result


def shared_result(cnf: Cnf, lookups: Sequence[Lookup]) -> IntView:
    """The value of lookups that are required to be equal."""
    values = lookups[0].options.values
    for lookup in lookups[1:]:
        common = np.intersect1d(values, lookup.options.values, assume_unique=True)
        values = common if len(common) else values
    result = IntView(cnf, values)
    if len(lookups) > 1 and len(values) > 2:  # the options already take exactly one value each
        result = IntView(cnf, values, direct=cnf.fresh(len(values)))
    for lookup in lookups:
        lookup.equate(cnf, result)
    return result
