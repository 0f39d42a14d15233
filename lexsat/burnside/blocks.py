"""Independent variables, whose fixed solutions are counted from cycles alone, as Pólya did.

A block is a set of cells that no clause connects to any other: a free edge of a graph, one value of
a function, the two arcs between two players. Its solutions, the states, are listed once. If the
group permutes blocks, it permutes states too. A fixed solution then chooses, for each cycle of
blocks, a cycle of states that is no longer than it.
"""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from lexsat.arrays import Array, classes, components, first_equal, sorted_rows
from lexsat.burnside.counters import list_models
from lexsat.burnside.merged import Merged
from lexsat.burnside.pieces import Clauses, Piece, Pieces
from lexsat.groups.group import Group
from lexsat.groups.space import Space

_MAX_STATES, _MAX_MODEL_LITERALS, _CONFLICTS = 2048, 2_000_000, 5000
"""What one block may take to list, about 0.1 s; and all of that is lost if it has more."""

_MAX_STATE_POINTS = 4_000_000
"""For the blocks that the group permutes among themselves: each class costs a pass over them."""


class _Torn(Exception):
    """A permutation takes a state to something else."""


@dataclass(frozen=True, eq=False)
class Blocks:
    """Each table has the points of a state in each row. States are numbered through the tables,
    block after block, and the blocks follow them, so `block_of` gives numbers past all states."""

    tables: list[Array]
    block_of: Array

    @classmethod
    def of(cls, blocks: list[Array]) -> "Blocks":
        """From a table for each block."""
        alike = [
            [blocks[b] for b in same] for same in classes(np.array([t.shape[1] for t in blocks]))
        ]
        sizes = [len(table) for tables in alike for table in tables]
        return cls(list(map(np.vstack, alike)), sum(sizes) + np.repeat(range(len(sizes)), sizes))

    def lift(self, permutation: Array) -> Array:
        """The permutation of states and blocks."""
        parts, first = [], 0
        for rows in self.tables:
            images = first_equal(np.vstack([rows, sorted_rows(permutation[rows])]))[len(rows) :]
            if images.max() >= len(rows):
                raise _Torn
            parts.append(first + images)
            first += len(rows)
        states = np.concatenate(parts)
        first_states = np.flatnonzero(np.diff(self.block_of, prepend=-1))
        return np.append(states, self.block_of[states[first_states]])

    def fixed(self, element: Array) -> int:
        states, lengths = len(self.block_of), np.bincount(least_of_cycles(element))
        leaders = lengths[:states].nonzero()[0]
        homes = self.block_of[leaders]  # a cycle's least state is in the least block of its cycle
        choices = np.bincount(homes[lengths[leaders] == lengths[homes]], minlength=len(lengths))
        cycles_with = np.bincount(choices[states:][lengths[states:] > 0]).tolist()
        return math.prod(number**cycles for number, cycles in enumerate(cycles_with) if cycles)


def least_of_cycles(permutation: Array) -> Array:
    """By doubling, which for one permutation is quicker than `orbit_labels`."""
    least, power = np.arange(len(permutation)), permutation
    while ((further := least.take(power)) < least).any():
        least, power = np.minimum(least, further), power.take(power)
    return least


def split(clauses: Clauses, literals: Array, space: Space, group: Group) -> list[Blocks | Merged]:
    """Parts of the problem that the group keeps, and whose counts multiply."""
    pieces = Pieces(clauses)
    block_of = pieces.component_of[literals >> 1]
    tables = [t for found in _listed(pieces, literals, space, group.generators) for t in found]
    parts: list[Blocks | Merged] = []
    is_listed = np.zeros(len(clauses.is_shown), bool)
    if tables and _are_permuted(blocks := Blocks.of(tables), group.generators):
        parts.append(blocks)
        is_listed[block_of[[table[0, 0] for table in tables]]] = True
    is_left = ~is_listed[pieces.component_of]
    if is_left.any():
        rest = clauses.where(is_left[clauses.points >> 1])
        points = np.flatnonzero(is_left[literals >> 1])
        rest = Clauses(rest.points, rest.owners, rest.is_shown & is_left)
        parts.append(Merged(rest, points, literals[points]))
    return parts


def _are_permuted(blocks: Blocks, generators: Array) -> bool:
    """If other clauses have no model, a symmetry may do anything to the states."""
    try:
        for generator in generators:
            blocks.lift(generator)
    except _Torn:
        return False
    return True


def _listed(pieces: Pieces, literals: Array, space: Space, generators: Array) -> list[list[Array]]:
    """For each orbit of blocks that is worth listing, the table of each."""
    block_of, local = pieces.component_of[literals >> 1], pieces.literals(literals)
    images = block_of[generators]
    sources = np.broadcast_to(block_of, images.shape)
    orbit_of = components(len(pieces.sizes), sources.ravel(), images.ravel())[block_of]
    states_of, found = cache(_states), []
    for points in classes(orbit_of):
        blocks = [points[same] for same in classes(block_of[points])]
        if len(blocks) == 1 and np.ptp(space.cell_of[points]):
            continue  # most likely the problem's own constraints
        tables = []
        for block in blocks:
            states = states_of(pieces[block_of[block[0]]], tuple(local[block].tolist()))
            is_whole = (images[:, block] == images[:, block[:1]]).all()
            if not is_whole or states is None or states.size * len(blocks) > _MAX_STATE_POINTS:
                break
            tables.append(block[states])
        else:
            found.append(tables)
    return found


def _states(piece: Piece, literals: tuple[int, ...]) -> Array | None:
    """For each solution, the places of the literals that hold. None for none, or too many."""
    if not piece.packed:
        return np.arange(2)[:, None]
    most, wanted = min(_MAX_STATES, _MAX_MODEL_LITERALS // piece.variables), np.array(literals)
    if not (models := list_models(piece, most, _CONFLICTS)):
        return None
    holds = np.array(models)[:, np.abs(wanted) - 1] == wanted
    return np.reshape(np.nonzero(holds)[1], (len(models), -1))
