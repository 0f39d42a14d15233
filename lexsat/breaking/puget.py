"""Puget's orderings for all-different problems (IJCAI 2005, theorem 4).

When the variables differ, a lex-leader constraint is decided at the first variable that it moves.
A stabiliser chain on the variables gives every such pair, and transitivity leaves at most n - 1
constraints x < y. They break all variable symmetry, but not its products with value symmetry.
"""

import numpy as np

from lexsat.arrays import Array, classes
from lexsat.breaking.setting import Guarantee, NotApplicable, Setting
from lexsat.encoders.linear import require_less
from lexsat.groups.actions import Action, action_of
from lexsat.groups.group import Group
from lexsat.groups.permutation import orbit_labels


def post_puget(setting: Setting) -> Guarantee:
    group, encoding, space = on_variables(setting), setting.encoding, setting.problem.space
    offsets = np.arange(space.points) - space.starts[space.cell_of]
    for (smaller, larger), element in orderings(group).items():
        require_less(encoding.cnf, encoding.view(smaller), encoding.view(larger))
        setting.note(space.starts[element[space.cell_of]] + offsets)
    return Guarantee(complete=group.order == setting.group.order)


def orderings(group: Action) -> dict[tuple[int, int], Array]:
    """The pairs (r(j), j) of theorem 4, each with an element whose constraint says x_r(j) < x_j.

    U_i is the orbit of i under the elements that fix all earlier variables, and r(j) is the last
    i before j with j in U_i.
    """
    chain = group.transversals()
    r = {j: i for i, orbit in chain.items() for j in orbit}
    return {(i, j): chain[i][j] for i, j in sorted((i, j) for j, i in r.items())}


def on_variables(setting: Setting) -> Action:
    """The variable symmetries as permutations of cells, if all-different covers each orbit."""
    problem, space = setting.problem, setting.problem.space
    on_cells = space.cell_of[setting.variable_group.generators[:, space.starts[:-1]]]
    group = Group.generated_by(on_cells, space.cells)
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
    generators = np.array(list(group.simple_generators()), np.int32).reshape(-1, group.degree)
    return action_of(generators, group.order, setting.with_sympy)
