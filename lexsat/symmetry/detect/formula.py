"""The graph of a CNF formula.

Its automorphisms are the signed permutations of the variables that map the set of clauses onto
itself and keep the shown variables among themselves. A vertex joins the two literals of each
variable, so that a binary clause can be a plain edge and the graph stays small.
"""

import numpy as np

from lexsat.arrays import Array
from lexsat.symmetry.groups.graph import Graph


def formula_graph(clause_sets: list[Array], variables: int, shown: int) -> Graph:
    """`clause_sets` is as `Formula.clause_sets` gives it. The first `shown` variables are shown."""
    literals = np.arange(2 * variables)
    colours = [(literals >= 2 * shown) * 2, np.full(variables, 4)]
    edges = [np.column_stack([2 * variables + literals // 2, literals])]
    vertices = 3 * variables
    for clauses in clause_sets:
        count, length = clauses.shape
        if length == 1:
            colours[0][clauses[:, 0]] += 1
        elif length == 2:
            edges.append(clauses)
        elif length > 2:
            owners = np.repeat(np.arange(vertices, vertices + count), length)
            edges.append(np.column_stack([owners, clauses.ravel()]))
            colours.append(np.full(count, 5))
            vertices += count
    return Graph(np.concatenate(colours), np.concatenate(edges), 2 * shown, 2 * variables)
