from collections.abc import Sequence
from typing import Any, TypeAlias

from numpy.typing import NDArray

_Array: TypeAlias = NDArray[Any]

MAX_LETTERS: int

class Search:
    """See `Problem`, `Slice` and `Search` in search.hpp. One thread at a time may use it."""

    def __init__(
        self,
        variables: int,
        clauses: _Array,
        starts: _Array,
        literals: _Array,
        order: _Array,
        sizes: Sequence[int],
        tables: Sequence[tuple[Sequence[int], _Array]],
        runs: _Array,
        cosets: Sequence[tuple[Sequence[int], _Array]],
        listed: _Array,
        choices: Sequence[Sequence[int]],
        memory: int,
        certifying: bool = False,
    ) -> None: ...
    def start(self, cube: Sequence[tuple[int, bool, bool]]) -> None: ...
    def advance(
        self, ticks: int, solutions: int, width: int, partial_budget: int, whole_budget: int
    ) -> tuple[bytes, bytes, list[list[int]], bytes, bytes]: ...
    def remainder(self) -> list[tuple[int, bool, bool]]: ...
    @property
    def finished(self) -> bool: ...
    @property
    def compared(self) -> list[int]: ...
    @property
    def ticks(self) -> int: ...
    @property
    def check_ticks(self) -> int: ...
    @property
    def conflicts(self) -> int: ...
    @property
    def witnesses(self) -> int: ...
    @property
    def unfinished(self) -> int: ...
