"""What both searches share: open cubes, searched here or by workers, and noted in a journal."""

import heapq
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Generator, Iterator
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from functools import cached_property
from queue import SimpleQueue
from typing import Any, Generic, TypeVar

from lexsat.arrays import Array
from lexsat.errors import LexsatError, warn
from lexsat.groups.space import Space
from lexsat.processes.workers import Work, Workers, start_workers
from lexsat.search.evidence import Evidence
from lexsat.search.journal import Entry, Journal

CubeT = TypeVar("CubeT")

_MAX_ATTEMPTS = 4
"""A cube on which so many workers have died is taken to be the cause."""


@dataclass(frozen=True, eq=False)
class Step:
    """A solution of each newly found orbit, and the order of its stabiliser. It may be empty.

    Orbits whose solutions nobody needs are only counted, in `unlisted`, by that order. There is
    `evidence` only for a certificate, and there are canonical `keys` only from a table of orbits.
    """

    solutions: Array
    stabilisers: list[int]
    unlisted: Counter[int] = field(default_factory=Counter)
    evidence: tuple[Evidence, ...] = ()
    keys: list[bytes] = field(default_factory=list)

    @classmethod
    def joined(cls, space: Space, steps: list["Step"]) -> "Step":
        return cls(
            space.stack(step.solutions for step in steps),
            [order for step in steps for order in step.stabilisers],
            sum((step.unlisted for step in steps if step.unlisted), Counter[int]()),
            tuple(each for step in steps for each in step.evidence),
            [key for step in steps for key in step.keys],
        )

    @cached_property
    def orbits(self) -> Counter[int]:
        return Counter(self.stabilisers) + self.unlisted


class CubeSearch(ABC, Generic[CubeT]):
    """The open cubes partition what is left to search. Each orbit is reported once."""

    def __init__(self, job: object, whole: CubeT, journal: Journal | None) -> None:
        self._shared, self.journal = job, journal
        self.open: dict[int, CubeT] = {0: whole}
        self.cubes_done = self._last_number = 0
        self._queue: list[tuple[Any, int]] = []

    def run(self, jobs: int = 1, scheduler: str | None = None) -> Generator[Step, None, None]:
        with ExitStack() as stack:
            workers = None
            if scheduler or jobs > 1:
                workers = stack.enter_context(start_workers(self._shared, jobs, scheduler))
            yield from self._resume()
            self._queue = sorted((self._place(cube), n) for n, cube in self.open.items())
            if workers:
                yield from self._run_on(workers)
            while self._queue:
                yield from self._search_here(heapq.heappop(self._queue)[1])

    def _resume(self) -> Iterator[Step]:
        for entry in self.journal.entries() if self.journal else ():
            rest = {int(number): self._load(cube) for number, cube in entry["rest"].items()}
            self._close(entry["cube"], rest)
            evidence = tuple(map(Evidence.load, entry.get("evidence", ())))
            yield replace(self._replay(entry), evidence=evidence)

    def _run_on(self, workers: Workers) -> Iterator[Step]:
        running: dict[int, Any] = {}
        attempts: Counter[int] = Counter()
        done: SimpleQueue[int] = SimpleQueue()
        while self._queue or running:
            capacity = workers.capacity()
            for _ in range(min(len(self._queue), capacity - len(running))):
                _, number = heapq.heappop(self._queue)
                running[number] = workers.submit(self._work(self.open[number], capacity))
                running[number].add_done_callback(lambda _, number=number: done.put(number))
            number = done.get()
            try:
                outcome = running.pop(number).result()
            except workers.lost:
                attempts[number] += 1
                if attempts[number] == _MAX_ATTEMPTS:
                    raise LexsatError("workers keep dying on one cube; is memory short?") from None
                warn("a worker died; its cube is searched again")
                self._enqueue(number)
            else:
                yield self._merge(number, outcome, capacity)

    def _finish(
        self, number: int, rest: list[CubeT], evidence: tuple[Evidence, ...], **results: Any
    ) -> None:
        """A cube has been searched but for `rest`, with results for the journal."""
        numbered = dict(enumerate(rest, self._last_number + 1))
        if self.journal:
            dumped = {child: self._dump(cube) for child, cube in numbered.items()}
            plain = {k: v.tolist() if hasattr(v, "tolist") else v for k, v in results.items()}
            if evidence:
                plain["evidence"] = [each.dump() for each in evidence]
            self.journal.append({"cube": number, "rest": dumped, **plain})
        self._close(number, numbered)
        for child in numbered:
            self._enqueue(child)

    def _close(self, number: int, rest: dict[int, CubeT]) -> None:
        del self.open[number]
        self.open |= rest
        self.cubes_done += 1
        self._last_number = max([self._last_number, *rest])

    def _enqueue(self, number: int) -> None:
        heapq.heappush(self._queue, (self._place(self.open[number]), number))

    @property
    @abstractmethod
    def compared(self) -> Array:
        """The points by which the evidence compares solutions, most significant first."""

    @abstractmethod
    def _place(self, cube: CubeT) -> Any:
        """Cubes with lower places are searched first."""

    @abstractmethod
    def _search_here(self, number: int) -> Iterator[Step]:
        """Search a cube in this process, and `_finish` it."""

    @abstractmethod
    def _work(self, cube: CubeT, capacity: int) -> Work:
        """The search of a cube, for one of the workers that have room for `capacity` tasks."""

    @abstractmethod
    def _merge(self, number: int, outcome: Any, capacity: int) -> Step:
        """Take in what a worker found in a cube, and `_finish` it."""

    @abstractmethod
    def _replay(self, entry: Entry) -> Step:
        """Take in the results that an earlier run noted."""

    @abstractmethod
    def _dump(self, cube: CubeT) -> Any:
        """A cube as the journal has it."""

    @abstractmethod
    def _load(self, dumped: Any) -> CubeT: ...
