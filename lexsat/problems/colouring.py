"""Proper colourings of a graph. Colours may come in classes, interchangeable within each."""

from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import Any

from lexsat.model import Model, as_graph


def colouring(graph: Any, colours: int | Sequence[int]) -> Model:
    graph = as_graph(graph)
    sizes = colours if isinstance(colours, Sequence) else [colours]
    model = Model("colouring")
    colour = model.int_array("colour", graph.vertices, range(sum(sizes)))
    model.add(colour[u] != colour[v] for u, v in graph.edges)
    model.graph_symmetry(colour, graph)
    for start, end in pairwise([0, *accumulate(sizes)]):
        model.interchangeable_values(range(start, end))
    model.show("colour", "colours", graph)
    return model
