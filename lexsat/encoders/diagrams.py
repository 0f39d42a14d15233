"""Bounds on a weighted sum as a reduced decision diagram.

After Abio, Nieuwenhuis, Oliveras, Rodriguez-Carbonell and Mayer-Eichberger (JAIR, 2012), with a
layer for each integer as in Abio and Stuckey (CP 2014). A node says that the terms from its layer
on reach some threshold, and stands for the whole interval of thresholds that mean the same.
Unit propagation removes every value that cannot meet the bound, which adders do not. Later bounds
on the same sum reuse the nodes of earlier ones.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from typing import TypeAlias

from lexsat.cnf.store import FALSE, TRUE, Cnf
from lexsat.cnf.views import IntView, Terms

_Node: TypeAlias = tuple[int, int, int]
"""The least and the greatest threshold that a literal stands for, and the literal."""


@dataclass(frozen=True, eq=False)
class _Layer:
    """A term, or with a `place` one bit of it. Its literals are made only if it is used."""

    coefficient: int
    view: IntView
    place: int | None = None

    @cached_property
    def gains(self) -> list[int]:
        """What each value adds to the least one, in increasing order."""
        weight, view = abs(self.coefficient), self.view
        if self.place is not None:
            return [0, weight << self.place]
        above = view.values - view.lo if self.coefficient > 0 else view.hi - view.values[::-1]
        return [weight * gain for gain in above.tolist()]

    @cached_property
    def order(self) -> list[int]:
        """Literal j says that the gain is at least `gains[j]`; a last one is FALSE."""
        if self.place is not None:
            bit = self.view.bits[self.place]
            return [TRUE, bit if self.coefficient > 0 else -bit, FALSE]
        order: list[int] = (
            self.view.order if self.coefficient > 0 else -self.view.order[::-1]
        ).tolist()
        return order


def _layers_of(terms: Terms, on_bits: bool) -> tuple[list[_Layer], int]:
    """The layers from the root down, and the sum when none of them gains anything."""
    layers, least = [], 0
    for c, view in terms:
        if view.size <= 2 or (view.listed and not view.binary and not on_bits):
            if view.size > 1:
                layers.append(_Layer(c, view))
            least += c * (view.lo if c > 0 else view.hi)
        else:
            width = (view.hi - view.lo).bit_length()
            layers += [_Layer(c, view, place) for place in range(width)]
            least += c * (view.lo if c > 0 else view.lo + (1 << width) - 1)
    # Heavy terms first keep the diagram narrow, and the last layer needs no nodes at all.
    layers.sort(key=lambda layer: -layer.gains[-1])
    longest = max(layers, key=lambda layer: len(layer.gains), default=None)
    if longest is not None and len(longest.gains) > 2:
        layers.remove(longest)
        layers.append(longest)
    return layers, least


class Diagram:
    """With `on_bits`, each bit of a term is a layer: far fewer edges, and weaker propagation.

    With `exact`, a literal is true exactly where its bound is reached. Without, it only implies
    that, for half the clauses.
    """

    def __init__(self, cnf: Cnf, terms: Terms, *, on_bits: bool, exact: bool) -> None:
        self._cnf, self._exact = cnf, exact
        layers, self._least = _layers_of(terms, on_bits)
        self._layers = layers
        from_last = accumulate((layer.gains[-1] for layer in reversed(layers)), initial=0)
        self._most = list(from_last)[::-1]  # what the layers from each one on can gain
        self._starts: list[list[int]] = [[] for _ in layers]  # each node's least threshold
        self._nodes: list[list[_Node]] = [[] for _ in layers]
        self._far = 2 * self._most[0] + 2  # as good as infinite, whatever gains are added to it
        self.choices = sum(len(layer.gains) for layer in layers)
        self.edges = 0

    def edges_for(self, bound: int) -> int:
        """The most edges that the nodes for this bound can have.

        A layer has no more nodes than the sums of the terms before it that leave the bound open,
        nor than the sums of the terms from it on.
        """
        threshold, most = bound - self._least, self._most
        sizes = [len(layer.gains) for layer in self._layers]
        suffixes = [*accumulate(sizes[::-1], lambda ways, size: min(ways * size, most[0]))][::-1]
        edges, prefixes, stride = 0, 1, 0  # `stride` divides all gains so far
        for depth, layer in enumerate(self._layers[:-1]):
            highest = min(threshold, most[depth])
            lowest = max(threshold - (most[0] - most[depth]), 1)
            open_thresholds = (highest - lowest) // (stride or 1) + 1
            prefixes = max(min(prefixes, open_thresholds), 0)
            edges += min(prefixes, suffixes[depth]) * sizes[depth]
            prefixes, stride = prefixes * sizes[depth], math.gcd(stride, *layer.gains)
        return edges

    def at_least(self, bound: int) -> int:
        """The literal for "the sum is `bound` or more".

        Missing nodes are made depth first. The stack has the layer and the threshold of each that
        is begun, and the children found so far.
        """
        root = bound - self._least
        stack: list[tuple[int, int, list[_Node]]] = [] if self._find(0, root) else [(0, root, [])]
        while stack:
            depth, threshold, children = stack[-1]
            gains = self._layers[depth].gains
            # Of the gains that are too small whatever follows, only the greatest matters.
            first = max(bisect_left(gains, threshold - self._most[depth + 1]) - 1, 0)
            last = min(bisect_left(gains, threshold), len(gains) - 1)
            for choice in range(first + len(children), last + 1):
                if not (child := self._find(depth + 1, threshold - gains[choice])):
                    stack.append((depth + 1, threshold - gains[choice], []))
                    break
                children.append(child)
            else:
                self._add_node(depth, first, children)
                stack.pop()
        node = self._find(0, root)
        assert node is not None
        return node[2]

    def _find(self, depth: int, threshold: int) -> _Node | None:
        """The node whose interval has this threshold, if it has been made."""
        if threshold <= 0:
            return -self._far, 0, TRUE
        if threshold > self._most[depth]:
            return self._most[depth] + 1, self._far, FALSE
        place = bisect_right(self._starts[depth], threshold)
        if place and threshold <= (node := self._nodes[depth][place - 1])[1]:
            return node
        return None

    def _add_node(self, depth: int, first: int, children: Sequence[_Node]) -> None:
        """`children` follow the choices from `first` on; each implies the next.

        The node's interval is what theirs have in common, once each is shifted by its gain.
        """
        layer, low, high = self._layers[depth], -self._far, self._far
        steps: list[tuple[int, int]] = []
        below = FALSE
        for choice, (start, end, child) in enumerate(children, first):
            gain = layer.gains[choice]
            low, high = max(low, start + gain), min(high, end + gain)
            if child != below:
                steps.append((layer.order[choice], child))
                below = child
        place = bisect_right(self._starts[depth], low)
        self._starts[depth].insert(place, low)
        self._nodes[depth].insert(place, (low, high, self._literal(steps)))
        self.edges += len(children)

    def _literal(self, steps: list[tuple[int, int]]) -> int:
        """For the disjunction, over the steps, of "the term reaches it and its child holds"."""
        if len(steps) == 1 and TRUE in steps[0]:
            reached, child = steps[0]
            return child if reached == TRUE else reached
        cnf, below = self._cnf, FALSE
        node = -cnf.variable()  # CaDiCaL tries true first, and should leave it off
        if not self._exact:
            cnf.optional.append(node)
        for reached, child in steps:
            cnf.add(-node, reached, below)
            if self._exact:
                cnf.add(-reached, -child, node)
            below = child
        cnf.add(-node, below)
        return node
