"""The cosets of a product of symmetric groups: transposing a matrix, or exchanging two rooms.

An element that normalises the product takes the letters of each factor to those of one factor. Its
coset has one member that keeps them in order, and such members multiply to such members. So the
cosets are listed by a plain closure, with no stabiliser chain.
"""

from collections.abc import Iterator

import numpy as np

from lexsat.arrays import Array
from lexsat.groups.group import Group
from lexsat.groups.lettering import Coset, Lettering


def cosets(group: Group, lettering: Lettering) -> Iterator[Coset]:
    """Distinct cosets of the product, from its own on to ever longer words in the generators.

    They are all of its cosets if every generator normalises it and no factor has two letters.
    """
    found = [Coset(tuple(range(len(lettering.sizes))), np.arange(group.degree, dtype=np.int32))]
    yield found[0]
    if group.order == lettering.order:
        return
    steps = {
        coset.points.tobytes(): coset
        for element in _generators_outside(group, lettering)
        if (coset := lettering.coset_of(element))
    }
    seen = {found[0].points.tobytes()}
    for coset in found:
        for step in steps.values():
            points = step.points[coset.points]
            if (key := points.tobytes()) not in seen:
                seen.add(key)
                found.append(Coset(tuple(step.factors[f] for f in coset.factors), points))
                yield found[-1]


def _generators_outside(group: Group, lettering: Lettering) -> Iterator[Array]:
    """Transpositions that move an orbit of the product, which prune best, and the generators."""
    for factor in group.factors:
        ray = factor.star[0]
        if (lettering.orbits[ray.left] != lettering.orbits[ray.right]).any():
            yield from (swap.dense(group.degree) for swap in factor.swaps())
    yield from group.generators
