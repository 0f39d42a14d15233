"""The order of the points, which decides how quick the kernel's check is.

The letters of all factors are put in one sequence. A point belongs to the run in which its latest
letter ranges and its others are fixed, and runs are compared as soon as their letters are fixed.
So every branching of the check is followed by all that could refute it, and the letters at the end
of the sequence are never branched on. For a graph that is the adjacency matrix row by row, as in
Read's and Faradzev's orderly generation. Every point has a latest letter and so is in a run, and
then any order of the runs gives the right count.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lexsat.arrays import Array
from lexsat.groups.lettering import Lettering
from lexsat.groups.permutation import inverse


@dataclass(frozen=True, eq=False)
class Runs:
    """Factor f has `sizes[f]` letters. Table t has an axis for each of `factors[t]`, and
    `points[t]` in row-major order. Each of `rows` is a run: a table and a line of its last axis.
    """

    sizes: tuple[int, ...]
    factors: list[tuple[int, ...]]
    points: list[Array]
    rows: Array

    @property
    def order(self) -> int:
        """Of the product of the factors."""
        return math.prod(map(math.factorial, self.sizes))


def letter_sequences(lettering: Lettering) -> list[list[Array]]:
    """Sequences to try, the likelier first, each as the place of each factor's letters.

    In a matrix the larger side should come last and whole. With longer tuples a first line ties
    in factorially many ways, unless the factors take turns.
    """
    sizes = np.array(lettering.sizes)
    factors = np.repeat(np.arange(len(sizes)), sizes)
    letters = np.concatenate([np.arange(size) for size in sizes])
    in_blocks = np.lexsort([letters, factors, sizes[factors]])
    in_turns = np.lexsort([factors, -sizes[factors], letters])
    has_long_tuples = any(len(tables.factors) > 2 for tables in lettering.tables)
    sequences = [in_turns, in_blocks] if has_long_tuples else [in_blocks, in_turns]
    if len(sizes) == 1:
        sequences.pop()  # they are the same
    return [np.split(inverse(sequence), sizes.cumsum()[:-1]) for sequence in sequences]


class _Run(NamedTuple):
    """Runs sort as they are compared. `fixed` has the places of the fixed letters, in order."""

    latest: int
    length: int
    fixed: tuple[int, ...]
    table: int
    line: int


def runs_of(lettering: Lettering, places: list[Array], wanted: Array, others: Array) -> Runs:
    """The runs of the orbits that have a `wanted` point, and then one for each of `others`.

    Those belong to a further factor, which has one letter.
    """
    factors: list[tuple[int, ...]] = []
    points: list[Array] = []
    runs = []
    for tables in lettering.tables:
        for table in tables.points:
            if not wanted[table[table >= 0]].any():
                continue
            known: set[tuple[int, ...]] = set()
            for axis in reversed(range(table.ndim)):  # any axis may have a point's latest letter
                axes = (*tables.factors[:axis], *tables.factors[axis + 1 :], tables.factors[axis])
                turned = np.moveaxis(table, axis, -1)
                lines = _new_lines(turned, [places[factor] for factor in axes], known)
                for line, fixed in lines:
                    latest = fixed[-1] if fixed else -1
                    runs.append(_Run(latest, len(fixed), fixed, len(factors), line))
                if lines:
                    factors.append(axes)
                    points.append(turned.ravel())
    rows = [(run.table, run.line) for run in sorted(runs)]
    for point in others[:, None]:
        rows.append((len(factors), 0))
        factors.append((len(lettering.sizes),))
        points.append(point)
    return Runs((*lettering.sizes, 1), factors, points, np.array(rows, np.int64).reshape(-1, 2))


def _new_lines(
    table: Array, places: list[Array], known: set[tuple[int, ...]]
) -> list[tuple[int, tuple[int, ...]]]:
    """The lines along the last axis that have a point whose last letter is its latest, each with
    the sorted places of its other letters.

    A point with several tuples, such as an edge, has the same line in several ways. Those after
    the first are `known`, and left out.
    """
    lines, ranging = table.reshape(-1, table.shape[-1]), places[-1]
    fixed_letters = np.indices(table.shape[:-1]).reshape(table.ndim - 1, len(lines))
    by_axis = np.array([own[letters] for own, letters in zip(places, fixed_letters)], np.int64)
    fixed_places = np.sort(by_axis.reshape(fixed_letters.shape).T, axis=1)

    # A line's own points begin with the first letter that is later than all its fixed ones.
    first_letters = np.searchsorted(ranging, fixed_places.max(axis=1, initial=-1), "right")
    useful = np.flatnonzero(first_letters < len(ranging))
    first_points = lines[useful, first_letters[useful]].tolist()

    found, ranging_factor = [], int(ranging[-1])  # a factor is known by its last place
    for line, point, fixed in zip(useful.tolist(), first_points, fixed_places[useful].tolist()):
        key = (point, ranging_factor, *fixed)
        if point >= 0 and key not in known:
            known.add(key)
            found.append((line, tuple(fixed)))
    return found
