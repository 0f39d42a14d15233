"""MiniZinc and FlatZinc as models. Telling them from other files imports nothing."""

import re

_FIRST_ITEM = re.compile(
    rb"(?:\s++|%.*+|/\*(?s:.*?)\*/)*+"
    rb"(?:(?:var|par|array|enum|include|predicate|function|set\s+of)\b|(?:int|bool)\s*:)"
)


def is_minizinc(content: bytes, suffix: str) -> bool:
    """Whether a file is MiniZinc or FlatZinc: by its suffix, or else by its first item."""
    return suffix in (".mzn", ".fzn") or (suffix != ".py" and bool(_FIRST_ITEM.match(content)))
