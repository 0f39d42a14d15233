"""The arrays of a CPMpy model, and Python that gives each of them a name."""

import keyword
import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
from cpmpy.expressions.variables import NDVarArray, NegBoolView, _NumVarImpl

from lexsat.model.expressions import Expr
from lexsat.orderings.terms import Named

RESERVED = frozenset(
    "cp np range len list min max product get_variables_model by_name swap model".split()  # noqa: SIM905
)
"""What the written code itself uses."""

_NUMBER = re.compile(r"(?<![0-9])(?:0|[1-9][0-9]{0,8})(?![0-9])")

_MAX_SPARSITY = 4
"""Numbered names make an array if it has at most so many entries for each of them."""


@dataclass(frozen=True)
class Naming:
    """`definitions` has Python for each array that the model's file has no name for.

    It looks variables up in `by_name`, of which `condition` must hold.
    """

    arrays: list[Named]
    definitions: dict[Named, str]
    condition: str


def name_arrays(variables: Mapping[str, Expr], namespace: Mapping[str, Any]) -> Naming:
    """The file's own arrays come first. Other variables are grouped by their numbered names."""
    arrays, covered = [], set[str]()
    for name, value in namespace.items():
        if (names := _variable_names(value)) is not None and _is_usable(name):
            entries = np.frompyfunc(variables.get, 1, 1)(names.ravel()).reshape(names.shape)
            arrays.append(Named(name, entries, tuple(map(range, names.shape))))
            covered.update(names.flat)
    taken, definitions = {*namespace, *RESERVED}, {}
    for pattern, ranges in _families([name for name in variables if name not in covered]):
        taken.add(name := _identifier(pattern, taken))
        shape = tuple(map(len, ranges))
        entries = np.empty(math.prod(shape), object)
        entries[:] = [variables.get(pattern % index) for index in product(*ranges)]
        arrays.append(Named(name, entries.reshape(shape), tuple(map(range, shape))))
        definitions[arrays[-1]] = f"{name} = {_lookup(pattern, ranges)}"
    return Naming(arrays, definitions, _condition(list(variables), covered))


def _condition(names: list[str], covered: set[str]) -> str:
    """CPMpy numbers unnamed variables as it goes, so another run may have shifted them."""
    conditions = [f"len(by_name) == {len(names)}"]
    for kind in ("BV", "IV"):
        unnamed = (re.fullmatch(rf"{kind}([0-9]+)", name) for name in set(names) - covered)
        if numbers := [int(match[1]) for match in unnamed if match]:
            conditions += [f"'{kind}{n}' in by_name" for n in sorted({min(numbers), max(numbers)})]
    return " and ".join(conditions)


def _variable_names(value: Any) -> Any:
    """An array of the names in a CPMpy variable or array of variables, or None."""
    if not isinstance(value, NDVarArray | _NumVarImpl) or np.size(value) == 0:
        return None
    items = list(value.flat) if isinstance(value, NDVarArray) else [value]
    if not all(isinstance(v, _NumVarImpl) and not isinstance(v, NegBoolView) for v in items):
        return None
    return np.array([item.name for item in items], object).reshape(np.shape(value))


def _families(names: list[str]) -> Iterator[tuple[str, list[range]]]:
    """Patterns such as `x[%d,%d]`, each with the numbers that go into it."""
    families: dict[str, list[tuple[int, ...]]] = {}
    for name in names:
        pattern = _NUMBER.sub("%d", name.replace("%", "%%"))
        families.setdefault(pattern, []).append(tuple(map(int, _NUMBER.findall(name))))
    for pattern, indices in families.items():
        first = min(min(index, default=0) for index in indices)
        ranges = [range(first, max(axis) + 1) for axis in zip(*indices)]
        if len(ranges) == 2 and all(i < j for i, j in indices):
            ranges[0] = ranges[1]  # the edges of a graph
        if len(indices) > 1 and math.prod(map(len, ranges)) <= _MAX_SPARSITY * len(indices):
            yield pattern, ranges
        else:
            yield from (((pattern % index).replace("%", "%%"), []) for index in indices)


def _lookup(pattern: str, ranges: list[range]) -> str:
    if not ranges:
        return f"by_name[{pattern % ()!r}]"
    spelt = [f"range({f'{r.start}, ' * (r.start > 0)}{r.stop})" for r in ranges]
    if len(ranges) == 1:
        return f"np.array([by_name.get({pattern!r} % i) for i in {spelt[0]}])"
    entries = f"[by_name.get({pattern!r} % i) for i in product({', '.join(spelt)})]"
    return f"np.array({entries}).reshape{tuple(map(len, ranges))}"


def _is_usable(name: str) -> bool:
    return name.isidentifier() and not keyword.iskeyword(name) and name not in RESERVED


def _identifier(pattern: str, taken: set[str]) -> str:
    name = "_".join(re.findall("[A-Za-z][A-Za-z0-9]*", pattern.replace("%d", " "))) or "x"
    while name in taken or not _is_usable(name):
        name += "_"
    return name
