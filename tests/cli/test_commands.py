"""The contract of the command line: names, JSON keys and exit codes."""

import csv
import json
import os
import pty
import subprocess
import sys

import networkx
import pytest
from oracles import LEXSAT, run

import lexsat

COMMANDS = "count enumerate solve encode decode verify detect break compare problems"


def lines(done):
    return [json.loads(line) for line in done.stdout.splitlines()]


def test_count():
    done = run("count", "graceful:K4xP2", "--json")
    assert lines(done) == [{"orbits": 15, "solutions": 1440, "group_order": 96, "finished": True}]
    assert (done.returncode, done.stderr[:12]) == (0, "auto picked ")
    note = run("count", "graceful:K4xP2", "--solver", "glucose").stderr
    assert note == "auto picked lex-leader; its clauses alone are complete\n"
    assert run("count", "graceful:K4xP2", "--quiet").stderr == ""


def test_counts_past_the_printing_limit():
    done = run("count", "-", "--json", stdin="p cnf 20000 0\n")
    assert '"solutions": 39802768' in done.stdout
    assert len(done.stdout.split('"solutions": ')[1].split(",")[0]) == 6021


def test_enumerate():
    assert lines(run("enumerate", "queens:4", "--json")) == [
        {"solution": {"column": [1, 3, 0, 2]}, "orbit_size": 2}
    ]
    assert len(lines(run("enumerate", "graphs:12", "--json", "--limit", 5))) == 5
    assert "  . Q . .\n  . . . Q\n  Q . . .\n  . . Q .\n" in run("enumerate", "queens:4").stdout


def test_graphs_go_down_a_pipe_as_graph6():
    graphs = [
        networkx.from_graph6_bytes(line.encode())
        for line in run("enumerate", "graphs:5").stdout.split()
    ]
    atlas = [graph for graph in networkx.graph_atlas_g() if len(graph) == 5]
    assert [sum(networkx.is_isomorphic(a, g) for g in graphs) for a in atlas] == [1] * len(graphs)


def test_solve():
    done = run("solve", "-", stdin="p cnf 3 3\nc p show 1 0\n1 0\n-1 -2 0\n2 3 0\n")
    assert (done.returncode, done.stdout) == (10, "s SATISFIABLE\nv 1 -2 3 0\n")
    done = run("solve", "pigeonhole:30,29", "--json")
    assert (done.returncode, lines(done)) == (
        20,
        [{"status": "unsatisfiable", "solution": None, "objective": None}],
    )


def test_verify_and_detect():
    [verdict] = lines(run("verify", "graceful:K3xP2", "--method", "puget,ge-tree", "--json"))
    assert verdict == {
        "survivors": 8,
        "orbits": 4,
        "solutions": 96,
        "sound": True,
        "complete": False,
    }
    [group] = lines(run("detect", "matrices:3,4", "--json"))
    assert (list(group), group["group_order"]) == (["group_order", "generators", "structure"], 144)
    assert "matrix" in [part["kind"] for part in group["structure"]]


def test_compare(tmp_path):
    runs = lines(run("compare", "queens:6", "-m", "none", "-m", "puget,ge-tree", "--json"))
    assert [(r["method"], r["survivors"]) for r in runs] == [("none", 4), ("puget,ge-tree", 2)]
    (tmp_path / "=cmd.cnf").write_text("p cnf 2 1\n1 2 0\n")
    done = run("compare", "=cmd.cnf", "-m", "generators", "-m", "puget", "--csv", cwd=tmp_path)
    applied, refused = csv.DictReader(done.stdout.splitlines())
    assert (applied["source"], applied["survivors"]) == ("'=cmd.cnf", "2")
    assert "all-different" in refused["note"]


def test_every_catalogue_example_runs():
    entries = json.loads(run("problems", "--json").stdout)
    assert len(entries) == len(lexsat.catalogue()) >= 24
    for entry in entries:
        [orbit] = lexsat.enumerate(entry["example"], limit=1)
        assert lexsat.load(entry["example"]).check(orbit.solution)
        assert str(orbit).startswith(next(iter(orbit.solution)))


