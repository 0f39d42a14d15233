"""Time `count` with each strategy, and say whether auto is within 0.3 s + 1.3 times the better.

Times are CPU seconds of the whole process and its children. A strategy that is slower than the
other by far is stopped, and shown as a dash. Answers must agree.

    python benchmarks/strategies.py [--repeat N] [--timeout SECONDS] [--all | SOURCE ...]

A source is anything that `lexsat count` takes, or one of the models below, as in necklaces/60.
"""

import argparse
import json
import math
import os
import statistics
import subprocess
import sys
from itertools import combinations

QUICK = (
    """graphs:8 graphs:9 matrices:4,20 sparse/14 necklaces/36 ramsey:3,6,15 queens:13 posets:9"""
)

SOURCES = """graphs:8 graphs:9 graphs:10 ramsey:3,5,10 ramsey:3,5,11 ramsey:3,6,15 ramsey:3,6,16
ramsey:3,6,17 ramsey:3,7,22 ramsey:4,4,14 ramsey:4,4,15 ramsey:4,4,17 queens:12 queens:13 queens:14
graceful:K5xP2 graceful:K6xP2 matrices:5,5 latin:7 steiner:13 steiner:15 posets:9 semigroups:6
hadamard:12 golfers:7,5,3 groups:12 reversible:12 graphs:20 matrices:6,6 matrices:4,20
matrices:10,10 tournaments:9 necklaces/28 necklaces/36 necklaces/60 sparse/10 sparse/14
triangle_free/11 covers/6 colourings/5"""


def necklaces(model, n):
    """No two black beads are neighbours."""
    x = model.bool_array("x", n)
    model.add(~x[i - 1] | ~x[i] for i in range(n))
    model.variable_symmetry(x, [*x[1:], x[0]])


def sparse(model, n):
    """Graphs with n vertices and 2n edges."""
    edge = model.graph_var("edge", model.unlabelled("V", n))
    model.add(sum(edge[pair] for pair in combinations(range(n), 2)) == 2 * n)


def triangle_free(model, n):
    edge = model.graph_var("edge", V := model.unlabelled("V", n))
    model.add(~edge[u, v] | ~edge[v, w] | ~edge[u, w] for u, v, w in V.subsets(3))


def covers(model, n):
    """Binary matrices with no empty row or column."""
    x = model.bool_array("x", (model.unlabelled("R", n), model.unlabelled("C", n)))
    model.add(sum(x[i, j] for j in range(n)) > 0 for i in range(n))
    model.add(sum(x[i, j] for i in range(n)) > 0 for j in range(n))


def colourings(model, n):
    """Of a square grid, with three interchangeable colours."""
    x = model.int_array("x", (n, n), model.unlabelled("colours", 3))
    model.add(y[i, j] != y[i, j + 1] for y in (x, x.T) for i in range(n) for j in range(n - 1))
    model.variable_symmetry(x, x.T)
    model.variable_symmetry(x, x[::-1])


MODELS = {f.__name__: f for f in [necklaces, sparse, triangle_free, covers, colourings]}


def count(source: str, strategy: str, timeout: float) -> None:
    import lexsat

    name, _, size = source.partition("/")
    if name in MODELS:
        MODELS[name](source := lexsat.Model(), int(size))
    try:
        result = lexsat.count(source, strategy=strategy, timeout=timeout)
    except lexsat.LimitError:
        result = lexsat.Count()
    print(json.dumps([result.orbits, result.strategy] if result.finished else None))


def measure(source: str, strategy: str, timeout: float, repeat: int) -> tuple[float, list | None]:
    command = [sys.executable, __file__, source, "--run", strategy, "--timeout", str(timeout)]
    times: list[float] = []
    while len(times) < repeat and sum(times) < 3:
        before = sum(os.times()[2:4])
        if not (answer := json.loads(subprocess.check_output(command))):
            return math.inf, None
        times.append(sum(os.times()[2:4]) - before)
    return statistics.median(times), answer


def compare(sources: list[str], timeout: float, repeat: int) -> None:
    print("| source | orbits | enumerate | burnside | auto | took | within the bound |")
    print("|---|--:|--:|--:|--:|---|---|")
    for source in sources:
        start = os.times().elapsed
        auto, answer = measure(source, "auto", timeout, 1)
        patience = min(timeout, 1.5 * (os.times().elapsed - start))
        if auto < 3 and repeat > 1:
            auto, answer = measure(source, "auto", timeout, repeat)
        orbits, took = answer or (0, "")
        runs = [
            measure(source, strategy, timeout if strategy == took else patience, repeat)
            for strategy in ("enumerate", "burnside")
        ]
        if answer and any(other and other[0] != orbits for _, other in runs):
            sys.exit(f"{source}: the strategies disagree")
        times = [seconds for seconds, _ in runs]
        shown = " | ".join(f"{t:.2f}" if t < math.inf else "-" for t in [*times, auto])
        within = "yes" if answer and auto <= 0.3 + 1.3 * min(times) else "NO"
        print(f"| {source} | {orbits:.6g} | {shown} | {took} | {within} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("sources", nargs="*", default=QUICK.split())
    parser.add_argument("--all", action="store_true", help="every row, which takes many minutes")
    parser.add_argument("--repeat", type=int, default=3, help="runs of anything short")
    parser.add_argument("--timeout", type=float, default=120, help="seconds for one run")
    parser.add_argument("--run", help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.run:
        count(arguments.sources[0], arguments.run, arguments.timeout)
    else:
        compare(
            SOURCES.split() if arguments.all else arguments.sources,
            arguments.timeout,
            arguments.repeat,
        )


if __name__ == "__main__":
    main()
