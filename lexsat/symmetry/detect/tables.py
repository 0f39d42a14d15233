"""A model's constraints as tables of allowed values, merged by scope and made arc consistent."""

import math
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from lexsat.arrays import Array
from lexsat.encoders.encoding import Domains
from lexsat.model.evaluate import Scopes, subexpressions, tabulate
from lexsat.model.expressions import Expr, Var

_MAX_ARITY = 16
_MAX_BINARY_TABLE = 100_000
_MAX_WIDER_TABLE = 5000
_MAX_ENTRIES = 30_000_000
_MAX_WIDER_ENTRIES = 1_000_000
_MAX_SPLIT_PAIRS = 20_000


class Lister:
    """Tabulates expressions over their variables that have more than one value."""

    def __init__(self, domains: Domains) -> None:
        self.domains = domains
        self._scopes = Scopes(_MAX_ARITY)
        self._tables: dict[Hashable, Array] = {}

    def scope(self, expr: Expr) -> tuple[Var, ...] | None:
        scope = self._scopes[expr]
        return scope and tuple(v for v in scope if len(self.domains[v]) > 1)

    def size(self, expr: Expr, arity: int = _MAX_ARITY) -> int | None:
        """The number of entries in the table, if it is small enough to list."""
        scope = self.scope(expr)
        if scope is None or len(scope) > arity:
            return None
        size = math.prod(len(self.domains[variable]) for variable in scope)
        return (
            size if size <= (_MAX_BINARY_TABLE if len(scope) <= 2 else _MAX_WIDER_TABLE) else None
        )

    def table(self, expr: Expr) -> Array:
        """Expressions of one form on equal domains share their table; do not write to it."""
        scope = self._scopes[expr] or ()
        number: dict[Expr, int] = {variable: index for index, variable in enumerate(scope)}
        form: list[Hashable] = [_hashable(self.domains[variable]) for variable in scope]
        for part in subexpressions([expr]):
            if part not in number:
                number[part] = len(number)
                form.append((part.op, part.param, *map(number.__getitem__, part.args)))
        if (key := tuple(form)) not in self._tables:
            values = tabulate(expr, scope, [np.asarray(self.domains[v], np.int64) for v in scope])
            self._tables[key] = values.reshape([size for size in values.shape if size > 1])
        return self._tables[key]


def _hashable(domain: Sequence[int]) -> Hashable:
    return domain if isinstance(domain, range) else tuple(domain)


@dataclass(frozen=True, eq=False)
class Listing:
    """The tables by scope, and the constraints that are too large to list."""

    tables: dict[tuple[Var, ...], Array]
    others: list[Expr]


def list_constraints(constraints: Iterable[Expr], lister: Lister, compact: bool) -> Listing:
    """With `compact`, all-different stays whole and only pairs of variables are listed."""
    parts = list(dict.fromkeys(constraints if compact else _split(constraints, lister)))
    # The cut depends on sizes alone, so that symmetric constraints fall on the same side of it.
    for arity in (2, 1) if compact else (_MAX_ARITY, 2, 1):
        sizes = [None if c.op == "or" and len(c.args) > 3 else lister.size(c, arity) for c in parts]
        wider = sum(s for c, s in zip(parts, sizes) if s and len(lister.scope(c) or ()) > 2)
        if sum(filter(None, sizes)) <= _MAX_ENTRIES and wider <= _MAX_WIDER_ENTRIES:
            break
    listing = Listing({}, [part for part, size in zip(parts, sizes) if size is None])
    for part in (part for part, size in zip(parts, sizes) if size is not None):
        scope = lister.scope(part) or ()
        listing.tables[scope] = listing.tables.get(scope, True) & (lister.table(part) != 0)
    return listing


def _split(constraints: Iterable[Expr], lister: Lister) -> Iterator[Expr]:
    """All-different as pairs, which can merge with other constraints and be mapped onto them."""
    constraints = list(constraints)
    splittable = {
        c for c in constraints if c.op == "distinct" and all(_is_short(a, lister) for a in c.args)
    }
    if sum(math.comb(len(c.args), 2) for c in splittable) > _MAX_SPLIT_PAIRS:
        splittable = set()
    for constraint in constraints:
        if constraint in splittable:
            yield from (first != second for first, second in combinations(constraint.args, 2))
        else:
            yield constraint


def _is_short(expr: Expr, lister: Lister) -> bool:
    """Whether the disequality of two such expressions can be listed."""
    size, scope = lister.size(expr), lister.scope(expr) or ()
    return size is not None and size**2 <= (
        _MAX_BINARY_TABLE if len(scope) < 2 else _MAX_WIDER_TABLE
    )


def arc_consistent(listing: Listing, domains: Domains) -> Domains:
    """The values with a support in every table; all of them if some variable would have none."""
    alive = {v: np.ones(len(domains[v]), bool) for scope in listing.tables for v in scope}
    watching: dict[Var, list[tuple[Var, ...]]] = {variable: [] for variable in alive}
    for scope in listing.tables:
        for variable in scope:
            watching[variable].append(scope)
    queue = dict.fromkeys(listing.tables)
    while queue:
        scope, _ = queue.popitem()
        table = listing.tables[scope]
        for mask in np.ix_(*(alive[variable].astype(np.int8) for variable in scope)):
            table = table & (mask != 0)
        if not table.any():
            return domains
        for axis, variable in enumerate(scope):
            supported = np.asarray(table.any(axis=tuple(a for a in range(len(scope)) if a != axis)))
            if supported.sum() < alive[variable].sum():
                alive[variable] = supported
                queue.update(dict.fromkeys(watching[variable]))
    kept = {v: np.asarray(domains[v])[mask].tolist() for v, mask in alive.items() if not mask.all()}
    return {**domains, **kept} if kept else domains
