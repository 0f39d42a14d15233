"""One way in and one way out for every format of formulas: DIMACS, OPB and WCNF."""

import io
import re
from collections.abc import Iterable
from typing import BinaryIO, Literal

from lexsat.cnf.formula import MAX_VARIABLES, Formula
from lexsat.cnf.weighted import WeightedFormula
from lexsat.formats.dimacs import comment_lines, parse_dimacs, write_dimacs
from lexsat.formats.files import suffix_of

_COMMENTS = re.compile(rb"(?:\s*+[cC%][^\n]*+)*+\s*+")
_OPB = re.compile(rb"\*|(?i:min|max|soft):|[-+~0-9A-Za-z_][^;=<>]{0,1000000}+[=<>]+[-+0-9\s]+;")
_SAYS_WCNF = re.compile(rb'"nsofts"|format: WCNF')


def _format_of(data: bytes, name: str) -> Literal["DIMACS", "OPB", "WCNF"]:
    """A header decides, then the suffix, then the content.

    Soft clauses alone cannot be told from DIMACS without a header, unless a comment says so.
    """
    comments = _COMMENTS.match(data)
    start, suffix = comments.end() if comments else 0, suffix_of(name)
    if header := re.match(rb"p\s+(wcnf(?!\+))?", data[start : start + 100], re.IGNORECASE):
        return "WCNF" if header[1] else "DIMACS"
    if suffix in (".opb", ".pb", ".pbo", ".wbo") or _OPB.match(data, start):
        return "OPB"
    has_hard = data.startswith((b"h ", b"h\t"), start) or b"\nh " in data or b"\nh\t" in data
    return (
        "WCNF" if suffix == ".wcnf" or has_hard or _SAYS_WCNF.search(data, 0, start) else "DIMACS"
    )


def parse_formula(
    data: bytes, name: str, *, lenient: bool = False, max_variables: int = MAX_VARIABLES
) -> Formula:
    """Read the output of `read_bytes`. With `lenient`, a wrong header is only a warning."""
    match _format_of(data, name):
        case "OPB":
            from lexsat.formats.opb import parse_opb

            return parse_opb(data, name, lenient=lenient, max_variables=max_variables)
        case "WCNF":
            from lexsat.formats.wcnf import parse_wcnf

            return parse_wcnf(data, name, lenient=lenient, max_variables=max_variables)
    return parse_dimacs(data, name, lenient=lenient, max_variables=max_variables)


def write_formula(stream: BinaryIO, formula: Formula, comments: Iterable[str] = ()) -> None:
    """In the format that it was read from; PySAT writes its own classes."""
    if not isinstance(formula, WeightedFormula):
        write_dimacs(stream, formula, comments)
    elif formula.origin.text is None:
        formula.to_pysat().to_fp(text := io.StringIO())
        stream.write(comment_lines("c", comments) + text.getvalue().encode())
    elif formula.origin.kind == "OPB":
        from lexsat.formats.opb import write_opb

        write_opb(stream, formula, comments)
    else:
        from lexsat.formats.wcnf import write_wcnf

        write_wcnf(stream, formula, comments)
