"""Steiner triple systems: every pair of n points is in exactly one triple."""

from itertools import combinations

from lexsat.model import Model, total


def steiner(n: int) -> Model:
    model = Model("steiner")
    triples = model.set_array("triples", n * (n - 1) // 6, range(n))
    model.add(triple.size == 3 for triple in triples)
    for p, q in combinations(range(n), 2):
        model.add(total(triple.contains(p) & triple.contains(q) for triple in triples) == 1)
    for p in range(n):  # implied, and a great help to the solver
        model.add(2 * total(triple.contains(p) for triple in triples) == n - 1)
    model.interchangeable(triples)
    model.interchangeable_values(range(n))
    return model
