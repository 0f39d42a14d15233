"""Instances with symmetry: random ones with a planted group, and some well-known problems."""

from itertools import combinations

from weighted.instances import Instance, clause, count


def planted(rng, clausal):
    """Random rows and costs closed under some signed permutations, and those permutations."""
    size = rng.randint(2, 8)
    generators = [_permutation(rng, size) for _ in range(rng.randint(1, 2))]
    scale = rng.choice([1, 1, 1, 10**9, 2**70])

    def literals(least, most):
        return [rng.choice([-1, 1]) * rng.randint(1, size) for _ in range(rng.randint(least, most))]

    def monomial():
        weight = rng.choice([1, 1, 1, 2, 3, 7]) * scale + rng.choice([0, 0, 0, 1])
        if clausal:
            return weight, literals(rng.random() > 0.1, 3)
        return rng.choice([-1, 1, 1]) * weight, literals(1, rng.choice([1, 1, 1, 3]))

    def row():
        if clausal:
            return clause(literals(2, 4))
        terms = [monomial() for _ in range(rng.randint(2, 4))]
        sums = sorted(sum(c for c, _ in terms if rng.random() < 0.5) for _ in range(3))
        return rng.choice(
            [(terms, ">=", sums[0]), (terms, "<=", sums[2])] * 3 + [(terms, "=", sums[1])]
        )

    instance = Instance(size, [], [] if clausal or rng.random() < 0.7 else None)
    for _ in range(rng.randint(0, 2)):
        instance.rows += [each.rows[0] for each in _orbit(Instance(size, [row()]), generators)]
    for _ in range(0 if instance.cost is None else rng.randint(1, 3)):
        instance.cost += [e.cost[0] for e in _orbit(Instance(size, [], [monomial()]), generators)]
    return instance, generators


def _permutation(rng, size):
    images, (length, cycles) = [*range(1, size + 1)], (rng.randint(1, 3), rng.randint(1, 4))
    order, negating = rng.sample(images, size), length == 1 or rng.random() < 0.2
    for start in range(0, min(size - length + 1, length * cycles), length):
        cycle = order[start : start + length]
        for variable, target in zip(cycle, cycle[1:] + cycle[:1]):
            images[variable - 1] = -target if negating else target
    return images


def _orbit(part, generators):
    def key(each):
        terms = each.cost or each.rows[0][0]
        return tuple(sorted((c, *sorted(factors)) for c, factors in terms))

    found = {key(part): part}
    for each in (waiting := [part]):
        for other in map(each.renamed, generators):
            if found.setdefault(key(other), other) is other:
                waiting.append(other)
    return waiting


def matrix(height, width):
    return [[*range(row * width + 1, (row + 1) * width + 1)] for row in range(height)]


def at_most_one(literals, clausal):
    if clausal:
        return [clause([-a, -b]) for a, b in combinations(literals, 2)]
    return [count(literals, "<=", 1)]


def pigeonhole(pigeons, holes, clausal=False, relation=">="):
    sits = matrix(pigeons, holes)
    rows = [row for hole in zip(*sits) for row in at_most_one(hole, clausal)]
    return Instance(pigeons * holes, [count(pigeon, relation, 1) for pigeon in sits] + rows)


def colouring(vertices, edges, colours, clausal=False):
    """Use the fewest colours."""
    *has, used = matrix(vertices + 1, colours)
    rows = [clause(vertex) for vertex in has]
    rows += [clause([-a, b]) for vertex in has for a, b in zip(vertex, used)]
    rows += [row for u, v in edges for p in zip(has[u], has[v]) for row in at_most_one(p, clausal)]
    return Instance((vertices + 1) * colours, rows, [(1, [colour]) for colour in used])


def bin_packing(sizes, capacity, bins):
    *lies, used = matrix(len(sizes) + 1, bins)
    rows = [count(item, "=", 1) for item in lies]
    for inside, is_used in zip(zip(*lies), used):
        load = [(size, [literal]) for size, literal in zip(sizes, inside)]
        rows.append(([*load, (-capacity, [is_used])], "<=", 0))
    return Instance((len(sizes) + 1) * bins, rows, [(1, [each]) for each in used])


def with_rows(rng, clausal):
    """A small problem with three or four interchangeable rows, shuffled."""
    edges = [edge for edge in combinations(range(3), 2) if rng.random() < 0.7]
    holes = rng.choice([3, 4])
    pigeons = pigeonhole(rng.randint(2, 12 // holes), holes, clausal)
    pigeons.cost = [(w, [x]) for row in matrix(2, holes) for w in [rng.randint(1, 2)] for x in row]
    packing = bin_packing([rng.randint(2, 6) for _ in range(3)], 8, 3)
    choices = [pigeons, colouring(3, edges, 3, clausal), *[packing] * (not clausal)]
    return rng.choice(choices).shuffled(rng)
