"""OPB and WCNF in plain Python, sharing nothing with lexsat: reading, writing and meaning."""

import re
from dataclasses import dataclass, field
from itertools import product
from operator import eq, ge, le

RELATIONS = {">=": ge, "<=": le, "=": eq}


@dataclass
class Instance:
    """A sum is a list of (coefficient, literals), and a row is (sum, relation, bound)."""

    variables: int
    rows: list = field(default_factory=list)
    cost: list | None = None

    def holds(self, true):
        return all(RELATIONS[sign](value(terms, true), bound) for terms, sign, bound in self.rows)

    def solutions(self):
        """The cost of each solution, which is a set of literals."""
        every = map(frozenset, product(*[(-v, v) for v in range(1, self.variables + 1)]))
        return {true: value(self.cost or [], true) for true in every if self.holds(true)}

    def renamed(self, images):
        def moved(terms):
            return [(c, [image(images, literal) for literal in factors]) for c, factors in terms]

        rows = [(moved(terms), sign, bound) for terms, sign, bound in self.rows]
        return Instance(self.variables, rows, self.cost and moved(self.cost))

    def shuffled(self, rng):
        """With variables renumbered and negated, and rows and terms in any order."""
        order = rng.sample(range(1, self.variables + 1), self.variables)
        other = self.renamed([rng.choice([v, -v]) for v in order])
        for listed in [other.rows, other.cost or [], *(terms for terms, _, _ in other.rows)]:
            rng.shuffle(listed)
        return other

    def opb(self):
        def spelt(terms):
            words = (
                f"{c:+d} " + " ".join(f"{'~' * (x < 0)}x{abs(x)}" for x in xs) for c, xs in terms
            )
            return " ".join(words)

        lines = [f"* #variable= {self.variables} #constraint= {len(self.rows)}"]
        lines += [] if self.cost is None else [f"min: {spelt(self.cost)} ;"]
        lines += [f"{spelt(terms)} {sign} {bound} ;" for terms, sign, bound in self.rows]
        return "\n".join([*lines, ""])

    def wcnf(self, header=True):
        """Every row must be a clause, and every cost positive."""
        top = 1 + sum(c for c, _ in self.cost or []) if header else "h"
        lines = [[top, *(x for _, [x] in terms), 0] for terms, _, _ in self.rows]
        lines += [[c, *(-x for x in factors), 0] for c, factors in self.cost or []]
        lines = [["p wcnf", self.variables, len(lines), top]] * header + lines
        return "".join(" ".join(map(str, line)) + "\n" for line in lines)


def image(images, literal):
    return images[literal - 1] if literal > 0 else -images[-literal - 1]


def value(terms, true):
    return sum(c for c, factors in terms if true.issuperset(factors))


def clause(literals):
    return count(literals, ">=", 1)


def count(literals, sign, bound):
    return [(1, [literal]) for literal in literals], sign, bound


def read_opb(text):
    """Variables keep their numbers if all are called xN."""
    body = re.sub(r"(?m)^\*.*", "", text).replace("*", " ").replace("min:", "")
    names = list(dict.fromkeys(re.findall(r"[a-z]\w*", body)))
    is_numbered = all(re.fullmatch(r"x[1-9]\d*", name) for name in names)
    number = {name: int(name[1:]) if is_numbered else n for n, name in enumerate(names, 1)}
    header = re.match(r"\* #variable= (\d+) #constraint= (\d+)", text)
    instance = Instance(int(header[1]) if header else max(number.values(), default=0))
    for statement in body.split(";")[:-1]:
        left, *relation = re.split("(>=|<=|=)", statement)
        terms = []
        for word in left.split():
            if word[0] in "+-0123456789":
                terms.append((int(word), []))
            else:
                terms[-1][1].append(-number[word[1:]] if word[0] == "~" else number[word])
        if relation:
            instance.rows.append((terms, relation[0], int(relation[1])))
        else:
            instance.cost = terms
    assert max(number.values(), default=0) <= instance.variables
    assert not header or int(header[2]) == len(instance.rows)
    return instance


def read_wcnf(text):
    lines = [line.split() for line in text.splitlines() if line.strip()[:1] not in "c"]
    header = list(map(int, lines.pop(0)[2:])) if lines and lines[0][0] == "p" else []
    used = max((abs(int(word)) for line in lines for word in line[1:]), default=0)
    assert not header or (used <= header[0] and header[1] == len(lines))
    instance = Instance(header[0] if header else used, [], [])
    for weight, *words, _ in lines:
        if weight == "h" or (len(header) == 3 and int(weight) >= header[2]):
            instance.rows.append(clause(map(int, words)))
        else:
            instance.cost.append((int(weight), [-int(word) for word in words]))
    return instance
