"""The full assignments graph of Mears, Garcia de la Banda and Wallace (Constraints, 2009).

Its leaves are the literals `x = v`, with no vertex for a variable or a listed constraint, so it
shows mixed symmetries such as the rotations of a chessboard. Each scope has one table, drawn by
its allowed or its disallowed tuples; their lemma 2 makes every automorphism a symmetry.
"""

from collections.abc import Hashable
from itertools import combinations
from typing import Literal, TypeAlias

import numpy as np

from lexsat.arrays import Array
from lexsat.errors import LimitError
from lexsat.model.expressions import Expr, Var
from lexsat.symmetry.detect.builder import GraphBuilder
from lexsat.symmetry.detect.gadgets import Gadgets
from lexsat.symmetry.detect.tables import Lister, Listing
from lexsat.symmetry.groups.graph import Graph

GraphKind: TypeAlias = Literal["full", "allowed", "disallowed"]

_MAX_PAIRS = 2_000_000


def assignments_graph(
    listing: Listing,
    lister: Lister,
    points: dict[Var, Array],
    *,
    kind: GraphKind = "full",
    compact: bool = False,
    objective: Expr | None = None,
) -> Graph:
    """`points` has the point of each value of each decision variable."""
    builder, leaves = _leaves(points, lister)
    gadgets = Gadgets(builder, lister, leaves)
    for scope, table in listing.tables.items():
        if scope:
            allowed = kind == "allowed" or (kind == "full" and _is_sparse(table))
            label = "allowed" if allowed else "disallowed"
            builder.tuples(label, gadgets.rows(scope, table == allowed))
    _add_others(builder, gadgets, listing.others)
    if objective is not None:
        builder.vertex("objective", [gadgets.vertex(objective)])

    varying = {variable: own for variable, own in leaves.items() if len(own) > 1}
    if kind == "allowed":
        _complete(builder, listing, varying)
    elif not compact and sum(len(own) ** 2 for own in varying.values()) <= 2 * _MAX_PAIRS:
        for own in varying.values():
            builder.tuples("disallowed", own[np.column_stack(np.triu_indices(len(own), 1))])
    else:
        for own in varying.values():
            gadgets.require_at_most_one(own)
    return builder.graph()


def _leaves(points: dict[Var, Array], lister: Lister) -> tuple[GraphBuilder, dict[Var, Array]]:
    """A variable with one value stays put: moving it would change no solution."""
    labels: list[Hashable] = []
    leaves, domains = dict(points), lister.domains
    for variable in [*points, *(variable for variable in domains if variable not in points)]:
        size = len(domains[variable])
        if variable not in points:
            size = lister.size(variable) or 1  # a helper with too many values is one leaf
            leaves[variable] = len(labels) + np.arange(size)
        fixed = len(domains[variable]) == 1
        labels += [len(labels) if fixed else f"{variable.decision} {size > 1}"] * size
    return GraphBuilder(labels, sum(map(len, points.values()))), leaves


def _is_sparse(table: Array) -> bool:
    """Disallowed pairs are plain edges, and can trade places with those inside a variable."""
    allowed = int(table.sum())
    disallowed = table.size - allowed
    return allowed < disallowed if table.ndim > 2 else disallowed > max(8 * allowed, 200)


def _add_others(builder: GraphBuilder, gadgets: Gadgets, constraints: list[Expr]) -> None:
    """A clause that rules out one tuple is that tuple, however long; the rest get gadgets."""
    falsifier: dict[Expr, int] = {}
    for atom in dict.fromkeys(arg for c in constraints if c.op == "or" for arg in c.args):
        unary = gadgets.unary(atom)
        if unary and len(false := unary[0][unary[1] == 0]) == 1:
            falsifier[atom] = int(false[0])
    tuples: dict[int, list[list[int]]] = {}
    for constraint in constraints:
        row = {*map(falsifier.get, constraint.args)} if constraint.op == "or" else {None}
        if None in row:
            gadgets.require(constraint)
        else:
            tuples.setdefault(len(row), []).append(list(row))  # type: ignore[arg-type]
    for rows in tuples.values():
        builder.tuples("disallowed", np.array(rows))


def _complete(builder: GraphBuilder, listing: Listing, leaves: dict[Var, Array]) -> None:
    """The binary constraint completion: all pairs of values of variables that share no table."""
    if sum(map(len, leaves.values())) ** 2 > 2 * _MAX_PAIRS:
        raise LimitError(f"the allowed graph would pass {_MAX_PAIRS} pairs; use --graph full")
    together = {frozenset(pair) for scope in listing.tables for pair in combinations(scope, 2)}
    for pair in combinations(leaves, 2):
        if frozenset(pair) not in together:
            grid = np.meshgrid(*(leaves[variable] for variable in pair))
            builder.tuples("allowed", np.stack(grid, axis=-1).reshape(-1, 2))
