"""A plain checker of DSR proofs, written from the definition and sharing no code with lexsat.

A clause C with witness w may be added to F if, with C false, unit propagation shows that every
clause of F and C itself hold after the substitution w.
"""


class Rejected(Exception):
    pass


def check(clauses, proof):
    """The clauses that the proof adds, if each of its lines is redundant."""
    formula, added = {frozenset(clause) for clause in clauses}, []
    for number, line in enumerate(proof.splitlines(), 1):
        clause, witness = _parse(line)
        if not _redundant(formula, frozenset(clause), witness):
            raise Rejected(f"line {number}: {line}")
        formula.add(frozenset(clause))
        added.append(clause)
    return added


def _parse(line):
    *numbers, end = map(int, line.split())
    assert end == 0
    if not numbers:
        return [], {}
    pivot, sections = numbers[0], []
    for number in numbers:
        if number == pivot and len(sections) < 3:
            sections.append([])
        sections[-1].append(number)
    clause, true, mapped = [*sections, [pivot], [pivot]][:3]
    witness = {}
    for literal in true:
        witness[literal], witness[-literal] = True, False
    for literal, image in zip(mapped[1::2], mapped[2::2], strict=True):
        witness[literal], witness[-literal] = image, -image
    return clause, witness


def _redundant(formula, clause, witness):
    true = _propagate(formula, {-literal for literal in clause})
    if true is None:
        return True
    for other in [*formula, clause]:
        images = [witness.get(literal, literal) for literal in other]
        if any(image is True for image in images):
            continue
        rest = frozenset(image for image in images if image is not False)
        if rest not in formula and _propagate(formula, true | {-x for x in rest}) is not None:
            return False
    return True


def _propagate(formula, true):
    """The literals that follow, or None on a conflict."""
    if any(-literal in true for literal in true):
        return None
    while True:
        known = len(true)
        for clause in formula:
            if true.isdisjoint(clause):
                open_literals = [literal for literal in clause if -literal not in true]
                if not open_literals:
                    return None
                if len(open_literals) == 1:
                    true.add(open_literals[0])
        if len(true) == known:
            return true
