"""Fix a clique of columns where linear constraints say which literals exclude each other.

Take interchangeable rows, and columns that are clauses, no two of them true in the same row:
pigeons, adjacent vertices, or items that are too large to share a bin. Column i has a true literal
outside the rows of the earlier ones, and a symmetry moves it to row i. So every orbit keeps a
solution. The other rows stay interchangeable, for lex-leader constraints to order in full.
"""

import numpy as np

from lexsat.arrays import Array, classes
from lexsat.cnf.formula import point_of
from lexsat.cnf.inequalities import NormalForm, owners
from lexsat.cnf.weighted import row_sums
from lexsat.detection.budget import Budget
from lexsat.detection.refinement.clauses import Clauses
from lexsat.preprocess.clique import large_clique
from lexsat.preprocess.onto import add_onto_clauses
from lexsat.preprocess.orbitopal import busiest, columns_holding
from lexsat.preprocess.rows import Rows, rows_through
from lexsat.preprocess.step import StepBuilder


def fix_clique(
    form: NormalForm,
    sets: Clauses,
    colours: Array,
    labels: Array,
    step: StepBuilder,
    budget: Budget,
) -> Array:
    """The points fixed in the first matrix that allows any, by symmetries that keep `labels`.

    `sets` is the sketch of `form`.
    """
    budget.spend(sets.size, 3)
    own = 2 * np.searchsorted(sets.names, form.variables, "right")
    choices = [_choices(block[block[:, -1] < own], colours) for block in sets.blocks[::-1]]
    seeds = [
        seed
        for block in choices
        for seed in block[np.unique(colours[block[:, 0]], return_index=True)[1]]
    ]
    for rows in rows_through(sets, colours, seeds, budget):
        if not _keeps(rows, labels):
            continue
        budget.spend(sets.size, 4)
        matrix, height = _whole_columns(rows.matrix, choices, sets), len(rows.matrix)
        adjacent = _rivals(form, sets, matrix[0], budget)
        with budget.share(2) as share:
            clique = large_clique(adjacent, height + 1, share)
        if len(clique) == height:
            add_onto_clauses(sets, matrix, adjacent, step, budget)
        if len(clique) > 1:
            step.found.append(f"{height} interchangeable rows")
            fixed: Array = matrix[:, clique].diagonal()
            step.fix(sets, fixed)
            return fixed
    return np.zeros(0, np.intp)


def _choices(clauses: Array, colours: Array) -> Array:
    """The clauses whose literals all look alike."""
    shades = colours[clauses]
    alike: Array = clauses[(shades == shades[:, :1]).all(axis=1)]
    return alike


def _keeps(rows: Rows, labels: Array) -> bool:
    swapped = np.array_equal(labels[rows.swap.moved], labels[rows.swap.images])
    return swapped and np.array_equal(labels[rows.cycle], labels)


def _whole_columns(matrix: Array, choices: list[Array], sets: Clauses) -> Array:
    """The columns that are clauses, the busiest first."""
    column_of = np.full(sets.degree, -1)
    column_of[matrix] = np.arange(matrix.shape[1])
    as_long = next(block for block in choices if block.shape[1] == len(matrix))
    return matrix[:, busiest(sets, matrix, columns_holding(as_long, column_of))]


def _rivals(form: NormalForm, sets: Clauses, points: Array, budget: Budget) -> Array:
    """Which two of these points a binary clause or a sum forbids together."""
    vertex_of = np.full(sets.degree, -1)
    vertex_of[points] = np.arange(len(points))
    adjacent = sets.conflicts(vertex_of, len(points))
    harmed_by = np.full(2 * form.sums.variables, -1)
    harmed_by[point_of(-sets.literals(points))] = np.arange(len(points))
    vertices = harmed_by[point_of(form.sums.literals)]
    is_harmed = vertices >= 0
    vertices = vertices[is_harmed]
    rows, weights = owners(form.sums)[is_harmed], form.weights[is_harmed]
    slacks = row_sums(form.weights, form.sums.starts) - form.degrees
    for same in classes(rows):
        if len(same) > 1 and budget:
            budget.spend(len(same) ** 2)
            too_much = weights[same, None] + weights[same] > slacks[rows[same[0]]]
            adjacent[np.ix_(vertices[same], vertices[same])] |= too_much
    np.fill_diagonal(adjacent, False)
    return adjacent
