"""One solution's place in its orbit: its canonical image, and the generators of its stabiliser."""

from itertools import chain

import numpy as np

from lexsat.arrays import Array
from lexsat.groups.canonical import canonical_forms
from lexsat.groups.chain import Chain, random_elements
from lexsat.groups.graph import Graph, canonical_order, core_graph
from lexsat.groups.graph_forms import GraphForms
from lexsat.groups.group import Group
from lexsat.groups.permutation import inverse
from lexsat.groups.space import Space


class Images:
    def __init__(self, group: Group, space: Space) -> None:
        self._group, self._space = group, space
        self._forms = canonical_forms(group, space)

    def canonical(self, solution: Array) -> Array:
        """The same solution for all of an orbit."""
        forms = self._forms
        if isinstance(forms, GraphForms):
            graph = self._group.own_graph or self._group.graph
            assert graph is not None
            return np.sort(_canonising_element(graph, solution)[solution])
        return np.sort(inverse(forms.frame(solution))[solution])

    def transporter(self, source: Array, target: Array) -> Array | None:
        """An element that takes one solution to the other, if there is any."""
        first, second = self._forms.keys(np.array([source, target]))
        if first != second:
            return None
        element = self._forms.transporter(source, target)
        return element if np.array_equal(np.sort(element[source]), target) else None

    def stabiliser(self, solution: Array, order: int) -> list[Array]:
        """Generators of the stabiliser, whose order is known.

        A random element followed by the transporter back is a random element of the stabiliser.
        """
        found: list[Array] = []
        reached = 1
        elements = chain.from_iterable(random_elements(self._group.generators))
        while reached < order:
            element = next(elements)
            image = np.sort(element[solution]).astype(solution.dtype)
            candidate = self._forms.transporter(image, solution)[element]
            if (larger := Chain(np.array([*found, candidate]), order).order) > reached:
                found, reached = [*found, candidate], larger
        return found


def _canonising_element(graph: Graph, solution: Array) -> Array:
    """The canonical form of the graph with the solution marked is a copy of the graph. Taking
    that copy back to the graph, in a way that depends on the copy alone, gives an automorphism."""
    marked = 2 * graph.colours
    marked[solution] += 1
    into_copy = inverse(np.array(canonical_order(graph.core, marked.tolist())))
    edges = np.sort(into_copy[graph.edges], axis=1)
    copy = core_graph(len(marked), edges[np.lexsort(edges.T)])
    # Without the marks, the copy and the graph have one canonical form.
    unmarked = graph.colours[inverse(into_copy)]
    into_form = inverse(np.array(canonical_order(copy, unmarked.tolist())))
    out_of_form = np.array(canonical_order(graph.core, graph.colours.tolist()))
    element: Array = out_of_form[into_form[into_copy[: graph.points]]]
    return element
