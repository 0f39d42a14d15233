"""The parts of one constraint, read as lists, matrices and conditions of expressions."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from itertools import chain
from typing import Any
from xml.etree.ElementTree import Element

from lexsat.errors import InputError
from lexsat.languages.xcsp3.document import check_terms
from lexsat.languages.xcsp3.operators import Item, applied, related
from lexsat.languages.xcsp3.variables import Variables
from lexsat.languages.xcsp3.words import (
    INTEGER,
    Call,
    integer,
    postfix,
    span,
    split,
    tuples,
    unreadable,
)
from lexsat.model.expressions import Expr, constant
from lexsat.model.model import Model

Condition = Callable[[Expr], Expr]

_CONSTANT = re.compile(rf"({INTEGER})(?:x([0-9]+))?")
_PARAMETER = re.compile(r"%([0-9]{1,9}(?![0-9])|\.\.\.)")
_TUPLE_PARTS = ("supports", "conflicts", "transitions")


class Parts:
    """`shape` is a regular expression on the tags of the children, each followed by a space.

    One object serves all constraints of a group or a slide, which differ in what they `bind`.
    """

    def __init__(self, element: Element, shape: str, variables: Variables, model: Model) -> None:
        self.element, self.model, self._variables = element, model, variables
        only = "function" if element.tag == "intension" else "list"
        self._children = [(c.tag, c) for c in element] or [(only, element)]
        tags = "".join(f"{tag} " for tag, _ in self._children)
        if not re.fullmatch(shape, tags) or any(map(len, element)):
            wanted = " ".join(shape.replace(" )", ") ").replace(" |", "|").split())
            wanted = wanted.replace(" ?", "?").replace(" +", "+")
            raise InputError(
                f"is not supported with the parts {tags[:200].strip()}: it takes {wanted}"
            )
        texts = [child.text or "" for tag, child in self._children if tag not in _TUPLE_PARTS]
        found = [name for text in texts for name in _PARAMETER.findall(text)]
        self.open_lists, self._terms = found.count("..."), 0
        self.arity = max((int(name) + 1 for name in found if name != "..."), default=0)
        self._arguments: Sequence[Item] = ()
        self.memo: dict[Any, Any] = {}
        self._postfix: dict[str, list[str | Call]] = {}

    def bind(self, arguments: Sequence[Item]) -> None:
        """Give the parameters %0, %1 and %... their values."""
        if len(arguments) < self.arity or (len(arguments) > self.arity and not self.open_lists):
            raise InputError(f"has {self.arity} parameters and gets {len(arguments)} arguments")
        if self.open_lists and not arguments:
            raise InputError("has the parameter %... and gets no arguments")
        self._terms += self.open_lists * (len(arguments) - self.arity)
        check_terms(self._terms)
        self._arguments = arguments

    def outer(self, element: Element) -> list[Item]:
        """The items of an element of the group or slide around the constraint."""
        if "%" in (text := element.text or ""):
            raise unreadable(text, "a list of arguments")
        return self._listed(text)

    def has(self, tag: str) -> bool:
        return any(own == tag for own, _ in self._children)

    def texts(self, tag: str) -> list[str]:
        return [child.text or "" for own, child in self._children if own == tag]

    def text(self, tag: str) -> str:
        return self.texts(tag)[0].strip()

    def flag(self, tag: str, attribute: str) -> bool:
        return any(c.get(attribute) == "true" for own, c in self._children if own == tag)

    def items(self, tag: str) -> list[Item]:
        return self._listed(self.text(tag))

    def terms(self, tag: str) -> list[Expr]:
        return _terms(self.items(tag))

    def term(self, tag: str) -> Expr:
        if len(terms := self.terms(tag)) != 1:
            raise InputError(f"has {len(terms)} items in <{tag}>, which takes one")
        return terms[0]

    def lists(self) -> list[list[Expr]]:
        return [_terms(self._listed(text)) for text in self.texts("list")]

    def values(self, tag: str, taken_by: Sequence[Expr] = ()) -> list[Expr]:
        """Terms, where an interval stands for its values, or for those that `taken_by` can take."""
        items = self.items(tag) if self.has(tag) else []
        if range not in set(map(type, items)):
            return _terms(items)
        if taken_by:
            low, high = min(e.lo for e in taken_by), max(e.hi for e in taken_by) + 1
            items = [
                range(max(i.start, low), min(i.stop, high)) if isinstance(i, range) else i
                for i in items
            ]
        check_terms(sum(len(item) for item in items if isinstance(item, range)))
        return [v for i in items for v in (map(constant, i) if isinstance(i, range) else [i])]

    def integers(self, tag: str, taken_by: Sequence[Expr] = ()) -> list[int]:
        return constants(self.values(tag, taken_by))

    def rows(self, tag: str) -> list[list[Expr]]:
        """Tuples of one length, or a reference with two open indices."""
        text = self.text(tag)
        if text.startswith("("):
            rows = [_terms([i for word in row for i in self._word(word)]) for row in tuples(text)]
        elif "][" in text and len(text.split()) == 1 and self._variables[text].ndim in (1, 2):
            cells = self._variables[text]
            is_column = cells.ndim == 1 and not re.search(r"(\[|\.\.[0-9]+)\]$", text)
            rows = cells.reshape((-1, 1) if is_column else (-1, cells.shape[-1])).tolist()
        else:
            raise unreadable(text, "a matrix such as x[][] or (a,b)(c,d)")
        paired(*rows)
        return rows

    def conditions(self, tag: str = "condition") -> list[Condition]:
        found: list[Condition] = []
        for text in self.texts(tag):
            text = text.strip()
            rows = tuples(text if text.startswith("(") else f"({text})")
            if {*map(len, rows)} != {2} or (tag == "condition" and len(rows) > 1):
                raise unreadable(text, "a condition such as (le,5)")
            for relation, operand in rows:
                found.append(partial(related, relation=relation, operand=self._set(operand)))
        return found

    def holds(self, term: Expr) -> Expr:
        """That the one condition is true of `term`."""
        return self.conditions()[0](term)

    def _listed(self, text: str) -> list[Item]:
        return list(chain.from_iterable(map(self._word, split(text))))

    def _set(self, word: str) -> Sequence[Item]:
        if braced := re.fullmatch(r"\{(.*)\}|set\((.*)\)", word, re.DOTALL):
            inner = (braced[1] or braced[2] or "").strip()
            return [i for part in split(inner, ",") if inner for i in self._word(part.strip())]
        return self._word(word)

    def _word(self, word: str) -> Sequence[Item]:
        if found := _PARAMETER.fullmatch(word):
            if found[1] == "...":
                return self._arguments[self.arity :]
            return [self._arguments[int(found[1])]]
        if "(" in word:
            return [self.expression(word)]
        if found := _CONSTANT.fullmatch(word):
            return [constant(integer(found[1]))] * integer(found[2] or "1")
        if word[:1] in "+-0123456789":
            return [span(word)]
        return self._variables.listed(word)

    def expression(self, text: str) -> Expr:
        frames: list[list[Any]] = [[]]
        if text not in self._postfix:
            self._postfix[text] = postfix(text)
        for step in self._postfix[text]:
            if isinstance(step, Call):
                args = frames.pop()
                frames[-1].append(_called(step.operator, args))
            elif step == "(":
                frames.append([])
            else:
                frames[-1] += self._word(step)
        if len(frames[0]) != 1:
            raise unreadable(text, "one expression")
        return _terms(frames[0])[0]


def _called(name: str, args: list[Any]) -> Expr | list[Item]:
    if name == "set" and not any(isinstance(arg, list) for arg in args):
        return args
    if name in ("in", "notin"):
        if len(args) != 2 or not isinstance(args[1], list | range):
            raise InputError(f"needs a term and a set(...) as the arguments of {name}")
        return related(_terms(args[:1])[0], name, args[1] if type(args[1]) is list else args[1:])
    return applied(name, _terms(args))


def _terms(items: list[Any]) -> list[Expr]:
    if not all(issubclass(kind, Expr) for kind in set(map(type, items))):
        raise InputError("has a set or an interval where a single value belongs")
    return items


def constants(terms: Sequence[Expr]) -> list[int]:
    for term in terms:
        if term.op != "const":
            raise InputError(f"has {term!r} where an integer belongs")
    return [term.lo for term in terms]


def paired(*lists: Sequence[Any]) -> list[Any]:
    """`zip`, for lists that must have one length."""
    if len(lengths := dict.fromkeys(map(len, lists))) > 1:
        raise InputError(f"has lists of {' and '.join(map(str, lengths))} items")
    return list(zip(*lists))
