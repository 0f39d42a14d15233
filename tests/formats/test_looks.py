"""Tables, digraphs and arrays on subsets, as text and as pictures."""

import pytest

import lexsat
from lexsat.pictures.gallery import draw_gallery


def only_orbit(model):
    [orbit] = lexsat.enumerate(model, symmetry="none")
    return orbit


def table():
    model = lexsat.Model()
    V = model.unlabelled("V", 3)
    model.add(model.int_array("t", (V, V), V) == [[0, 2, 1], [1, 0, 2], [2, 1, 0]])
    return model


def digraph():
    model = lexsat.Model()
    model.add(model.digraph_var("d", 3) == [[0, 1, 0], [1, 0, 0], [1, 0, 0]])
    return model


def test_an_operation_prints_as_a_table_unless_another_look_is_named():
    model = table()
    lines = ["t:", "    | 0 1 2", "  --+------", "  0 | 0 2 1", "  1 | 1 0 2", "  2 | 2 1 0"]
    assert str(only_orbit(model)).split("\n") == lines
    model.show("t", "colours")
    assert str(only_orbit(model)).split("\n") == ["t:", "  0 2 1", "  1 0 2", "  2 1 0"]


def test_a_digraph_prints_its_arcs():
    assert str(only_orbit(digraph())) == "d = 0->1 1->0 2->0"


def test_an_array_on_subsets_prints_them():
    model = lexsat.Model()
    pairs = model.unlabelled("V", 3).subsets(2)
    model.add(model.bool_array("e", pairs) == [1, 0, 1])
    model.add(model.int_array("c", pairs, [4, 7]) == [7, 4, 7])
    assert str(only_orbit(model)) == "e = (0,1) (1,2)\nc:\n  7: (0,1) (1,2)\n  4: (0,2)"


@pytest.mark.parametrize(("shape", "look"), [((2, 3), "digraph"), (4, "table"), (4, "graph")])
def test_a_look_must_fit_the_shape(shape, look):
    model = lexsat.Model()
    model.bool_array("a", shape)
    with pytest.raises(lexsat.InputError, match="cannot be shown"):
        model.show("a", look)


def drawn(model, folder, monkeypatch):
    pytest.importorskip("matplotlib")
    figures, orbit = [], only_orbit(model)
    monkeypatch.setattr("lexsat.pictures.gallery.save", lambda f, _: figures.append(f))
    draw_gallery(folder / "a.svg", "title", [(orbit.solution, 1)], orbit.appearances)
    return figures[0].axes[0]


def test_a_table_is_drawn_with_its_margins(tmp_path, monkeypatch):
    texts = [text.get_text() for text in drawn(table(), tmp_path, monkeypatch).texts]
    assert texts == ["", *"012", *"0021", *"1102", *"2210"]


def test_a_digraph_is_drawn_with_an_arrow_for_each_arc(tmp_path, monkeypatch):
    axes = drawn(digraph(), tmp_path, monkeypatch)
    bends = [arrow.get_connectionstyle().rad != 0 for arrow in axes.patches]
    assert bends == [True, True, False]
