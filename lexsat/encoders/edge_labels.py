"""All-different on the labels of a graph's edges, as in a graceful labelling or a Golomb ruler.

The dual view has a literal for each pair of values, which says that some edge joins them. Each
label is then one at-most-one over its pairs, however many edges there are.
"""

from collections.abc import Callable

import numpy as np

from lexsat.arrays import Array
from lexsat.cnf.store import FALSE, Cnf
from lexsat.cnf.views import IntView
from lexsat.encoders.distinct import use_values_once
from lexsat.encoders.functions import can_tabulate
from lexsat.model.evaluate import Scopes, tabulate
from lexsat.model.expressions import Expr


def require_edge_labels(
    cnf: Cnf,
    constraint: Expr,
    distinct: list[Expr],
    scopes: Scopes,
    view_of: Callable[[Expr], IntView],
) -> bool:
    """Encode an all-different if its arguments are one symmetric function of different pairs of
    variables, which one of the `distinct` constraints makes all different. False if not."""
    ends = [scopes[arg] or () for arg in constraint.args]
    if any(len(pair) != 2 for pair in ends) or len(set(map(frozenset, ends))) < len(ends):
        return False
    vertices = dict.fromkeys(variable for pair in ends for variable in pair)
    views = list(map(view_of, vertices))
    if not can_tabulate(views[:2]) or not any(set(c.args) >= set(vertices) for c in distinct):
        return False
    domain = views[0].values
    if not all(view.size == len(domain) and (view.values == domain).all() for view in views):
        return False
    tables = [tabulate(arg, pair, [domain, domain]) for arg, pair in zip(constraint.args, ends)]
    if not all(np.array_equal(table, tables[0].T) for table in tables):
        return False
    number = {variable: index for index, variable in enumerate(vertices)}
    _require_dual(cnf, views, [(number[u], number[v]) for u, v in ends], tables[0])
    return True


def _require_dual(
    cnf: Cnf, vertices: list[IntView], edges: list[tuple[int, int]], labels: Array
) -> None:
    """No two edges get the same `labels[a, b]` from the values a and b at their ends.

    The vertices are all different and share a domain, and `labels` is symmetric. Then a pair of
    values is on at most one edge, so one literal for each pair can stand for all edges at once.
    """
    direct = np.array([view.direct for view in vertices])
    lower, upper = np.triu_indices(len(labels), 1)
    joined = np.full(labels.shape, FALSE)
    joined[lower, upper] = joined[upper, lower] = cnf.fresh(len(lower))
    use_values_once(cnf, labels[lower, upper], joined[lower, upper], len(edges), FALSE)

    first, second = np.nonzero(joined != FALSE)
    used = np.array([cnf.any_of(column.tolist()) for column in direct.T])
    cnf.add_each(-joined[first, second], used[first])
    neighbours: list[list[int]] = [[] for _ in vertices]
    for u, v in edges:
        cnf.add_each(-direct[u, first], -direct[v, second], joined[first, second])
        neighbours[u].append(v)
        neighbours[v].append(u)
    for u, around in enumerate(neighbours):
        cnf.add_each(-joined[first, second], -direct[u, first], *direct[around][:, second])
