"""The graph of a CNF formula.

Its automorphisms are the signed permutations of the variables that map the set of clauses onto
itself and keep the shown variables among themselves. A vertex joins the two literals of each
variable, so that a binary clause can be a plain edge and the graph stays small.
"""

from enum import IntEnum

import numpy as np

from lexsat.arrays import Array
from lexsat.detection.drawing.coloured import LINKS, Drawing
from lexsat.groups.graph import Graph


class _Colour(IntEnum):
    """A literal that is a unit clause has one more than others of its kind."""

    SHOWN = 0
    HIDDEN = 2
    VARIABLE = 4
    CLAUSE = 5


def formula_drawing(clause_sets: list[Array], variables: int, shown: int) -> Drawing:
    """`clause_sets` is as `Formula.clause_sets` gives it. The first `shown` variables are shown."""
    literals = np.arange(2 * variables)
    kinds = np.where(literals < 2 * shown, _Colour.SHOWN, _Colour.HIDDEN)
    colours = np.append(kinds, np.full(variables, _Colour.VARIABLE))
    edges = np.column_stack([2 * variables + literals // 2, literals])
    blocks = []
    for clauses in clause_sets:
        if (length := clauses.shape[1]) == 1:
            colours[clauses[:, 0]] += 1
        elif length:
            blocks.append((LINKS if length == 2 else _Colour.CLAUSE.value, clauses))
    return Drawing(Graph(colours, edges, 2 * shown, 2 * variables), blocks)
