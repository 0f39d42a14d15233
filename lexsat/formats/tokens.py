"""Text with millions of words, cut and read as integers with whole-array operations."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lexsat.arrays import Array
from lexsat.errors import InputError, LimitError, bad_line, warn
from lexsat.formats.files import text_of

MAX_DIGITS = 4000
"""Python takes quadratic time over longer integers, and by default refuses them."""

_MACHINE_DIGITS = 18
_PIECE = 1 << 18
"""Bytes taken at a time: more leave the cache, and fewer cost more calls."""


@dataclass(frozen=True, eq=False)
class Text:
    """A file without its comments. `data` has a line end before its first line, and two after."""

    data: bytes
    name: str

    @classmethod
    def of(cls, data: bytes, name: str, comment: bytes) -> "Text":
        """`comment` is a pattern for the start of a line that is to be left blank."""
        padded = b"".join([b"\n", data, b"\n\n"])
        return cls(re.sub(rb"\n[ \t]*+(?:%s)[^\n]*" % comment, b"\n", padded), name)

    @cached_property
    def characters(self) -> Array:
        return np.frombuffer(self.data, np.uint8)

    def line_at(self, position: int) -> int:
        return self.data.count(b"\n", 0, position)

    def pieces(self, ending: bytes) -> Iterator[tuple[int, int]]:
        """Stretches of the text, each cut after an `ending`. A character precedes each."""
        start = 1
        while start < len(self.data):
            end = self.data.find(ending, start + _PIECE) + 1 or len(self.data)
            yield start, end
            start = end


@dataclass(frozen=True, eq=False)
class Tokens:
    """Token i is `text.data[starts[i]:ends[i]]`."""

    text: Text
    starts: Array
    ends: Array

    @classmethod
    def of(cls, text: Text, start: int, filled: Array, cut: Array | bool = False) -> "Tokens":
        """Runs of the `filled` characters from `start` on, also split before each `cut` one."""
        continues = np.zeros(len(filled) + 1, bool)
        continues[1:-1] = filled[1:] & filled[:-1]
        continues[:-1] &= np.logical_not(cut)
        firsts, lasts = filled & ~continues[:-1], filled & ~continues[1:]
        return cls(text, np.flatnonzero(firsts) + start, np.flatnonzero(lasts) + (start + 1))

    def __len__(self) -> int:
        return len(self.starts)

    def __getitem__(self, chosen: Array) -> "Tokens":
        return Tokens(self.text, self.starts[chosen], self.ends[chosen])

    def character(self, place: int = 0) -> Array:
        """That of each token at this place, or whatever follows a shorter token."""
        characters: Array = self.text.characters[self.starts + place]
        return characters

    def without_first(self, counts: Array | int) -> "Tokens":
        return Tokens(self.text, self.starts + counts, self.ends)

    def words(self) -> list[bytes]:
        data = self.text.data
        return [data[start:end] for start, end in zip(self.starts.tolist(), self.ends.tolist())]

    def refuse(
        self, wrong: Array, cause: str, error: Callable[..., Exception] = InputError
    ) -> None:
        """Raise for the first token in a mask. `{}` in the cause stands for the token."""
        if wrong.any():
            start, end = self.starts[wrong][0], self.ends[wrong][0]
            cause = cause.format(repr(text_of(self.text.data[start:end][:40])))
            raise error(f"{self.text.name}: line {self.text.line_at(start)}: {cause}")

    def naturals(self) -> tuple[Array, Array]:
        """The value of each token that is all digits, and which are."""
        lengths = self.ends - self.starts
        values, valid = np.zeros(len(self), np.int64), lengths > 0
        for place in range(min(int(lengths.max(initial=0)), _MACHINE_DIGITS), 0, -1):
            digits = self.text.characters.take(self.ends - place, mode="clip") - np.uint8(ord("0"))
            digits *= lengths >= place
            valid &= digits < 10
            values *= 10
            values += digits
        if (long := lengths > _MACHINE_DIGITS).any():
            limit = f"a word is past the limit of {MAX_DIGITS} characters"
            self.refuse(lengths > MAX_DIGITS, limit, LimitError)
            words, values = self[long].words(), values.astype(object)
            valid[long] = [word.isdigit() for word in words]
            values[long] = [int(word) if word.isdigit() else 0 for word in words]
        return values, valid

    def integers(self, cause: str) -> Array:
        """Their values, each with any sign. `cause` is for a token that is no integer."""
        first = self.character()
        negative = first == ord("-")
        values, valid = self.without_first(negative | (first == ord("+"))).naturals()
        self.refuse(~valid, cause)
        return np.where(negative, -values, values)


def check_promise(name: str, line: int, cause: str, lenient: bool) -> None:
    """A header and its file disagree: an error, or with `lenient` a warning."""
    if not lenient:
        raise bad_line(name, line, f"{cause}; --lenient reads it")
    warn(f"{name}: line {line}: {cause}")
