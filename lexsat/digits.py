"""Integers of millions of digits as text. Python 3.11 takes quadratic time over that."""

import decimal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

_PIECE_BITS = 8192
"""Below this `str` is the faster, and within Python's limit on digits."""

_changing = threading.RLock()
"""Held while the limit on digits, which all threads share, is lifted."""


def digits(number: int) -> str:
    """As `str`, by halving the bits and multiplying in `decimal`, which does that fast."""
    if number.bit_length() <= _PIECE_BITS:
        return str(number)
    exact = decimal.Context(decimal.MAX_PREC, Emax=decimal.MAX_EMAX)

    @cache
    def power(bits: int) -> decimal.Decimal:
        return exact.power(2, bits)

    def converted(part: int, bits: int) -> decimal.Decimal:
        if bits <= _PIECE_BITS or not part:
            return decimal.Decimal(part)
        half = bits // 2
        high, low = converted(part >> half, bits - half), converted(part & (1 << half) - 1, half)
        return exact.add(exact.multiply(high, power(half)), low)

    return str(converted(number, number.bit_length()))


@contextmanager
def any_digits() -> Iterator[None]:
    """Lift Python's limit on converting between integers and their digits."""
    with _changing:
        limit = sys.get_int_max_str_digits()
        sys.set_int_max_str_digits(0)
        try:
            yield
        finally:
            sys.set_int_max_str_digits(limit)
