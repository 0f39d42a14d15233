"""Declarations, and references to them such as x[2][] or x[0..3].

An array is a few NumPy arrays until all references are counted, so that an instance past a limit
is refused before any variable is made.
"""

import math
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np

from lexsat.arrays import Array
from lexsat.errors import InputError, LimitError
from lexsat.languages.translation.variables import declare_decisions
from lexsat.languages.xcsp3.document import check_terms, inside
from lexsat.languages.xcsp3.words import NAME, integer, span, unreadable
from lexsat.model.expressions import Var
from lexsat.model.factory import MAX_LITERALS
from lexsat.model.model import Model

_REFERENCE = re.compile(rf"({NAME})((?:\[[^][]*\])*)")
_MENTION = re.compile(rf"(?<![\w*])(?>{NAME})(?:\[[^][]*\])*+(?!\s*\()")
_REPEATS = re.compile(r"(?<![\w.])[-+]?[0-9]++x([0-9]+)")
_CONDITION_OPERATOR = re.compile(r"(?<!\w)\(\s*\w+\s*,")
_WITHOUT_VARIABLES = {"supports", "conflicts", "transitions", "start", "final", "operator"}

_MAX_DIMENSIONS = 32
"""NumPy's flat iterators stop there."""

_UNDEFINED = -1
"""In place of the number of a domain, for a cell of an array that has none."""


@dataclass
class _Array:
    """A single variable has no dimensions. `domains` has numbers of `Variables._domains`."""

    domains: Array
    used: Array
    cells: Array | None = None


