"""GE-tree restrictions (Roney-Dougal et al., ECAI 2004) as clauses, by Puget's lemma 5.

Each variable takes the least value of its orbit under the symmetries that fix the values of all
earlier variables. That breaks all value symmetry. The clauses run an automaton whose states are
those stabilisers; for piecewise and wreath values, precedence says the same in linear size.
"""

import numpy as np

from lexsat.arrays import Array, classes, components
from lexsat.breaking.precedence import is_on_values, post_factor
from lexsat.breaking.setting import Guarantee, NotApplicable, NothingToBreak, Setting
from lexsat.cnf.store import TRUE
from lexsat.errors import LimitError
from lexsat.groups.group import Group
from lexsat.groups.values import Stabiliser, action_on_values

MAX_STABILISERS = 5000
"""Each is a state of the automaton, with its own chain and clauses. More are refused."""


def post_ge_tree(setting: Setting) -> Guarantee:
    group, space = setting.value_group, setting.problem.space
    if group.order == 1 and setting.group.order > 1:
        raise NothingToBreak(
            "ge-tree needs symmetries of values, and this group has none; use generators"
        )
    if (space.cell_of[group.generators] != space.cell_of).any():
        raise NotApplicable("ge-tree does not permute the elements of sets; use precedence")
    if group.order == setting.shape.value_order:
        for factor in setting.group.factors:
            if is_on_values(factor, setting):
                post_factor(setting, factor)
    else:
        for part in _independent_parts(group):
            action = action_on_values(part, space, setting.with_sympy)
            assert action is not None
            _run_automaton(setting, *action)
    return Guarantee(complete=group.order == setting.group.order)


def _independent_parts(group: Group) -> list[Group]:
    """Generators that share no point need not multiply each other's states."""
    rows, points = np.nonzero(group.generators != np.arange(group.degree))
    count = len(group.generators)
    labels = components(count + group.degree, rows, count + points)[:count]
    return [Group(group.generators[same]) for same in classes(labels)]


def _run_automaton(setting: Setting, symbols: Array, whole: Stabiliser) -> None:
    cnf, space = setting.encoding.cnf, setting.problem.space
    states = {whole: TRUE}
    for cell in np.unique(space.cell_of[~whole.is_fixed[symbols]]).tolist():
        points = space.points_of(cell)
        choices = list(zip(symbols[points].tolist(), setting.encoding.literals[points].tolist()))
        following: dict[Stabiliser, int] = {}
        for state, active in states.items():
            for symbol, literal in choices:
                if state.least_of[symbol] != symbol:
                    cnf.add(-active, -literal)
                elif (after := state.fixing(symbol)).order > 1:
                    if after not in following:
                        following[after] = cnf.variable()
                    cnf.add(-active, -literal, following[after])
            if len(whole.known) > MAX_STABILISERS:
                raise LimitError(
                    f"ge-tree needs more than {MAX_STABILISERS} stabilisers here; use labelling"
                )
        states = following
