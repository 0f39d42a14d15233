"""The largest product of symmetric groups that can be found in a group."""

import math
from itertools import islice

from lexsat.groups.factor import Star, by_family
from lexsat.groups.group import Group
from lexsat.groups.lettering import Lettering
from lexsat.groups.transpositions import families_of_stars
from lexsat.groups.tuples import letter_points

_MAX_FACTORS = 256
"""Each factor costs a pass over the points. Those left out are the smallest."""

_MAX_TRIES = 8
"""How many families are added one by one, since each try labels all points anew."""


def largest_product(group: Group, sizes: range) -> Lettering | None:
    """A product whose factors have a number of letters in `sizes`, if there is any.

    The tower's factors come first. Where it leaves a rest, further ones are looked for.
    """
    families = [[factor.star for factor in same] for same in by_family(group.factors)]
    families = [family for family in families if _letters(family) in sizes]
    best = _product_of(families, group.degree)
    # The tower may take the permutations of four letters apart as factors of two and of three.
    may_hide_four = {2, 3} <= set(map(len, group.factors))
    if (best and best.order == group.order) or not (len(group.tower.rest) or may_hide_four):
        return best
    further = families_of_stars(group.generators, group.tower.rest)
    for family in islice((f for f in further if _letters(f) in sizes), _MAX_TRIES):
        if _letters(family) == 2 and len(families) >= _MAX_TRIES:
            continue  # one more factor of two letters is not worth labelling all points
        product = _product_of([family, *families], group.degree)
        if product is not None and (best is None or _merit(product) > _merit(best)):
            best, families = product, [family, *families]
        if best is not None and best.order == group.order:
            break
    return best


def _letters(family: list[Star]) -> int:
    """Of each of its factors."""
    return len(family[0]) + 1


def _log_order(family: list[Star]) -> float:
    return len(family) * math.lgamma(_letters(family) + 1)


def _merit(lettering: Lettering) -> tuple[int, int]:
    """A transposition times a central involution gives as large a factor, with longer tuples."""
    return lettering.order, -lettering.entries


def _product_of(families: list[list[Star]], degree: int) -> Lettering | None:
    """All families if they fit together; else, by decreasing order, each that fits so far."""
    families = sorted(families, key=_log_order, reverse=True)
    stars = [star for family in families for star in family][:_MAX_FACTORS]
    lettering = letter_points(stars, degree) if stars else None
    if lettering or len(families) < 2:
        return lettering
    chosen: list[Star] = []
    for family in families[:_MAX_TRIES]:
        together = [*chosen, *family][:_MAX_FACTORS]
        if larger := letter_points(together, degree):
            chosen, lettering = together, larger
    return lettering
