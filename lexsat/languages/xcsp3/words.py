"""The small grammars inside elements: numbers, lists, tuples and expressions."""

import re
from typing import NamedTuple

import numpy as np

from lexsat.arrays import Array
from lexsat.errors import InputError, LimitError
from lexsat.languages.xcsp3.document import MAX_NESTING
from lexsat.model.expressions import MAX_MAGNITUDE

NAME = r"[^\W\d]\w*"
INTEGER = r"[-+]?[0-9]+"

_SPAN = re.compile(rf"({INTEGER})(?:\.\.({INTEGER}))?")
_TOKEN = re.compile(r"[(),]|[^\s(),]+(?:\s*\()?")
_STAR = str(2 * MAX_MAGNITUDE)


def unreadable(text: str, wanted: str) -> InputError:
    return InputError(f"cannot be read: {text.strip()[:40]!r} is not {wanted}")


def integer(text: str) -> int:
    """The value of text that matches INTEGER."""
    if len(text) > 40 or abs(value := int(text)) > MAX_MAGNITUDE:
        raise LimitError(f"has {text[:40]}, which is past the limit of 2**60 in magnitude")
    return value


def span(word: str) -> range:
    """An integer or an interval such as 2..5."""
    if not (found := _SPAN.fullmatch(word)):
        raise unreadable(word, "an integer or a finite interval")
    if not (values := range(integer(found[1]), integer(found[2] or found[1]) + 1)):
        raise InputError(f"has the empty interval {word}")
    return values


def split(text: str, separators: str = r"\s") -> list[str]:
    """The parts between separators that are outside all brackets."""
    if "(" not in text and "{" not in text:
        return re.split(f"[{separators}]", text) if separators == "," else text.split()
    parts, depth, start = [], 0, 0
    for found in re.finditer(f"[(){{}}{separators}]", text):
        depth += (found[0] in "({") - (found[0] in ")}")
        if depth > MAX_NESTING:
            raise _too_deep()
        if not depth and found[0] not in ")}":
            parts.append(text[start : found.start()])
            start = found.end()
    parts.append(text[start:])
    return parts if separators == "," else [part for part in parts if part]


def _too_deep() -> LimitError:
    return LimitError(f"has an expression past the limit of {MAX_NESTING} nested levels")


def tuples(text: str) -> list[list[str]]:
    """The words of (a,b)(c,d)."""
    text = text.strip()
    if not text:
        return []
    if text[0] + text[-1] != "()":
        raise unreadable(text, "a list of tuples such as (1,2)(3,4)")
    return [[word.strip() for word in split(row, ",")] for row in re.split(r"\)\s*\(", text[1:-1])]


def table_rows(text: str, width: int) -> Array:
    """Tuples of integers, in a few passes however long. With a `*` the array holds objects."""
    entry = r"\s*+(?:[-+]?[0-9]{1,18}+|\*)\s*+"
    matched = re.match(rf"\s*+(?:\({entry}(?:,{entry}){{{width - 1}}}+\)\s*+)*+", text)
    assert matched
    if rest := text[matched.end() : matched.end() + 1000].partition(")")[0]:
        if rest[0] == "(" and len(split(rest[1:], ",")) != width:
            raise InputError(f"has a tuple that is not of length {width}: {rest[:40]})")
        raise unreadable(f"{rest})", "a tuple of integers and stars")
    if matched.end() < len(text):
        raise unreadable(text[matched.end() :], "a tuple of integers and stars")
    if not text.strip():
        return np.zeros((0, width), np.int64)
    spaced = text.translate(str.maketrans("(),", "   ")).replace("*", _STAR)
    if not spaced.isascii():
        spaced = " ".join(spaced.split())
    rows = np.fromstring(spaced, np.int64, sep=" ").reshape(-1, width)
    if "*" in text:
        stars, rows = rows == int(_STAR), rows.astype(object)
        rows[stars] = "*"
    return rows


class Call(NamedTuple):
    """The end of an operator's arguments. Their start is marked by "("."""

    operator: str


def postfix(text: str) -> list[str | Call]:
    """An expression such as eq(x,add(y,1)) in the order of evaluation."""
    steps: list[str | Call] = []
    pending: list[str] = []
    after_value = False
    for token in (found[0] for found in _TOKEN.finditer(text)):
        if token == ")":
            well_placed = bool(pending) and (after_value or steps[-1] == "(")
        else:
            well_placed = bool(pending) and after_value if token == "," else not after_value
        if not well_placed or token == "(":
            raise unreadable(text, "an expression such as eq(x,add(y,1))")
        if token == ")":
            steps.append(Call(pending.pop()))
        elif token[-1] == "(":
            pending.append(token[:-1].rstrip())
            steps.append("(")
            if len(pending) > MAX_NESTING:
                raise _too_deep()
        elif token != ",":
            steps.append(token)
        after_value = token[-1] not in "(,"
    if pending or not steps:
        raise unreadable(text, "a whole expression")
    return steps
