"""OPB and WCNF as people write them, and as `break` writes them back."""

import gzip
import random

import pytest
from weighted.families import bin_packing, colouring
from weighted.instances import Instance, count, read_opb, read_wcnf

import lexsat
from lexsat import InputError, LexsatWarning, LimitError
from lexsat.formats import tokens


@pytest.fixture
def saved(tmp_path):
    def save(text, name="input"):
        (tmp_path / name).write_bytes(text if isinstance(text, bytes) else text.encode())
        return tmp_path / name

    return save


def written(source, folder):
    lexsat.break_symmetry(source).write(folder / "output")
    return (folder / "output").read_text()


@pytest.mark.parametrize(
    "text",
    [
        "* #variable= 3 #constraint= 1\nmin: +2 x1 +3 x2 +4 x3 ;\n+1 x1 +1 x2 +1 x3 >= 2 ;\n",
        "min:+2*x1+3*x2+4*x3;\n+1*x1+1*x2+1*x3>=+2;",
        "min: 2 x1 + 3 x2 + 4 * x3;\nx1 + x2 + x3 > 1;",
        "min: 2 x1 3 x2\n* a remark; with >= in it\n 4 x3 ; 1 ~x1 1 ~x2\n1 ~x3 <= 1 ;",
        "MIN: -2 ~x1 +3 x2 x2 +4 x3 +2 +9 x1 ~x1;\n-x1 - x2 - 1 x3 < -1;",
        "* nbvariable= 3 nbclause= 1\r\nmin: 2 x1 3 x2 4 x3;\r\n1 x1 1 x2 1 x3 = 2;\r\n",
        f"min: 2 x1 3 x2 4 x3; {10**400} x1 {10**400 + 1} x2 {10**400 + 2} x3 >= {10**400 + 3};",
        gzip.compress("min: 2 x1 3 x2 4 x3; 1 x1 1 x2 1 x3 >= 2;".encode("utf-16")),
    ],
    ids=range(8),
)
def test_spellings_of_opb(text, saved):
    answer = lexsat.solve(saved(text))
    assert (answer.objective, answer.solution) == (5, {"x1": True, "x2": True, "x3": False})


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("p wcnf 2 4 9\n9 1 2 0\n3 -1 0\n4 -2 0\n0 2 0\n", "old.cnf"),
        ("c new\nh 1 2 0\n3 -1 0\n4 -2 0", "input"),
        ("3 -1 0\n\n\t4 -2  0\nh\t1 2 0\n", "input"),
        ("p wcnf 2 3\nh 1 2 0\n3 -1 0\n4 -2 0\n", "input"),
        ("p wcnf 2 3\n9 1 2 0\n3 -1 0\n4 -2 0\n", "input"),
        ("9 1 2 0\n1 -1 0\n1 -1 -1 0\n4 -2 0\n1 0\n", "soft.wcnf"),
        (f"p wcnf 2 3 {2**64}\n{2**64} 1 2 0\n3 -1 0\n{2**63} -2 0\n", "input"),
    ],
)
def test_spellings_of_wcnf(text, name, saved):
    assert str(lexsat.solve(saved(text, name))) == "o 3\ns OPTIMUM FOUND\nv 10"


@pytest.mark.parametrize(
    ("text", "name", "message"),
    [
        ("*\n1 x1 >= 1\n1 x2 >= 1;", "a.opb", "line 2: ';' must follow the bound '1'"),
        ("1 x1 >= 1;\n1 x2", "a.opb", "line 2: the last statement does not end"),
        ("1 x1 >= 1;\n1 x2;", "a.opb", "line 2: the constraint has no relation"),
        ("1.5 x1 >= 1;", "a.opb", "line 1: '1.5' is not an integer"),
        ("1 x1 >= x2;", "a.opb", "an integer must follow the relation, not 'x2'"),
        ("1 2 x1 >= 1;", "a.opb", "a literal must follow the coefficient before '2'"),
        ("1 x1 + >= 1;", "a.opb", r"'\+' must be followed by a term"),
        ("1 x1 <> 1;", "a.opb", "'<>' is not a relation"),
        ("1 x1 != 1;", "a.opb", "'!' is not a literal"),
        ("1 ~ x1 >= 1;", "a.opb", "'~' is not a literal"),
        ("min: 1 x1\n1 x1 >= 1;", "a.opb", "line 2: the objective must end with ';'"),
        ("min: 1 x1;\nmin: 1 x2;", "a.opb", "line 2: there can be one objective"),
        ("soft: 5;\n[2] 1 x1 >= 1;", "input", "this is WBO"),
        ("* #variable= 1 #constraint= 1\n1 x2 >= 1;", "input", "declares 1 variables.*--lenient"),
        ("* #variable= 1 #constraint= 2\n1 x1 >= 1;", "input", "promises 2 constraints"),
        ("", "a.opb", "has no header"),
        ("", "a.wcnf", "is empty"),
        ("h 1 0\n2 1 2\n3 1 0\n", "input", "line 2: the clause does not end with 0"),
        ("h 1 0\n0\n", "input", "line 2: the clause does not end with 0"),
        ("h 1 0 2 1 0\n", "input", "line 1: goes on after the 0"),
        ("c\n-2 1 0\n", "a.wcnf", "line 2: a weight is .* not '-2'"),
        ("0.5 1 0\n", "a.wcnf", "a weight is .* not '0.5'"),
        ("h 1 x 0\n", "input", "'x' is not a literal"),
        ("p wcnf 2\n", "input", "line 1: the header must read"),
        ("p wcnf 1 2 5\n5 1 0\n", "input", "promises 2 clauses and the file has 1"),
        ("p wcnf 1 1 5\n5 2 0\n", "input", "declares 1 variables"),
    ],
)
def test_bad_files(text, name, message, saved):
    with pytest.raises(InputError, match=message):
        lexsat.load(saved(text, name))


