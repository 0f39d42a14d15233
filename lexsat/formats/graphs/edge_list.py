"""Edge lists, from programs and from spreadsheets.

Nothing marks this format, and much else looks like it. What could be read in two ways is refused,
with the way to settle it: a header row `source target` makes every later row an edge.
"""

import re
import unicodedata
from collections import Counter

from lexsat.errors import InputError, bad_line, warn
from lexsat.formats.graphs.cells import Row, Sheet, is_real, plain_labels, read_sheet, whole
from lexsat.formats.graphs.edges import MAX_VERTICES, check_vertices, graph_of
from lexsat.formats.graphs.lookalikes import SETTLE, check_not_adjacency, check_not_counts
from lexsat.model.graphs import SimpleGraph

_END = re.compile(
    r"(source|target|from|to|src|dst|head|tail)([ _]?(node|vertex))?([ _]?(id|name))?"
    r"|(?P<numbered>(node|vertex)[ _]?\w?)",
    re.IGNORECASE,
)
_WEIGHT = re.compile(r"w|weight|cost|length|distance|value|capacity|count", re.IGNORECASE)
_SYNTAX = re.compile(r"[-<>=:|,;~→—]+|.*[:,;]|[\[({][^\])}]*|[^\[({]*[\])}]|[0-9]+:[0-9]+")
_SPREADSHEET_ERROR = re.compile(r"#([A-Z/0]+[!?]|N/A)")
_COLOUR = re.compile(r"\x1b\[[0-9;]*m")

_MAX_TITLE = 10
"""Rows above a header. More allow a longer title, and take more second tables for the first."""

_HEAD_LINES = 1000
"""Those of a huge file that show its delimiter and header: a surer guess, for a later refusal."""


def parse_edge_list(text: str, name: str) -> SimpleGraph:
    """The vertices are the labels that occur: in increasing order if numbers, else as they come."""
    if text.count("\n") >= MAX_VERTICES // 2:
        _check_size(text, name)
    sheet = read_sheet(text, name)
    rows, headed = _below_header(sheet, name)
    if not rows:
        raise InputError(f"{name}: has {'a header row and ' * headed}no graph")
    labels = dict.fromkeys(label for row in rows for label in row.cells[:2])
    check_vertices(len(labels), name, 0)
    if not headed:
        check_not_adjacency(rows, name)
        check_not_counts(rows, name)
        _check_columns(rows, name)
    numbers = {label: whole(label) for label in labels}
    _check_labels(sheet._replace(rows=rows), numbers, name)
    if None in numbers.values():
        if not headed and all(len(cells) == 1 for _, cells in rows):
            raise bad_line(name, rows[0].line, f"{rows[0]} is not two vertices, and no line is")
        if not headed:
            _check_first_row(sheet, name)
        index = {label: i for i, label in enumerate(labels)}
    else:
        rank = {n: i for i, n in enumerate(sorted({n or 0 for n in numbers.values()}))}
        index = {label: rank[n or 0] for label, n in numbers.items()}
    edges = [(line, index[c[0]], index[c[1]]) for line, c in rows if len(c) > 1]
    return graph_of(max(index.values()) + 1, edges, name)


def _check_size(text: str, name: str) -> None:
    """Refuse too many vertices before all rows are built. Only sure labels are counted."""
    head = text.split("\n", _HEAD_LINES)[:_HEAD_LINES]
    sheet = read_sheet("\n".join(head), name)
    top = sheet.rows[: _MAX_TITLE + 1]
    if len(top) <= _MAX_TITLE or any(_END.fullmatch(c) for row in top for c in row.cells[2:]):
        return  # the ends may be in other columns
    skipped = max((line for line, cells in top if not all(map(is_real, cells[:2]))), default=0)
    labels: set[str] = set()
    for found in plain_labels(
        text[sum(len(line) + 1 for line in head[:skipped]) :], sheet.delimiter
    ):
        labels.update(found)
        check_vertices(len(labels), name, 0)


def _below_header(sheet: Sheet, name: str) -> tuple[list[Row], bool]:
    """The rows after any title and header, and whether a header said which columns are the ends."""
    rows = sheet.rows
    for at, row in enumerate(rows[: _MAX_TITLE + 1]):
        if columns := _named_ends(row, rows[:at] + rows[at + 1 : at + 3]):
            body = [Row(line, _picked(cells, columns)) for line, cells in rows[at + 1 :]]
            labels = {label for _, cells in body for label in cells}
            if labels.intersection(label for _, cells in rows[:at] for label in cells[:2]):
                raise bad_line(name, row.line, "a header row comes after edges")
            for line, cells in body:
                if cells == _picked(row.cells, columns):
                    raise bad_line(name, line, "a second header row; give one table in a file")
            if labels.intersection(row.cells[column] for column in columns):
                warn(f"{name}: line {row.line} is skipped as a header, though it names a vertex")
            if at:
                warn(f"{name}: line {rows[0].line}: {rows[0]} is skipped as a title")
            return body, True
    words = next(
        (at for at, row in enumerate(rows[: _MAX_TITLE + 1]) if any(map(is_real, row.cells[:2]))), 0
    )
    if words and all(all(map(is_real, c[:2])) for _, c in rows[words:]):
        header = rows[words - 1]
        if len(header.cells) == len(rows[words].cells) > 2 and not _WEIGHT.match(header.cells[2]):
            raise bad_line(name, header.line, "call the columns of the two ends source and target")
        if words > 1 or len(header.cells) != len(rows[words].cells):
            warn(f"{name}: line {rows[0].line}: {rows[0]} is skipped as a title")
        return rows[words:], False
    if len(rows) > 1 and len(first := rows[0].cells) == 3 and _WEIGHT.fullmatch(first[2]):
        return [Row(line, cells[:2]) for line, cells in rows[1:]], True
    return rows, False


