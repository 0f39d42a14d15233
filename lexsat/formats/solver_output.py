"""A SAT solver's answer: competition `s` and `v` lines, or MiniSat's result file."""

import re

from lexsat.errors import InputError, bad_line
from lexsat.formats.files import FileName, name_of, read_bytes, text_of

_STATUS = re.compile(r"(?:s\s+)?(unsat|sat|unknown|indet)(?:isfiable|erminate)?", re.IGNORECASE)
_VALUES = re.compile(r"(v\b)?([-+\d\s,;\[\]]*)", re.IGNORECASE)


def read_answer(file: FileName) -> set[int] | None:
    """The literals of the model, or None if the solver said unsatisfiable."""
    name, status = name_of(file), None
    literals: set[int] = set()
    ended = False
    for line, text in enumerate(text_of(read_bytes(file)).split("\n"), 1):
        text = text.strip().strip('",;')
        if found := _STATUS.fullmatch(text):
            status = found[1].lower()
        elif found := _VALUES.fullmatch(text):
            for word in re.findall(r"[^\s,;\[\]]+", found[2]):
                if not re.fullmatch(r"[-+]?[0-9]{1,18}", word):
                    raise bad_line(name, line, f"{word!r} is not a literal")
                if ended:
                    raise bad_line(name, line, "a second model starts; give one at a time")
                if -int(word) in literals:
                    raise bad_line(name, line, f"variable {abs(int(word))} is both true and false")
                ended = int(word) == 0
                if not ended:
                    literals.add(int(word))
        elif re.match(r"v\s", text, re.IGNORECASE):
            raise bad_line(name, line, "a 'v' line lists only literals")
    if status == "unsat":
        return None
    if status in ("unknown", "indet"):
        raise InputError(f"{name}: the solver gave up without an answer")
    if not literals and not ended:
        raise InputError(
            f"{name}: has no model: no 'v' lines of literals, and no 's UNSATISFIABLE'"
        )
    return literals
