"""Arc consistency on a model's tables. A value that is in no solution can hide a symmetry."""

from collections.abc import Iterator

import numpy as np

from lexsat.arrays import Array
from lexsat.detection.budget import OVERHEAD, Budget
from lexsat.detection.drawing.tables import Tabulation
from lexsat.encoders.encoding import Domains
from lexsat.model.expressions import Var


def _supports(table: Array) -> Iterator[Array]:
    """For each axis, which of its values are in an allowed tuple."""
    for axis in range(table.ndim):
        yield np.asarray(table.any(axis=tuple(a for a in range(table.ndim) if a != axis)))


def _supports_all(table: Array) -> bool:
    return bool(table.any()) and all(map(np.all, _supports(table)))


def arc_consistent(tabulation: Tabulation, domains: Domains, budget: Budget) -> Domains:
    """The values with a support in every table; all of them if some variable would have none.

    This is Mackworth's AC-3 (1977), started from the tables in which some value lacks a support.
    """
    shared = {id(table): table for table in tabulation.tables.values()}
    lacking = {key for key, table in shared.items() if not _supports_all(table)}
    queue = {scope: None for scope, table in tabulation.tables.items() if id(table) in lacking}
    if not queue:
        return domains
    alive = {v: np.ones(len(domains[v]), bool) for scope in tabulation.tables for v in scope}
    watching: dict[Var, list[tuple[Var, ...]]] = {variable: [] for variable in alive}
    for scope in tabulation.tables:
        for variable in scope:
            watching[variable].append(scope)
    while queue:
        scope, _ = queue.popitem()
        table = tabulation.tables[scope]
        budget.demand(OVERHEAD + table.size // 4)
        for mask in np.ix_(*(alive[variable].astype(np.int8) for variable in scope)):
            table = table & (mask != 0)
        if not table.any():
            return domains
        for variable, supported in zip(scope, _supports(table)):
            if supported.sum() < alive[variable].sum():
                alive[variable] = supported
                queue.update(dict.fromkeys(watching[variable]))
    kept = {v: np.asarray(domains[v])[mask].tolist() for v, mask in alive.items() if not mask.all()}
    return {**domains, **kept} if kept else domains
