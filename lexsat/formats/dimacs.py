"""DIMACS CNF, read and written with whole-array operations."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import BinaryIO

import numpy as np

from lexsat.arrays import Array
from lexsat.cnf.formula import HIGHEST_VARIABLE, MAX_VARIABLES, Formula
from lexsat.errors import InputError, LimitError, bad_line, warn
from lexsat.formats.files import text_of

_IS_TEXT = bytes(byte not in b"0123456789- \t\n\v\f" for byte in range(256))
_PROJECTION = re.compile(r"c\s*(?:p\s+show\b|ind(?=(?:\s+-?\d+)+\s*$))(.*)", re.IGNORECASE)
_HEADER = re.compile(r"p\s+cnf\s+([0-9]{1,30})\s+([0-9]{1,30})", re.IGNORECASE)
_UNSUPPORTED = {
    r"p\s+wcnf\b|h\s+-?\d": "weighted CNF is not supported",
    r"[aerd](\s+\d+)+$": "quantifiers are not supported",
    r"x\s*-?\d": "XOR clauses are not supported",
    r"p\s+(edges?|col)\b": "this is a graph, not a formula; use it as in colouring:FILE,K",
    r"p\s": "the header must read 'p cnf VARIABLES CLAUSES'",
}
_LENIENT = "--lenient reads it"
_CHUNK = 1 << 15  # numbers spelt at a time: few enough to stay in the cache


@dataclass
class _Preamble:
    """What the lines of text say. `body` is the file with those lines blanked."""

    body: bytearray
    variables: int | None = None
    clauses: int = 0
    header_line: int = 0
    shown: list[tuple[int, list[int]]] = field(default_factory=list)


def parse_dimacs(
    data: bytes, name: str, *, lenient: bool = False, max_variables: int = MAX_VARIABLES
) -> Formula:
    """Read the output of `read_bytes`. With `lenient`, a wrong header is only a warning."""
    limit = min(max_variables, HIGHEST_VARIABLE)
    preamble = _read_text_lines(data, name, limit)
    numbers = _read_numbers(preamble.body, name)
    if preamble.variables is None:
        if not len(numbers):
            raise InputError(f"{name}: has no 'p cnf' header and no clauses")
        warn(f"{name}: has no 'p cnf' header; the variables are those that the clauses use")
    if len(numbers) and numbers[-1] != 0:
        warn(f"{name}: the last clause does not end with 0")
        numbers = np.append(numbers, 0)

    def complain(line: int, cause: str) -> None:
        if not lenient:
            raise bad_line(name, line, f"{cause}; {_LENIENT}")
        warn(f"{name}: line {line}: {cause}")

    def first_use_above(bound: int) -> tuple[int, int] | None:
        uses = [(line, v) for line, listed in preamble.shown for v in listed if v > bound]
        for index in np.flatnonzero((numbers > bound) | (numbers < -bound))[:1]:
            uses.append((_line_of_number(preamble.body, index), abs(int(numbers[index]))))
        return min(uses, default=None)

    if use := first_use_above(limit):
        raise _too_many(name, *use, limit)
    ends = np.flatnonzero(numbers == 0)
    if preamble.variables is not None:
        if use := first_use_above(preamble.variables):
            complain(use[0], f"uses variable {use[1]} and the header declares {preamble.variables}")
        if len(ends) != preamble.clauses:
            cause = f"the header promises {preamble.clauses} clauses and the file has {len(ends)}"
            if len(ends) < preamble.clauses:
                cause += _missing_zero(preamble.body)
            complain(preamble.header_line, cause)
    shown = np.array(sorted({v for _, listed in preamble.shown for v in listed}), np.int64)
    literals = numbers[numbers != 0].astype(np.int32)
    used = max(int(np.abs(literals).max(initial=0)), int(shown.max(initial=0)))
    starts = np.append(0, ends - np.arange(len(ends)))
    variables = max(preamble.variables or 0, used)
    return Formula(variables, literals, starts, shown if preamble.shown else None)


def _too_many(name: str, line: int, variables: int, limit: int) -> LimitError:
    advice = "; --max-variables raises it" if limit < HIGHEST_VARIABLE else ""
    return LimitError(
        f"{name}: line {line}: {variables} variables are past the limit of {limit}{advice}"
    )


def _text_lines(data: bytes) -> Iterator[tuple[int, int, int]]:
    """The number, start and end of each line that holds more than integers."""
    flags = data.translate(_IS_TEXT)
    line, end = 1, 0
    while (found := flags.find(1, end)) >= 0:
        line += data.count(b"\n", end, found)
        start, end = data.rfind(b"\n", 0, found) + 1, data.find(b"\n", found)
        end = len(data) if end < 0 else end
        yield line, start, end


def _read_text_lines(data: bytes, name: str, limit: int) -> _Preamble:
    preamble = _Preamble(bytearray(data))
    weighted = False
    for line, start, end in _text_lines(data):
        text = text_of(data[start:end]).strip()
        preamble.body[start:end] = b" " * (end - start)
        if text.startswith("%"):  # SATLIB ends its files so
            del preamble.body[start:]
            break
        if projection := _PROJECTION.match(text):
            if not re.fullmatch(r"(\s+[0-9]{1,30})*", projection[1]):
                raise bad_line(name, line, "a projection lists positive variables and ends with 0")
            preamble.shown.append((line, [v for v in map(int, projection[1].split()) if v]))
        elif text[:1] in "cC":
            weighted |= text.startswith("c p weight")
        elif header := _HEADER.fullmatch(text):
            if preamble.variables is not None:
                raise bad_line(name, line, "a second 'p cnf' header")
            preamble.variables, preamble.clauses = int(header[1]), int(header[2])
            preamble.header_line = line
            if preamble.variables > limit:
                raise _too_many(name, line, preamble.variables, limit)
        else:
            causes = (why for form, why in _UNSUPPORTED.items() if re.match(form, text.lower()))
            raise bad_line(name, line, next(causes, f"is not DIMACS: {text[:40]!r}"))
    if weighted:
        warn(f"{name}: the 'c p weight' lines are ignored")
    return preamble


def _read_numbers(body: bytearray, name: str) -> Array:
    padded = b" " + body + b" "
    characters = np.frombuffer(padded, np.uint8)
    signs = np.flatnonzero(characters == ord("-"))
    stray = signs[(characters[signs - 1] > ord(" ")) | (characters[signs + 1] < ord("1"))]
    if len(stray):
        line = padded.count(b"\n", 0, stray[0]) + 1
        raise bad_line(name, line, "is not DIMACS: a '-' must start a non-zero literal")
    if padded.isspace():
        return np.zeros(0, np.int64)
    return np.fromstring(padded, np.int64, sep=" ")


def _line_of_number(body: bytearray, index: int) -> int:
    filled = np.frombuffer(b" " + body, np.uint8) > ord(" ")
    return body.count(b"\n", 0, np.flatnonzero(filled[1:] > filled[:-1])[index]) + 1


def _missing_zero(body: bytearray) -> str:
    if found := re.search(rb"[1-9]0*[ \t]*\n", body):
        line = body.count(b"\n", 0, found.start()) + 1
        return f" (line {line} does not end with 0)"
    return ""


def write_dimacs(stream: BinaryIO, formula: Formula, comments: Iterable[str] = ()) -> None:
    """Each comment stays one `c` line of ASCII, whatever characters it holds."""
    for comment in comments:
        escaped = re.sub(r"[^ -~]", lambda found: ascii(found[0])[1:-1], comment)
        stream.write(f"c {escaped}\n".encode())
    stream.write(f"p cnf {formula.variables} {len(formula)}\n".encode())
    if formula.shown is not None:
        shown = formula.shown.tolist()
        for start in range(0, max(len(shown), 1), 20):
            line = ["c p show", *map(str, shown[start : start + 20]), "0\n"]
            stream.write(" ".join(line).encode())
    write_numbers(stream, np.insert(formula.literals, formula.starts[1:], 0))


def write_numbers(stream: BinaryIO, numbers: Array) -> None:
    """Integers in decimal, with a line end after each 0."""
    for start in range(0, len(numbers), _CHUNK):
        stream.write(_spell(numbers[start : start + _CHUNK]))


def _spell(numbers: Array) -> bytes:
    """The numbers in decimal, each followed by a space, or by a line end if it is 0."""
    rest = np.abs(numbers).astype(np.uint32)
    width = len(str(rest.max()))
    characters = np.empty((len(numbers), width + 2), np.uint8)
    characters[:, 0] = (numbers < 0) * np.uint8(ord("-"))
    characters[:, -1] = ord(" ") - (numbers == 0) * np.uint8(ord(" ") - ord("\n"))
    for column in range(width, 0, -1):
        higher = rest // 10
        digit = (rest - 10 * higher).astype(np.uint8) + ord("0")
        characters[:, column] = digit * (rest > 0) if column < width else digit
        rest = higher
    return characters.tobytes().translate(None, b"\0")
