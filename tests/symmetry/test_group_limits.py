"""Both sides of the limits on proving declarations, on canonical forms and on the methods."""

import numpy as np
import pytest

import lexsat
from lexsat import Count, Model, all_different
from lexsat.groups.chain import Chain
from lexsat.groups.chain_forms import ChainForms
from lexsat.groups.group import Group
from lexsat.groups.space import Space

pytestmark = pytest.mark.filterwarnings("error")

NECKLACES = Count(14, 64, 6, True)
"""Of six beads in two colours, OEIS A000031."""


def necklaces():
    model = Model()
    beads = model.bool_array("bead", 6)
    model.variable_symmetry(beads, np.roll(beads, 1))
    return model


def test_a_declaration_stays_unproved_if_listing_the_solutions_is_dear(monkeypatch):
    monkeypatch.setattr("lexsat.symmetry.model_problem.ModelProblem.refutation", lambda *_: None)
    model = Model()
    x = model.int_array("x", 3, range(4))
    model.add(x[0] == x[1], x[1] == x[2], all_different(x[0], 2))
    model.interchangeable(x)
    assert lexsat.count(model) == Count(3, 3, 6, True)
    monkeypatch.setattr("lexsat.symmetry.claims._SAMPLE_PROPAGATIONS", 0)
    with pytest.warns(lexsat.LexsatWarning, match="could not be proved"):
        assert lexsat.count(model) == Count(3, 3, 6, True)


@pytest.mark.parametrize(("edges", "has_graph"), [(49, True), (48, False)])
def test_a_group_has_its_own_graph_while_the_rest_is_small(monkeypatch, edges, has_graph):
    monkeypatch.setattr("lexsat.groups.group._MAX_TOP_EDGES", edges)
    rotations = Group.generated_by([np.roll(np.arange(7), 1)], 7)
    assert (rotations.own_graph is not None) == has_graph
    assert not has_graph or rotations.own_graph.order() == 7


def test_a_chain_refuses_too_many_tied_images(monkeypatch):
    rotation = np.roll(np.arange(12), 2)
    forms, all_false = ChainForms(Chain(rotation[None]), Space.boolean(6)), np.arange(0, 12, 2)
    assert forms.stabilisers(all_false[None]) == [6]
    monkeypatch.setattr("lexsat.groups.chain_forms._MAX_CANDIDATE_POINTS", 6 * 12 - 1)
    with pytest.raises(lexsat.LimitError, match="too large to search"):
        forms.stabilisers(all_false[None])


def test_the_ge_tree_refuses_too_many_stabilisers(monkeypatch):
    model = Model()
    x = model.int_array("x", 2, range(5))
    model.value_symmetry({v: (v + 1) % 5 for v in range(5)}, x)
    assert lexsat.count(model, method="ge-tree") == Count(5, 25, 5, True)
    monkeypatch.setattr("lexsat.breaking.ge_tree.MAX_STABILISERS", 0)
    with pytest.raises(lexsat.LimitError, match="use labelling"):
        lexsat.count(model, method="ge-tree")


@pytest.mark.parametrize("degree", [0, 3000])
def test_generators_with_and_without_a_chain(monkeypatch, degree):
    monkeypatch.setattr("lexsat.breaking.generators._LISTED_POINTS", 0)
    monkeypatch.setattr("lexsat.breaking.generators._MAX_CHAIN_DEGREE", degree)
    assert lexsat.count(necklaces(), method="generators") == NECKLACES


def test_learning_with_single_clauses_alone(monkeypatch):
    monkeypatch.setattr("lexsat.search.blocking.screen._MAX_POSTED_VARIABLES", 0)
    monkeypatch.setattr("lexsat.search.blocking.screen.post_constraint", None)
    assert lexsat.count("graphs:6", method="none") == Count(156, 2**15, 720, True)
