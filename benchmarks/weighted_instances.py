"""Write OPB and WCNF files of well-known problems, shuffled, for `weighted_peers.py`.

python benchmarks/weighted_instances.py FOLDER [--seed N]
"""

import argparse
import random
import sys
from itertools import combinations
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))

from weighted.families import at_most_one, bin_packing, colouring, matrix, pigeonhole
from weighted.instances import Instance, clause


def graph(rng, vertices, density):
    return [edge for edge in combinations(range(vertices), 2) if rng.random() < density]


def crowded_holes(pigeons, holes):
    """Leave out as few pigeons as can be."""
    sits = matrix(pigeons, holes)
    rows = [row for hole in zip(*sits) for row in at_most_one(hole, clausal=True)]
    return Instance(pigeons * holes, rows, [(1, [-x for x in pigeon]) for pigeon in sits])


def knapsack(rng, items, constraints, largest):
    rows = []
    for _ in range(constraints):
        terms = [(rng.randint(1, largest), [item]) for item in range(1, items + 1)]
        rows.append((terms, "<=", sum(size for size, _ in terms) // 2))
    return Instance(items, rows, [(-rng.randint(1, largest), [i]) for i in range(1, items + 1)])


def set_cover(rng, elements, sets):
    rows = [clause(rng.sample(range(1, sets + 1), 6)) for _ in range(elements)]
    return Instance(sets, rows, [(rng.randint(1, 100), [s]) for s in range(1, sets + 1)])


def vertex_cover(rng, vertices, density):
    rows = [clause([u + 1, v + 1]) for u, v in graph(rng, vertices, density)]
    return Instance(vertices, rows, [(1, [v]) for v in range(1, vertices + 1)])


def max_cut(rng, vertices, density):
    edges = [(rng.randint(1, 5), u + 1, v + 1) for u, v in graph(rng, vertices, density)]
    return Instance(vertices, [], [(w, [s * u, s * v]) for w, u, v in edges for s in (1, -1)])


def ramsey(vertices, weight):
    """As few red triangles and blue 4-cliques as can be."""
    edge = {pair: number for number, pair in enumerate(combinations(range(vertices), 2), 1)}
    cost = [
        (weight(), [sign * edge[pair] for pair in combinations(clique, 2)])
        for size, sign in [(3, -1), (4, 1)]
        for clique in combinations(range(vertices), size)
    ]
    return Instance(len(edge), [], cost)


def instances(rng):
    for holes in (12, 30, 60):
        yield f"pigeons-{holes}.opb", pigeonhole(holes + 1, holes)
    for items, bins in [(14, 9), (20, 12)]:
        yield (
            f"bins-{items}.opb",
            bin_packing([rng.randint(20, 70) for _ in range(items)], 100, bins),
        )
    for items, constraints, largest in [(100, 1, 1000), (30, 3, 100), (25, 1, 2**80)]:
        yield f"knapsack-{items}x{constraints}.opb", knapsack(rng, items, constraints, largest)
    for vertices, density, colours in [(30, 0.8, 16), (45, 0.5, 14)]:
        edges = graph(rng, vertices, density)
        yield f"colouring-{vertices}.wcnf", colouring(vertices, edges, colours, clausal=True)
    yield "crowded-15-12.wcnf", crowded_holes(15, 12)
    yield "set-cover-200.wcnf", set_cover(rng, 200, 200)
    yield "vertex-cover-120.wcnf", vertex_cover(rng, 120, 0.06)
    yield "max-cut-24.wcnf", max_cut(rng, 24, 0.3)
    yield "ramsey-10.wcnf", ramsey(10, lambda: 1)
    yield "ramsey-9-weighted.wcnf", ramsey(9, lambda: rng.randint(1, 1000))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    arguments.folder.mkdir(parents=True, exist_ok=True)
    for name, instance in instances(rng := random.Random(arguments.seed)):
        shuffled = instance.shuffled(rng)
        text = shuffled.opb() if name.endswith(".opb") else shuffled.wcnf()
        (arguments.folder / name).write_text(text)


if __name__ == "__main__":
    main()
