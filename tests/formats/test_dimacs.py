"""DIMACS as people really save it."""

import bz2
import gzip
import io
import lzma

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pysat.formula import CNF

import lexsat
from lexsat.cnf.formula import Formula
from lexsat.formats import files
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
        CLEAN.replace("3 0\n", "3 0 c a remark 1 0\n").replace("-2 0\n", "-2 0\t% one more\n"),
        CLEAN.replace("-1 -3", "% the rest\n-1 -3") + "%\n0\n3 solutions in all\n",
        "c independent of 1 2 0\n" + CLEAN.replace("3 4", "3 4 c sizes"),
        bz2.compress(CLEAN[:12].encode()) + bz2.compress(CLEAN[12:].encode()),
    ],
    ids=range(17),
)
def test_the_same_formula(saved, content):
    assert lexsat.count(saved(content)) == lexsat.Count(1, 3, 6, True)


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        (CLEAN.partition("\n")[2], "no 'p cnf' header"),
        (CLEAN[:-2], "does not end with 0"),
        ("c ind 1 is the carry\n" + CLEAN, "line 1: .*read as a remark"),
        ("c t pmc\n" + CLEAN, "announces a projection"),
    ],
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
        ("c ind 1 0 // the inputs\n" + CLEAN, 2, 2),
        ("c p show 1 0 c and not 2\n" + CLEAN, 2, 2),
        (CLEAN + "% at last\nc p show 1 0\n", 2, 2),
        (CLEAN[:-1] + " c p show 1 0\n", 2, 2),
        ("c t pmc\nc p show 1 0\n" + CLEAN.replace("3 4", "3 4 1"), 2, 2),
        (CLEAN.replace("cnf 3 4", "pcnf 3 4 1\nvp 1 0"), 2, 2),
        ("c p show 0\n" + CLEAN, 1, 1),
    ],
)
def test_free_variables_empty_clauses_and_projections(saved, content, orbits, solutions):
    result = lexsat.count(saved(content))
    assert (result.orbits, result.solutions) == (orbits, solutions)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("p cnf 1 1\nh 1 0\n", "line 2: this is weighted CNF"),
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
        ("c ind 1 2 0 the inputs\n" + CLEAN, "line 1: a projection"),
        ("c ind: 1, 2\n" + CLEAN, "line 1: a projection"),
        (CLEAN + "%\n0\n1 0\n", "line 6: clauses follow the '%'"),
        (CLEAN.replace("3 4", "3 4 2"), "line 1: the header promises 2 shown variables"),
        (CLEAN.replace("-1 -2 0", "-1 c 0"), "line 3: is not DIMACS"),
        (CLEAN + "w 1 0.5\n", "line 6: weights of literals"),
        (b"\x28\xb5\x2f\xfd\x00", "zstd"),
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


def test_clauses_after_a_remark_with_percent_count(saved):
    assert lexsat.count(saved("p cnf 2 2\n2 0\n% and then\n-2 0\n"), lenient=True).solutions == 0


@pytest.mark.parametrize(
    ("comment", "solutions"),
    [("c p show 1 2 0", 3), ("c ind 1 0", 2), ("c p show 1 5 0", 4), ("c a remark", 9)],
)
def test_a_pysat_formula_keeps_its_projection(comment, solutions):
    assert lexsat.count(CNF(from_string=f"{comment}\n1 2 0\n3 4 0\n")).solutions == solutions


@pytest.mark.parametrize("module", [gzip, lzma, bz2])
def test_both_sides_of_the_limits_on_decompression(saved, monkeypatch, module):
    def padded(size):
        return saved(module.compress((CLEAN + " " * size).encode()))

    monkeypatch.setattr(files, "_ANY_EXPANSION", 1 << 20)
    monkeypatch.setattr(files, "_IN_MEMORY", 1 << 10)
    assert len(lexsat.load(padded(1 << 19))) == 4
    with pytest.raises(lexsat.LimitError, match=r"in\.cnf: expands past the limit of 250 times"):
        lexsat.load(padded(1 << 21))
    monkeypatch.setattr(files, "MAX_EXPANSION", 1 << 20)
    assert len(lexsat.load(padded(1 << 21))) == 4
    monkeypatch.setattr(files, "MAX_DECOMPRESSED", 1 << 20)
    with pytest.raises(lexsat.LimitError, match="GiB"):
        lexsat.load(padded(1 << 21))


@pytest.mark.parametrize("window", range(1, 6))
@pytest.mark.parametrize("fault", ["1-2 0", "1 - 2 0", "1 2 0 -"])
def test_a_stray_sign_is_found_wherever_a_window_ends(monkeypatch, window, fault):
    monkeypatch.setattr("lexsat.formats.dimacs._SCAN", window)
    assert len(parse_dimacs(CLEAN.encode(), "clean")) == 4
    with pytest.raises(lexsat.InputError, match="line 6: is not DIMACS"):
        parse_dimacs((CLEAN + fault).encode(), "faulty")
