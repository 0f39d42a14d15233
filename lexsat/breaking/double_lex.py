"""Double lex (Flener et al., CP 2002): neighbouring rows, and neighbouring columns, in order.

It is the lex-leader constraint of each neighbouring transposition, so it is linear in the matrix.
It is not complete once rows and columns both move.
"""

from lexsat.breaking.lex_leader import post_element
from lexsat.breaking.setting import Guarantee, NothingToBreak, Setting


def post_double_lex(setting: Setting) -> Guarantee:
    group = setting.group
    factors = [factor for factor in group.factors if factor.rows is not None]
    if not factors and group.order > 1:
        raise NothingToBreak(
            "double-lex needs interchangeable rows or columns, and this group has none; "
            "declare them, or use generators"
        )
    for factor in factors:
        for swap in factor.swaps():
            post_element(setting, swap)
    return Guarantee(complete=group.order <= 2)
