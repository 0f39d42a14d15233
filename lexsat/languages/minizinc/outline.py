"""The little of a MiniZinc model's own text that the compiler does not report.

That is which top-level declarations are variables and have a right-hand side, and whether
`symmetry_breaking_constraint` is used. Only files that the compiler has accepted are read.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

_TOKEN = re.compile(r"""%.*|/\*(?s:.*?)\*/|'[^'\n]*'|\w+|::|[=!<>~]=|~!=|\S""")
_STRING_PART = re.compile(r"""(?:[^"\\]|\\[^(])*+("|\\\(|\Z)""", re.DOTALL)

_NOT_DECLARATIONS = {"constraint", "solve", "output", "predicate", "function", "test", "annotation"}

_KEYWORDS = """
    ann annotation any array bool case constraint default diff div else elseif endif enum false
    float function if in include int intersect let list maximize minimize mod not of op opt output
    par predicate record satisfy set solve string subset superset symdiff test then true tuple type
    union var where xor
"""


def identifier(name: str) -> str:
    """The name as a model must spell it."""
    is_plain = re.fullmatch(r"_?[A-Za-z][A-Za-z0-9_]*", name) and name not in _KEYWORDS.split()
    return name if is_plain else f"'{name}'"


@dataclass(frozen=True)
class Declaration:
    """`words` are those of its type."""

    words: frozenset[str]
    has_value: bool
    output_only: bool = False


@dataclass
class Outline:
    declarations: dict[str, Declaration] = field(default_factory=dict)
    synonyms: dict[str, frozenset[str]] = field(default_factory=dict)
    breaks_symmetry: bool = False

    def is_variable(self, name: str) -> bool | None:
        """None if the text does not say."""
        if name not in self.declarations:
            return None
        words = set(self.declarations[name].words)
        while more := {w for word in words for w in self.synonyms.get(word, ())} - words:
            words |= more
        return None if "any" in words or {"par", "var"} <= words else "var" in words


def outline_of(texts: list[str]) -> Outline:
    outline = Outline()
    for text in texts:
        for item in _items(text, outline):
            if item[0] not in _NOT_DECLARATIONS:
                _note(item, outline)
    return outline


def _note(item: list[str], outline: Outline) -> None:
    head = item[: item.index("=")] if "=" in item else item
    if item[0] == "type":
        outline.synonyms[item[1].strip("'")] = frozenset(item[2:])
    elif item[0] == "enum":
        outline.declarations[item[1].strip("'")] = Declaration(frozenset(), "=" in item)
    elif ":" in head:
        name, *rest = head[head.index(":") + 1 :]
        if rest[:1] != ["("]:  # or it is a function
            words = frozenset(head[: head.index(":")])
            declaration = Declaration(words, "=" in item, "output_only" in rest)
            outline.declarations[name.strip("'")] = declaration


def _items(text: str, outline: Outline) -> Iterator[list[str]]:
    """The tokens of each item. Inside brackets, `;`, `:` and `=` are left out."""
    item: list[str] = []
    opened: list[str] = []
    place = 0
    while match := _TOKEN.search(text, place):
        token, place = match[0], match.end()
        if token[0] == "%" or token.startswith("/*"):
            continue
        if token in ("(", "[", "{"):
            opened.append(token)
        elif token in (")", "]", "}") and opened and opened.pop() == "\\(":
            token = '"'  # the string goes on
        if token == '"' and (part := _STRING_PART.match(text, place)):
            token, place = token + part[0], part.end()
            opened += ["\\("] * (part[1] == "\\(")
        outline.breaks_symmetry |= token == "symmetry_breaking_constraint"
        if token == ";" and not opened:
            yield from [item] * bool(item)
            item = []
        elif not opened or token not in (";", ":", "="):
            item.append(token)
    yield from [item] * bool(item)
