"""XCSP3 files as sources: declarations, objectives, errors and limits."""

import json
import lzma

import pytest
from oracles import run
from xcsp3_text import instance, intension, tag

import lexsat
from lexsat.api.sources import load
from lexsat.errors import InputError, LexsatWarning, LimitError
from lexsat.languages.xcsp3.document import MAX_NESTING


@pytest.fixture
def saved(tmp_path):
    def save(text):
        (file := tmp_path / "instance.xml").write_text(text)
        return file

    return save


def test_binary_variables_are_conditions_and_indices(saved):
    text = f"<clause> b[0] not(b[1]) </clause>{intension('xor(b[0],and(b[1],not(b[2])))')}" + tag(
        "element", list="5 9", index="b[2]", value="IV0"
    )
    variables = '<array id="b" size="[3]"> 0 1 </array><var id="IV0"> 1 5 8..9 </var>'
    listed = lexsat.enumerate(saved(instance(text, variables)), symmetry="none")
    found = {(*each.solution["b"], each.solution["IV0"]) for each in listed}
    assert found == {(1, 0, 0, 5), (1, 0, 1, 9), (1, 1, 1, 9)}


def test_variables_in_no_constraint_are_left_out(saved):
    variables = '<array id="x" size="[2][2]"> 0..2 </array><var id="idle"> 1 5 </var>'
    with pytest.warns(LexsatWarning, match=r"x\[0\]\[0\] and 2 more are in no constraint"):
        model = load(saved(instance(intension("lt(x[0][1],x[1][0])"), variables)))
    assert lexsat.count(model).solutions == 3
    assert set(lexsat.solve(model).solution) == {"x[0][1]", "x[1][0]"}


@pytest.mark.parametrize(
    ("objective", "best"),
    [
        ('<minimize type="maximum"> x[] </minimize>', 3),
        ('<maximize type="sum"><list>x[]</list><coeffs>1 -2 0 0</coeffs></maximize>', 3),
        ('<maximize type="product"><list>x[0..1]</list></maximize>', 6),
        ("<minimize> sub(x[0],x[1]) </minimize>", -3),
    ],
)
def test_objectives(saved, objective, best):
    text = instance(
        "<allDifferent> x[] </allDifferent>", rest=f"<objectives>{objective}</objectives>"
    )
    answer = lexsat.solve(saved(text))
    assert (answer.status, answer.objective) == ("optimal", best)


HOLED = '<array id="x" size="[2]"><domain for="x[0]"> 0 1 </domain></array>'
LATIN = instance(tag("allDifferent", matrix="x[][]"), '<array id="x" size="[4][4]"> 1..4 </array>')


def test_the_command_prints_the_result_alone(tmp_path):
    done = run("count", "-", "--json", "--quiet", stdin=LATIN, cwd=tmp_path)
    assert (done.returncode, done.stderr, list(tmp_path.iterdir())) == (0, "", [])
    assert [json.loads(done.stdout)[key] for key in ("orbits", "solutions")] == [2, 576]


@pytest.mark.parametrize(
    ("name", "data"),
    [
        ("a.xml.lzma", lzma.compress(LATIN.encode(), lzma.FORMAT_ALONE)),
        ("a.cnf", b"\r\n" + LATIN.encode().replace(b"\n", b"\r\n")),
        ("A.XML", f'<?xml version="1.0" encoding="UTF-16"?>{LATIN}'.encode("utf-16")),
    ],
    ids=["lzma", "content", "utf-16"],
)
def test_files_as_they_are_saved(tmp_path, name, data):
    (tmp_path / name).write_bytes(data)
    assert lexsat.count(tmp_path / name).solutions == 576


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "line 1: not well-formed XML"),
        (instance("<allDifferent> x[] </sum>"), "line 4: not well-formed XML: mismatched tag"),
        ("<html/>", "line 1: an XCSP3 file starts with"),
        (LATIN.replace('"CSP"', '"WCSP"'), "type WCSP are not supported"),
        (LATIN.replace("constraints>", "constraint>"), "line 3: <constraint> is not one of"),
        (instance("ne(x[0],x[1])"), "outside any constraint"),
        (
            instance("", '<var id="a">0</var><var id="a">1</var>'),
            "line 2: <var> a is declared twice",
        ),
        (instance("", '<var id="a"> 0..many </var>'), "line 2: <var> cannot be read.*many"),
        (instance("<mystery> x[] </mystery>"), "line 4: <mystery> is not supported"),
        (instance(tag("maximumArg", list="x[]", condition="(eq,1)")), "<maximumArg> is not supp"),
        (instance('<allEqual reifiedBy="x[0]"> x[] </allEqual>'), "reifiedBy is not supported"),
        (instance('<extension><list>x[]</list><supports as="t"/></extension>'), "attribute as"),
        (instance("", '<array id="x" size="[2]" startIndex="1">0</array>'), "startIndex"),
        (instance(intension("eq(x[0],z)")), "line 4: <intension> uses z, which is not a declared"),
        (instance(intension("near(x[0],1)")), "line 4: <intension> .*near"),
        (instance("<allEqual> x[0] x[4] </allEqual>"), r"line 4: <allEqual> uses x\[4\], past"),
        (instance(tag("sum", list="x[]", coeffs="2", condition="(eq,2)")), "lists of 4 and 1"),
        (instance(tag("extension", list="x[]", supports="(0,1)")), "not of length 4"),
        (instance(tag("extension", list="x[0..1]", supports="(0,1)(2,")), "not a tuple"),
        (instance(tag("extension", list="x[0..1]", supports="(0,1..2)")), "not a tuple"),
        (
            instance('<allEqual><list restriction="x">x[]</list></allEqual>'),
            "attribute restriction",
        ),
        (instance('<noOverlap zeroIgnored="no"/>'), "only true or false"),
        (instance(tag("allEqual", list="x[]", values="1")), "with the parts list values"),
        (instance("<allEqual> x[0] <list> x[1..2] </list></allEqual>"), "outside any constraint"),
        (instance(tag("minimum", list="x[]", condition="(le,1..2)")), "one value after le"),
        (instance(tag("minimum", list="x[]", condition="(le,1)(ge,1)")), "not a condition"),
        (instance(tag("minimum", list="x[]", condition="(add,1)")), "'add' for one of"),
        (instance(intension("eq(x[0],1) eq(x[1],1)")), "not an expression"),
        (instance(intension("sub(x[0],1,2)")), "gives sub 3 arguments"),
        (instance(intension("eq(x,1)")), "x takes 1 indices"),
        (instance(intension("eq(x[0],%0)")), "1 parameters and gets 0"),
        (instance(f"<group>{intension('%0')}\n<args>x[]</args></group>"), "line 5: .* gets 4"),
        (instance("<clause> x[0] x[1] </clause>"), "not a 0/1 variable"),
        (instance("<circuit>x[]</circuit>", HOLED), "a cell with no domain"),
        (instance("", HOLED.replace("x[0]", "x[] x[0]")), "has a domain already"),
        (instance("", rest='<objectives lb="2"/>'), "attribute lb"),
    ],
    ids=lambda value: value[-30:],
)
def test_bad_input_names_file_line_and_cause(saved, text, message, capfd):
    with pytest.raises(InputError, match=rf"instance\.xml: .*{message}"):
        load(saved(text))
    assert capfd.readouterr() == ("", "")


