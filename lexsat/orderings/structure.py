"""A group as symmetric factors and a rest, within a budget and without its order."""

from dataclasses import dataclass
from functools import reduce
from itertools import islice

import numpy as np

from lexsat.arrays import Array, classes, components
from lexsat.groups.factor import Factor, Star
from lexsat.groups.group import Group
from lexsat.groups.permutation import support
from lexsat.groups.transpositions import families_of_stars
from lexsat.groups.tuples import letter_points

_MAX_TRIES = 4
"""Families that are looked for beyond the tower's. Each try labels all points anew."""


@dataclass(frozen=True, eq=False)
class Structure:
    """The factors and the rows of `rest` generate the group. Letters follow the points' order."""

    factors: list[Factor]
    rest: Array

    def group(self) -> Group:
        degree = self.rest.shape[1]
        swaps = [swap.dense(degree) for factor in self.factors for swap in factor.swaps()]
        return Group.generated_by([*swaps, *self.rest], degree)

    def independent_parts(self, cell_of: Array) -> list["Structure"]:
        """Subgroups that move no cell in common. The group is their direct product."""
        moved = [np.concatenate([ray.moved for ray in factor.star]) for factor in self.factors]
        moved += map(support, self.rest)
        cells = cell_of[np.concatenate(moved)] + len(moved)
        movers = np.repeat(np.arange(len(moved)), list(map(len, moved)))
        labels = components(cells.max() + 1, movers, cells)[: len(moved)]
        known = len(self.factors)
        return [
            Structure(
                [self.factors[i] for i in own[own < known]], self.rest[own[own >= known] - known]
            )
            for own in map(np.sort, classes(labels))
        ]


def structure_of(group: Group) -> Structure:
    """The tower's factors, and if it leaves a rest, those that act on tuples of letters."""
    factors, rest = list(group.factors), group.tower.rest
    if not len(rest):
        return Structure(_largest_first(factors), rest)
    families = families_of_stars(group.generators, rest)
    for family in islice((family for family in families if len(family[0]) > 1), _MAX_TRIES):
        number = max((factor.family for factor in factors), default=0) + 1
        larger = factors + [_factor(star, number) for star in family]
        if lettering := letter_points([factor.star for factor in larger], group.degree):
            cosets = [(lettering.coset_of(element), element) for element in rest]
            simplified = [coset.points if coset else element for coset, element in cosets]
            factors, rest = larger, Group.generated_by(simplified, group.degree).generators
            if not len(rest):
                break
    return Structure(_largest_first(factors), rest)


def _largest_first(factors: list[Factor]) -> list[Factor]:
    return sorted(factors, key=lambda f: (-len(f), f.family, f.star[0].moved.min()))


def _factor(star: Star, family: int) -> Factor:
    """With its letters by their least points. The centre's points are those that all rays move."""
    centre = reduce(np.intersect1d, (ray.moved for ray in star))
    letters = [centre, *(np.sort(ray(centre)) for ray in star)]
    first, *others = sorted(range(len(letters)), key=lambda letter: letters[letter].tolist())
    unsorted = Factor(tuple(letters), star, family)
    rays = tuple(unsorted.swap(min(first, other), max(first, other)) for other in others)
    return Factor(tuple(letters[letter] for letter in [first, *others]), rays, family)


def first_elements(generators: Array, limit: int) -> tuple[list[Array], bool]:
    """Up to `limit` elements but the identity, short words first, and whether there are no more."""
    found = [np.arange(generators.shape[1], dtype=generators.dtype)]
    seen = {found[0].tobytes()}
    for element in found:
        for product in generators[:, element]:
            if (key := product.tobytes()) not in seen:
                if len(found) > limit:
                    return found[1:], False
                seen.add(key)
                found.append(product)
    return found[1:], True
