"""Ramsey graphs: n vertices, no clique of s of them and no independent set of t."""

import math
from itertools import combinations

from lexsat.errors import LimitError
from lexsat.model import Model, any_of

MAX_SUBSETS = 2_000_000
"""Each is a clause. More are refused at once, and not after they have filled the memory."""


def ramsey(s: int, t: int, n: int) -> Model:
    model = Model("ramsey")
    adjacent = model.graph_var("adjacent", n)
    if math.comb(n, s) + math.comb(n, t) > MAX_SUBSETS:
        raise LimitError(f"ramsey:{s},{t},{n} is past the limit of {MAX_SUBSETS} subsets")
    for size, way_out in ((s, (~adjacent).tolist()), (t, adjacent.tolist())):
        subsets = combinations(range(n), size)
        model.add([any_of([way_out[u][v] for u, v in combinations(part, 2)]) for part in subsets])
    model.interchangeable_vertices(adjacent)
    model.show("adjacent", "graph")
    return model
