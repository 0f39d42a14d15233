"""Both sides of the sizes and budgets past which lexsat takes a quicker route."""

import json

import pytest

import lexsat
from lexsat.breaking import choose
from lexsat.digits import any_digits
from lexsat.formats.graphs import cells, edge_list, edges
from lexsat.groups import transpositions


def test_results_show_huge_numbers_as_python_does():
    huge = 7**20_000
    count = lexsat.Count(2, huge, huge + 1, True, by_stabiliser={1: 1, huge: 1})
    shown = {"orbits": 2, "solutions": huge, "group_order": huge + 1, "finished": True}
    as_json, as_repr = count.to_json(), repr(count)
    with any_digits():
        assert as_json == json.dumps(shown | {"by_stabiliser": {1: 1, huge: 1}})
        assert as_repr == f"Count({', '.join(f'{k}={v}' for k, v in shown.items())})"


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("", "{u} {v}"),
        ("source\ttarget\tweight\n", "{u}\t{v}\t0.{u}"),
        ("# a remark\nsource,target\n", '"{u}", "{v}"'),
        ("first;second\n", "{u};{v}"),
        ("weight,source,target\n", "9{v}9,{u},{v}"),
        ("source,target\n", "é{u},e\u0301{v}"),
    ],
)
def test_edge_lists_at_the_limit(monkeypatch, header, row):
    monkeypatch.setattr(cells, "_PIECE", 50)
    for module in (edges, edge_list):
        monkeypatch.setattr(module, "MAX_VERTICES", 100)

    def path(vertices):
        return header + "".join(row.format(u=u, v=u + 1) + "\n" for u in range(vertices - 1))

    assert len(edge_list.parse_edge_list(path(100), "path").edges) == 99
    with pytest.raises(lexsat.LimitError, match="limit of 100 vertices"):
        edge_list.parse_edge_list(path(101), "path")


@pytest.mark.parametrize("work", [0, 200_000, 200_000_000])
def test_counts_do_not_depend_on_the_search_for_stars(monkeypatch, work):
    monkeypatch.setattr(transpositions, "_WORK", work)
    model = lexsat.Model()
    arc = model.bool_array("arc", (4, 4))
    for p in ([1, 0, 2, 3], [1, 2, 3, 0]):
        pairs = [(i, j) for i in range(4) for j in range(4)]
        model.variable_symmetry([arc[i, j] for i, j in pairs], [arc[p[i], p[j]] for i, j in pairs])
    assert lexsat.count(model).orbits == 3044  # relations on four points, OEIS A000595


@pytest.mark.parametrize(("bound", "method"), [(6, "generators"), (7, "puget,ge-tree")])
def test_auto_takes_the_ge_tree_only_for_a_small_group(monkeypatch, bound, method):
    monkeypatch.setattr(choose, "_GE_TREE_ORDER", bound)
    monkeypatch.setattr(choose, "_LISTED_POINTS", 0)
    model = lexsat.Model()
    x = model.int_array("x", 3, range(7))
    model.add(lexsat.all_different(x))
    model.value_symmetry({v: (v + 1) % 7 for v in range(7)}, x)
    count = lexsat.count(model, solver="glucose")
    assert (count.method, count.orbits) == (method, 6 * 5)
