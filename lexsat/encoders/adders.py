"""Wide sums on bits: columns of equal weight are reduced by full adders.

This is the adder network of Een and Sorensson's MiniSat+ (2006). It is linear in the bits of the
weights, and propagates little.
"""

from collections import deque
from itertools import product

from lexsat.cnf.store import FALSE, TRUE, Cnf
from lexsat.cnf.views import IntView, constant_bits


def add_bits(cnf: Cnf, weighted: list[tuple[int, int]], offset: int = 0) -> list[int]:
    """The bits, lowest first, of `offset` plus the positive weights of the true literals."""
    width = (offset + sum(weight for weight, _ in weighted)).bit_length()
    columns: list[deque[int]] = [deque() for _ in range(width + 1)]
    for weight, literal in [*weighted, (offset, TRUE)]:
        for place, one in enumerate(constant_bits(weight)):
            if one == TRUE and literal != FALSE:
                columns[place].append(literal)
    for column, carries in zip(columns, columns[1:]):  # noqa: RUF007
        while len(column) > 1:
            inputs = [column.popleft(), column.popleft(), column.popleft() if column else FALSE]
            digit, carry = _full_adder(cnf, inputs)
            column.append(digit)
            carries.append(carry)
    for overflow in columns[width]:
        cnf.add(-overflow)
    return [column[0] if column else FALSE for column in columns[:width]]


def weighted_bits(coefficient: int, view: IntView) -> list[tuple[int, int]]:
    if view.size <= 2:
        return [(coefficient * (view.hi - view.lo), int(view.direct[-1]))]
    return [(coefficient << place, bit) for place, bit in enumerate(view.bits)]


def parity(cnf: Cnf, literals: list[int]) -> int:
    """A literal for the exclusive or of up to three literals."""
    result = cnf.variable()
    for signs in product((1, -1), repeat=len(literals)):
        odd = signs.count(-1) % 2
        cnf.add(*(sign * lit for sign, lit in zip(signs, literals)), result if odd else -result)
    return result


def _full_adder(cnf: Cnf, inputs: list[int]) -> tuple[int, int]:
    digit, carry = parity(cnf, inputs), cnf.variable()
    for sign in (1, -1):
        for index in range(3):
            cnf.add(-sign * inputs[index], -sign * inputs[index - 1], sign * carry)
            cnf.add(-sign * digit, -sign * carry, sign * inputs[index])
    return digit, carry