@pytest.mark.parametrize(
    "text",
    ["1 x99999999999 >= 1;", f"h {10**30} 0", "p wcnf 99999999999 0", f"{'9' * 5000} x1 = 1;"],
    ids=range(4),
)
def test_limits(text, saved):
    with pytest.raises(LimitError, match=r"line 1: .* past the limit"):
        lexsat.load(saved(text))


def test_a_wrong_header_is_read_on_request(saved):
    with pytest.warns(LexsatWarning, match="promises 5 clauses"):
        assert lexsat.solve(saved("p wcnf 1 5 9\n9 1 0\n2 -1 0\n"), lenient=True).objective == 2


def test_a_top_below_other_weights_is_obeyed_with_a_warning(saved):
    with pytest.warns(LexsatWarning, match="top weight is 1, so every clause is hard.* 61"):
        assert lexsat.solve(saved("p wcnf 1 2 1\n1 1 0\n61 -1 0\n")).status == "unsatisfiable"


def test_pieces_of_a_file_join_up(saved, monkeypatch):
    rng, edges = random.Random(0), [(0, 1), (1, 2), (2, 0), (2, 3)]
    monkeypatch.setattr(tokens, "_PIECE", 7)
    assert lexsat.solve(saved(bin_packing([5, 4, 3, 3], 6, 4).shuffled(rng).opb())).objective == 3
    text = colouring(4, edges, 4, clausal=True).shuffled(rng).wcnf()
    assert lexsat.solve(saved(text)).objective == 3
    with pytest.raises(InputError, match=f"line {len(text.splitlines()) + 1}: "):
        lexsat.load(saved(text + "1 2\n"))


def test_names_are_kept_everywhere(saved, tmp_path):
    file = saved("max: 3 left 3 x2 1 seat[0];\n1*left +1*x2 +1*seat[0] <= 1;\n")
    best = {f"o 3\ns OPTIMUM FOUND\nv {pair} -seat[0]" for pair in ("left -x2", "-left x2")}
    assert str(lexsat.solve(file)) in best
    assert [generator.cycles for generator in lexsat.detect(file).generators] == ["(left, x2)"]
    one, other = ({"left": a, "x2": not a, "seat[0]": False} for a in (True, False))
    assert lexsat.equivalent(file, one, other)(one) == other
    lexsat.encode(file, method="none").write(cnf := tmp_path / "encoded.cnf")
    assert lexsat.decode(cnf, saved("s SATISFIABLE\nv 1 -2 -3 0\n", "answer")) == one
    assert "*left" in written(file, tmp_path).splitlines()[-1]


def test_new_variables_take_names_that_are_free(saved, tmp_path):
    text = bin_packing([3, 2, 2], 9, 3).opb().split("\n", 1)[1].replace("x5 ", "y ")
    text = text.replace("x6 ", "x13 ")
    broken = read_opb(written(saved(text), tmp_path))
    assert broken.variables > 12
    assert lexsat.load(tmp_path / "output").variables == broken.variables


def test_break_answers_in_the_format_that_it_read(saved, tmp_path):
    soft = "3 1 2 0\n1 -1 0\n1 -2 0\n"
    for header, mark in [("p wcnf 2 3 77\n", "77"), ("p wcnf 2 3\n", "6"), ("", "h")]:
        text = written(saved(header + soft, "a.wcnf"), tmp_path)
        lines = text.splitlines()
        assert {line.split()[0] for line in lines[lines.index("1 -2 0") + 1 :]} == {mark}
        assert [line.split()[-1] for line in lines if line[0] == "p"] == [mark] * bool(header)
        assert sorted(read_wcnf(text).solutions().values()) == [1, 2, 3]


def test_weights_and_whole_constraints_decide_the_group(saved):
    def order(rows, cost=None):
        return lexsat.detect(saved(Instance(6, rows, cost).opb())).group_order

    three = [count(range(1, 7), ">=", 3)]
    assert order(three) == 720
    assert order(three, [(1 + (v > 2), [v]) for v in range(1, 7)]) == 2 * 24
    assert order([([(2**80 + v // 4, [v]) for v in range(1, 7)], ">=", 2**81 + 1)]) == 6 * 6
    assert order([count([1, 2, 3], ">=", 2), ([(-5, [v]) for v in (4, 5, 6)], "<=", -7)]) == 72
    weighed = [([(2, [v]), (1, [v + 1]), (1, [v + 2])], ">=", 2) for v in (1, 4, 4)]
    assert order(weighed) == 8
    # A clause with a product in it must not pass for that product's definition.
    assert order([([(1, [1, 2]), (1, [3]), (1, [4])], ">=", 1), count([5, 6], ">=", 1)]) == 8
