"""A queen of one of n colours on every square, with no two of a colour on a line."""

from lexsat.model import Model, all_different


def nnqueens(n: int) -> Model:
    model = Model("nnqueens")
    colour = model.int_array("colour", (n, n), range(n))
    for grid in (colour, colour[::-1].T):
        model.add(all_different(row) for row in grid)
        model.add(all_different(grid.diagonal(offset)) for offset in range(1 - n, n))
    model.variable_symmetry(colour, colour.T)
    model.variable_symmetry(colour, colour[::-1])
    model.interchangeable_values(range(n))
    model.show("colour", "colours")
    return model
