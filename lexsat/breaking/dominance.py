"""Dominance between partial assignments (Flener et al., Constraints 2009).

One assignment dominates another if a symmetry maps it onto a part of the other. For piecewise and
wreath groups that is a perfect matching of signatures at each level of the values. Set variables
are as easy with only one kind of symmetry, or if they do not overlap; otherwise the problem is
NP-hard (corollary 1), and the variables' bijections are tried one by one.
"""

from collections import Counter
from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property
from itertools import permutations, product
from typing import Any

import numpy as np

from lexsat.arrays import Array, classes
from lexsat.groups.graph import core_graph
from lexsat.groups.shape import Block, Member, block_order, is_wreath, values_in


@dataclass(frozen=True, eq=False)
class Partial:
    """`takes[v, d]` is 1 if variable v has been given the value, or the element, d."""

    takes: Array
    assigned: Array
    class_of: Array

    @cached_property
    def signatures(self) -> Array:
        """A column for each value, and a row for each class of variables."""
        _, rows = np.unique(self.class_of, return_inverse=True)
        counts = np.zeros((rows.max(initial=-1) + 1, self.takes.shape[1]), np.int32)
        np.add.at(counts, rows, self.takes)
        return counts

    @property
    def overlaps(self) -> bool:
        return bool((self.takes.sum(axis=0) > 1).any())


def equivalence_keys(block: Block, signatures: Array) -> dict[int, Hashable]:
    """Values get equal keys if a symmetry that keeps all signatures maps one to the other."""
    columns: list[bytes] = [column.tobytes() for column in signatures.T]
    keys: dict[int, Hashable] = {}

    def form(member: Member) -> bytes:
        if isinstance(member, int):
            return columns[member]
        return b"".join(inner for members in member for inner in sorted(map(form, members)))

    def visit(member: Member, path: tuple[Hashable, ...]) -> None:
        if isinstance(member, int):
            keys[member] = path
            return
        for index, members in enumerate(member):
            for inner in members:
                visit(inner, (*path, index, form(inner)))

    visit(block, ())
    return keys


def scalars_dominate(alpha: Partial, beta: Partial, values: Block) -> bool:
    fits: Any = (alpha.signatures[:, :, None] <= beta.signatures[:, None, :]).all(axis=0)
    return _embeds(values, values, fits.tolist())


def is_hard(alpha: Partial, beta: Partial, values: Block) -> bool:
    """Whether `sets_dominate` has to try bijections."""
    both = block_order(values) > 1 and len(np.unique(alpha.class_of)) < len(alpha.class_of)
    return both and (is_wreath(values) or alpha.overlaps or beta.overlaps)


def sets_dominate(alpha: Partial, beta: Partial, values: Block) -> bool:
    is_flat = not is_wreath(values)
    if is_flat and (block_order(values) == 1 or not (alpha.overlaps or beta.overlaps)):
        # With variables and values in each other's roles, a set's signature counts its elements.
        return _set_signatures(alpha, values) <= _set_signatures(beta, values)
    groups = classes(alpha.class_of)
    sources = [v for members in groups for v in members[alpha.assigned[members]]]
    choices = [permutations(m[beta.assigned[m]], int(alpha.assigned[m].sum())) for m in groups]
    for targets in product(*choices):
        images = beta.takes[[v for part in targets for v in part]]
        fits = (alpha.takes[sources][:, :, None] == images[:, None, :]).all(axis=0)
        if _embeds(values, values, fits.tolist()):
            return True
    return False


def _set_signatures(partial: Partial, values: Block) -> Counter[tuple[int, ...]]:
    counts = [partial.takes[:, list(values_in((members,)))].sum(axis=1) for members in values]
    signatures = np.column_stack([partial.class_of, *counts])
    return Counter(map(tuple, signatures[partial.assigned].tolist()))


def _embeds(source: Member, target: Member, fits: list[list[bool]]) -> bool:
    """Whether a symmetry maps each value of `source` to one of `target` that it fits."""
    if isinstance(source, int) or isinstance(target, int):
        return fits[source][target]  # type: ignore[index]
    return all(
        _has_perfect_matching([[_embeds(a, b, fits) for b in targets] for a in sources])
        for sources, targets in zip(source, target)
    )


def _has_perfect_matching(adjacent: list[list[bool]]) -> bool:
    rows = [row for row in adjacent if not all(row)]  # a full row takes whatever is left
    if len(rows) < 2 or not all(map(any, rows)):
        return all(map(any, rows))
    left, right = len(rows), len(adjacent)
    source, sink = left + right, left + right + 1
    arcs = [(i, left + j) for i, row in enumerate(rows) for j, edge in enumerate(row) if edge]
    arcs += [(source, i) for i in range(left)] + [(left + j, sink) for j in range(right)]
    network = core_graph(sink + 1, np.array(arcs), directed=True)
    return bool(network.maxflow_value(source, sink) == left)
