"""Solutions as text that looks like what they are: a board, a square, blocks, a schedule."""

from collections.abc import Callable, Iterable, Sequence
from itertools import combinations, product
from textwrap import indent, wrap
from typing import Any

from lexsat.errors import printable
from lexsat.model.appearance import Appearance


def solution_text(solution: Any, appearances: Sequence[Appearance] = ()) -> str:
    """A formula's solution as `v` lines, and a model's with a paragraph for each name."""
    if isinstance(solution, list):
        return "\n".join(f"v {line}" for line in wrap(" ".join(map(str, [*solution, 0])), 76))
    looks = {appearance.name: appearance for appearance in appearances}
    parts = []
    for name, value in solution.items():
        text = _text(value, looks[name]) if name in looks else _array(value)
        separator = ":\n" if "\n" in text else " = "
        parts.append(plain(name) + separator + (indent(text, "  ") if "\n" in text else text))
    return "\n".join(parts)


def _text(value: Any, appearance: Appearance) -> str:
    if (indices := appearance.indices) is not None:
        is_plain = len(indices) <= 2 and all(axis and axis[0] == 1 for axis in indices)
        return (
            _array(value)
            if is_plain and not _holds_lists(value, indices)
            else _indexed(value, indices)
        )
    if appearance.members is not None:
        return _members(value, appearance.members)
    return _LOOKS.get(appearance.look, _array)(value)


def plain(value: object) -> str:
    """A value on one line, with any control character spelt out."""
    if isinstance(value, list):
        return "{" + " ".join(map(plain, value)) + "}"
    return printable(str(value))


def is_matrix(value: Any) -> bool:
    """Whether this is a list of non-empty lists of one length."""
    rows = value if isinstance(value, list) else []
    lengths = {len(row) if isinstance(row, list) else 0 for row in rows}
    return len(lengths) == 1 and lengths != {0}


def _entry(value: Any) -> str:
    return ".1"[value] if isinstance(value, bool) else plain(value)


def _array(value: Any) -> str:
    if not isinstance(value, list):
        return plain(value)
    if not is_matrix(value):
        return "[" + " ".join(map(_entry, value)) + "]"
    cells = [[_entry(entry) for entry in row] for row in value]
    width = max(len(cell) for row in cells for cell in row)
    lines = [" ".join(cell.rjust(width) for cell in row) for row in cells]
    return "\n".join(lines) if len(lines) > 1 else f"[[{lines[0]}]]"


def board_of(columns: list[int]) -> list[list[bool]]:
    """Where the pieces stand, given the column of each row's piece."""
    first = min(columns, default=0)
    squares = range(first, max(len(columns) + first, max(columns, default=0) + 1))
    return [[square == column for square in squares] for column in columns]


def edges_of(adjacent: list[list[bool]]) -> list[tuple[int, int]]:
    return [(u, v) for u, v in combinations(range(len(adjacent)), 2) if adjacent[u][v]]


def arcs_of(adjacent: list[list[bool]]) -> list[tuple[int, int]]:
    return [(u, v) for u, v in product(range(len(adjacent)), repeat=2) if adjacent[u][v]]


def _board(columns: list[int]) -> str:
    return "\n".join(" ".join(".Q"[piece] for piece in row) for row in board_of(columns))


def _graph(adjacent: list[list[bool]]) -> str:
    return _wrapped(f"{u}-{v}" for u, v in edges_of(adjacent)) or "no edges"


def _digraph(adjacent: list[list[bool]]) -> str:
    return _wrapped(f"{u}->{v}" for u, v in arcs_of(adjacent)) or "no arcs"


def _wrapped(words: Iterable[str]) -> str:
    return "\n".join(wrap(" ".join(words), 76, break_long_words=False, break_on_hyphens=False))


def _holds_lists(value: list[Any], indices: Sequence[Sequence[Any]]) -> bool:
    """Sets of one size would pass for the rows of a matrix."""
    return len(indices) == 1 and is_matrix(value)


def _indexed(value: list[Any], indices: Sequence[Sequence[Any]]) -> str:
    """Each entry after its index, or a table for each choice of all but the last two indices."""
    if len(indices) == 1 or not all(indices):
        return "[" + ", ".join(f"{plain(i)}: {_entry(v)}" for i, v in zip(indices[0], value)) + "]"
    if len(indices) == 2:
        return _labelled_table(value, indices[0], indices[1])
    layers = (indent(_indexed(layer, indices[1:]), "  ") for layer in value)
    return "\n".join(f"{plain(index)}:\n{layer}" for index, layer in zip(indices[0], layers))


def _table(rows: list[list[Any]]) -> str:
    return _labelled_table(rows, range(len(rows)), range(len(rows[0]) if rows else 0))


def _labelled_table(rows: list[list[Any]], names: Sequence[Any], columns: Sequence[Any]) -> str:
    """Each row under the names of the columns, and after its own."""
    cells = [[*map(plain, columns)], *([*map(_entry, row)] for row in rows)]
    width = max((len(cell) for row in cells for cell in row), default=0)
    head, *body = (" ".join(cell.rjust(width) for cell in row) for row in cells)
    margin = max((len(plain(name)) for name in names), default=1)
    lines = [f"{'':{margin}} | {head}", f"{'-' * margin}-+-{'-' * len(head)}"]
    return "\n".join(lines + [f"{plain(n):>{margin}} | {row}" for n, row in zip(names, body)])


def _members(values: list[Any], members: Sequence[Any]) -> str:
    """The subsets or tuples that are true, or those that have each value."""
    texts = {
        value: _wrapped(plain(members[position]).replace(" ", "") for position in same)
        for value, same in groups_of(values).items()
    }
    if all(isinstance(value, bool) for value in values):
        return texts.get(True, "none")
    return "\n".join(f"{plain(v)}: " + text.replace("\n", "\n  ") for v, text in texts.items())


def groups_of(values: list[Any]) -> dict[Any, list[int]]:
    """The positions that have each value."""
    groups: dict[Any, list[int]] = {}
    for position, value in enumerate(values):
        groups.setdefault(value, []).append(position)
    return groups


def _groups(values: list[Any]) -> str:
    return "\n".join(f"{plain(value)}: {plain(same)}" for value, same in groups_of(values).items())


def _ruler(marks: list[int]) -> str:
    ticks = "".join("|" if place in marks else "-" for place in range(min(marks), max(marks) + 1))
    return f"{_array(marks)}\n{ticks}"


_LOOKS: dict[str, Callable[[Any], str]] = {
    "board": _board,
    "graph": _graph,
    "digraph": _digraph,
    "table": _table,
    "groups": _groups,
    "ruler": _ruler,
}
