"""The XML of an instance, checked for what the reader would skip or misread in silence."""

import math
import re
from xml.etree.ElementTree import Element, TreeBuilder, tostring
from xml.parsers import expat

from lexsat.errors import InputError, LimitError, bad_line
from lexsat.formats.files import text_of
from lexsat.model.model import MAX_LITERALS

LINE = "sourceLine"
"""The attribute in which each element carries its line in the file."""

_SECTIONS = {
    "variables": {"var", "array"},
    "constraints": None,
    "objectives": {"minimize", "maximize"},
    "annotations": None,
}
_IGNORED_BY_READER = (
    "reifiedBy",
    "hreifiedFrom",
    "hreifiedTo",
    "violationCost",
    "violationMeasure",
    "defaultCost",
)
_ONLY_DEFAULT = {"rank": "any", "startIndex": "0", "startRowIndex": "0", "startColIndex": "0"}


def checked_document(data: bytes, name: str) -> bytes:
    """The instance without annotations, as plain XML with no document type and no entities."""
    root = _parse(data, name)

    def refuse(element: Element, cause: str) -> InputError:
        return bad_line(name, int(element.attrib[LINE]), cause)

    if root.tag != "instance" or root.get("format", "XCSP3") != "XCSP3":
        raise refuse(root, 'an XCSP3 file starts with <instance format="XCSP3">')
    if root.get("type", "CSP") not in ("CSP", "COP"):
        raise refuse(
            root, f"instances of type {root.get('type')} are not supported: CSP and COP are"
        )
    for section in list(root):
        if section.tag not in _SECTIONS:
            raise refuse(section, f"<{section.tag}> is not one of {', '.join(_SECTIONS)}")
        for child in section:
            if child.tag not in (_SECTIONS[section.tag] or [child.tag]):
                raise refuse(child, f"<{child.tag}> does not belong in <{section.tag}>")
        if section.tag == "annotations":
            root.remove(section)
    for element in root.iter():
        element.text = element.text or ""
        if cause := _unsupported(element):
            raise refuse(element, cause)
    declared: set[str] = set()
    for element in root.iterfind("variables/*"):
        if (own := element.get("id")) is None or own in declared:
            raise refuse(element, f"{own} is declared twice" if own else "a variable needs an id")
        declared.add(own)
        if math.prod(map(int, re.findall("[0-9]{1,99}", element.get("size", "")))) > MAX_LITERALS:
            raise LimitError(f"{name}: {own} has more than {MAX_LITERALS} variables")
    if not declared:
        raise refuse(root, "the instance declares no variables")
    objectives = root.findall("objectives/*")
    if len(objectives) > 1:
        raise refuse(objectives[1], "only one objective is supported")
    for objective in objectives:
        if len(objective) == 1:  # the reader takes a <list> only with <coeffs>
            objective.text = objective[0].text
            del objective[0]
    return tostring(root)


def _unsupported(element: Element) -> str | None:
    for attribute in _IGNORED_BY_READER:
        if attribute in element.attrib:
            return f"the attribute {attribute} is not supported"
    for attribute, default in _ONLY_DEFAULT.items():
        if element.get(attribute, default) != default:
            return f'{attribute}="{element.get(attribute)}" is not supported'
    if "as" in element.attrib and element.tag not in ("var", "array", "domain"):
        return "the attribute as is supported on variables only"
    if (kind := element.get("type", "")).startswith(("soft", "hybrid", "symbolic", "real", "set")):
        return f'<{element.tag} type="{kind}"> is not supported'
    if element.tag in ("constraints", "block", "group"):
        loose = [element.text, *(child.tail for child in element)]
        if words := " ".join(filter(None, loose)).split():
            return f"{words[0]!r} is outside any constraint"
    return None


def _parse(data: bytes, name: str) -> Element:
    builder, parser = TreeBuilder(), expat.ParserCreate("utf-8")
    text = text_of(data)
    skipped = text[: len(text) - len(text.lstrip())].count("\n")

    def start(tag: str, attributes: dict[str, str]) -> None:
        plain = {key: text for key, text in attributes.items() if key != "xmlns" and ":" not in key}
        builder.start(tag, {**plain, LINE: str(skipped + parser.CurrentLineNumber)})

    def doctype(*_: object) -> None:
        cause = "XCSP3 has no DOCTYPE, and entities are never expanded; remove it"
        raise bad_line(name, skipped + parser.CurrentLineNumber, cause)

    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = start, builder.end
    parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = builder.data, doctype
    try:
        parser.Parse(text.lstrip().encode(), True)
    except expat.ExpatError as error:
        cause = f"not well-formed XML: {expat.ErrorString(error.code)}"
        raise bad_line(name, skipped + error.lineno, cause) from None
    return builder.close()
