import shutil
import subprocess
from pathlib import Path

import pytest
from oracles import run
from pysat.formula import CNF
from pysat.solvers import Minisat22

import lexsat

STORED = Path(__file__).parent / "stored"


def solved(file):
    with Minisat22(bootstrap_with=CNF(from_file=str(file))) as solver:
        assert solver.solve()
        return " ".join(map(str, solver.get_model()))


@pytest.fixture
def files(tmp_path):
    """A model with every kind of variable and hostile names, its CNF, and a place for an answer."""
    model = lexsat.Model()
    x = model.int_array("x\np cnf 1 1\n1 0", (1, 2), [-3, 4])
    place = model.enum_var("größe", [("a", 1), "p show 1 0\r\n"])
    model.add(x[0, 0] < x[0, 1], place == ("a", 1), model.set_var("s", "ab") == {"b"})
    model.add(model.graph_var("g", 2)[0, 1], ~model.bool_var("b"), model.int_var("one", [7]) > 0)
    lexsat.encode(model, symmetry="none").write(tmp_path / "m.cnf")
    return tmp_path / "m.cnf", tmp_path / "answer", lexsat.solve(model).solution


@pytest.mark.parametrize(
    "layout",
    [
        lambda m: f"c a solver\ns SATISFIABLE\nv {m} 0\n".encode(),
        lambda m: f"S Satisfiable\r\n\r\nV {m.replace(' ', chr(10) + 'v ')}\r\nv 0".encode(
            "utf-16"
        ),
        lambda m: f"SAT\n{m} 0\n".encode("utf-8-sig"),
        lambda m: f"literal\n{m.replace(' ', ',')}\n".encode(),
        lambda m: f"[{m.replace(' ', ', ')}]".encode(),
    ],
)
def test_answers_come_back_in_the_models_names(files, layout):
    cnf, answer, solution = files
    answer.write_bytes(layout(solved(cnf)))
    assert lexsat.decode(cnf, answer) == solution


def test_unsatisfiable(files):
    cnf, answer, _ = files
    answer.write_text("s UNSATISFIABLE\n")
    assert lexsat.decode(cnf, answer) is None


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("s UNKNOWN\n", "gave up"),
        ("s SATISFIABLE\n", "has no model"),
        ("v 1 2 0\n", "does not satisfy"),
        ("v 999 0\n", "has variable 999"),
        ("v 1 -1 0\n", "line 1: variable 1 is both"),
        ("v 1 0\nv 2 0\n", "line 2: a second model"),
        ("v 1 x 0\n", "line 1: a 'v' line"),
    ],
)
def test_wrong_answers_are_refused(files, text, message):
    cnf, answer, _ = files
    answer.write_text(text)
    with pytest.raises(lexsat.InputError, match=message):
        lexsat.decode(cnf, answer)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("version 1", "version 2", "newer lexsat"),
        ('"values"', '"val', "damaged"),
        ("lexsat slot", "slot", "lacks"),
    ],
)
def test_a_damaged_map_is_refused(files, old, new, message):
    cnf, answer, _ = files
    answer.write_text(solved(cnf))
    cnf.write_text(cnf.read_text().replace(old, new, 1))
    with pytest.raises(lexsat.InputError, match=message):
        lexsat.decode(cnf, answer)


def test_a_stored_file_of_version_1_still_opens(tmp_path):
    (answer := tmp_path / "answer").write_text(solved(STORED / "version-1.cnf"))
    expected = {"x": [1, 3], "place": ("room", 2), "s": ["b"], "g": [[False, True], [True, False]]}
    assert lexsat.decode(STORED / "version-1.cnf", answer) == expected


@pytest.mark.parametrize(
    "arguments", [["graphs:6", "--complete"], ["golfers:2,2,2", "--symmetry", "detected"]]
)
def test_output_is_the_same_on_every_run(arguments):
    first, second = (run("encode", *arguments).stdout for _ in range(2))
    assert first == second
    assert "\nc p show 1 2 " in first


@pytest.mark.skipif(not shutil.which("cadical"), reason="cadical is not installed")
def test_cadical_accepts_the_file(files):
    cnf, answer, solution = files
    answer.write_bytes(subprocess.run(["cadical", cnf], capture_output=True).stdout)
    assert lexsat.decode(cnf, answer) == solution
