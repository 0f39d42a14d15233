"""Graph files: DIMACS .col, edge lists and graph6."""

import re
from collections.abc import Sequence
from fractions import Fraction

from lexsat.errors import InputError, LimitError, bad_line, warn
from lexsat.formats.files import FileName, name_of, read_bytes, text_of
from lexsat.model.graphs import SimpleGraph

MAX_VERTICES = 1_000_000

_HEADER_WORDS = re.compile(r"source|target|from|to|src|dst|head|tail|(node|vertex)[ _]?\w?", re.I)
_COMMENT = re.compile(r"\s*(#(?![A-Z/0]+[!?]|N/A)|%|//|sep=)")  # but not a spreadsheet's #REF!
_Row = tuple[int, list[str]]


def read_graph(file: FileName) -> SimpleGraph:
    """A graph in DIMACS .col, edge list or graph6 format, told apart by content."""
    name = name_of(file)
    rows = []
    for number, line in enumerate(text_of(read_bytes(file)).split("\n"), 1):
        if not _COMMENT.match(line) and (words := re.findall(r'"[^"]*"|[^\s,;]+', line)):
            if re.match(r"\s*[,;]|[^\s,;]+\s*[,;]\s*([,;]|$)", line) and words[0].lower() != "c":
                raise bad_line(name, number, "an edge lacks one of its ends")
            rows.append((number, words))
    if not rows:
        raise InputError(f"{name}: has no graph")
    if any(words[0].lower() == "p" and len(words) > 3 for _, words in rows):
        return _parse_col(rows, name)
    if all(len(words) == 1 and re.fullmatch(r"(>>graph6<<)?[?-~]+", words[0]) for _, words in rows):
        if len(rows) > 1:
            raise bad_line(name, rows[1][0], "a second graph6 graph; give one graph in a file")
        return _parse_graph6(*rows[0], name)
    return _parse_edge_list([(n, [w.strip('"').strip() for w in words]) for n, words in rows], name)


def _parse_col(rows: list[_Row], name: str) -> SimpleGraph:
    vertices, promised, header_line = None, 0, 0
    edges: list[tuple[int, int, int]] = []
    for line, (kind, *words) in rows:
        if kind.lower() == "p":
            if words[0].lower() not in ("edge", "edges", "col") or vertices is not None:
                raise bad_line(name, line, "a graph has one header, 'p edge VERTICES EDGES'")
            (vertices, promised), header_line = _two_numbers(words[1:], name, line), line
            if vertices > MAX_VERTICES:
                raise LimitError(f"{name}: line {line}: past the limit of {MAX_VERTICES} vertices")
        elif kind.lower() == "e":
            edges.append((line, *_two_numbers(words, name, line)))
        elif kind[0].lower() not in "cn":
            raise bad_line(name, line, "is not a comment, the header or an edge 'e U V'")
    assert vertices is not None
    for line, u, v in edges:
        if not (1 <= u <= vertices and 1 <= v <= vertices):
            raise bad_line(name, line, f"the edge {u} {v} leaves the vertices 1 to {vertices}")
    graph = _graph(vertices, [(line, u - 1, v - 1) for line, u, v in edges], name)
    # Files differ on whether an edge counts once or in both directions.
    if promised not in (len(edges), len(graph.edges), 2 * len(edges)):
        cause = f"the header promises {promised} edges and the file has {len(edges)}"
        if promised > len(edges):
            raise bad_line(name, header_line, f"{cause}; if none is missing, correct the header")
        warn(f"{name}: line {header_line}: {cause}")
    return graph


def _two_numbers(words: list[str], name: str, line: int) -> tuple[int, int]:
    if len(words) < 2 or not all(re.fullmatch("[0-9]{1,18}", word) for word in words[:2]):
        raise bad_line(name, line, f"expected two numbers, not {' '.join(words)[:40]!r}")
    return int(words[0]), int(words[1])


def _parse_edge_list(rows: list[_Row], name: str) -> SimpleGraph:
    """The vertices are the labels that occur: in increasing order if numbers, else as they come."""
    numeric = [all(_number(word) is not None for word in words[:2]) for _, words in rows]
    first = rows[0][1][:2]
    is_text = all(_number(word) is None for word in first) and len(rows) > 1 and all(numeric[1:])
    if is_text or all(map(_HEADER_WORDS.fullmatch, first)):
        rows, numeric = rows[1:], numeric[1:]
    if not rows:
        raise InputError(f"{name}: has a header row and no graph")
    for (line, words), is_numeric in zip(rows, numeric):
        if not is_numeric and 2 * sum(numeric) >= len(rows):
            raise bad_line(name, line, f"{' '.join(words)[:40]!r} is not an edge of vertex numbers")
        if words[0].lower() == "e" and len(words) == 3 and None not in map(_number, words[1:]):
            raise bad_line(name, line, "an edge 'e U V' needs a header 'p edge VERTICES EDGES'")
        if len(words) > 3 and not words[2].startswith("{"):
            raise bad_line(
                name, line, "an edge list has two vertices, and perhaps a weight, a line"
            )
    ends = [(line, [_number(w) if all(numeric) else w for w in words[:2]]) for line, words in rows]
    labels = list(dict.fromkeys(label for _, pair in ends for label in pair))
    if all(numeric):
        labels.sort()
        if ends[0][1] == [len({x for _, pair in ends[1:] for x in pair}), len(ends) - 1]:
            warn(f"{name}: line {ends[0][0]} is read as an edge; remove it if it holds counts")
    number = {label: index for index, label in enumerate(labels)}
    edges = [(line, number[pair[0]], number[pair[1]]) for line, pair in ends if len(pair) == 2]
    return _graph(len(labels), edges, name)


def _number(word: str) -> int | None:
    """A whole number, also as spreadsheets and NumPy write it: 3.0, 3.000e+00."""
    if not re.fullmatch(r"[-+]?[0-9]{1,18}(\.[0-9]*)?([eE][-+]?[01]?[0-9])?", word):
        return None
    return int(value) if (value := Fraction(word)).denominator == 1 else None


def _graph(vertices: int, edges: list[tuple[int, int, int]], name: str) -> SimpleGraph:
    for line in {u: line for line, u, v in reversed(edges) if u == v}.values():
        warn(f"{name}: line {line}: a self-loop is dropped")
    return SimpleGraph.from_edges(vertices, [(u, v) for _, u, v in edges if u != v])


def _parse_graph6(line: int, words: list[str], name: str) -> SimpleGraph:
    text = words[0].removeprefix(">>graph6<<")
    start, end = (2, 8) if text.startswith("~~") else (1, 4) if text[0] == "~" else (0, 1)
    bits = "".join(f"{ord(character) - 63:06b}" for character in text)
    vertices = int(bits[6 * start : 6 * end] or "0", 2)
    if len(text) != end + (vertices * (vertices - 1) // 2 + 5) // 6:
        raise bad_line(name, line, f"graph6 of the wrong length for {vertices} vertices")
    pairs = ((u, v) for v in range(vertices) for u in range(v))
    edges = sorted(pair for pair, bit in zip(pairs, bits[6 * end :]) if bit == "1")
    return SimpleGraph(vertices, tuple(edges))


def to_graph6(adjacent: Sequence[Sequence[bool]]) -> str:
    """An adjacency matrix as one line of graph6."""
    size = len(adjacent)
    bits = f"{size:06b}" if size < 63 else f"111111{size:018b}"
    bits += "".join("01"[adjacent[v][u]] for v in range(size) for u in range(v))
    return "".join(chr(63 + int(bits[i : i + 6].ljust(6, "0"), 2)) for i in range(0, len(bits), 6))
