"""Symmetric formulas whose answers are known from mathematics."""

from itertools import combinations, count, pairwise, product


def _grid(numbers, rows, columns):
    return [[next(numbers) for _ in range(columns)] for _ in range(rows)]


def _at_most_one(literals):
    return [[-a, -b] for a, b in combinations(literals, 2)]


def pigeonhole(pigeons, holes, *, functional=False, onto=False):
    sits = _grid(count(1), pigeons, holes)
    clauses = [list(row) for row in sits]
    for hole in zip(*sits):
        clauses += _at_most_one(hole) + [list(hole)] * onto
    for row in sits if functional else []:
        clauses += _at_most_one(row)
    return clauses


def side_by_side(*formulas):
    clauses, shift = [], 0
    for formula in formulas:
        clauses += [[x + shift if x > 0 else x - shift for x in clause] for clause in formula]
        shift += variables_of(formula)
    return clauses


def channel(tracks, nets):
    return side_by_side(pigeonhole(nets, tracks), pigeonhole(nets, tracks))


def colouring(vertices, edges, colours):
    has = _grid(count(1), vertices, colours)
    return has + [[-a, -b] for u, v in edges for a, b in zip(has[u], has[v])]


def queen_graph(side):
    squares = list(product(range(side), repeat=2))
    return [
        (i, j)
        for (i, (a, b)), (j, (c, d)) in combinations(enumerate(squares), 2)
        if a == c or b == d or abs(a - c) == abs(b - d)
    ]


def clique_colouring(vertices, clique, colours):
    numbers = count(1)
    edge = {pair: next(numbers) for pair in combinations(range(vertices), 2)}
    member, has = _grid(numbers, clique, vertices), _grid(numbers, vertices, colours)
    clauses = member + has
    for vertex in zip(*member):
        clauses += _at_most_one(vertex)
    for (u, v), joined in edge.items():
        clauses += [[-a[u], -b[v], joined] for a, b in product(member, repeat=2) if a is not b]
        clauses += [[-joined, -a, -b] for a, b in zip(has[u], has[v])]
    return clauses


def parity(variables, odd):
    return [
        [sign * variable for sign, variable in zip(signs, variables)]
        for signs in product([1, -1], repeat=len(variables))
        if signs.count(-1) % 2 != odd
    ]


def tseitin(vertices, odd, random):
    """On a cycle with random chords: satisfiable exactly if the total charge is even."""
    ends = random.sample(range(vertices), vertices)
    edges = [(v, (v + 1) % vertices) for v in range(vertices)] + list(zip(ends[::2], ends[1::2]))
    around = [[] for _ in range(vertices)]
    for number, edge in enumerate(edges, 1):
        for vertex in edge:
            around[vertex].append(number)
    return [clause for v, at in enumerate(around) for clause in parity(at, odd and v == 0)]


def with_xors(clauses):
    """Each variable is replaced by the exclusive or of two."""

    def clauses_of(x):
        return parity([2 * abs(x) - 1, 2 * abs(x)], x > 0)

    choices = (choice for clause in clauses for choice in product(*map(clauses_of, clause)))
    return [[x for part in choice for x in part] for choice in choices]


def ramsey(red, blue, vertices):
    edge = dict(zip(combinations(range(vertices), 2), count(1)))
    return [
        [sign * edge[pair] for pair in combinations(chosen, 2)]
        for sign, size in [(-1, red), (1, blue)]
        for chosen in combinations(range(vertices), size)
    ]


def _random_group(random, rows, columns, size):
    """Exchanges of some rows and columns of a grid, or random signed permutations."""
    grid, generators = _grid(count(1), rows, columns), []
    for lines in [grid, list(zip(*grid))]:
        if random.random() < 0.55:
            for first, second in pairwise(lines[: random.randint(3, 5)]):
                generators.append(dict(zip([*first, *second], [*second, *first])))
    while not generators or random.random() < 0.2:
        moved = random.sample(range(1, size + 1), random.randint(1, min(size, 4)))
        images = random.choice([moved, random.sample(moved, len(moved))])
        generators.append({x: y * random.choice([1, 1, -1]) for x, y in zip(moved, images)})
    return grid, generators


def _closure(seeds, generators):
    sets = list(dict.fromkeys(map(frozenset, seeds)))
    seen = set(sets)
    for literals in sets:
        for images in generators:
            image = frozenset(images.get(abs(x), abs(x)) * (1 if x > 0 else -1) for x in literals)
            if image not in seen and len(sets) < 400:
                seen.add(image)
                sets.append(image)
    return sets


def closed_under_a_group(random):
    """Random clauses with all their images under a random group."""
    rows, columns = random.randint(1, 4), random.randint(2, 4)
    size = rows * columns + random.randint(0, 2)
    grid, generators = _random_group(random, rows, columns, size)
    seeds = [random.choice(grid) for _ in range(random.randint(1, 2))]
    for _ in range(random.randint(2, 5)):
        chosen = random.sample(range(1, size + 1), min(size, random.choice([2, 2, 3, 4])))
        seeds.append([x * random.choice([1, -1, -1]) for x in chosen])
    return [sorted(clause) for clause in _closure(seeds, generators)]


def with_one_orbit(random):
    """Its models are the images of one assignment, so the least excess of breaking loses all."""
    rows, columns = random.choice([(1, 5), (2, 2), (2, 3), (3, 2), (2, 4)])
    size = rows * columns
    _, generators = _random_group(random, rows, columns, size)
    assignments = list(product(*([x, -x] for x in range(1, size + 1))))
    models = set(_closure([random.choice(assignments)], generators))
    return [[-x for x in other] for other in assignments if frozenset(other) not in models]


def near_a_hard_family(random):
    """A small member of a hard family on either side of satisfiable, often one clause off."""
    n, slack = random.randint(3, 5), random.randint(0, 1)
    edges = [pair for pair in combinations(range(n + 3), 2) if random.random() < 0.65]
    flags = {"functional": random.random() < 0.3, "onto": random.random() < 0.3}
    clauses = random.choice(
        [
            lambda: pigeonhole(n + slack, n, **flags),
            lambda: channel(n, n + slack),
            lambda: colouring(n + 3, edges, n),
            lambda: clique_colouring(5, 3 + slack, 3),
            lambda: tseitin(2 * n, slack, random),
            lambda: with_xors(pigeonhole(3 + slack, 3)),
            lambda: ramsey(3, 3, 5 + slack),
        ]
    )()
    change = random.choice(["none", "drop", "add"])
    if change == "drop":
        del clauses[random.randrange(len(clauses))]
    if change == "add":
        chosen = random.sample(range(1, variables_of(clauses) + 1), random.randint(1, 3))
        clauses.append([x * random.choice([1, -1]) for x in chosen])
    return clauses


def variables_of(clauses):
    return max((abs(x) for clause in clauses for x in clause), default=0)


def shuffled(clauses, random):
    size = variables_of(clauses)
    names = [0, *(x * random.choice([1, -1]) for x in random.sample(range(1, size + 1), size))]
    renamed = [[names[x] if x > 0 else -names[-x] for x in clause] for clause in clauses]
    return random.sample(renamed, len(renamed))
