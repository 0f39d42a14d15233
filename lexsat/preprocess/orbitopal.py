"""Fix literals in a matrix of interchangeable rows (Anders, Codel and Heule, TACAS 2026).

Columns are taken in turn, and each uses up one row; the rows after it stay interchangeable.

- While the columns are clauses that exclude each other row by row, as pigeons or the vertices of
  a clique do, column i is true in row i. A large clique comes first for that reason.
- After that, a column in which one true literal is all that is allowed, or all that is of use,
  is false below its row. This is orbitopal fixing (Kaibel, Peinhardt and Pfetsch, 2011).

Only units are added, and a satisfiable formula stays so.
"""

from dataclasses import dataclass

import numpy as np

from lexsat.arrays import Array
from lexsat.detection.budget import Budget
from lexsat.detection.refinement.clauses import Clauses
from lexsat.groups.permutation import distinct
from lexsat.preprocess.clique import MAX_VERTICES, large_clique
from lexsat.preprocess.onto import add_onto_clauses
from lexsat.preprocess.rows import Rows, interchangeable_rows
from lexsat.preprocess.step import StepBuilder


@dataclass(frozen=True, eq=False)
class _Columns:
    """The columns of a matrix that are of use, no two of them on the same variables."""

    matrix: Array
    whole: Array  # the column is a clause
    single: Array  # some model, if there is any, has at most one true literal in the column
    adjacent: Array  # the two columns are never true in the same row


def fix_rows(clauses: Clauses, colours: Array, step: StepBuilder, budget: Budget) -> Array:
    """The points fixed in the first matrix that allows any."""
    for rows in interchangeable_rows(clauses, colours, budget):
        budget.spend(len(clauses.points), 4)
        columns = _describe(clauses, rows.matrix)
        height = len(rows.matrix)
        whole = np.flatnonzero(columns.whole)
        adjacent = columns.adjacent[whole][:, whole]
        with budget.share(2) as share:
            clique = whole[large_clique(adjacent, height + 1, share)].tolist()
        if len(clique) == height and not step.proving:
            add_onto_clauses(clauses, columns.matrix[:, whole], adjacent, step, budget)
        if len(clique) == 1 and not columns.single[clique[0]]:
            clique = []  # lex-leader constraints do more with such a matrix than one unit
        sequence = _continued(clique[:height], columns, height)
        shades = colours[columns.matrix[0, sequence]]
        if len(clique) < 2 and not step.proving and len(shades) >= 2 * len(distinct(shades)):
            continue  # the columns look interchangeable too, and fixing would destroy that
        if sequence:
            step.found.append(f"{height} interchangeable rows")
            return _fix(clauses, rows, columns.matrix[:, sequence], len(clique), step)
    return np.zeros(0, np.intp)


def _describe(clauses: Clauses, matrix: Array) -> _Columns:
    """By symmetry, what holds in the first two rows holds in all."""
    height, width = matrix.shape
    column_of = np.full(clauses.degree, -1)
    column_of[matrix] = np.arange(width)
    whole, exclusive = np.zeros((2, width), bool)
    for block in clauses.blocks:
        if block.shape[1] == height:
            whole[columns_holding(block, column_of)] = True
    exclusive[columns_holding(clauses.binary ^ 1, column_of)] = True
    holder = np.zeros(clauses.degree, np.intp)
    holder[clauses.points] = clauses.owners
    is_used_once = clauses.occurrences[matrix[0]] == 1
    in_one_clause = is_used_once & (holder[matrix[0]] == holder[matrix[1]])
    single = in_one_clause | (exclusive & whole)

    useful = np.flatnonzero(whole | single)
    _, once_a_variable = np.unique(matrix[0, useful] >> 1, return_index=True)
    useful = busiest(clauses, matrix, useful[once_a_variable])
    column_of[:] = -1
    column_of[matrix[0, useful]] = np.arange(len(useful))
    adjacent = clauses.conflicts(column_of, len(useful))
    return _Columns(matrix[:, useful], whole[useful], single[useful], adjacent)


def columns_holding(sets: Array, column_of: Array) -> Array:
    """For each row of points that lies inside one column, that column; -1 is none."""
    columns = column_of[sets]
    in_one = (columns == columns[:, :1]).all(axis=1) & (columns[:, 0] >= 0)
    holding: Array = columns[in_one, 0]
    return holding


def busiest(clauses: Clauses, matrix: Array, columns: Array) -> Array:
    """As many of the columns as a search for cliques takes, those that exclude the most first."""
    conflicts = clauses.occurrences[matrix[0, columns] ^ 1]
    return columns[np.argsort(-conflicts, kind="stable")[:MAX_VERTICES]]


def _continued(clique: list[int], columns: _Columns, height: int) -> list[int]:
    """The clique, and then the columns with the most neighbours among those already taken."""
    sequence, available = list(clique), columns.single.copy()
    available[clique] = False
    score = columns.adjacent[clique].sum(axis=0)
    while len(sequence) < height - 1 and available.any():
        sequence.append(int(np.argmax(np.where(available, score, -1))))
        available[sequence[-1]] = False
        score += columns.adjacent[sequence[-1]]
    return sequence


def _fix(clauses: Clauses, rows: Rows, matrix: Array, clique: int, step: StepBuilder) -> Array:
    fixed = []
    for row, column in enumerate(matrix.T):
        if step.proving:
            for other in range(row + 1, len(matrix)):
                swap = rows.factor.swap(row, other)
                step.cut(clauses, int(column[row]), swap.moved, swap.images)
        fixed.append(column[row : row + 1] if row < clique else column[row + 1 :] ^ 1)
        step.fix(clauses, fixed[-1])
    return np.concatenate(fixed)
