"""Each constraint and operator of XCSP3, against its definition in plain Python."""

import math
from itertools import combinations, product

import pytest
from hypothesis import given
from hypothesis import strategies as st
from xcsp3_text import instance, intension, tag

import lexsat
from lexsat.languages.xcsp3.reader import parse_xcsp3


def model_of(text, domain="0..3"):
    using_all = tag("sum", list="x[]", condition="(le,99)")
    variables = f'<array id="x" size="[4]"> {domain} </array>'
    return parse_xcsp3(instance(text + using_all, variables).encode(), "instance.xml")


def one_cycle(*x):
    moved = {i for i in range(4) if x[i] != i}
    walk = [min(moved, default=0)]
    for _ in range(3):
        walk.append(x[walk[-1]])
    return len(set(x)) == 4 and set(walk) == moved


def apart(starts, lengths):
    return all(s + m <= t or t + n <= s for (s, m), (t, n) in combinations(zip(starts, lengths), 2))


CASES = [
    (intension("eq(div(sub(x[0],3),2),neg(x[1]))"), lambda a, b, *_: (3 - a) // 2 == b),
    (intension("eq(add(x[0],div(-3,2)),mod(x[1],x[2]))"), lambda a, b, c, _: c and a - 1 == b % c),
    (intension("eq(lt(x[0],2),x[1])"), lambda a, b, *_: (a < 2) == b),
    (intension("eq(abs(x[0]),sqr(x[1]))"), lambda a, b, *_: a == b * b),
    (intension("le(min(x[0],x[1]),pow(x[2],2))"), lambda a, b, c, _: min(a, b) <= c * c),
    (intension("eq(if(gt(x[0],1),x[1],2),x[2])"), lambda a, b, c, _: (b if a > 1 else 2) == c),
    (
        intension("imp(in(x[0],set(0,3)),notin(x[1],set(1,x[2])))"),
        lambda a, b, c, _: a in (1, 2) or b not in (1, c),
    ),
    (tag("extension", list="x[0]", supports="0 2..3"), lambda a, *_: a != 1),
    (tag("extension", list="x[0]", conflicts="1..2"), lambda a, *_: a in (0, 3)),
    (tag("extension", list="x[0] x[1]", supports=""), lambda *_: False),
    (
        tag("extension", list="x[0] x[1]", supports="(0,1)(7,1)(2,2)"),
        lambda *x: x[:2] in ((0, 1), (2, 2)),
    ),
    (
        tag("extension", list="x[0] x[1]", conflicts="(0,*)(1,2)"),
        lambda a, b, *_: a and (a, b) != (1, 2),
    ),
    (
        tag(
            "regular", list="x[]", transitions="(a,0,a)(a,1,a)(a,1,b)(b,0,c)", start="a", final="c"
        ),
        lambda *x: max(x) < 2 and x[2:] == (1, 0),
    ),
    (
        tag("mdd", list="x[0..1]", transitions="(m,2,t)(r,0,m)(r,1,n)(n,3,t)"),
        lambda *x: x[:2] in ((0, 2), (1, 3)),
    ),
    (
        tag("allDifferent", list="x[]", except_="0"),
        lambda *x: all(x.count(v) < 2 for v in (1, 2, 3)),
    ),
    (tag("allDifferent", matrix="(x[0],x[1])(x[2],x[3])"), lambda a, b, c, d: not {a, d} & {b, c}),
    (
        "<allDifferent><list>x[0..1]</list><list>x[2..3]</list></allDifferent>",
        lambda *x: x[:2] != x[2:],
    ),
    ("<allEqual> x[0..2] </allEqual>", lambda a, b, c, _: a == b == c),
    (tag("ordered", list="x[0..2]", lengths="1 0", operator="le"), lambda a, b, c, _: a < b <= c),
    (
        "<lex><list>x[0..1]</list><list>x[2..3]</list><operator>gt</operator></lex>",
        lambda *x: x[:2] > x[2:],
    ),
    (
        '<precedence><list>x[]</list><values covered="true">2 1</values></precedence>',
        lambda *x: 1 in x and 2 in x[: x.index(1)],
    ),
    (
        tag("sum", list="x[0..1]", coeffs="2 -1", condition="(in,1..3)"),
        lambda a, b, *_: 0 < 2 * a - b < 4,
    ),
    (
        tag("count", list="x[0..1]", values="x[2] x[3]", condition="(eq,1)"),
        lambda *x: (x[0] in x[2:]) != (x[1] in x[2:]),
    ),
    (tag("nValues", list="x[0..2]", condition="(eq,x[3])"), lambda *x: len(set(x[:3])) == x[3]),
    (
        tag("cardinality", list="x[]", values="0 1", occurs="1..2 1"),
        lambda *x: 0 < x.count(0) < 3 and x.count(1) == 1,
    ),
    (tag("maximum", list="x[]", condition="(notin,{0,2})"), lambda *x: max(x) in (1, 3)),
    (tag("minimum", list="x[1..3]", condition="(gt,x[0])"), lambda a, *x: min(x) > a),
    (
        tag("element", list="x[0..1]", index="x[2]", value="x[3]"),
        lambda *x: x[2] < 2 and x[x[2]] == x[3],
    ),
    (
        tag("element", matrix="(0,1,2)(3,2,0)", index="x[0] x[1]", value="x[2]"),
        lambda a, b, c, _: a < 2 and b < 3 and [[0, 1, 2], [3, 2, 0]][a][b] == c,
    ),
    ("<channel> x[] </channel>", lambda *x: all(x[v] == i for i, v in enumerate(x))),
    (tag("noOverlap", origins="x[0..2]", lengths="1 2 0"), lambda *x: apart(x, [1, 2])),
    (
        '<noOverlap zeroIgnored="false"><origins>x[0..2]</origins>'
        "<lengths>1 2 0</lengths></noOverlap>",
        lambda *x: apart(x, [1, 2, 0]),
    ),
    (
        tag("noOverlap", origins="(x[0],x[1])(x[2],x[3])", lengths="(1,2)(2,2)"),
        lambda a, b, c, d: apart([a, c], [1, 2]) or apart([b, d], [2, 2]),
    ),
    (
        tag("cumulative", origins="x[0..1]", lengths="2 9", heights="2 2", condition="(lt,4)"),
        lambda *x: apart(x, [2, 9]),
    ),
    (tag("binPacking", list="x[0..1]", sizes="2 2", condition="(le,3)"), lambda a, b, *_: a != b),
    (
        "<knapsack><list>x[0..1]</list><weights>1 2</weights><condition>(le,5)</condition>"
        "<profits>3 1</profits><condition>(ge,4)</condition></knapsack>",
        lambda a, b, *_: a + 2 * b <= 5 and 3 * a + b >= 4,
    ),
    (tag("instantiation", list="x[1..2]", values="3 0"), lambda _, b, c, d: (b, c) == (3, 0)),
    ("<circuit> x[] </circuit>", one_cycle),
    (
        tag("circuit", list="x[]", size="3"),
        lambda *x: one_cycle(*x) and sum(v == i for i, v in enumerate(x)) == 1,
    ),
    (
        f'<slide><list offset="2">x[]</list>{intension("lt(%0,%1)")}</slide>',
        lambda a, b, c, d: a < b and c < d,
    ),
    (
        f"<block><group>{intension('ne(%0,add(%1,%2))')}<args>x[0] x[1] 1</args>"
        "<args>3 x[2..3]</args></group></block>",
        lambda a, b, c, d: a != b + 1 and c + d != 3,
    ),
    (intension("ne(x[0],x[1],x[2])"), lambda *x: len(set(x[:3])) == 3),
    (intension("eq(x[0],if(x[1],div(3,x[1]),2))"), lambda a, b, *_: a == (3 // b if b else 2)),
    (tag("extension", list="x[0] x[1]", conflicts=""), lambda *_: True),
    (tag("extension", list="x[0]", supports="(1)(3)"), lambda a, *_: a % 2),
    (
        tag("allDifferent", matrix="(x[0],x[1])(x[2],x[3])", except_="0 3"),
        lambda a, b, c, d: {a, d} & {b, c} <= {0, 3},
    ),
    (
        "<allDifferent><list>x[0..1]</list><list>x[2..3]</list>"
        "<except>(0,1)(2,2)</except></allDifferent>",
        lambda *x: x[:2] != x[2:] or x[:2] in ((0, 1), (2, 2)),
    ),
    (tag("allEqual", list="x[]", except_="2..9"), lambda *x: not {0, 1} <= set(x)),
    (tag("nValues", list="x[]", except_="1 3", condition="(eq,1)"), lambda *x: (0 in x) ^ (2 in x)),
    (
        tag("sum", list="x[]", coeffs="1x3 -1", condition="(in,1..1)"),
        lambda *x: sum(x[:3]) == x[3] + 1,
    ),
    (
        tag("sum", list="x[0..1]", condition="( notin, set(1, 4) )"),
        lambda a, b, *_: a + b not in (1, 4),
    ),
    (
        tag("element", list="x[0..2]", index="x[3]", condition="(notin,1..2)"),
        lambda *x: x[3] < 3 and x[x[3]] in (0, 3),
    ),
    (tag("element", list="x[0..2]", value="x[3]"), lambda *x: x[3] in x[:3]),
    (
        "<channel><list>x[0]</list><list>x[1..3]</list></channel>",
        lambda a, *rest: a < 3 and rest[a] == 0,
    ),
    (
        "<channel><list>x[0..1]</list><list>x[2..3]</list></channel>",
        lambda *x: x in ((0, 1, 0, 1), (1, 0, 1, 0)),
    ),
    (
        "<precedence> x[] </precedence>",
        lambda *x: all(v <= 1 + max((-1, *x[:i])) for i, v in enumerate(x)),
    ),
    (
        '<cardinality><list>x[0..2]</list><values closed="true">1 x[3]</values>'
        "<occurs>2 0..1</occurs></cardinality>",
        lambda *x: x[3] != 1 and sorted(x[:3]) == sorted([1, 1, x[3]]),
    ),
    (
        tag(
            "cumulative",
            origins="x[0..1]",
            lengths="x[2] 1",
            ends="x[3] add(x[1],1)",
            heights="1x2",
            condition="(le,1)",
        ),
        lambda a, b, c, d: a + c == d and not a <= b < d,
    ),
    (
        tag("cumulative", origins="x[]", lengths="2x4", heights="1 2 1 2", condition="(le,3)"),
        lambda *x: all(
            sum(h for s, h in zip(x, [1, 2, 1, 2]) if 0 <= t - s < 2) < 4 for t in range(6)
        ),
    ),
    (
        tag("binPacking", list="x[0..2]", sizes="1 2 3", conditions="(eq,x[3])(in,2..5)"),
        lambda a, b, c, d: (
            max(a, b, c) < 2 and 2 <= (load := a + 2 * b + 3 * c) <= 5 and d == 6 - load
        ),
    ),
    (
        tag("binPacking", list="x[0..1]", sizes="1 2", loads="x[2..3]"),
        lambda a, b, c, d: max(a, b) < 2 and d == a + 2 * b == 3 - c,
    ),
    (
        tag("binPacking", list="x[0..1]", sizes="1 2", limits="1 3 0"),
        lambda a, b, *_: a < 2 and b == 1,
    ),
    (
        f'<slide circular="true"><list>x[]</list>{intension("ne(%0,%1)")}</slide>',
        lambda *x: all(x[i - 1] != x[i] for i in range(4)),
    ),
    (
        f'<slide><list collect="2">x[0..2]</list><list>x[2..3]</list>'
        f"{intension('eq(add(%0,%1),%2)')}</slide>",
        lambda a, b, c, d: a + b == c and b + c == d,
    ),
    (
        f"<group>{tag('sum', list='%...', condition='(le,%0)')}<args>x[0] x[1..3]</args></group>",
        lambda a, *rest: sum(rest) <= a,
    ),
]


@pytest.mark.parametrize(("text", "holds"), CASES, ids=[text[:40] for text, _ in CASES])
def test_constraints_mean_what_the_format_says(text, holds):
    model = model_of(text)
    expected = {x for x in product(range(4), repeat=4) if holds(*x)}
    found = {tuple(each.solution["x"]) for each in lexsat.enumerate(model, symmetry="none")}
    assert found == expected
    assert lexsat.count(model).solutions == len(expected)


NUMBERS = {
    "neg": (1, lambda a: -a),
    "abs": (1, abs),
    "add": (3, lambda *x: sum(x)),
    "sub": (2, lambda a, b: a - b),
    "mul": (2, lambda a, b: a * b),
    "div": (2, lambda a, b: int(a / b)),
    "mod": (2, lambda a, b: int(math.fmod(a, b))),
    "min": (2, min),
    "max": (3, max),
    "dist": (2, lambda a, b: abs(a - b)),
}
RELATIONS = {
    "lt": (2, lambda a, b: a < b),
    "ge": (2, lambda a, b: a >= b),
    "eq": (2, lambda a, b: a == b),
    "ne": (3, lambda *x: len(set(x)) == 3),
    "in": (3, lambda a, *x: a in x),
    "notin": (2, lambda a, b: a != b),
}
LOGIC = {
    "not": (1, lambda a: not a),
    "and": (2, lambda *x: all(x)),
    "or": (3, lambda *x: any(x)),
    "xor": (3, lambda *x: sum(x) % 2),
    "iff": (3, lambda *x: len(set(x)) == 1),
    "imp": (2, lambda a, b: b or not a),
}
OPERATORS = NUMBERS | RELATIONS | LOGIC | {"if": (3, None)}


@st.composite
def trees(draw, depth):
    if not depth or not draw(st.integers(0, 5)):
        return draw(st.sampled_from(["x[0]", "x[1]", "x[2]", -2, 0, 1, 3]))
    name = draw(st.sampled_from(list(OPERATORS)))
    return name, *(draw(trees(depth - 1)) for _ in range(OPERATORS[name][0]))


def spelt(tree):
    if not isinstance(tree, tuple):
        return str(tree)
    first, *rest = map(spelt, tree[1:])
    rest = [f"set({','.join(rest)})"] if tree[0] in ("in", "notin") else rest
    return f"{tree[0]}({','.join([first, *rest])})"


def value(tree, x):
    if not isinstance(tree, tuple):
        return tree if isinstance(tree, int) else x[int(tree[2])]
    name, *args = tree
    if name == "if":
        return value(args[1] if true(args[0], x) else args[2], x)
    try:
        return OPERATORS[name][1](*((true if name in LOGIC else value)(a, x) for a in args))
    except (ZeroDivisionError, ValueError):
        if name in NUMBERS:
            raise
        return False


def true(tree, x):
    try:
        return value(tree, x) != 0
    except (ZeroDivisionError, ValueError):
        return False


@given(trees(3))
def test_random_expressions(tree):
    model = model_of(intension(spelt(tree)), "-2 0..2")
    for x in product([-2, 0, 1, 2], repeat=3):
        assert model.check({"x": [*x, 0]}) == true(tree, x)
