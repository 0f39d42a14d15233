"""What `connected`, `acyclic` and `circuit` mean, on many graphs at once.

Axis 0 of `args` runs over the arguments, and the other axes over the graphs.
"""

import math
from typing import Any

import numpy as np

from lexsat.arrays import Array


def is_connected(args: Array, directed: bool) -> Any:
    """Vertex 0 reaches every vertex, and every vertex reaches it."""
    arcs = _square(args)
    forwards = _reaches_all(arcs)
    return forwards & _reaches_all(arcs.swapaxes(0, 1)) if directed else forwards


def is_acyclic(args: Array, directed: bool) -> Any:
    """Nothing is left when sinks, or in a graph leaves, are removed again and again."""
    arcs = _square(args)
    loops = np.moveaxis(arcs.diagonal(), -1, 0)
    left = np.ones(arcs.shape[1:], bool)
    while True:
        degrees = (arcs & left).sum(axis=1) + loops
        kept = left & (degrees > (0 if directed else 1))
        if np.array_equal(kept, left):
            return ~left.any(axis=0)
        left = kept


def is_circuit(args: Array, _: None) -> Any:
    """The walk from vertex 0 first comes back after as many steps as there are vertices."""
    size = len(args)
    holds = ((args >= 0) & (args < size)).all(axis=0)
    vertex = np.zeros((1, *args.shape[1:]), np.int64)
    for step in range(1, size + 1):
        vertex = np.take_along_axis(args, vertex, axis=0).clip(0, size - 1)
        holds &= (vertex[0] == 0) == (step == size)
    return holds


def _square(args: Array) -> Array:
    size = math.isqrt(len(args))
    arcs: Array = (args != 0).reshape(size, size, *args.shape[1:])
    return arcs


def _reaches_all(arcs: Array) -> Any:
    reached = np.zeros(arcs.shape[1:], bool)
    reached[0] = True
    while True:
        further = reached | (arcs & reached[:, None]).any(axis=0)
        if np.array_equal(further, reached):
            return reached.all(axis=0)
        reached = further
