"""The XML of an instance, with the line of each element and no attribute that would be dropped."""

from collections.abc import Iterator
from contextlib import contextmanager
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from lexsat.errors import InputError, LimitError, bad_line
from lexsat.formats.files import text_of

MAX_NESTING = 250
"""For elements and for expressions. The encoders recurse, and Python's stack holds 1,000 calls."""

MAX_TERMS = 10_000_000
"""For all lists together, and for what one constraint becomes. A term takes 0.1 to 1 KB."""

_LINE = " line"  # no attribute in a file can have this name
_REMARKS = {_LINE, "id", "class", "note"}
_TRUTH = ("true", "false")
_ATTRIBUTES: dict[tuple[str, str], dict[str, tuple[str, ...] | None]] = {
    ("", "instance"): {"format": ("XCSP3",), "type": None},
    ("variables", "var"): {"type": ("integer",), "as": None},
    ("variables", "array"): {"type": ("integer",), "as": None, "size": None, "startIndex": ("0",)},
    ("array", "domain"): {"for": None, "as": None},
    ("*", "slide"): {"circular": _TRUTH},
    ("slide", "list"): {"offset": None, "collect": None},
    ("precedence", "values"): {"covered": _TRUTH},
    ("cardinality", "values"): {"closed": _TRUTH},
    ("*", "noOverlap"): {"zeroIgnored": _TRUTH},
    ("*", "list"): {"startIndex": ("0",)},
    ("*", "conditions"): {"startIndex": ("0",)},
    ("element", "matrix"): {"startRowIndex": ("0",), "startColIndex": ("0",)},
    ("element", "index"): {"rank": ("any",)},
    ("instance", "objectives"): {"combination": ("lexico", "pareto")},
    ("objectives", "minimize"): {"type": None},
    ("objectives", "maximize"): {"type": None},
}
"""By parent and tag, the attributes that are understood, with their values (None for any)."""

_CHILDREN = {
    "instance": ("variables", "constraints", "objectives", "annotations"),
    "variables": ("var", "array"),
    "var": (),
    "array": ("domain",),
    "domain": (),
    "args": (),
    "objectives": ("minimize", "maximize"),
}
_WITHOUT_TEXT = ("instance", "variables", "constraints", "objectives", "block", "group", "slide")


def line_of(element: Element) -> int:
    return int(element.attrib[_LINE])


class _Placed(Exception):
    """Carries an error that has its line past the elements around it."""


@contextmanager
def inside(element: Element, tag: str | None = None) -> Iterator[None]:
    """An error raised in this block is about `element`. Its message continues "<tag> ..."."""
    try:
        yield
    except (InputError, LimitError) as error:
        place = f"line {line_of(element)}: <{tag or element.tag}>"
        raise _Placed(type(error), f"{place} {error}") from None


@contextmanager
def in_file(name: str) -> Iterator[None]:
    """Goes around all use of `inside`."""
    try:
        yield
    except _Placed as placed:
        kind, message = placed.args
        raise kind(f"{name}: {message}") from None


def check_terms(terms: int) -> None:
    if terms > MAX_TERMS:
        raise LimitError(f"takes the instance past the limit of {MAX_TERMS} terms")


def parse_document(data: bytes, name: str) -> Element:
    """The instance without its annotations, which are hints to a search."""
    root = _parse(data, name)
    if root.tag != "instance":
        raise bad_line(name, line_of(root), 'an XCSP3 file starts with <instance format="XCSP3">')
    if (kind := root.get("type", "CSP")) not in ("CSP", "COP"):
        cause = f"instances of type {kind} are not supported: CSP and COP are"
        raise bad_line(name, line_of(root), cause)
    root[:] = [section for section in root if section.tag != "annotations"]
    stack = [("", root)]
    while stack:
        parent, element = stack.pop()
        if cause := _misplaced(parent, element) or _not_understood(parent, element):
            raise bad_line(name, line_of(element), cause)
        stack += [(element.tag, child) for child in reversed(element)]
    return root


def _misplaced(parent: str, element: Element) -> str:
    if parent in _CHILDREN and element.tag not in (allowed := _CHILDREN[parent]):
        where = f"is not one of {', '.join(allowed)}" if allowed else f"cannot be in <{parent}>"
        return f"<{element.tag}> {where}"
    if len(element) or element.tag in _WITHOUT_TEXT:
        for text in (element.text, *(child.tail for child in element)):
            if text and not text.isspace():
                word = text.split(maxsplit=1)[0][:40]
                return f"{word!r} in <{element.tag}> is outside any constraint or part of one"
    return ""


def _not_understood(parent: str, element: Element) -> str:
    for attribute, value in element.items():
        if attribute in _REMARKS:
            continue
        known = _ATTRIBUTES.get((parent, element.tag)) or _ATTRIBUTES.get(("*", element.tag), {})
        if attribute not in known:
            return f"the attribute {attribute} is not supported on <{element.tag}>"
        if (values := known[attribute]) and value not in values:
            given = f'<{element.tag} {attribute}="{value[:40]}">'
            return f"{given} is not supported: only {' or '.join(values)} is"
    return ""


def _parse(data: bytes, name: str) -> Element:
    builder, parser = TreeBuilder(), expat.ParserCreate("utf-8")
    text = text_of(data)
    skipped = text[: len(text) - len(text.lstrip())].count("\n")
    depth = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        line = skipped + parser.CurrentLineNumber
        if (depth := depth + 1) > MAX_NESTING:
            raise LimitError(f"{name}: line {line}: past the limit of {MAX_NESTING} nested levels")
        own = {k: v for k, v in attributes.items() if not k.startswith(("xmlns", "xml:", "xsi:"))}
        builder.start(tag, {**own, _LINE: str(line)})

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        builder.end(tag)

    def doctype(*_: object) -> None:
        cause = "XCSP3 has no DOCTYPE, and entities are never expanded; remove it"
        raise bad_line(name, skipped + parser.CurrentLineNumber, cause)

    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = builder.data, doctype
    try:
        parser.Parse(text.lstrip().encode(), True)
    except expat.ExpatError as error:
        cause = f"not well-formed XML: {expat.ErrorString(error.code)}"
        raise bad_line(name, skipped + error.lineno, cause) from None
    return builder.close()