class Variables:
    """The variables that a constraint or an objective mentions, declared in `model`."""

    def __init__(self, root: Element, model: Model) -> None:
        self._by_id = {e.get("id"): e for e in root.iterfind("variables//*")}
        self._domains: list[list[range]] = []
        self._numbers: dict[str, int] = {}
        self._arrays: dict[str, _Array] = {}
        self._sizes: dict[str, int] = {}
        self._lists: dict[str, list[Var]] = {}
        self._declared = self._terms = 0
        for element in root.iterfind("variables/*"):
            with inside(element):
                self._read(element)
        with inside(root):
            if not self._arrays:
                raise InputError("declares no variables")
        for section in root:
            if section.tag != "variables":
                self._mark(section, 1)
        self._check_values(root)
        self._declare(model)

    def __getitem__(self, reference: str) -> Array:
        """The variables, with an axis for each index that is empty or an interval."""
        array, key = self._locate(reference)
        assert array.cells is not None
        if array.used[key].all():
            cells: Array = array.cells[key]
            return cells
        raise unreadable(reference, "a variable in this place")

    def listed(self, reference: str) -> list[Var]:
        """The variables in row-major order."""
        if reference not in self._lists:
            self._lists[reference] = self[reference].ravel().tolist()
        return self._lists[reference]

    def unused(self) -> tuple[str, int]:
        """The first variable that nothing mentions, and how many there are."""
        idle = {own: ~a.used & (a.domains != _UNDEFINED) for own, a in self._arrays.items()}
        for own, mask in idle.items():
            if mask.any():
                index = np.unravel_index(mask.argmax(), mask.shape)
                return _name(own, index), sum(map(np.count_nonzero, idle.values()))
        return "", 0

    def _read(self, element: Element) -> None:
        own, size = element.get("id", ""), element.get("size", "")
        if not re.fullmatch(NAME, own):
            raise InputError(f"needs an id of letters, digits and _, not {own[:40]!r}")
        if own in self._arrays:
            raise InputError(f"{own} is declared twice")
        if element.tag == "array" and not re.fullmatch(r"\s*(\[0*[1-9][0-9]*\]\s*)+", size):
            raise unreadable(size, "a size such as [3][4]")
        shape = [integer(length) for length in re.findall("[0-9]+", size)]
        if len(shape) > _MAX_DIMENSIONS:
            raise LimitError(f"{own} is past the limit of {_MAX_DIMENSIONS} dimensions")
        self._declared += math.prod(shape)
        if self._declared > MAX_LITERALS:
            raise LimitError(f"{own} takes the instance past the limit of {MAX_LITERALS} variables")
        array = _Array(np.full(shape, _UNDEFINED, np.int32), np.zeros(shape, bool))
        self._arrays[own] = array
        if len(element) and "as" in element.attrib:
            raise InputError("has both the attribute as and domains of its own")
        if not len(element):
            array.domains[...] = self._domain(element)
        for part in element:
            with inside(part):
                self._assign(array, part.get("for", "").split(), self._domain(part))

    def _assign(self, array: _Array, references: list[str], domain: int) -> None:
        if not references:
            raise InputError("needs the attribute for")
        for reference in references:
            if reference == "others":
                array.domains[array.domains == _UNDEFINED] = domain
                continue
            target, key = self._locate(reference)
            if target is not array or (array.domains[key] != _UNDEFINED).any():
                raise InputError(f"is for {reference}, which is elsewhere or has a domain already")
            array.domains[key] = domain

    def _domain(self, element: Element) -> int:
        text = element.text or ""
        if (alias := element.get("as")) is not None:
            if text.strip():
                raise InputError("has both the attribute as and a domain of its own")
            if alias not in self._by_id or not (text := self._by_id[alias].text or "").strip():
                raise InputError(f"is as {alias}, which does not state one domain")
        if text not in self._numbers:
            if not (spans := [span(word) for word in text.split()]):
                raise InputError("has no values")
            self._numbers[text] = len(self._domains)
            self._domains.append(spans)
        return self._numbers[text]

    def _locate(self, reference: str) -> tuple[_Array, tuple[Any, ...]]:
        if not (found := _REFERENCE.fullmatch(reference)):
            raise unreadable(reference, "a variable or an integer")
        if (array := self._arrays.get(found[1])) is None:
            raise InputError(f"uses {reference[:40]}, which is not a declared variable")
        indices = found[2][1:-1].split("][") if found[2] else []
        if len(indices) != array.used.ndim:
            raise InputError(f"uses {reference}, and {found[1]} takes {array.used.ndim} indices")
        key: list[object] = []
        for index, size in zip(indices, array.used.shape):
            part = span(index) if index else range(size)
            if part.start < 0 or part.stop > size:
                raise InputError(f"uses {reference}, past the array")
            key.append(part.start if index and ".." not in index else slice(part.start, part.stop))
        return array, (*key, ...)

    def _mark(self, element: Element, times: int, tag: str | None = None) -> None:
        """Note the variables below `element`, which stands for `times` constraints."""
        for child in element:
            repeats = len(element) - 1 if element.tag == "group" and child.tag != "args" else 1
            is_part = element.tag not in ("constraints", "objectives", "block", "group")
            self._mark(child, times * repeats, (tag or element.tag) if is_part else None)
        if len(element) or element.tag in _WITHOUT_VARIABLES or not (text := element.text):
            return
        if element.tag.startswith("condition"):
            text = _CONDITION_OPERATOR.sub("(", text)
        with inside(element, tag):
            terms = sum(map(integer, _REPEATS.findall(text)))
            for reference, count in Counter(_MENTION.findall(text)).items():
                terms += count * self._use(reference)
                check_terms(self._terms + terms * times)
            self._terms += terms * times
            check_terms(self._terms)

    def _use(self, reference: str) -> int:
        if (size := self._sizes.get(reference)) is None:
            array, key = self._locate(reference)
            if (array.domains[key] == _UNDEFINED).any():
                raise InputError(f"uses {reference}, where the array has a cell with no domain")
            array.used[key] = True
            size = self._sizes[reference] = array.used[key].size
        return size

    def _check_values(self, root: Element) -> None:
        sizes = np.array([sum(map(len, spans)) for spans in self._domains], float)
        values = 0
        for element, (own, array) in zip(root.iterfind("variables/*"), self._arrays.items()):
            if (values := values + sizes[array.domains[array.used]].sum()) > MAX_LITERALS:
                with inside(element):
                    raise LimitError(
                        f"{own} takes the instance past the limit of {MAX_LITERALS} values"
                    )

    def _declare(self, model: Model) -> None:
        for own, array in self._arrays.items():
            numbers = array.domains[array.used].tolist()
            domains = {number: _values(self._domains[number]) for number in set(numbers)}
            if len(domains) == 1 and array.used.all():
                array.cells = np.asarray(model.int_array(own, array.used.shape, *domains.values()))
                continue
            names = [_name(own, index) for index in np.argwhere(array.used).tolist()]
            made = declare_decisions(model, {n: domains[k] for n, k in zip(names, numbers)})
            array.cells = np.empty(array.used.shape, object)
            array.cells[array.used] = np.fromiter(map(made.get, names), object, len(names))


def _name(own: str, index: Iterable[object]) -> str:
    return own + "".join(f"[{i}]" for i in index)


def _values(spans: list[range]) -> range | list[int]:
    return spans[0] if len(spans) == 1 else [value for part in spans for value in part]
