"""Interchangeable values and rows: what the lex-leader constraints of neighbours come to.

For values that is precedence (Law and Lee, 2004); for variables and rows it is sorting. Rows and
columns together give double lex (Flener et al., 2002), since both follow from the same order.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from lexsat.groups.factor import Factor
from lexsat.orderings.folding import folded, listed
from lexsat.orderings.layout import Layout, Place
from lexsat.orderings.leader import Comparison, comparisons, lex
from lexsat.orderings.terms import Node, Ordering, node


def precedence(layout: Layout, factor: Factor) -> Ordering | None:
    """If in the first cells that the factor moves, it permutes some values and nothing else.

    Of two values, the first cell that has either must have the preferred one. What the factor
    moves in later cells, such as a load for each bin, is left out.
    """
    if factor.rows is None:
        return None
    rows = factor.rows[:, np.argsort(factor.rows.min(axis=0))]
    cells, values = layout.cell_of[rows], layout.value_of[rows]
    fits = (cells == cells[0]).all(axis=0) & (values == values[:, :1]).all(axis=0)
    fits &= (np.diff(rows, axis=0) > 0).all(axis=0)
    fits &= np.bincount(cells.ravel())[cells[0]] == len(factor)
    places: list[Place] = []
    for number, fit in zip(cells[0].tolist(), fits):
        cell = layout.cells[number]
        if not fit or cell.place is None or cell.variable.boolean:
            break
        if places and cell.place.array.codes != places[0].array.codes:
            break  # values of another type
        places.append(cell.place)
    if not places:
        return None
    chain = listed(map(places[0].value, values[:, 0].tolist()))
    constraint = node("precede", chain, listed(place.term for place in places))
    breaks = f"{len(factor)} interchangeable values of {names_of(places)}"
    return Ordering(breaks, (constraint,), complete=len(places) == len(fits))


def sorted_rows(layout: Layout, factor: Factor) -> Ordering | None:
    """If the factor permutes lists of variables that the order goes through alike."""
    if factor.rows is None:
        return None
    pairs = [comparisons(layout, swap.dense(len(layout.origins))) for swap in factor.swaps()]
    lists = [pair.positions for pair in pairs]
    if not all(lists) or not all(c.twin for positions in lists for c in positions):
        return None
    rows = [[c.cell for c in positions] for positions in lists]
    rows.append([c.twin for c in lists[-1] if c.twin])
    is_chain = all([c.twin for c in positions] == row for positions, row in zip(lists, rows[1:]))
    directions = {tuple(c.descending for c in positions) for positions in lists}
    complete = is_chain and len(directions) == 1 and all(pair.exact for pair in pairs)
    places = [[cell.place for cell in row if cell.place] for row in rows]
    constraints = [lex(positions) for positions in lists]
    if is_chain and len(factor) > 2:
        constraints = _as_one(lists, places, constraints)
    moved = [cell.place for cell in layout.cells_at(factor.rows[0]) if cell.place]
    breaks = f"{len(factor)} interchangeable {_noun(places, len(moved))} of {names_of(moved)}"
    return Ordering(breaks, tuple(constraints), complete)


def _as_one(
    lists: list[list[Comparison]], rows: list[list[Place]], constraints: list[Node]
) -> list[Node]:
    """A global for the whole chain, if there is one."""
    if len({constraint.detail for constraint in constraints}) > 1:
        return constraints
    relation, array = constraints[0].detail, rows[0][0].array
    if len(lists[0]) == 1:
        return [node("sorted", listed(row[0].term for row in rows), detail=relation)]
    if len(array.axes) == 2 and len({c.descending for each in lists for c in each}) == 1:
        matrix = [[Place(array, (i, j)) for j in array.axes[1]] for i in array.axes[0]]
        for axis, lines in enumerate([matrix, list(map(list, zip(*matrix)))]):
            if rows == lines and len(loops := folded(constraints)) == 1:
                return [node("matrix", *loops, detail=(array, axis, relation))]
    return constraints


def _noun(rows: list[list[Place]], cells: int) -> str:
    """By the coordinate in which the rows differ."""
    firsts = [row[0] for row in rows]
    if len({place.array for place in firsts}) > 1:
        return "variables" if cells == 1 else "parts"
    steps = pairwise(place.coordinates for place in firsts)
    varying = {axis for a, b in steps for axis, (x, y) in enumerate(zip(a, b)) if x != y}
    axes = len(firsts[0].index)
    if axes in varying:
        return "elements"
    if firsts[0].element is not None and len({place.index for place in rows[0]}) == 1:
        return "sets"
    if axes == 1 or cells == 1:
        return "entries" if cells == 1 or len({p.array for p in rows[0]}) == cells else "parts"
    if len(varying) > 1:
        return "parts"
    return ("rows", "columns")[min(varying)] if axes == 2 else f"slices on axis {min(varying) + 1}"


def names_of(places: Sequence[Place | None]) -> str:
    names = list(dict.fromkeys(place.array.name for place in places if place))
    if len(names) > 3:
        return f"{', '.join(names[:3])} and others"
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))