def _named_ends(row: Row, nearby: list[Row]) -> list[int]:
    found = {column: end for column, cell in enumerate(row.cells) if (end := _END.fullmatch(cell))}
    others = (cell for _, cells in nearby for cell in cells)
    numbered = any(end["numbered"] for end in found.values())
    if len(found) != 2 or (numbered and any(map(_END.fullmatch, others))):
        return []  # vertices may be called node1, node2, ...
    return list(found)


def _picked(cells: list[str], columns: list[int]) -> list[str]:
    if len(cells) == 1:
        return cells
    return [cells[column] if column < len(cells) else "" for column in columns]


def _check_columns(rows: list[Row], name: str) -> None:
    for row in rows:
        line, cells = row
        if cells[0].lower() == "e" and len(cells) == 3 and all(map(is_real, cells[1:])):
            raise bad_line(name, line, "an edge 'e U V' needs a header 'p edge VERTICES EDGES'")
        if len(cells) > 3 or (len(cells) == 3 and not is_real(cells[2])):
            cause = f"an edge list has two vertices, and perhaps a weight, a line, and not {row}"
            raise bad_line(name, line, f"{cause}; titles and adjacency lists are not read")


def _check_labels(sheet: Sheet, numbers: dict[str, int | None], name: str) -> None:
    rows, words = sheet.rows, {label for label, number in numbers.items() if number is None}

    def first_with(labels: set[str]) -> Row:
        return next(row for row in rows if labels.intersection(row.cells[:2]))

    if "" in words:
        raise bad_line(name, first_with({""}).line, "an edge lacks one of its ends")
    if words and 2 * sum(not words.intersection(cells[:2]) for _, cells in rows) >= len(rows):
        row = first_with(words)
        raise bad_line(name, row.line, f"{row} is not an edge of vertex numbers")
    if odd := {w for w in words if _SYNTAX.fullmatch(w) or _SPREADSHEET_ERROR.fullmatch(w)}:
        row = first_with(odd)
        raise bad_line(name, row.line, f"{row} is not two plain labels; is it an adjacency list?")
    grouped = {label for label in numbers if re.fullmatch(r"[1-9][0-9]*\.000", label)}
    if grouped and not words and any(map(str.isdigit, numbers)):
        row = first_with(grouped)
        raise bad_line(name, row.line, f"{row} may have a point between thousands; remove it")
    for row in sheet.comments:
        if row.cells[0] in words:
            raise bad_line(name, row.line, f"{row} looks like a comment; quote the label")
    if words:
        _warn_of_strays(sheet, list(numbers), name)


def _warn_of_strays(sheet: Sheet, labels: list[str], name: str) -> None:
    """Where any text is a label, a typing slip or a footnote becomes a vertex."""
    spellings: dict[str, str] = {}
    for label in labels:
        bare = unicodedata.normalize("NFKC", _COLOUR.sub("", label)).casefold().strip(".*_`")
        if (other := spellings.setdefault(bare, label)) != label:
            warn(f"{name}: {other!r} and {label!r} are read as different vertices")
            break
    rows = sheet.rows
    if sheet.delimiter and (lone := next((row for row in rows if len(row.cells) == 1), None)):
        warn(f"{name}: line {lone.line}: {lone} is read as a vertex; remove it if it is a note")
    last = rows[-1]
    numbers = [label for label in labels if is_real(label)]
    if len(rows) > 2 and numbers and numbers == last.cells[1:2]:
        warn(f"{name}: line {last.line}: {last} is read as an edge; remove it if it is a total")
    if len(rows) > 1 and all(len(cells) == 2 and _ends_in_number(cells) for _, cells in rows):
        warn(f"{name}: line {rows[0].line}: {rows[0].cells[1]!r} is read as one label")


def _ends_in_number(cells: list[str]) -> bool:
    return " " not in cells[0] and " " in cells[1] and is_real(cells[1].rpartition(" ")[2])


def _check_first_row(sheet: Sheet, name: str) -> None:
    """Labels that never come again are more likely a title or a header than an edge."""
    first = sheet.rows[0]
    uses = Counter(label for _, cells in sheet.rows for label in cells[:2])
    if len(sheet.rows) > 1 and all(uses[label] == 1 for label in first.cells[:2]):
        cause = f"{first} may be a title or a header, since no other line has its labels"
        if sheet.delimiter and max(uses.values()) > 1:
            raise bad_line(name, first.line, f"{cause}; if so remove it, and if not {SETTLE}")
        warn(f"{name}: line {first.line}: {cause}; it is read as part of the graph")
