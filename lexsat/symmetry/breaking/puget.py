"""Puget's orderings for all-different problems (IJCAI 2005, theorem 4).

When the variables differ, a lex-leader constraint is decided at the first variable that it moves.
A stabiliser chain on the variables gives every such pair, and transitivity leaves at most n - 1
constraints x < y. They break all variable symmetry, but not its products with value symmetry.
"""

import numpy as np

from lexsat.arrays import Array, classes
from lexsat.encoders.linear import require_less
from lexsat.symmetry.breaking.setting import Guarantee, NotApplicable, Setting
from lexsat.symmetry.groups.chain import Chain
from lexsat.symmetry.groups.group import Group
from lexsat.symmetry.groups.permutation import orbit_labels


def orderings(group: Group) -> list[tuple[int, int]]:
    """The pairs (r(j), j) of theorem 4, for a group that acts on variables."""
    return sorted(_reasons(group))


def _reasons(group: Group) -> dict[tuple[int, int], Array]:
    """For each pair, an element that takes r(j) to j and fixes every earlier variable."""
    generators = np.array(list(group.simple_generators()), np.int32).reshape(-1, group.degree)
    below = {
        point: (level.base, element)
        for level in Chain(generators, group.order).levels
        for point, element in zip(level.orbit[1:], level.transversal[1:])
    }
    return {(base, point): element for point, (base, element) in below.items()}


def on_cells(setting: Setting) -> Group:
    """The variable symmetries as permutations of cells, if all-different covers each orbit."""
    problem, space = setting.problem, setting.problem.space
    actions: list[Array] = [
        space.cell_of[generator[space.starts[:-1]]]
        for generator in setting.variable_group.generators
    ]
    group = Group.generated_by(actions, space.cells)
    distinct = problem.distinct_cells()
    if not distinct:
        raise NotApplicable(
            "puget needs an all-different constraint on the variables that symmetry moves, and "
            "this problem has none; add all_different(...) if it holds, or use generators"
        )
    for orbit in classes(orbit_labels(group.generators)):
        if len(orbit) > 1 and not any(cells >= set(orbit.tolist()) for cells in distinct):
            first, last = (problem.variable_name(space.owners[orbit[i]]) for i in (0, -1))
            raise NotApplicable(
                f"puget needs one all-different constraint over all that symmetry maps {first} to, "
                f"such as {last}; add all_different(...) if it holds, or use generators"
            )
    return group


def post_puget(setting: Setting) -> Guarantee:
    group, encoding = on_cells(setting), setting.encoding
    space, reasons = setting.problem.space, _reasons(group)
    offsets = np.arange(space.points) - space.starts[space.cell_of]
    for smaller, larger in sorted(reasons):
        setting.note(space.starts[reasons[smaller, larger][space.cell_of]] + offsets)
        require_less(encoding.cnf, encoding.view(smaller), encoding.view(larger))
    return Guarantee(complete=group.order == setting.group.order)