@pytest.mark.parametrize(
    ("arguments", "code", "message"),
    [
        ("count gracefull:K3xP2", 2, "did you mean graceful:K3xP2"),
        ("count queens", 2, "write queens:N, as in queens:8"),
        ("count queens:eight", 2, "N must be a whole number"),
        ("count bibd:7,7", 2, "bibd:V,B,R,K,LAMBDA"),
        ("count colouring:missing.col,3", 2, "a file that exists"),
        ("count missing.cnf", 2, "missing.cnf: No such file"),
        ("count queens:4 --solver minisad", 2, "did you mean minisat"),
        ("count queens:4 --symmetry all", 2, "declared, detected, none"),
        ("count matrices:3,3 --method puget", 2, "all_different"),
        ("count queens:999999999", 3, "limit"),
        ("encode queens:4 --method labelling", 2, "has no clauses"),
        ("encode queens:4 -o nowhere/out.cnf", 2, "cannot write"),
        ("enumerate queens:4 --plot out.doc", 2, ".png, .svg or .pdf"),
        ("enumerate queens:4 --graph6", 2, "solutions that are graphs"),
    ],
)
def test_bad_input(tmp_path, arguments, code, message):
    done = run(*arguments.split(), cwd=tmp_path)
    assert (done.returncode, done.stdout) == (code, "")
    assert message in done.stderr


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("model = Model()\nmodel.add(nothing)", "m.py: line 3: NameError"),
        ("model = Model(", "m.py: line 2: SyntaxError"),
        ("model = Model()\nmodel.int_var('x', [])", "m.py: line 3: the domain of x is empty"),
        ("a, b = Model(), Model()", "defines 2 models"),
    ],
)
def test_a_broken_model_file(tmp_path, body, message):
    (tmp_path / "m.py").write_text(f"from lexsat import Model\n{body}\n")
    done = run("count", "m.py", cwd=tmp_path)
    assert done.returncode == 2
    assert message in done.stderr


def test_only_a_file_named_py_is_run_and_its_prints_stay_out_of_results(tmp_path):
    text = "import lexsat\nprint('hello')\ndef model():\n    return lexsat.problems.queens(4)\n"
    for name in ("m.py", "m.cnf"):
        (tmp_path / name).write_text(text)
    assert lines(run("count", "m.py", "--json", cwd=tmp_path))[0]["solutions"] == 2
    assert "line 1: is not DIMACS" in run("count", "m.cnf", cwd=tmp_path).stderr


def test_help_has_examples_and_imports_nothing_heavy():
    for command in COMMANDS.split():
        assert "Example: " in run(command, "--help").stdout
    assert "--install-completion" in run("--help").stdout
    assert run("--version").stdout == f"lexsat {lexsat.__version__}\n"
    probe = (
        "import sys, lexsat.cli; print({'numpy', 'pysat', 'igraph', 'sympy'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", probe], text=True) == "set()\n"


def test_sympy_is_loaded_only_for_a_method_that_is_named():
    probe = """if True:
        import sys, lexsat
        lexsat.count("graphs:7"), lexsat.count("queens:8"), lexsat.count("graceful:K4xP2")
        lexsat.break_symmetry([[1, 2, 3], [-1, -2], [-1, -3], [-2, -3]])
        print("sympy" in sys.modules)
        lexsat.encode("graceful:K3xP2", method="puget")
        print("sympy" in sys.modules)"""
    assert subprocess.check_output([sys.executable, "-c", probe], text=True) == "False\nTrue\n"


def test_every_public_name_is_there():
    import lexsat.api.counting  # a subpackage must not hide a function of its name

    assert all(callable(getattr(lexsat, name)) for name in lexsat.__all__)


def test_progress_is_shown_on_a_terminal():
    ours, theirs = pty.openpty()
    command = [*LEXSAT, "count", "graphs:11", "--strategy", "enumerate"]
    with subprocess.Popen(command, stderr=theirs) as process:
        shown = b""
        while b"cubes done" not in shown:
            shown += os.read(ours, 1000)
        process.terminate()
    assert b" orbits, " in shown


GALLERIES = """queens:5 graceful:K4 colouring:C5,3 graphs:3 latin:4 golfers:2,2,2 golomb:4,6
pigeonhole:2,3 queens:3 -"""


@pytest.mark.parametrize(
    "source",
    GALLERIES.split(),
)
def test_gallery(tmp_path, source):
    picture = tmp_path / "gallery.svg"
    done = run("enumerate", source, "--json", "--plot", picture, stdin="p cnf 2 1\n1 2 0\n")
    assert picture.read_text().count("<!-- orbit of ") == len(lines(done))


def test_text_in_pictures_stays_text(tmp_path):
    name = r"$\nonsense$.cnf"
    (tmp_path / name).write_text("p cnf 2 1\n1 2 0\n")
    assert run("compare", name, "-m", "none", "--plot", "chart.svg", cwd=tmp_path).returncode == 0
    assert name in (tmp_path / "chart.svg").read_text()


@pytest.mark.parametrize(
    ("module", "extra", "arguments"),
    [
        ("matplotlib.figure", "plot", "--plot x.png"),
        ("distributed", "cluster", "--scheduler 127.0.0.1:1"),
    ],
)
def test_a_missing_extra_says_how_to_install_it(tmp_path, module, extra, arguments):
    hidden = f"import sys; sys.modules['{module}'] = None; import lexsat.cli; lexsat.cli.main()"
    command = [sys.executable, "-c", hidden, "enumerate", "queens:4", *arguments.split()]
    done = subprocess.run(command, capture_output=True, text=True, cwd=tmp_path)
    assert done.returncode == 2
    assert f'pip install ".[{extra}]"' in done.stderr
