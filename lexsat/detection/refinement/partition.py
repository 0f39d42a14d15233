"""A colouring with its cells, in which a split leaves one piece its colour (Hopcroft, 1971)."""

import numpy as np

from lexsat.arrays import Array, mix


class Partition:
    """`changed` lists the points whose colour is news to those around them."""

    def __init__(self, colours: Array, changed: Array) -> None:
        self.colours, self.changed = colours.copy(), changed
        _, self._cell, sizes = np.unique(colours, return_inverse=True, return_counts=True)
        self._cells, self._sizes = len(sizes), np.zeros(len(colours), np.intp)
        self._sizes[: self._cells] = sizes

    def split(self, points: Array, hashes: Array) -> int:
        """Tell these points apart by their hashes, and from the others. Gives how many could be.

        The others keep their colour; where a cell has none, its largest piece does.
        """
        crowded = self._sizes[self._cell[points]] > 1
        points = points[crowded]
        keys = mix(self.colours[points] + hashes[crowded])
        points, keys, firsts = self._sorted_into_pieces(points, keys)
        sizes, cells = np.diff(firsts, append=len(points)), self._cell[points[firsts]]

        np.subtract.at(self._sizes, cells, sizes)
        heirs = self._heirs(cells, sizes)
        self._sizes[cells[heirs]] = sizes[heirs]

        splits_off = np.ones(len(sizes), bool)
        splits_off[heirs] = False
        moving, sizes = splits_off.repeat(sizes), sizes[splits_off]
        fresh = self._cells + np.arange(len(sizes))
        self.changed = points[moving]
        self.colours[self.changed] = keys[moving]
        self._cell[self.changed] = fresh.repeat(sizes)
        self._sizes[fresh] = sizes
        self._cells += len(sizes)
        return len(points)

    def _sorted_into_pieces(self, points: Array, keys: Array) -> tuple[Array, Array, Array]:
        """The points and their keys, and where each run of one key and one cell starts."""
        order = np.argsort(keys)
        points, keys = points[order], keys[order]
        cells = self._cell[points]
        new_key, new_cell = keys[1:] != keys[:-1], cells[1:] != cells[:-1]
        if (new_cell & ~new_key).any():  # a collision
            order = np.lexsort([cells, keys])
            points, cells = points[order], cells[order]
            new_cell = cells[1:] != cells[:-1]
        is_first = np.ones(len(points), bool)
        is_first[1:] = new_key | new_cell
        return points, keys, np.flatnonzero(is_first)

    def _heirs(self, cells: Array, sizes: Array) -> Array:
        """The largest piece of each cell that its pieces have emptied; of equals, the last."""
        pieces = np.flatnonzero(self._sizes[cells] == 0)
        merit, best = sizes[pieces] << 32 | pieces, np.zeros(self._cells, np.int64)
        np.maximum.at(best, cells[pieces], merit)
        heirs: Array = pieces[merit == best[cells[pieces]]]
        return heirs
