"""The variables of a CPMpy model, under their own names and regrouped into arrays."""

import math
import re
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from cpmpy.expressions.core import Expression
from cpmpy.expressions.variables import NegBoolView, _NumVarImpl

from lexsat.errors import InputError
from lexsat.model.expressions import Var
from lexsat.model.model import Model
from lexsat.model.variables import VarArray

_NUMBER = r"(?:0|[1-9][0-9]*)"
_INDEXED = re.compile(rf"(.+?)((?:\[{_NUMBER}(?:, ?{_NUMBER})*\])+)")
_UNNAMED = re.compile(r"[IB]V([0-9]+)")

Domains = Mapping[str, Iterable[int] | None]
"""The values of each variable, by name; None for a Boolean."""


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


def declare(model: Model, name: str, domain: Iterable[int] | None, *, decision: bool) -> Var:
    if domain is None:
        return model.bool_var(name, decision=decision)
    return model.int_var(name, domain, decision=decision)


def declare_decisions(model: Model, domains: Domains) -> dict[str, Var]:
    """Names such as x[0,1] or x[0][1] become one array if they leave no gap in it."""
    families: dict[str, list[tuple[tuple[int, ...], str]]] = {}
    for name in domains:
        match = _INDEXED.fullmatch(name)
        base, suffix = match.groups() if match else (name, "")
        index = tuple(map(int, re.findall("[0-9]+", suffix)))
        families.setdefault(base, []).append((index, name))
    variables: dict[str, Var] = {}
    for base, members in families.items():
        members.sort()
        for _, name in members:
            variables[name] = declare(model, name, domains[name], decision=True)
        if shape := _full_shape([index for index, _ in members]):
            array = model.named[base] = np.empty(shape, object).view(VarArray)
            for index, name in members:
                del model.named[name]
                variable = array[index] = variables[name]
                variable.name, variable.index = base, index
    return variables


def _full_shape(indices: list[tuple[int, ...]]) -> tuple[int, ...] | None:
    if len(set(map(len, indices))) > 1:
        return None
    shape = tuple(max(axis) + 1 for axis in zip(*indices))
    return shape if math.prod(shape) == len(indices) == len(set(indices)) else None
