"""Rerun the experiments of the five papers, at sizes that finish in a few minutes.

python benchmarks/papers.py [puget] [mears] [interchangeable] [static] [dynamic]
"""

import math
import random
import sys
import time
from collections.abc import Iterable, Sequence
from itertools import combinations
from pathlib import Path

import lexsat
from lexsat import problems

MEARS_TABLE_1 = """
bibd:3,3,1,1,0 bibd:6,10,5,3,2 golfers:2,2,2 golfers:2,2,3 golfers:2,3,2 golfers:3,2,2
golomb:4,6 golomb:5,11 golomb:6,17 golomb:7,25 graceful:K3xP2 graceful:K5xP2
latin:10 latin:11 latin:12 latin:13 latin:14 most-perfect:4 nnqueens:4 nnqueens:5 nnqueens:6
queens:10 queens:20 queens:30 queens:40 steiner:5 steiner:6 steiner:7
"""


def table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print(f"\n{title}\n\n| {' | '.join(header)} |\n|---|{'--:|' * (len(header) - 1)}")
    for row in rows:
        cells = (f"{cell:.2f}" if isinstance(cell, float) else str(cell) for cell in row)
        print(f"| {' | '.join(cells)} |", flush=True)


def compared(title: str, sources: Sequence[object], methods: Sequence[str]) -> None:
    rows = (
        [
            r.source,
            r.method,
            f"{'>' * (not r.finished)}{r.survivors}",
            r.clauses,
            r.conflicts,
            r.seconds,
        ]
        for r in lexsat.compare(sources, methods)
    )
    table(title, ["source", "method", "survivors", "clauses", "conflicts", "seconds"], rows)


def puget() -> None:
    graceful = [f"graceful:K{n}xP2" for n in (3, 4, 5, 6)]
    compared("Puget 2005, table 1", graceful, ["none", "puget,ge-tree"])
    compared("Puget 2005, section 5.2", ["reversible:4", "reversible:8"], ["none", "puget"])


def mears() -> None:
    def rows() -> Iterable[list[object]]:
        for source in MEARS_TABLE_1.split():
            start = time.perf_counter()
            found = lexsat.detect(source, symmetry="detected")
            yield [source, found.group_order, len(found.generators), time.perf_counter() - start]

    table("Mears et al. 2009, tables 1 and 2", ["source", "order", "generators", "seconds"], rows())


def interchangeable() -> None:
    """Random graphs of density one half, with the paper's n / (2 log2 n) colours and with 8."""
    methods = ["none", "precedence", "labelling"]

    def rows() -> Iterable[list[object]]:
        for size in (70, 72, 74, 76, 78, 80, 82, 83):
            rng = random.Random(size)
            edges = [pair for pair in combinations(range(size), 2) if rng.random() < 0.5]
            few = int(size / (2 * math.log2(size)))
            quarters = [(few + part) // 4 for part in range(4)]
            for colours in ([few], quarters, [8]):
                runs = lexsat.compare([problems.colouring(edges, colours)], methods)
                cells = [
                    f"{r.conflicts} / {r.seconds:.2f}" if r.finished else "timeout" for r in runs
                ]
                yield [size, "+".join(map(str, colours)), *cells]

    title = "Van Hentenryck et al. 2003, table 1: conflicts / seconds"
    table(title, ["vertices", "colours", *methods], rows())


def static() -> None:
    sources = ["study-groups:4+3,1x5,3", "study-groups:5+5,1x6,4", "study-groups:5+5,2x3,4"]
    compared(
        "Flener et al., static and dynamic", sources, ["generators", "structural", "dominance"]
    )

    def rows() -> Iterable[list[object]]:
        for size in ("5+5,2x3", "10+10,2x4", "25+25,4x4", "50+50,4x8", "100+100,8x8"):
            source = f"study-groups:{size},4"
            plain, start = lexsat.encode(source, method="none").formula, time.perf_counter()
            broken = lexsat.encode(source, method="structural").formula
            yield [source, len(plain), len(broken) - len(plain), time.perf_counter() - start]

    table("Size of structural", ["source", "model clauses", "added clauses", "seconds"], rows())


def dynamic() -> None:
    meetings = lexsat.load(Path(__file__).parent.parent / "encodings" / "meetings.py")
    design = lexsat.Model("design (6,10,5,3,2) on sets")
    blocks_of = design.set_array("blocks_of", 6, range(10))
    design.add(point.size == 5 for point in blocks_of)
    design.add((a & b).size == 2 for a, b in combinations(blocks_of, 2))
    design.add(lexsat.total(p.contains(block) for p in blocks_of) == 3 for block in range(10))
    design.interchangeable_values(range(10))
    methods = ["none", "precedence", "labelling", "dominance"]
    compared("Flener et al., dynamic: examples 9 and 11", [design, meetings], methods)


if __name__ == "__main__":
    experiments = {f.__name__: f for f in (puget, mears, interchangeable, static, dynamic)}
    if unknown := set(sys.argv[1:]) - experiments.keys():
        sys.exit(f"unknown experiment {unknown.pop()}; choose from {', '.join(experiments)}")
    for name in sys.argv[1:] or experiments:
        experiments[name]()
