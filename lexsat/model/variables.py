"""The three kinds of variable, seen alike, and arrays of them."""

import operator
from collections.abc import Callable, Hashable
from typing import Any, TypeAlias

import numpy as np

from lexsat.model.constraints import element
from lexsat.model.enums import EnumVar
from lexsat.model.expressions import Expr, Var, linear
from lexsat.model.sets import SetVar

Variable: TypeAlias = Var | EnumVar | SetVar

Assignment: TypeAlias = tuple[Var, int]
"""A cell, which is an integer or Boolean variable, and one of its values."""


def cells_of(variable: Variable) -> list[Var]:
    if isinstance(variable, SetVar):
        return list(variable.cells.values())
    return [variable.code if isinstance(variable, EnumVar) else variable]


def cells_in(array: Any) -> list[Var]:
    """The cells of an array of variables, which may also hold constants."""
    return [c for item in array.flat if getattr(item, "op", "") != "const" for c in cells_of(item)]


def literals_of(variable: Variable) -> dict[Hashable, Assignment]:
    """What `variable == value`, or `value in variable`, says about a cell, for each value."""
    if isinstance(variable, SetVar):
        return {element: (cell, 1) for element, cell in variable.cells.items()}
    if isinstance(variable, EnumVar):
        return {value: (variable.code, variable.codes[value]) for value in variable.values}
    return {bool(v) if variable.boolean else v: (variable, v) for v in variable.domain}


def _elementwise(compare: Callable[[Any, Any], Any]) -> Callable[[Any, Any], Any]:
    def method(self: Any, other: Any) -> Any:
        if isinstance(other, tuple) and isinstance(next(self.flat, None), EnumVar):
            return np.frompyfunc(lambda item: compare(item, other), 1, 1)(self)
        return np.frompyfunc(compare, 2, 1)(self, other)

    return method


class VarArray(np.ndarray[Any, np.dtype[np.object_]]):
    """A NumPy array of expressions. Comparisons are elementwise, and an index may be a variable."""

    __eq__ = _elementwise(operator.eq)
    __ne__ = _elementwise(operator.ne)
    __lt__ = _elementwise(operator.lt)
    __le__ = _elementwise(operator.le)
    __gt__ = _elementwise(operator.gt)
    __ge__ = _elementwise(operator.ge)

    def __getitem__(self, key: Any) -> Any:
        if isinstance(key, Expr) or (
            isinstance(key, tuple) and any(isinstance(part, Expr) for part in key)
        ):
            return element(self, *(key if isinstance(key, tuple) else [key]))
        return super().__getitem__(key)

    def __repr__(self) -> str:
        return repr(self.tolist())

    __str__ = __repr__

    def sum(self, axis: int | None = None, **_: Any) -> Any:  # type: ignore[override]
        if axis is None or self.ndim == 1:
            return linear((1, item) for item in self.flat)
        lines = np.moveaxis(self, axis, -1)
        sums = np.empty(lines.shape[:-1], object).view(VarArray)
        for index in np.ndindex(sums.shape):
            sums[index] = lines[index].sum()
        return sums
