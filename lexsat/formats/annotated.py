"""The comments with which `encode` names its variables, so that `decode` needs only the CNF."""

import json
import math
import re
from collections.abc import Iterator
from typing import Any

from lexsat.errors import InputError, bad_line
from lexsat.model.naming import Named, Naming, Slot

VERSION = 1
"""Of the comment lines. A file with another is refused."""


def annotations(summary: dict[str, Any], naming: Naming | None) -> Iterator[str]:
    """Comment lines. The keys of `naming` are CNF literals; a formula has no names."""
    yield f"lexsat version {VERSION}"
    yield f"lexsat summary {_json({**summary, 'names': naming and len(naming.entries)})}"
    for entry in naming.entries if naming else ():
        yield f"lexsat name {_json({'name': entry.name, 'shape': entry.shape})}"
        for slot in entry.slots:
            fields = {"elements" if slot.is_set else "values": slot.values, "literals": slot.keys}
            yield f"lexsat slot {_json(fields)}"


def _json(value: object) -> str:
    return json.dumps(value, separators=(",", ":"), default=str)


def parse_annotations(data: bytes, name: str) -> Naming | None:
    """The names in an annotated file, or None if it is a formula without any."""
    entries: list[tuple[int, Named, list[Slot]]] = []
    expected, line, position = None, 1, 0
    for found in re.finditer(rb"^c lexsat (version|summary|name|slot) (.*)", data, re.MULTILINE):
        line, position = line + data.count(b"\n", position, found.start()), found.start()
        try:
            kind, fields = found[1], json.loads(found[2])
            if kind == b"version" and fields != VERSION:
                raise bad_line(name, line, f"version {fields} of the names needs a newer lexsat")
            if kind == b"summary":
                expected = fields["names"]
            elif kind == b"name":
                slots: list[Slot] = []
                shape = tuple(map(int, fields["shape"]))
                entries.append((line, Named(fields["name"], shape, slots), slots))
            elif kind == b"slot":
                values = fields["elements" if "elements" in fields else "values"]
                literals = [int(literal) for literal in fields["literals"]]
                entries[-1][2].append(
                    Slot(list(map(_label, values)), literals, "elements" in fields)
                )
        except (ValueError, LookupError, TypeError):
            raise bad_line(name, line, "the map of names is damaged") from None
    for line, entry, slots in entries:
        if len(slots) != math.prod(entry.shape):
            raise bad_line(name, line, f"the map of names lacks part of {entry.name}")
    if len(entries) != (expected or 0):
        raise InputError(f"{name}: the map of names is incomplete")
    return None if expected is None else Naming([entry for _, entry, _ in entries])


def _label(value: Any) -> Any:
    """JSON has no tuples, and a label cannot have been a list."""
    return tuple(map(_label, value)) if isinstance(value, list) else value
