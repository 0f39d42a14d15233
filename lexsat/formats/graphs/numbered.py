"""Formats that count their vertices in a header and number them from 1: .col and Matrix Market."""

import re
from collections.abc import Iterator

from lexsat.errors import InputError, bad_line, warn
from lexsat.formats.graphs.edges import Edge, check_vertices, graph_of
from lexsat.model.graphs import SimpleGraph

_HEADER = re.compile(r'^[ \t",;]*+p[ \t",;]++[a-z]++([ \t",;]++[0-9]++){2}', re.I | re.M)
_ANY_EDGE_HEADER = re.compile(r"^[ \t]*+p[ \t]++(edges?|col)[ \t]++\S", re.I | re.M)
_WORD = re.compile(r'[^\s,;"]+')
_REMARK = ("#", "%", "//", "sep=")


def is_col(text: str) -> bool:
    if "p" not in text and "P" not in text:
        return False  # far quicker than the searches, on millions of lines of numbers
    return bool(_HEADER.search(text) or _ANY_EDGE_HEADER.search(text))


def _rows(text: str) -> Iterator[tuple[int, list[str]]]:
    for line, content in enumerate(text.split("\n"), 1):
        if (words := _WORD.findall(content)) and not words[0].startswith(_REMARK):
            yield line, words


def _numbers(words: list[str], count: int, name: str, line: int) -> list[int]:
    first = words[:count]
    if len(first) < count or not all(w.isascii() and w.isdigit() and len(w) < 19 for w in first):
        wanted = {2: "two", 3: "three"}[count]
        raise bad_line(name, line, f"expected {wanted} numbers, not {' '.join(words)[:40]!r}")
    return [int(word) for word in first]


def _graph(vertices: int, edges: list[Edge], name: str) -> SimpleGraph:
    for line, u, v in edges:
        if not (1 <= u <= vertices and 1 <= v <= vertices):
            raise bad_line(name, line, f"the edge {u} {v} leaves the vertices 1 to {vertices}")
    return graph_of(vertices, [(line, u - 1, v - 1) for line, u, v in edges], name)


def parse_col(text: str, name: str) -> SimpleGraph:
    vertices, promised, header_line = None, 0, 0
    edges: list[Edge] = []
    for line, (kind, *words) in _rows(text):
        if kind in ("e", "E"):
            u, v = _numbers(words, 2, name, line)
            if len(words) > 3 and not words[2].lower().startswith(("c", *_REMARK)):
                raise bad_line(name, line, "an edge is 'e U V', perhaps with a weight, on one line")
            edges.append((line, u, v))
        elif kind in ("p", "P"):
            if "".join(words[:1]).lower() not in ("edge", "edges", "col") or vertices is not None:
                raise bad_line(name, line, "a graph has one header, 'p edge VERTICES EDGES'")
            (vertices, promised), header_line = _numbers(words[1:], 2, name, line), line
            check_vertices(vertices, name, line)
        elif kind[0].lower() not in "cn":
            raise bad_line(name, line, "is not a comment, the header or an edge 'e U V'")
    if vertices is None:
        raise InputError(f"{name}: has no header 'p edge VERTICES EDGES'")
    graph = _graph(vertices, edges, name)
    # Files differ on whether an edge counts once or in both directions.
    if promised not in (len(edges), len(graph.edges)):
        cause = f"the header promises {promised} edges and the file has {len(edges)}"
        if len(edges) < promised != 2 * len(edges):
            raise bad_line(name, header_line, f"{cause}; if none is missing, correct the header")
        if promised == 2 * len(edges):
            cause += "; it is taken to count both directions"
        warn(f"{name}: line {header_line}: {cause}")
    return graph


def parse_matrix_market(text: str, name: str) -> SimpleGraph:
    """Each entry that is not 0 is an edge."""
    banner = text.lstrip().partition("\n")[0].lower().split()
    if "coordinate" not in banner:
        raise InputError(f"{name}: Matrix Market is read in its coordinate form only")
    rows = _rows(text)
    header_line, words = next(rows, (1, []))
    vertices, columns, promised = _numbers(words, 3, name, header_line)
    if vertices != columns:
        raise bad_line(name, header_line, "a Matrix Market graph must be a square matrix")
    check_vertices(vertices, name, header_line)
    edges: list[Edge] = []
    entries = 0
    for line, words in rows:
        u, v = _numbers(words, 2, name, line)
        try:
            values = [float(word) for word in words[2:]]
        except ValueError:
            raise bad_line(name, line, "a Matrix Market entry holds numbers only") from None
        entries += 1
        if any(values) or not values:
            edges.append((line, u, v))
    if entries != promised:
        cause = f"the Matrix Market header promises {promised} entries and the file has {entries}"
        raise bad_line(name, header_line, cause)
    above, below = {(u, v) for _, u, v in edges if u < v}, {(v, u) for _, u, v in edges if u > v}
    if "general" in banner and above and below and above != below:
        raise InputError(f"{name}: the Matrix Market matrix is not symmetric, so it is directed")
    return _graph(vertices, edges, name)
