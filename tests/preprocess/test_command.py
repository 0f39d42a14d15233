"""`lexsat break` and `break_symmetry` as their users meet them."""

import gzip
import subprocess
import sys
import threading

import pytest
from preprocess import families
from preprocess.checker import check
from pysat.formula import CNF

import lexsat
from lexsat.api import breaking

HOLES = families.pigeonhole(4, 4)


def run(*arguments, text=None):
    command = [sys.executable, "-m", "lexsat", "break", *map(str, arguments)]
    return subprocess.run(command, input=text, capture_output=True, text=True)


@pytest.fixture
def holes(tmp_path):
    CNF(from_clauses=HOLES).to_file(tmp_path / "in.cnf")
    return tmp_path / "in.cnf"


def test_a_pipe_carries_the_formula_and_the_report_goes_beside_it(holes):
    result = run("-", text=holes.read_text())
    assert result.returncode == 0
    assert CNF(from_string=result.stdout).clauses[: len(HOLES)] == HOLES
    assert "4 interchangeable rows" in result.stderr
    assert "model counts are not" in result.stderr


def test_files_and_a_proof(holes, tmp_path):
    result = run(holes, tmp_path / "out.cnf.gz", "--proof", tmp_path / "proof.sr", "--quiet")
    assert (result.returncode, result.stdout, result.stderr) == (0, "", "")
    output = CNF(from_string=gzip.decompress((tmp_path / "out.cnf.gz").read_bytes()).decode())
    assert output.clauses == HOLES + check(HOLES, (tmp_path / "proof.sr").read_text())


def test_bad_input_writes_nothing(tmp_path):
    (tmp_path / "in.cnf").write_text("p cnf 2 5\n1 2 0\n")
    result = run(tmp_path / "in.cnf", tmp_path / "out.cnf", "--proof", tmp_path / "proof.sr")
    assert result.returncode == 2
    assert "--lenient" in result.stderr and "Traceback" not in result.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["in.cnf"]


def test_the_proof_may_not_replace_the_input(holes):
    before = holes.read_text()
    assert run(holes, "--proof", holes).returncode == 2
    assert holes.read_text() == before


def test_a_pysat_formula_keeps_its_variables_and_is_not_changed():
    cnf = CNF(from_clauses=HOLES)
    cnf.nv = 30
    broken = lexsat.break_symmetry(cnf)
    assert cnf.clauses == HOLES
    assert broken.to_pysat().nv == 30
    assert repr(broken).startswith("Broken(formula=Formula(30 variables")


def test_new_variables_come_after_the_unused_ones():
    cnf = CNF(from_clauses=families.ramsey(3, 3, 5))
    cnf.nv = 40
    used = {abs(x) for clause in lexsat.break_symmetry(cnf).formula.clauses() for x in clause}
    assert max(used) > 40
    assert used.isdisjoint(range(11, 41))


def test_a_projection_is_dropped_since_counts_are_not_kept(tmp_path):
    (tmp_path / "in.cnf").write_text("p cnf 2 1\nc p show 1 0\n1 2 0\n")
    lexsat.break_symmetry(tmp_path / "in.cnf").write(tmp_path / "out.cnf")
    assert "show" not in (tmp_path / "out.cnf").read_text()


@pytest.mark.parametrize(
    ("source", "options"),
    [(lexsat.Model(), {}), ("absent.cnf", {}), (HOLES, {"timeout": 0}), ([[1, 0]], {})],
)
def test_what_is_refused(source, options):
    with pytest.raises(lexsat.InputError):
        lexsat.break_symmetry(source, **options)


@pytest.mark.parametrize("name", ["queens:8", "model.py", "model.xml"])
def test_a_model_is_pointed_to_encode(name, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "model.py").write_text("model = None\n")
    (tmp_path / "model.xml").write_text("<instance/>\n")
    with pytest.raises(lexsat.InputError, match=f"{name}: .* use encode"):
        lexsat.break_symmetry(name)


@pytest.mark.skipif(sys.platform == "win32", reason="needs fork")
def test_a_timeout_keeps_the_steps_so_far_and_their_proof(monkeypatch, tmp_path):
    steps = breaking.breaking_steps

    def stuck_at_the_end(formula, proving):
        yield from steps(formula, proving=proving)
        threading.Event().wait()

    monkeypatch.setattr(breaking, "breaking_steps", stuck_at_the_end)
    broken = lexsat.break_symmetry(HOLES, proof=tmp_path / "proof.sr", timeout=1)
    assert not broken.finished
    assert broken.formula.clauses() == HOLES + check(HOLES, (tmp_path / "proof.sr").read_text())


@pytest.mark.skipif(sys.platform == "win32", reason="needs fork")
def test_a_timeout_before_the_input_is_read(monkeypatch):
    monkeypatch.setattr(breaking, "read_bytes", lambda *_, **__: threading.Event().wait())
    with pytest.raises(lexsat.OutOfTime, match="before the input was read"):
        lexsat.break_symmetry("-", timeout=0.05)
