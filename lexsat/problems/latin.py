"""Latin squares, up to main class."""

from lexsat.model import Model, all_different


def latin(n: int) -> Model:
    model = Model("latin")
    square = model.int_array("square", (n, n), range(n))
    model.add(all_different(line) for line in [*square, *square.T])
    model.interchangeable_rows(square)
    model.interchangeable_columns(square)
    model.interchangeable_values(range(n))
    model.variable_symmetry(square, square.T)
    model.literal_symmetry(lambda cell, symbol: (square[cell.index[0], symbol], cell.index[1]))
    model.show("square", "colours")
    return model
