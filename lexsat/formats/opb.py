"""OPB, the format of the Pseudo-Boolean Competitions, and the spellings that came before it.

A statement is `min:` and a sum, or a sum, a relation and an integer; `;` ends it. A monomial is a
coefficient and literals. Older files have `*` between those, `<=`, `max:`, or any names.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import BinaryIO

import numpy as np

from lexsat.arrays import Array
from lexsat.cnf.formula import HIGHEST_VARIABLE, Formula
from lexsat.cnf.weighted import (
    Constraints,
    Monomials,
    Origin,
    WeightedFormula,
    exact,
    rows_where,
    starts_of,
)
from lexsat.errors import InputError
from lexsat.formats.dimacs import comment_lines, too_many_variables
from lexsat.formats.files import text_of
from lexsat.formats.opb_statements import Kind, Statements, read_statements
from lexsat.formats.tokens import Text, Tokens, check_promise

_HEADER = re.compile(
    rb"[ \t]*\*[ \t]*(?:#|nb)variables?=[ \t]*([0-9]{1,30})"
    rb"[ \t]+(?:#constraints?|nbclauses?)=[ \t]*([0-9]{1,30})"
)
_PREAMBLE = re.compile(rb"(?:[ \t]*+(?:\*[^\n]*+)?\n)*?(?=%s)" % _HEADER.pattern)
_NAME = re.compile(rb"[A-Za-z_\x80-\xff][\w\x80-\xff\[\](){}.,#$%&@^']*")
_INTSIZE = re.compile(rb"\A([^\n]*intsize=[ \t]*)[012]\b")


@dataclass(frozen=True)
class _Variables:
    """`literals` has one for each token that names a variable."""

    count: int
    literals: Array
    names: tuple[str, ...] = ()


def parse_opb(data: bytes, name: str, *, lenient: bool, max_variables: int) -> WeightedFormula:
    """Read the output of `read_bytes`. With `lenient`, a wrong header is only a warning."""
    text, limit = Text.of(data, name, rb"\*"), min(max_variables, HIGHEST_VARIABLE)
    statements = read_statements(text)
    used = _variables(statements.literals, limit)
    factors = Formula(used.count, used.literals, starts_of(statements.factors))
    constraints, cost = _constraints_and_cost(statements, factors)
    variables = used.count
    if header := _header(data):
        line, declared = data.count(b"\n", 0, header.start()) + 1, int(header[1])
        if declared > limit:
            raise too_many_variables(name, line, declared, limit)
        if used.count > declared:
            cause = f"the header declares {declared} variables and the file uses {used.count}"
            check_promise(name, line, cause, lenient)
        _check_count(int(header[2]), constraints, name, line, lenient)
        variables = used.count if used.names else max(declared, used.count)
    elif not len(statements.kinds):
        raise InputError(f"{name}: has no header, no objective and no constraints")
    return WeightedFormula(
        variables,
        np.zeros(0, np.int32),
        np.zeros(1, np.int64),
        constraints=constraints,
        cost=cost,
        origin=Origin("OPB", variables, 0, data),
        maximizing=Kind.MAXIMUM in statements.kinds,
        names=used.names,
    )


def _header(data: bytes) -> re.Match[bytes] | None:
    """It belongs on the first line, but may follow other comments."""
    preamble = _PREAMBLE.match(data)
    return preamble and _HEADER.match(data, preamble.end())


def _check_count(
    promised: int, constraints: Constraints, name: str, line: int, lenient: bool
) -> None:
    """Some writers count an equation twice. Only too few constraints show a file cut short."""
    if promised > len(constraints) + np.count_nonzero(constraints.equal):
        cause = f"the header promises {promised} constraints and the file has {len(constraints)}"
        check_promise(name, line, cause, lenient)


def _variables(tokens: Tokens, limit: int) -> _Variables:
    """Variable xN is number N. If any has another name, all are numbered as they first occur."""
    negated = tokens.character() == ord("~")
    names = tokens.without_first(negated)
    signs = np.where(negated, np.int32(-1), np.int32(1))
    numbers, is_numbered = names.without_first(1).naturals()
    is_numbered &= (names.character() == ord("x")) & (names.character(1) != ord("0"))
    listed: dict[bytes, int] = {}
    if not is_numbered.all():
        numbers = np.array([listed.setdefault(word, len(listed) + 1) for word in names.words()])
        wrong = [number for word, number in listed.items() if not _NAME.fullmatch(word)]
        tokens.refuse(np.isin(numbers, wrong[:1]), "{} is not a literal")
    if (count := int(numbers.max(initial=0))) > limit:
        line = tokens.text.line_at(tokens.starts[numbers.argmax()])
        raise too_many_variables(tokens.text.name, line, count, limit)
    return _Variables(count, signs * numbers.astype(np.int32), tuple(map(text_of, listed)))


def _constraints_and_cost(
    statements: Statements, factors: Formula
) -> tuple[Constraints, Monomials | None]:
    """Signs are turned so that every relation is >= or =, and the objective is minimised."""
    kinds, sizes = statements.kinds, statements.monomials
    signs = np.where(np.isin(kinds, [Kind.AT_MOST, Kind.LESS, Kind.MAXIMUM]), -1, 1)
    coefficients = statements.coefficients * signs.repeat(sizes)
    is_cost = np.isin(kinds, [Kind.MINIMUM, Kind.MAXIMUM])
    in_cost, in_rows = is_cost.repeat(sizes), ~is_cost
    bounds = statements.bounds * signs[in_rows] + np.isin(kinds[in_rows], [Kind.MORE, Kind.LESS])
    constraints = Constraints(
        Monomials(exact(coefficients[~in_cost]), rows_where(factors, ~in_cost)),
        starts_of(sizes[in_rows]),
        exact(bounds),
        kinds[in_rows] == Kind.EQUAL,
    )
    cost = Monomials(exact(coefficients[in_cost]), rows_where(factors, in_cost))
    return constraints, cost if is_cost.any() else None


def write_opb(stream: BinaryIO, formula: WeightedFormula, comments: Iterable[str]) -> None:
    """The file that was read, with its header brought up to date, and then the new clauses.

    They are spelt with `*` if the file is, and never with `~`, so whatever read it reads them.
    """
    text = formula.origin.text
    assert text is not None
    counts = formula.variables, len(formula.constraints) + len(formula)
    if header := _header(text):
        (first, second), (third, fourth) = header.span(1), header.span(2)
        parts = text[:first], counts[0], text[second:third], counts[1], text[fourth:]
        text = _INTSIZE.sub(rb"\g<1>3", b"%s%d%s%d%s" % parts)  # the bits that a clause needs
    else:
        stream.write(b"* #variable= %d #constraint= %d\n" % counts)
    stream.write(text if text.endswith(b"\n") else text + b"\n")
    stream.write(comment_lines("*", comments))
    times = "*" if b"*" in Text.of(text, "", rb"\*").data else " "
    names = ["", *formula.variable_names()]
    for clause in formula.clauses():
        terms = [
            f"{'+1' if literal > 0 else '-1'}{times}{names[abs(literal)]}" for literal in clause
        ]
        degree = 1 - sum(literal < 0 for literal in clause)
        stream.write(f"{' '.join(terms)} >= {degree} ;\n".encode())