def test_entities_are_not_expanded(saved, tmp_path):
    (domain := tmp_path / "domain.txt").write_text("0..3")
    header = f'<!DOCTYPE instance [<!ENTITY d SYSTEM "{domain.as_uri()}">]>'
    with pytest.raises(InputError, match="line 1: XCSP3 has no DOCTYPE"):
        load(saved(header + instance("", '<var id="a"> &d; </var>')))


def test_text_is_not_run_as_python(saved, tmp_path):
    code = f"open({str(tmp_path / 'ran')!r},'w')"
    for text in (intension(code), tag("extension", list="x[0]", supports=f"0..{code}")):
        with pytest.raises(InputError, match="line 4"):
            load(saved(instance(text)))
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize(
    ("constraint", "variables", "solutions"),
    [
        (tag("allDifferent", matrix="x[1][]"), '<array id="x" size="[2][4]">0..3</array>', 24),
        (tag("allDifferent", matrix="x[][1]"), '<array id="x" size="[3][2]">0..3</array>', 24),
        (
            tag("lex", matrix="x[][1][]", operator="lt"),
            '<array id="x" size="[2][2][2]">0 1</array>',
            3,
        ),
        ("<clause> x[] </clause>", '<array id="x" size="[4]">0 1</array>', 15),
        (
            "<allEqual> x[] y </allEqual>",
            '<array id="x" size="[2]" as="y"/><var id="y">1 4..5</var>',
            3,
        ),
        (
            "<allDifferent> x[] </allDifferent>",
            '<array id="x" size="[3]"><domain for="x[1]">7</domain>'
            '<domain for="others">5..7</domain></array>',
            2,
        ),
    ],
)
@pytest.mark.filterwarnings("ignore:.*in no constraint")
def test_declarations_and_parts_of_arrays(saved, constraint, variables, solutions):
    assert lexsat.count(saved(instance(constraint, variables))).solutions == solutions


def nested(levels):
    return intension(
        "eq(x[1]," + "abs(sub(1," * (levels // 2 - 1) + "neg(x[0])" + "))" * (levels // 2 - 1) + ")"
    )


@pytest.mark.filterwarnings("ignore:.*in no constraint")
def test_nesting_up_to_the_limit(saved):
    blocks = MAX_NESTING - 3
    text = "<block>" * blocks + nested(MAX_NESTING) + "</block>" * blocks
    assert lexsat.count(saved(instance(text))).solutions == 4


def array(size, domain="0..9"):
    return f'<array id="x" size="{size}"> {domain} </array>'


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (instance(nested(MAX_NESTING + 2)), "250 nested levels"),
        (instance("<block>" * MAX_NESTING), "250 nested levels"),
        (instance("<allEqual>x[]</allEqual>", array("[600000]")), "5000000 values"),
        (instance("<allEqual>x[]</allEqual>", array("[2]", "0 5..99999999999")), "5000000 values"),
        (instance("", array("[3000][3000]")), "5000000 variables"),
        (instance("", array("[1]" * 33)), "32 dimensions"),
        (instance(tag("sum", list="x[]", coeffs="2x88888888888", condition="(eq,0)")), "terms"),
        (instance(f"<allEqual>{'x[] ' * 300}</allEqual>", array("[100000]")), "terms"),
        (instance(tag("allDifferent", list="x[]", except_="0"), array("[5000]")), "terms"),
        (instance(intension(f"eq(x[0],{'9' * 5000})")), r"2\*\*60"),
    ],
    ids=range(10),
)
def test_limits(saved, text, message):
    with pytest.raises(LimitError, match=rf"instance\.xml: line \d: .*{message}"):
        load(saved(text))
