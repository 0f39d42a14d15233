"""The variables of a CPMpy model, by name."""

import re
from typing import Any

import numpy as np
from cpmpy.expressions.core import Expression
from cpmpy.expressions.variables import NegBoolView, _NumVarImpl

from lexsat.errors import InputError

_UNNAMED = re.compile(r"[IB]V([0-9]+)")


def domain_of(variable: Any) -> range | None:
    return None if variable.is_bool() else range(variable.lb, variable.ub + 1)


def domains_in(roots: Any) -> dict[str, range | None]:
    """The variables below some expressions. As in CPMpy, a name stands for one variable."""
    found: dict[str, range | None] = {}
    stack, seen = [roots], set()
    while stack:
        item = stack.pop()
        if isinstance(item, NegBoolView):
            stack.append(~item)
        elif isinstance(item, _NumVarImpl):
            if found.setdefault(item.name, domain_of(item)) != domain_of(item):
                raise InputError(f"two variables with different domains are named {item.name}")
        elif isinstance(item, Expression):
            if id(item) not in seen:
                seen.add(id(item))
                stack += reversed(item.args)
        elif isinstance(item, np.ndarray):
            stack += reversed(np.asarray(item).ravel()) if item.dtype == object else []
        elif isinstance(item, list | tuple):
            stack += reversed(item)
    return dict(sorted(found.items(), key=lambda entry: _age(entry[0])))


def _age(name: str) -> int:
    """Unnamed variables come last, in the order in which they were made."""
    return int(match[1]) if (match := _UNNAMED.fullmatch(name)) else -1
