"""Binary matrices, up to permuting rows and columns."""

from lexsat.model import Model


def matrices(rows: int, columns: int) -> Model:
    model = Model("matrices")
    matrix = model.bool_array("matrix", (rows, columns))
    model.interchangeable_rows(matrix)
    model.interchangeable_columns(matrix)
    return model
