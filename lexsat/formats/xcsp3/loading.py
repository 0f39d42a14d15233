"""Drives pycsp3's parser and says where it stopped. Only the reader's process imports this."""

from collections.abc import Sequence
from io import BytesIO
from typing import Any
from xml.etree.ElementTree import Element

from pycsp3.classes.auxiliary.enums import TypeCtr
from pycsp3.parser.xentries import XSlide, XVarArray
from pycsp3.parser.xparser import CallbackerXCSP3, ParserXCSP3

from lexsat.errors import InputError, LimitError
from lexsat.formats.cpmpy_models.variables import domains_in
from lexsat.formats.xcsp3.callbacks import Callbacks, unsupported
from lexsat.formats.xcsp3.document import LINE

_CONSTRAINTS = {"GROUP", *(kind.name.replace("_", "") for kind in TypeCtr)}


class _Place:
    """The element that is being read."""

    def __init__(self) -> None:
        self.line, self.tag = 0, "instance"

    def enter(self, element: Element) -> Element:
        self.line, self.tag = int(element.attrib[LINE]), element.tag
        return element


class _Parser(ParserXCSP3):  # type: ignore[misc]
    def __init__(self, document: bytes, place: _Place) -> None:
        self._place = place
        super().__init__(BytesIO(document))

    def parse_variables(self, elements: list[Element]) -> None:
        super().parse_variables(map(self._place.enter, elements))

    def parsing_of_constraints_outer(self, element: Element, args: Any) -> Any:
        self._place.enter(element)
        if element.tag.upper() not in _CONSTRAINTS:
            raise unsupported()
        entry = super().parsing_of_constraints_outer(element, args)
        entry.element = element
        return entry

    def parse_objectives(self, elements: list[Element]) -> None:
        super().parse_objectives([*map(self._place.enter, elements)])
        for entry, element in zip(self.oEntries, elements):
            entry.element = element


class _Loader(CallbackerXCSP3):  # type: ignore[misc]
    def __init__(self, parser: _Parser, callbacks: Callbacks, place: _Place) -> None:
        super().__init__(parser, callbacks)
        self._place = place

    def load_var(self, variable: Any) -> None:
        self.cb.declare(variable)

    def load_ctr(self, constraint: Any) -> None:
        """An intension goes as it is written, past the reader's rewriting and its special cases."""
        self._place.enter(constraint.element)
        if constraint.type == TypeCtr.INTENSION:
            self.cb.ctr_intension(None, constraint.ctr_args[0].value)
        else:
            super().load_ctr(constraint)

    def load_objective(self, objective: Any) -> None:
        self._place.enter(objective.element)
        super().load_objective(objective)


def load_instance(document: bytes, name: str) -> tuple[Any, dict[str, Sequence[int]], list[str]]:
    """The CPMpy model, the domains of the variables in use, and the names of the others."""
    _mend_parser()
    place, callbacks = _Place(), Callbacks()
    try:
        parser = _Parser(document, place)
        _Loader(parser, callbacks, place).load_instance()
    except (Exception, SystemExit) as error:
        kind = LimitError if isinstance(error, LimitError | MemoryError) else InputError
        raise kind(f"{name}: line {place.line}: <{place.tag}> {_cause(error)}") from None
    model = callbacks.cpm_model
    used = {*domains_in([model.constraints, model.objective_])}
    used |= {own for own, variable in parser.map_for_vars.items() if variable.degree}
    domains = {own: domain for own, domain in callbacks.domains.items() if own in used}
    return model, domains, [own for own in callbacks.domains if own not in used]


def _cause(error: BaseException) -> str:
    if isinstance(error, InputError | LimitError):
        return str(error)
    if isinstance(error, KeyError):
        return f"cannot be read: {str(error).lower()} is missing or unknown"
    if isinstance(error, RecursionError | MemoryError):
        return "is too large or too deeply nested"
    if isinstance(error, AssertionError | ValueError) and str(error):
        return f"cannot be read: {str(error)[:200]}"
    return "cannot be read: a part is missing, undeclared, or of a form outside XCSP3-core"


def _mend_parser() -> None:
    """It takes x[0][3] of a 3 by 3 array for x[1][0], and leaves a slide's offset as text."""
    flat_index, scopes = XVarArray.flat_index_for, XSlide.build_scopes

    def checked_index(array: Any, index: list[int]) -> Any:
        if not all(0 <= i < size for i, size in zip(index, array.size)):
            raise InputError(f"uses {array.id}{''.join(f'[{i}]' for i in index)}, past the array")
        return flat_index(array, index)

    def numeric_scopes(lists: Any, offsets: Any, collects: Any, circular: bool) -> Any:
        if min(map(int, offsets)) < 1:
            raise InputError("needs an offset of at least 1")
        return scopes(lists, [*map(int, offsets)], [*map(int, collects)], circular)

    XVarArray.flat_index_for, XSlide.build_scopes = checked_index, staticmethod(numeric_scopes)
