"""Integer functions: small ones from their table of values, large ones from their definition."""

from collections.abc import Sequence
from itertools import compress

import numpy as np

from lexsat.arrays import Array
from lexsat.cnf.store import Cnf
from lexsat.cnf.views import IntView, Terms, bounds
from lexsat.encoders.adders import parity
from lexsat.encoders.linear import require_between, sum_view
from lexsat.model.evaluate import apply
from lexsat.model.expressions import Expr

_MAX_TABLE = 5000
"""The most pairs of values that get clauses of their own: strong propagation against size."""

_MAX_SPREAD = 4
"""With up to so many results for each value of an argument, a clause also excludes each result
that a value of the other cannot give. Beyond that, those clauses would outnumber all the rest."""

_MAX_EXTREME = 2_000_000
"""The most literals in a minimum or maximum on order literals: again propagation against size."""


def can_tabulate(views: Sequence[IntView]) -> bool:
    if not all(view.listed for view in views):
        return False
    return len(views) == 1 or (len(views) == 2 and views[0].size * views[1].size <= _MAX_TABLE)


def tabulated_view(cnf: Cnf, views: Sequence[IntView], results: Array) -> IntView:
    """The function of one or two views that has these results, on direct literals."""
    if len(views) == 1:
        return views[0].image(results)
    values, index = np.unique(results, return_inverse=True)
    index, (x, y) = index.reshape(results.shape), views
    if x.size == y.size == len(values) == 2:
        upper = _gate(cnf, x.direct, y.direct, index)
        return IntView(cnf, values, direct=np.array([-upper, upper]))
    result = IntView(cnf, values)
    cnf.add_each(-x.direct[:, None], -y.direct, result.direct[index])
    _add_supports(cnf, x, y, result, index)
    _add_supports(cnf, y, x, result, index.T)
    return result


def _add_supports(cnf: Cnf, known: IntView, other: IntView, result: IntView, index: Array) -> None:
    """A value of one argument and a result leave only some values of the other argument."""
    others, results = other.direct.tolist(), result.direct.tolist()
    every_pair = result.size <= _MAX_SPREAD * other.size
    sources: list[list[int]] = [[] for _ in results]
    for literal, row in zip(known.direct.tolist(), index.tolist()):
        supports: dict[int, list[int]] = {r: [] for r in range(result.size if every_pair else 0)}
        for reached, partner in zip(row, others):
            supports.setdefault(reached, []).append(partner)
        for reached, partners in supports.items():
            cnf.add(-literal, -results[reached], *partners)
            sources[reached].append(literal)
    if not every_pair:
        for literal, possible in zip(results, sources):
            cnf.add(-literal, *possible)


def require_relation(cnf: Cnf, x: IntView, y: IntView, allowed: Array, unless: int) -> None:
    """By its forbidden pairs if they are few, else by the supports of each value."""
    first, second = np.nonzero(~allowed)
    if len(first) <= x.size + y.size:
        cnf.add_each(unless, -x.direct[first], -y.direct[second])
        return
    for known, other, rows in ((x, y, allowed), (y, x, allowed.T)):
        others = other.direct.tolist()
        for literal, row in zip(known.direct.tolist(), rows.tolist()):
            if not all(row):
                cnf.add(unless, -literal, *compress(others, row))


def _gate(cnf: Cnf, x: Array, y: Array, truth: Array) -> int:
    """The literal of a Boolean function, not a constant one, of two pairs of direct literals."""
    if truth.sum() != 2:  # a conjunction, or its negation
        rare = int(truth.sum() == 1)
        [[i, j]] = np.argwhere(truth == rare)
        return (1 if rare else -1) * cnf.all_of([int(x[i]), int(y[j])])
    if truth[0, 0] == truth[1, 1]:  # an exclusive or
        return parity(cnf, [int(x[1]), int(y[truth[0, 1]])])
    deciding = x if truth[0, 0] == truth[0, 1] else y
    return int(deciding[truth[1, 1]])


