"""What the cycles of a file of generators mean for a problem."""

import numpy as np

from lexsat.errors import InputError, bad_line
from lexsat.formats.files import FileName, name_of
from lexsat.formats.generators import Cycles, read_generators
from lexsat.symmetry.formula_problem import FormulaProblem
from lexsat.symmetry.problem import Claim, Problem


def declared_in(file: FileName, problem: Problem) -> list[Claim]:
    """A formula's generators act on its literals, and a model's on its points, counted from 1."""
    name, declared = name_of(file), []
    for line, cycles in read_generators(file):
        label = f"{name}: line {line}: the generator"
        try:
            if isinstance(problem, FormulaProblem):
                images = _on_literals(cycles, problem.formula.variables)
            else:
                images = _images(cycles, range(1, problem.space.points + 1))
        except InputError as cause:
            raise bad_line(name, line, str(cause)) from None
        if isinstance(problem, FormulaProblem):
            declared.append(problem.claim(label, images))
        else:
            permutation = [images.get(p, p) - 1 for p in range(1, problem.space.points + 1)]
            declared.append(Claim(label, np.array(permutation, np.int32)))
    return declared


def _on_literals(cycles: Cycles, variables: int) -> dict[int, int]:
    """GAP's `variables + v` stands for -v, and the cycles on negated literals may be left out."""
    signed = [[variables - x if variables < x <= 2 * variables else x for x in c] for c in cycles]
    images = _images(signed, range(-variables, variables + 1))
    for x, image in list(images.items()):
        if images.setdefault(-x, -image) != -image:
            raise InputError(f"{-x} and {x} do not go to opposite literals")
    return images


def _images(cycles: Cycles, allowed: range) -> dict[int, int]:
    moved = [x for cycle in cycles for x in cycle]
    for x in moved:
        if x not in allowed:
            raise InputError(f"{x} is not a literal of this problem")
    if len(set(moved)) < len(moved):
        raise InputError("the cycles are not disjoint")
    return {x: image for cycle in cycles for x, image in zip(cycle, cycle[1:] + cycle[:1])}
