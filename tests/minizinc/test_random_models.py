"""Random nested expressions through the real compiler, as a source and as a solver."""

import os
import random

import pytest
from minizinc_tools import gecode, needs_minizinc, run_minizinc

import lexsat
from lexsat.api.minizinc import reports
from lexsat.api.options import Settings

SEEDS = range(70 if os.environ.get("HYPOTHESIS_PROFILE") == "thorough" else 2)

FORMS = {
    "I": """(I + I); (I - I); (I * I); (I div I); (I mod I); abs(I); max(I, I); min([I, I, I]);
        x[I]; [2, -1, 2][I]; bool2int(B); if B then I else I endif; card(S); sum(x);
        count(x, I); (o default I)""",
    "B": """(I = I); (I != I); (I < I); (I <= I); (B /\\ B); (B \\/ B); (B -> B); (B <-> B);
        (B xor B); (not B); (I in S); (S subset S); (S = S); [B, B][I]; alldifferent([I, I, I]);
        if B then B else B endif; lex_less([I, I], [I, I]); (o = I)""",
    "S": "(S union S); (S intersect S); (S diff S)",
}
LEAVES = {"I": ["x[i]", "x[j]", "x[0]", "y", "2", "-1"], "B": ["p", "absent(o)"], "S": ["s", "{0}"]}


def expression(kind, depth, pick):
    if not depth or (depth < 3 and pick.random() < 0.2):
        return pick.choice(LEAVES[kind])
    form = pick.choice(FORMS[kind].split(";")).strip()
    return "".join(expression(c, depth - 1, pick) if c in FORMS else c for c in form)


@needs_minizinc
@pytest.mark.parametrize("seed", SEEDS)
def test_counts_lists_and_optima_are_gecodes(seed, tmp_path):
    pick, model, flat = random.Random(seed), tmp_path / "model.mzn", tmp_path / "model.fzn"
    text = f"""include "alldifferent.mzn"; include "count.mzn"; include "lex_less.mzn";
        array[-1..1] of var -1..1: x; var {{-2, 1}}: y; var bool: p; var set of 0..1: s;
        var opt 1..1: o; int: i = -1; int: j = 1;
        var int: cost :: add_to_output = sum(x) * y - 3 * bool2int({expression("B", 2, pick)});
        constraint forall(i, j in {{-1, 1}} where i != j)({expression("B", 3, pick)});
        output ["\\(x) \\(y) \\(p) \\(s) \\(o)"];"""
    model.write_text(
        text
        + "array[int] of var int: all :: add_to_output = x ++ [y, p, 0 in s, 1 in s, occurs(o)];"
    )
    costs = [solution["cost"] for solution in gecode(model)[0]]
    loaded = lexsat.load(model)
    assert lexsat.count(loaded).solutions == len(costs), text
    run_minizinc("-c", "-G", "std", "-O-", model, "--fzn", flat)
    listed = [
        text for report in reports(flat, Settings(), listing=True) for text in report.solutions
    ]
    assert len(listed) == len(set(listed)) == len(costs), text
    model.write_text(text + "solve minimize cost;")
    assert lexsat.solve(model).objective == min(costs, default=None), text
