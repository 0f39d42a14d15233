"""DIMACS as people really save it."""

import bz2
import gzip
import io
import lzma

import pytest
from hypothesis import given
from hypothesis import strategies as st

import lexsat
from lexsat.cnf.formula import Formula
from lexsat.formats.dimacs import parse_dimacs, write_dimacs
from lexsat.formats.files import writing

CLEAN = "p cnf 3 4\n1 2 3 0\n-1 -2 0\n-1 -3 0\n-2 -3 0\n"  # exactly one of three


@pytest.fixture
def saved(tmp_path):
    def save(content):
        (file := tmp_path / "in.cnf").write_bytes(
            content.encode() if isinstance(content, str) else content
        )
        return file

    return save


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.replace("\n", "\r\n").encode("utf-8-sig"),
        CLEAN.replace("\n", "\r"),
        CLEAN.encode("utf-16"),
        CLEAN.encode("utf-16-be"),
        CLEAN.encode("utf-32"),
        b"c caf\xe9\nc ind is short for independent\n" + CLEAN.encode(),
        "\n\tP  CNF 3\t4\n1 2\n3 0 -1 -2 0\nc here too\n\n-1 -3 0 -2\n-3 0",
        CLEAN + "%\n0\n\n",
        "p cnf 3 6\n1 2 3 3 0\n-1 -2 0\n-2 -1 0\n-1 -3 0\n-2 -3 0\n1 -1 2 0\n",
        gzip.compress(CLEAN.encode(), mtime=0),
        lzma.compress(CLEAN.encode()),
        bz2.compress(CLEAN.encode()),
    ],
    ids=range(13),
)
def test_the_same_formula(saved, content):
    assert lexsat.count(saved(content)) == lexsat.Count(1, 3, 6, True)


@pytest.mark.parametrize(
    ("content", "warning"),
    [(CLEAN.partition("\n")[2], "no 'p cnf' header"), (CLEAN[:-2], "does not end with 0")],
)
def test_read_with_a_warning(saved, content, warning):
    with pytest.warns(lexsat.LexsatWarning, match=warning):
        assert lexsat.count(saved(content)).solutions == 3


@pytest.mark.parametrize(
    ("content", "orbits", "solutions"),
    [
        (CLEAN.replace("3 4", "6 4"), 1, 24),
        ("p cnf 3 0\n", 1, 8),
        ("p cnf 0 0\n", 1, 1),
        ("p cnf 1 2\n1 0\n0\n", 0, 0),
        ("c p show 1 0\nc p show 3 0\n" + CLEAN, 2, 3),
        ("c ind 1 3 0\n" + CLEAN, 2, 3),
        ("c p show 0\n" + CLEAN, 1, 1),
    ],
)
def test_free_variables_empty_clauses_and_projections(saved, content, orbits, solutions):
    result = lexsat.count(saved(content))
    assert (result.orbits, result.solutions) == (orbits, solutions)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("p wcnf 1 1 5\n5 1 0\n", "line 1: weighted CNF is not supported"),
        ("p cnf 2 1\ne 1 0\n1 2 0\n", "line 2: quantifiers are not supported"),
        ("p cnf 2 1\nx1 2 0\n", "line 2: XOR"),
        ("p cnf 2 1\n1 two 0\n", "line 2: is not DIMACS"),
        ("p cnf 2 1\n1 2.5 0\n", "line 2: is not DIMACS"),
        ("p cnf 2 1\n\n1-2 0\n", "line 3: is not DIMACS"),
        ("p cnf 2 1\n1 - 2 0\n", "line 2: is not DIMACS"),
        ("p cnf 2\n", "line 1: the header must read"),
        ("p edge 2 1\ne 1 2\n", "line 1: this is a graph"),
        (CLEAN + CLEAN, "line 6: a second"),
        ("c p show -1 0\n" + CLEAN, "line 1: a projection"),
        ("", "no 'p cnf' header and no clauses"),
        (gzip.compress(CLEAN.encode(), mtime=0)[:-9], "gzip data is damaged"),
    ],
)
def test_errors_name_file_line_and_cause(saved, content, message):
    with pytest.raises(lexsat.InputError, match=rf"in\.cnf: .*{message}"):
        lexsat.count(saved(content))


@pytest.mark.parametrize(
    ("header", "message"),
    [
        ("3 7", "line 1: the header promises 7 clauses and the file has 4"),
        ("2 4", "line 2: uses variable 3"),
    ],
)
def test_lenient_reads_a_wrong_header(saved, header, message):
    file = saved(CLEAN.replace("3 4", header))
    with pytest.raises(lexsat.InputError, match=f"{message}.*--lenient"):
        lexsat.count(file)
    with pytest.warns(lexsat.LexsatWarning, match=message):
        assert lexsat.count(file, lenient=True).solutions == 3


def test_a_missing_zero_is_pointed_out(saved):
    with pytest.raises(lexsat.InputError, match="line 3 does not end with 0"):
        lexsat.load(saved(CLEAN.replace("-1 -2 0", "-1 -2")))


def test_the_limit_on_variables(saved):
    with pytest.raises(lexsat.LimitError, match="line 1: 2000000000 variables"):
        lexsat.count(saved("p cnf 2000000000 0\n"))
    with pytest.raises(lexsat.LimitError, match="line 2"):
        lexsat.count(saved("p cnf 1 1\n" + "9" * 30 + " 0\n"))
    file = saved("p cnf 30000000 0\n")
    with pytest.raises(lexsat.LimitError, match="--max-variables"):
        lexsat.load(file)
    assert lexsat.load(file, max_variables=30_000_000).variables == 30_000_000


@given(st.lists(st.lists(st.integers(-(10**6), 10**6).filter(bool), max_size=4)), st.text())
def test_what_is_written_is_read_back_whatever_the_comment(clauses, comment):
    stream = io.BytesIO()
    write_dimacs(stream, Formula.from_clauses(clauses), [f"lexsat {comment}"])
    assert parse_dimacs(stream.getvalue(), "written").clauses() == clauses


def test_output_is_whole_or_not_at_all(saved):
    file = saved("before")
    with pytest.raises(KeyboardInterrupt), writing(file) as stream:
        stream.write(b"half")
        raise KeyboardInterrupt
    assert [path.read_text() for path in file.parent.iterdir()] == ["before"]
