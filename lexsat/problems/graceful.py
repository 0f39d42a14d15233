"""Graceful labellings: distinct vertex labels from 0 to m whose m edge differences are distinct."""

from typing import Any

from lexsat.model import Model, all_different, as_graph


def graceful(graph: Any) -> Model:
    graph = as_graph(graph)
    size = len(graph.edges)
    model = Model("graceful")
    label = model.int_array("label", graph.vertices, range(size + 1))
    model.add(all_different(label))
    model.add(all_different(abs(label[u] - label[v]) for u, v in graph.edges))
    model.graph_symmetry(label, graph)
    model.value_symmetry(lambda value: size - value)
    model.show("label", "labels", graph)
    return model
