"""The lines of an edge list as cells, whether spaces or a spreadsheet's delimiter split them."""

import csv
import re
import string
import unicodedata
from collections.abc import Iterator
from fractions import Fraction
from itertools import chain
from typing import NamedTuple

from lexsat.errors import bad_line

_COMMENT = re.compile(r"\s*(#(?![A-Z/0]+[!?]|N/A)|%|//)")  # but not a spreadsheet's #REF!
_ATTRIBUTES = re.compile(r"\s\{(?:['\"].*)?\}\s*$")  # as networkx writes them
_QUOTED = re.compile(r'"[^"]*"')
_WORD = re.compile(r'"([^"]*)"|(#\s.*|#$)|(\S+)')
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u2060\u200e\u200f\u00ad"))
_REAL = re.compile(r"[-+]?([0-9]++([.,][0-9]*+)?|[.,][0-9]++)([eE][-+]?[0-9]+)?")
_NUMBER = r"[-+]?[0-9]++(?:\.[0-9]*+)?(?:[eE][-+]?[0-9]++)?"
_NUMBERS = re.compile(rf"\s*+{_NUMBER}(?:(?:\s*+[,;]\s*+|\s++){_NUMBER})++\s*+")
_SPECIAL = re.compile('["#,;]')
_WHOLE = re.compile(r"[-+]?[0-9]{1,30}(\.[0-9]{0,30})?([eE][-+]?[01]?[0-9])?")

_IN_LABELS = f"{string.ascii_letters}{string.digits}_.-".encode()
_PIECE = 1 << 18
"""Characters scanned at a time. More means fewer calls, and a later refusal."""


class Row(NamedTuple):
    line: int
    cells: list[str]

    def __str__(self) -> str:
        return repr(" ".join(self.cells)[:40])


class Sheet(NamedTuple):
    rows: list[Row]
    delimiter: str
    comments: list[Row]


def is_real(cell: str) -> bool:
    return cell.isdigit() or bool(_REAL.fullmatch(cell))


def whole(cell: str) -> int | None:
    """A whole number, also as spreadsheets and NumPy write it: 3.0, 3.000e+00."""
    if not _WHOLE.fullmatch(cell):
        return None
    if cell.isdigit():
        return int(cell)
    return int(value) if (value := Fraction(cell)).denominator == 1 else None


def read_sheet(text: str, name: str) -> Sheet:
    """Rows without empty cells at their ends, in composed Unicode with plain single spaces."""
    lines: list[tuple[int, str]] = []
    remarks, stated = [], ""
    for number, line in enumerate(_composed(text).split("\n"), 1):
        if not lines and (found := re.fullmatch(r'"?sep=(.)"?[\s,;]*', line)):
            stated = found[1]
        elif _COMMENT.match(line):
            remarks.append(Row(number, re.split(r"[\s,;]+", line.strip(), maxsplit=1)))
        elif line.strip(' \t,;"'):
            lines.append((number, _ATTRIBUTES.sub("", line) if "{" in line else line))
    delimiter = stated or _delimiter([line for _, line in lines])
    rows = [Row(number, _cells(line, delimiter, name, number)) for number, line in lines]
    return Sheet([row for row in rows if any(row.cells)], delimiter, remarks)


def plain_labels(text: str, delimiter: str) -> Iterator[list[str]]:
    """Some of what `read_sheet` has in its first two columns, found far sooner, piece by piece."""
    gap = f" *+{re.escape(delimiter)} *+" if delimiter else r"[ \t]++"
    label = r'"?+([\w.-]++)"?+'
    line = re.compile(rf"^ *+{label}(?:{gap}{label}(?={gap}| *+$)| *+$)", re.MULTILINE)
    start = 0
    while start < len(text):
        end = text.find("\n", start + _PIECE) + 1 or len(text)
        piece, start = _composed(text[start:end]), end
        marks = piece.encode(errors="replace").translate(None, _IN_LABELS).decode()
        width, lines = marks.find("\n") + 1, marks.count("\n")
        between = delimiter or " "
        words = piece.replace(between, " ").split()
        if marks == (between * (width - 1) + "\n") * lines and len(words) == width * lines > 0:
            # A full table, as programs write one.
            yield words[::width] + words[1::width] if width > 1 else words
        else:
            yield list(filter(None, chain.from_iterable(line.findall(piece))))


def _composed(text: str) -> str:
    return text if text.isascii() else unicodedata.normalize("NFC", text.translate(_INVISIBLE))


def _delimiter(lines: list[str]) -> str:
    """The one in most lines. A comma is last: it may be a decimal point, or part of a name."""
    bare = [_QUOTED.sub("", line).strip() if '"' in line else line.strip() for line in lines]
    if not (marks := set("\t;|,").intersection("".join(bare))):
        return ""
    counts = {mark: sum(mark in line for line in bare) for mark in "\t;|," if mark in marks}
    best = max(counts, key=counts.__getitem__)
    spaced = sum(" " in line and best not in line for line in bare)
    return best if counts[best] > spaced else ""


def _cells(line: str, delimiter: str, name: str, number: int) -> list[str]:
    if not delimiter and not _SPECIAL.search(line):
        return line.split()
    if line.count('"') % 2:
        raise bad_line(name, number, "a quotation mark is not closed on its line")
    if _NUMBERS.fullmatch(line) and not (delimiter == ";" and ";" in line):
        return re.split(r"\s*[,;]\s*|\s+", line.strip())  # whatever is between them
    if not delimiter:
        return [
            quoted.strip() or word for quoted, remark, word in _WORD.findall(line) if not remark
        ]
    if delimiter not in line and '"' not in line and re.search(r"\S[\s,;]+\S", line):
        cause = f"{line.strip()[:40]!r} is not split by {delimiter!r} as other lines are"
        raise bad_line(name, number, f"{cause}; remove a title or a note, and quote a lone name")
    try:
        [cells] = csv.reader([line], delimiter=delimiter, skipinitialspace=True)
    except csv.Error as error:
        raise bad_line(name, number, f"is not CSV: {error}") from None
    cells = [" ".join(cell.split()) for cell in cells]
    while len(cells) > 2 and not cells[-1]:
        cells.pop()
    return cells