def function_view(cnf: Cnf, expr: Expr, args: list[IntView]) -> IntView:
    """The view of any operation but a sum or a lookup, from those of its arguments."""
    varying = [view for view in args if view.size > 1] or args[:1]
    if can_tabulate(varying):
        grids = iter(np.ix_(*(view.values for view in varying)))
        inputs = [next(grids) if view.size > 1 else view.values[0] for view in args]
        results = apply(expr.op, expr.param, np.array(np.broadcast_arrays(*inputs)))
        return tabulated_view(cnf, varying, results.reshape([view.size for view in varying]))
    if expr.op == "mul":
        terms, offset = _product(cnf, *args)
        return sum_view(cnf, terms, offset)
    if expr.op in ("min", "max") and all(view.listed and not view.binary for view in args):
        values = np.unique(np.concatenate([view.values for view in args]))
        if len(values) * len(args) <= _MAX_EXTREME:
            return _extreme(cnf, expr.op, args, values)
    result = IntView(cnf, range(expr.lo, expr.hi + 1))
    if expr.op in ("div", "mod"):
        _divide(cnf, expr.op, result, *args)
    elif expr.op == "abs":
        _greatest(cnf, (1, result), [(1, args[0]), (-1, args[0])])
    else:
        sign = 1 if expr.op == "max" else -1
        _greatest(cnf, (sign, result), [(sign, view) for view in args])
    return result


def _extreme(cnf: Cnf, op: str, args: list[IntView], values: Array) -> IntView:
    """A maximum reaches a value exactly where some argument does; a minimum, where all do."""
    pick, sign = (max, 1) if op == "max" else (min, -1)
    lo, hi = pick(view.lo for view in args), pick(view.hi for view in args)
    result = IntView(cnf, values[(lo <= values) & (values <= hi)])
    for view in args:
        terms = [(sign, result), (-sign, view)]
        cnf.rows.append((terms, 0, bounds(terms)[1]))
    reached = sign * result.order[1:-1]
    causes = [sign * view.order[np.searchsorted(view.values, result.values[1:])] for view in args]
    cnf.add_each(-np.array(causes), reached)
    cnf.add_each(-reached, *causes)
    return result


def _greatest(cnf: Cnf, result: tuple[int, IntView], candidates: Terms) -> None:
    attained = cnf.fresh(len(candidates)).tolist()
    cnf.add(*attained)
    for (sign, view), literal in zip(candidates, attained):
        require_between(cnf, [result, (-sign, view)], 0, None)
        require_between(cnf, [result, (-sign, view)], None, 0, -literal)


def _product(cnf: Cnf, x: IntView, y: IntView) -> tuple[Terms, int]:
    """x * y as a linear sum, by long multiplication of what each has above its least value."""
    terms = [
        (1 << (i + j), IntView.of_literal(cnf, cnf.all_of([a, b])))
        for i, a in enumerate(x.bits)
        for j, b in enumerate(y.bits)
    ]
    return terms + [(c, view) for c, view in ((x.lo, y), (y.lo, x)) if c], -x.lo * y.lo


def _divide(cnf: Cnf, op: str, result: IntView, top: IntView, bottom: IntView) -> None:
    """top = quotient * bottom + remainder, with the remainder between 0 and bottom if it can."""
    reach = max(-top.lo, top.hi)
    quotient = result if op == "div" else IntView(cnf, range(-reach, reach + 1))
    remainders = range(min(bottom.lo + 1, 0), max(bottom.hi, 1))
    remainder = result if op == "mod" else IntView(cnf, remainders)
    positive, negative = bottom.at_least(1), -bottom.at_least(0)
    terms, offset = _product(cnf, quotient, bottom)
    zero = cnf.all_of([-positive, -negative])
    require_between(cnf, [*terms, (1, remainder), (-1, top)], -offset, -offset, zero)
    for sign, holds in ((1, positive), (-1, negative)):
        require_between(cnf, [(sign, remainder)], 0, None, -holds)
        require_between(cnf, [(sign, bottom), (-sign, remainder)], 1, None, -holds)
