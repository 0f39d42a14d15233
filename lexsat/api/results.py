"""What all results share: a repr and a JSON form that hold integers of any size."""

import json
from dataclasses import dataclass, fields
from typing import Any

from lexsat.symmetry.groups.graph import any_digits


@dataclass(frozen=True, repr=False)
class Result:
    def _shown(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self) if field.repr}

    def __repr__(self) -> str:
        with any_digits():
            shown = ", ".join(f"{name}={value!r}" for name, value in self._shown().items())
        return f"{type(self).__name__}({shown})"

    def to_json(self) -> str:
        """The line that the command prints with `--json`."""
        with any_digits():
            return json.dumps(self._shown(), default=_plain)


def _plain(value: object) -> object:
    return value._shown() if isinstance(value, Result) else str(value)
