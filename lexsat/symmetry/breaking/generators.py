"""Lex-leader constraints for a few elements: those of small support prune the most.

They are the transpositions of each recognised factor, those of neighbours at least, and the rest of
the group, listed if it is small and by generators if not. The size is linear in what they move.
"""

from lexsat.symmetry.breaking.lex_leader import post_element
from lexsat.symmetry.breaking.precedence import is_on_values, post_factor
from lexsat.symmetry.breaking.setting import Guarantee, Setting
from lexsat.symmetry.groups.permutation import Swap

_LISTED_POINTS = 40_000
_SWAPPED_POINTS = 1500


def post_generators(setting: Setting) -> Guarantee:
    group = setting.group
    others = []
    for factor in group.factors:
        if is_on_values(factor, setting):
            post_factor(setting, factor)
        else:
            others.append(factor)
    listed = len(group.rest_elements) * group.degree <= _LISTED_POINTS
    rest = group.rest_elements if listed else group.tower.rest
    for element in rest:
        post_element(setting, element)
    posted = {swap.key for element in rest if (swap := Swap.of(element))}
    for swap in group.small_swaps(others, _SWAPPED_POINTS):
        if swap.key not in posted:
            post_element(setting, swap)
    return Guarantee(complete=group.order <= 2 or len(rest) == group.order - 1)
