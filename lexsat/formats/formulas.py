"""One way in and one way out for every format of formulas."""

from collections.abc import Iterable
from typing import BinaryIO

from lexsat.cnf.formula import MAX_VARIABLES, Formula
from lexsat.formats.dimacs import parse_dimacs, write_dimacs


def parse_formula(
    data: bytes, name: str, *, lenient: bool = False, max_variables: int = MAX_VARIABLES
) -> Formula:
    """Read the output of `read_bytes`."""
    return parse_dimacs(data, name, lenient=lenient, max_variables=max_variables)


def write_formula(stream: BinaryIO, formula: Formula, comments: Iterable[str] = ()) -> None:
    """In the format that it was read from."""
    write_dimacs(stream, formula, comments)
