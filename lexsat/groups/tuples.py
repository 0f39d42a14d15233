"""Labels points with tuples of letters, from the transpositions of a product of symmetric groups.

In each orbit, one point is taken to have the letters 1, 2, and so on, and transpositions carry that
label to all others. The tables that result are checked against two generators of each factor. So
the permutations of letters that they define are in the group, and a `Lettering` is exact however
its factors were guessed.
"""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from lexsat.arrays import Array, components
from lexsat.groups.factor import Star
from lexsat.groups.lettering import Lettering, Tables, two_generators

_MAX_ENTRIES = 4_000_000
"""Bounds the memory of all tables, which grow as the letters to the power of a tuple's length."""

_MAX_TUPLE = 8
"""Each letter of a tuple needs a copy of its table in the search, and longer tuples gain little."""


def letter_points(stars: Sequence[Star], degree: int) -> Lettering | None:
    """None unless the stars are those of a faithful product, with tuples that are short enough."""
    left, right = np.hstack([(ray.left, ray.right) for star in stars for ray in star])
    orbits = components(degree, left, right)
    sizes = tuple(len(star) + 1 for star in stars)
    kinds = _by_factors(stars, _first_points(stars, orbits), degree)
    entries = sum(
        len(firsts) * math.prod(sizes[factor] for factor in factors)
        for factors, firsts in kinds.items()
    )
    if entries > _MAX_ENTRIES or max(map(len, kinds)) > _MAX_TUPLE:
        return None
    tables = tuple(_tables(stars, factors, firsts, degree) for factors, firsts in kinds.items())
    lettering = Lettering(sizes, tables, orbits)
    # If no two letters have the same points, only the identity fixes every point.
    is_faithful = len(lettering.letter_named) == sum(sizes)
    if is_faithful and all(_acts_as(lettering, factor, star) for factor, star in enumerate(stars)):
        return lettering
    return None


def _first_points(stars: Sequence[Star], orbits: Array) -> Array:
    """A point of each moved orbit, whose letters in each factor are 1, 2, and so on.

    That is the point that the fewest rays move, and among those the lowest rays.
    """
    moves, numbers = np.zeros((2, len(orbits)), np.int64)
    for star in stars:
        for number, ray in enumerate(star):
            moves[ray.moved] += 1
            numbers[ray.moved] += number
    ranked = np.lexsort([numbers, moves, orbits])
    starts_orbit = np.diff(orbits[ranked], prepend=-1) != 0
    firsts: Array = ranked[starts_orbit & (moves[ranked] > 0)]
    return firsts


def _by_factors(stars: Sequence[Star], firsts: Array, degree: int) -> dict[tuple[int, ...], Array]:
    """The first points by the factors of their letters: each ray that moves one is a letter."""
    is_first = np.zeros(degree, bool)
    is_first[firsts] = True
    factors_of: dict[int, list[int]] = {point: [] for point in firsts.tolist()}
    for factor, star in enumerate(stars):
        for moved in (ray.moved for ray in star):
            for point in moved[is_first[moved]].tolist():
                factors_of[point].append(factor)
    kinds: dict[tuple[int, ...], list[int]] = {}
    for point, factors in factors_of.items():
        kinds.setdefault(tuple(factors), []).append(point)
    return {factors: np.array(points) for factors, points in kinds.items()}


def _tables(stars: Sequence[Star], factors: tuple[int, ...], firsts: Array, degree: int) -> Tables:
    """From the last axis to the first, exchange its letter with each that no earlier axis has.

    That reaches every tuple once. Column j of `points` has each orbit's point for `tuples[j]`.
    """
    first_tuple = [factors[: axis + 1].count(factor) for axis, factor in enumerate(factors)]
    points, tuples = firsts[:, None], np.array([first_tuple])
    for factor, letter in zip(reversed(factors), reversed(first_tuple)):
        star, on_factor = stars[factor], np.array(factors) == factor
        all_points, all_tuples = [points], [tuples]
        for other, images in _exchanged(points, star, letter, degree):
            is_swapped = on_factor & ((tuples == letter) | (tuples == other))
            all_tuples.append(np.where(is_swapped, letter + other - tuples, tuples))
            all_points.append(images)
        points, tuples = np.hstack(all_points), np.vstack(all_tuples)
    sizes = [len(stars[factor]) + 1 for factor in factors]
    table = np.full((len(firsts), *sizes), -1, np.int32)
    table[(slice(None), *tuples.T)] = points
    return Tables(factors, table)


def _exchanged(points: Array, star: Star, letter: int, degree: int) -> Iterator[tuple[int, Array]]:
    """For 0 and each later letter, the images of the points under its exchange with this one."""
    with_centre = star[letter - 1].dense(degree)
    centred = with_centre[points]
    yield 0, centred
    ray = np.arange(degree, dtype=np.int32)  # each in turn, without a pass over all points
    for other in range(letter + 1, len(star) + 1):
        star[other - 1].exchange(ray)
        yield other, with_centre[ray[centred]]  # (0 letter) (0 other) (0 letter)
        star[other - 1].exchange(ray)


def _acts_as(lettering: Lettering, factor: int, star: Star) -> bool:
    """Whether two products of rays move every tuple as the two generators move its letters."""
    degree = len(lettering.orbits)
    cycle = np.arange(degree, dtype=np.int32)
    for ray in star:
        ray.exchange(cycle)
    concerned = [tables for tables in lettering.tables if factor in tables.factors]
    for element, letters in zip([star[0].dense(degree), cycle], two_generators(len(star) + 1)):
        if not np.array_equal(lettering.on_points({factor: letters}), element):
            return False
        # A point may have several tuples, and the test above has seen only one of them.
        padded = np.append(element, -1)
        for tables in concerned:
            if not np.array_equal(padded[tables.points], tables.relabelled({factor: letters})):
                return False
    return True
