"""From an instance to a model: blocks, groups, slides, and the table of constraints."""

import re
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from xml.etree.ElementTree import Element

from lexsat.errors import InputError, warn
from lexsat.languages.translation.tables import required_tables
from lexsat.languages.xcsp3 import comparisons, counting, languages
from lexsat.languages.xcsp3.document import check_terms, in_file, inside, parse_document
from lexsat.languages.xcsp3.operators import Item, applied
from lexsat.languages.xcsp3.parts import Parts
from lexsat.languages.xcsp3.variables import Variables
from lexsat.model.expressions import Expr, needs_of
from lexsat.model.model import Model

_CONSTRAINTS: dict[str, tuple[str, Callable[[Parts], Iterator[Expr | languages.Table]]]] = {
    "intension": ("function ", languages.intension),
    "extension": ("list (supports |conflicts )", languages.extension),
    "regular": ("list transitions start final ", languages.regular),
    "mdd": ("list transitions ", languages.mdd),
    "instantiation": ("list values ", languages.instantiation),
    "clause": ("list ", languages.clause),
    "allDifferent": ("((list )+|matrix )(except )?", comparisons.all_different),
    "allEqual": ("list (except )?", comparisons.all_equal),
    "ordered": ("list (lengths )?operator ", comparisons.ordered),
    "lex": ("(list (list )+|matrix )operator ", comparisons.lex),
    "precedence": ("list (values )?", comparisons.precedence),
    "minimum": ("list condition ", comparisons.minimum),
    "maximum": ("list condition ", comparisons.maximum),
    "element": ("(list |matrix )index (value |condition )|list value ", comparisons.element),
    "channel": ("list (list |value )?", comparisons.channel),
    "circuit": ("list (size )?", comparisons.circuit),
    "sum": ("list (coeffs )?condition ", counting.sum_),
    "count": ("list values condition ", counting.count),
    "nValues": ("list (except )?condition ", counting.n_values),
    "cardinality": ("list values occurs ", counting.cardinality),
    "knapsack": ("list weights condition profits condition ", counting.knapsack),
    "binPacking": ("list sizes (condition |conditions |limits |loads )", counting.bin_packing),
    "noOverlap": ("origins lengths ", counting.no_overlap),
    "cumulative": ("origins lengths (ends )?heights condition ", counting.cumulative),
}
"""The parts that each constraint takes, and its meaning."""

_OBJECTIVES = {"sum": "add", "product": "mul", "minimum": "min", "maximum": "max"}


def parse_xcsp3(data: bytes, name: str) -> Model:
    """A variable that is in no constraint or objective is not part of a solution."""
    root, model = parse_document(data, name), Model(Path(name).name)
    with in_file(name):
        reader = _Reader(root, model)
        for element in root.iterfind("constraints/*"):
            reader.read(element)
        model.add(list(required_tables(reader.tables, model.constraints)))
        for element in root.iterfind("objectives/*"):
            with inside(element):
                reader.read_objective(element)
    first, unused = reader.variables.unused()
    if unused:
        more = f" and {unused - 1} more are" if unused > 1 else " is"
        warn(f"{name}: {first}{more} in no constraint, and left out of solutions")
    return model


class _Reader:
    def __init__(self, root: Element, model: Model) -> None:
        self._model, self.variables = model, Variables(root, model)
        self.tables: list[languages.Table] = []

    def read(self, element: Element) -> None:
        with inside(element):
            if element.tag == "block":
                for child in element:
                    self.read(child)
            elif element.tag == "group":
                self._read_group(element)
            elif element.tag == "slide":
                self._read_slide(element)
            else:
                self._post(self._parts(element), [])

    def _parts(self, element: Element) -> Parts:
        with inside(element):
            if element.tag not in _CONSTRAINTS:
                raise InputError("is not supported")
            return Parts(element, _CONSTRAINTS[element.tag][0], self.variables, self._model)

    def _post(self, parts: Parts, arguments: Sequence[Item]) -> None:
        parts.bind(arguments)
        for made in _CONSTRAINTS[parts.element.tag][1](parts):
            if isinstance(made, Expr):
                self._model.add(made)
            else:
                self.tables.append(made)

    def _read_group(self, group: Element) -> None:
        if len(group) < 2 or any(row.tag != "args" for row in group[1:]):
            raise InputError("takes one constraint and then only <args>")
        parts = self._parts(group[0])
        for row in group[1:]:
            with inside(row, group[0].tag):
                self._post(parts, parts.outer(row))

    def _read_slide(self, slide: Element) -> None:
        if len(slide) < 2 or any(row.tag != "list" or len(row) for row in slide[:-1]):
            raise InputError("takes lists and then one constraint")
        parts, circular = self._parts(slide[-1]), slide.get("circular") == "true"
        if parts.open_lists:
            raise InputError("cannot have the parameter %...")
        lanes = []
        for row in slide[:-1]:
            items, width = parts.outer(row), parts.arity if len(slide) == 2 else 1
            width, step = _positive(row, "collect", width), _positive(row, "offset", 1)
            starts = range(0, len(items) if circular else len(items) - width + 1, step)
            lanes.append((items, width, starts))
        check_terms(sum(width * len(starts) for _, width, starts in lanes))
        if any(len(starts) < len(lanes[0][2]) for _, _, starts in lanes):
            raise InputError("has a list that ends before the first does")
        for turn in range(len(lanes[0][2])):
            window = [
                items[(starts[turn] + i) % len(items)]
                for items, width, starts in lanes
                for i in range(width)
            ]
            self._post(parts, window)

    def read_objective(self, element: Element) -> None:
        if self._model.cost is not None:
            raise InputError("is a second objective; only one objective is supported")
        kind = element.get("type", "expression")
        if kind not in ("expression", "nValues", *_OBJECTIVES):
            raise InputError(f"is not supported with the type {kind[:40]}")
        shape = "list " if kind == "expression" else "list (coeffs )?"
        parts = Parts(element, shape, self.variables, self._model)
        parts.bind([])
        if kind == "expression":
            cost = parts.expression(parts.text("list"))
        elif kind == "nValues":
            self._model.add(needs_of(terms := counting.weighted(parts)))
            cost = counting.number_of_values(terms)
        else:
            cost = applied(_OBJECTIVES[kind], counting.weighted(parts))
        (self._model.minimize if element.tag == "minimize" else self._model.maximize)(cost)


def _positive(element: Element, attribute: str, default: int) -> int:
    if not re.fullmatch("0*[1-9][0-9]{0,8}", text := element.get(attribute, str(default))):
        raise InputError(f"needs an attribute {attribute} of at least 1, not {text[:40]!r}")
    return int(text)
