"""Sets of points, laid out so that a round of colour refinement stays in the processor's cache."""

from collections.abc import Sequence

import numpy as np

from lexsat.arrays import Array, mix

_PIECE = 1 << 15
"""Entries handled at a time: more leave the cache, and fewer cost more calls."""

_POOLED = 1500
"""Blocks with fewer entries share one pass, which is slower for each entry but saves calls."""


class Hyperedges:
    """Each row of a block is a set of points, and `labels` has an integer for each block."""

    def __init__(self, blocks: Sequence[Array], labels: Sequence[int]) -> None:
        self._pieces: list[tuple[Array, np.uint64]] = []
        points, shapes = [np.zeros(0, np.intp)], []
        for block, label in zip(blocks, labels):
            if block.size >= _POOLED:
                step = 1 + _PIECE // block.shape[1]
                pieces = (block[at : at + step].T for at in range(0, len(block), step))
                self._pieces += [(piece.astype(np.intp, "C"), np.uint64(label)) for piece in pieces]
            elif block.size:
                points.append(block.ravel())
                shapes.append((*block.shape, label))
        counts, widths, tags = np.array(shapes, np.intp).reshape(-1, 3).T
        self._points, self._lengths = np.concatenate(points), widths.repeat(counts)
        self._starts = self._lengths.cumsum() - self._lengths
        self._labels = tags.repeat(counts).astype(np.uint64)

    def spread(self, colours: Array, totals: Array) -> None:
        """Add to each point's total a hash of the label and the colours of each set that has it."""
        for piece, label in self._pieces:
            hashes = mix(colours.take(piece, mode="wrap").sum(axis=0, initial=label))
            if len(piece) > len(hashes) // 100:  # long sets: a call for each column is too many
                np.add.at(totals, piece.ravel(), np.tile(hashes, len(piece)))
            else:
                for points in piece:
                    np.add.at(totals, points, hashes)
        if len(self._points):
            sums = np.add.reduceat(colours[self._points], self._starts) + self._labels
            np.add.at(totals, self._points, mix(sums).repeat(self._lengths))
