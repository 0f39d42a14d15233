"""Balanced incomplete block designs, as incidence matrices of v points and b blocks."""

from itertools import combinations

from lexsat.model import Model, total


def bibd(v: int, b: int, r: int, k: int, lambda_: int) -> Model:
    model = Model("bibd")
    incidence = model.bool_array("incidence", (v, b))
    model.add(incidence.sum(axis=1) == r, incidence.sum(axis=0) == k)
    model.add(total(first & second) == lambda_ for first, second in combinations(incidence, 2))
    model.interchangeable_rows(incidence)
    model.interchangeable_columns(incidence)
    return model
