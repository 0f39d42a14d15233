"""What all results share: a repr and a JSON form that hold integers of any size."""

import json
from dataclasses import dataclass, fields
from typing import Any

from lexsat.digits import any_digits, digits

IN_JSON = {"in JSON": True}
"""The metadata of a field that JSON shows unless it is None, though the repr does not."""


@dataclass(frozen=True, repr=False)
class Result:
    def _shown(self) -> dict[str, Any]:
        return {each.name: getattr(self, each.name) for each in fields(self) if each.repr}

    def __repr__(self) -> str:
        with any_digits():
            shown = ", ".join(
                f"{name}={digits(value) if type(value) is int else repr(value)}"
                for name, value in self._shown().items()
            )
        return f"{type(self).__name__}({shown})"

    def to_json(self) -> str:
        """The line that the command prints with `--json`."""
        extras = {e.name: getattr(self, e.name) for e in fields(self) if e.metadata == IN_JSON}
        given = {name: value for name, value in extras.items() if value is not None}
        with any_digits():
            return _object(self._shown() | given)


def _object(members: dict[Any, Any]) -> str:
    """As `json.dumps`, but quick on counts and orders, also where they are the keys of a table."""
    parts = []
    for key, value in members.items():
        if type(value) is int:
            text = digits(value)
        elif type(value) is dict and all(type(each) is int for each in value):
            text = _object(value)
        else:
            text = _encode(value)
        parts.append(f'"{digits(key) if type(key) is int else key}": {text}')
    return f"{{{', '.join(parts)}}}"


def _plain(value: object) -> object:
    return value._shown() if isinstance(value, Result) else str(value)


_encode = json.JSONEncoder(default=_plain).encode
