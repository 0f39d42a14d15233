"""n queens on an n x n board, no two on a line. `column[i]` is the queen of row i."""

from lexsat.model import Model, all_different


def queens(n: int) -> Model:
    model = Model("queens")
    column = model.int_array("column", n, range(n))
    model.add(all_different(column))
    model.add(all_different(column[row] + row for row in range(n)))
    model.add(all_different(column[row] - row for row in range(n)))
    model.variable_symmetry(column, column[::-1])
    model.value_symmetry(lambda value: n - 1 - value)
    model.literal_symmetry(lambda queen, value: (column[value], queen.index[0]))
    model.show("column", "board")
    return model
