"""Solutions as a FlatZinc solver prints them."""

from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import Any

from lexsat.languages.minizinc.flatzinc import Array, Term
from lexsat.model.expressions import Expr
from lexsat.model.sets import SetExpr

SEPARATOR, COMPLETE = "-" * 10, "=" * 10
UNSATISFIABLE, UNKNOWN = "=====UNSATISFIABLE=====", "=====UNKNOWN====="


class Printer:
    """The values of the `expressions` make a solution's text. A set has one for each element."""

    def __init__(self, outputs: list[Array], value: Callable[[Term], Any]) -> None:
        self._outputs = [(array, _opening(array), value(array.cells)) for array in outputs]
        self.expressions: list[Expr] = [
            part
            for _, _, cells in self._outputs
            for cell in cells
            for part in (cell.members.values() if isinstance(cell, SetExpr) else [cell])
        ]

    def text(self, values: Sequence[int]) -> str:
        lines, rest = [], iter(values)
        for array, opening, cells in self._outputs:
            listed = ", ".join(_words(array.kind, cells, rest))
            lines.append(f"{opening}{listed}{'])' if array.axes else ''};\n")
        return f"{''.join(lines)}{SEPARATOR}\n"


def _opening(array: Array) -> str:
    axes = "".join(f"{axis.start}..{axis.stop - 1}, " for axis in array.axes)
    return f"{array.name} = " + (f"array{len(array.axes)}d({axes}[" if axes else "")


def _words(kind: str, cells: list[Any], values: Iterator[int]) -> Iterator[str]:
    if kind == "set":
        members = ([str(e) for e in cell.members if next(values)] for cell in cells)
        return ("{" + ", ".join(inside) + "}" for inside in members)
    return map(("false", "true").__getitem__ if kind == "bool" else str, islice(values, len(cells)))


def statistics_text(statistics: dict[str, Any]) -> str:
    lines = [f"%%%mzn-stat: {name}={value}\n" for name, value in statistics.items()]
    return "".join(lines) + "%%%mzn-stat-end\n"
