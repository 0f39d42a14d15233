"""Most-perfect magic squares, with entries from 0: pandiagonal, and constant on 2 x 2 blocks."""

import numpy as np

from lexsat.errors import InputError
from lexsat.model import Model, all_different, total


def most_perfect(n: int) -> Model:
    if n % 2:
        raise InputError(f"a most-perfect square has even order, not {n}")
    top = n * n - 1
    model = Model("most-perfect")
    square = model.int_array("square", (n, n), range(n * n))
    model.add(all_different(square))
    for grid in (square, np.rot90(square)):
        diagonals = [np.roll(grid, shift, axis=1).diagonal() for shift in range(n)]
        model.add(total(line) == n * top // 2 for line in [*grid, *diagonals])
    dominoes = square + np.roll(square, 1, axis=0)
    model.add(dominoes + np.roll(dominoes, 1, axis=1) == 2 * top)
    model.add(square + np.roll(square, (n // 2, n // 2), axis=(0, 1)) == top)

    for image in (square.T, square[::-1], np.roll(square, 1, axis=0)):
        model.variable_symmetry(square, image)
    model.value_symmetry(lambda value: top - value)
    return model
