"""Simple graphs, up to isomorphism."""

from lexsat.model import Model


def graphs(n: int) -> Model:
    model = Model("graphs")
    model.interchangeable_vertices(model.graph_var("adjacent", n))
    model.show("adjacent", "graph")
    return model
