"""Which of the three routes to canonical forms suits a group.

A small group is listed as one array. One that is the automorphism group of a graph at hand goes to
bliss. Any other is searched down its stabiliser chain, which is the slowest but always applies.
The key of a random graph took, in microseconds:

    vertices    listed    bliss    chain
           5        13      130      580
           7       470      140      890
          12         -      220     1800
"""

from lexsat.groups.chain import Chain
from lexsat.groups.chain_forms import ChainForms
from lexsat.groups.forms import Forms
from lexsat.groups.graph_forms import GraphForms
from lexsat.groups.group import Group
from lexsat.groups.listed_forms import ListedForms
from lexsat.groups.space import Space

_QUICKLY_LISTED = 40_000
"""Up to this order times the cells, a pass over all elements is quicker than a call to bliss."""

_MAX_LISTED = 4_000_000
"""Bounds the order times the points, and so the memory, of a list that stands in for the problem's
whole graph or for a chain."""


def canonical_forms(group: Group, space: Space) -> Forms:
    if group.order == 1 or group.order * space.cells <= _QUICKLY_LISTED:
        return ListedForms(group.elements)
    if group.own_graph is not None:
        return GraphForms(group.own_graph, group, space)
    if group.order * space.points <= _MAX_LISTED:
        return ListedForms(group.elements)
    if group.graph is not None:
        return GraphForms(group.graph, group, space)
    return ChainForms(Chain(group.generators, group.order), space)
