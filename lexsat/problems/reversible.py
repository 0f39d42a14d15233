"""Reversible squares (Ollerenshaw), which correspond one to one to most-perfect magic squares."""

from itertools import combinations

from lexsat.model import Model, all_different


def reversible(n: int) -> Model:
    model = Model("reversible")
    square = model.int_array("square", (n, n), range(1, n * n + 1))
    model.add(all_different(square))
    model.add(square + square[::-1, ::-1] == n * n + 1)
    for lines in (square, square.T):
        mirrored = (lines + lines[:, ::-1])[:, : (n + 1) // 2]
        model.add(a == b for line in mirrored for a, b in combinations(line, 2))
    for top, bottom in combinations(square.tolist(), 2):
        model.add(top[i] + bottom[j] == top[j] + bottom[i] for i, j in combinations(range(n), 2))

    model.interchangeable([square[i], square[-1 - i]] for i in range(n // 2))
    model.interchangeable([square[0], square[-1]])
    model.variable_symmetry(square, square.T)
    return model
