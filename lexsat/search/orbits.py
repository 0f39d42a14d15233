"""The whole search: cubes in the order of the tree, each orbit reported once."""

import heapq
from collections.abc import Generator, Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from queue import SimpleQueue
from typing import Any

import numpy as np

from lexsat.arrays import Array
from lexsat.errors import LexsatError, warn
from lexsat.search.checkpoint import Checkpoint, Record
from lexsat.search.cubes import Cube, Visit
from lexsat.search.job import Job
from lexsat.search.workers import Outcome, Task, Workers, start_workers

_MAX_SHARED_ORBITS = 2000
_MAX_ATTEMPTS = 4
_EFFORT_WHEN_IDLE = 0.1


@dataclass(frozen=True, eq=False)
class Step:
    """A solution of each newly found orbit, and the order of its stabiliser. It may be empty."""

    solutions: Array
    stabilisers: list[int]


class OrbitSearch:
    """Cubes that come earlier hold the least solutions, so taking them first exposes repeats."""

    def __init__(self, job: Job, checkpoint: Checkpoint | None = None) -> None:
        self._job, self._checkpoint = job, checkpoint
        self.ledger = job.new_ledger()
        self.open: dict[int, Cube] = {0: Cube()}
        self.cubes_done = self.conflicts = 0
        self._queue: list[tuple[list[int], int]] = []
        self._last_number = self._lessons_recorded = 0

    def run(self, jobs: int = 1, scheduler: str | None = None) -> Generator[Step, None, None]:
        with ExitStack() as stack:
            if self._checkpoint:
                for record in stack.enter_context(self._checkpoint).records():
                    yield self._replay(record)
            for number in self.open:
                self._enqueue(number)
            if jobs > 1 or scheduler:
                yield from self._run_on(
                    stack.enter_context(start_workers(self._job, jobs, scheduler))
                )
            while self._queue:
                _, number = heapq.heappop(self._queue)
                visit = Visit(
                    self._job, self.open[number], self.ledger, share=bool(self._checkpoint)
                )
                new, before = [], self.conflicts
                for found in visit:
                    new.append(found.solutions)
                    self.conflicts = before + visit.conflicts
                    yield Step(found.solutions, found.stabilisers)
                self.conflicts = before + visit.conflicts
                self._finish(number, visit.rest, self._stack(new))
                yield Step(self._stack([]), [])

    def _run_on(self, workers: Workers) -> Iterator[Step]:
        running: dict[int, Any] = {}
        attempts: dict[int, int] = {}
        done: SimpleQueue[int] = SimpleQueue()
        while self._queue or running:
            capacity = workers.capacity()
            effort = 1 if len(self.open) >= capacity else _EFFORT_WHEN_IDLE
            for _ in range(min(len(self._queue), capacity - len(running))):
                _, number = heapq.heappop(self._queue)
                running[number] = workers.submit(self._task(number, effort))
                running[number].add_done_callback(lambda _, number=number: done.put(number))
            number = done.get()
            try:
                outcome = running.pop(number).result()
            except workers.lost:
                attempts[number] = attempts.get(number, 1) + 1
                if attempts[number] > _MAX_ATTEMPTS:
                    raise LexsatError("workers keep dying on one cube; is memory short?") from None
                warn("a worker died; its cube is searched again")
                self._enqueue(number)
            else:
                yield self._merge(number, outcome)

    def _task(self, number: int, effort: float) -> Task:
        lessons, least = self.ledger.lessons, self.ledger.least
        shared = lessons is not None and len(least) <= _MAX_SHARED_ORBITS
        elements = None if lessons is None else lessons.elements
        return Task(self.open[number], elements, dict(least) if shared else {}, effort)

    def _merge(self, number: int, outcome: Outcome) -> Step:
        if self.ledger.lessons is not None and outcome.lessons is not None:
            self.ledger.lessons.extend(outcome.lessons)
        solutions = self._stack([found.solutions for found in outcome.found])
        fresh = self.ledger.admit(solutions, [k for found in outcome.found for k in found.keys])
        stabilisers = [order for found in outcome.found for order in found.stabilisers]
        self._finish(number, outcome.rest, solutions[fresh])
        self.conflicts += outcome.conflicts
        return Step(solutions[fresh], [stabilisers[row] for row in fresh])

    def _finish(self, number: int, rest: list[Cube], solutions: Array) -> None:
        numbered = dict(enumerate(rest, self._last_number + 1))
        if self._checkpoint:
            lessons = self.ledger.lessons
            learned = lessons.elements[self._lessons_recorded :].tolist() if lessons else []
            self._checkpoint.append(Record(number, numbered, solutions.tolist(), learned))
        self._close(number, numbered)
        for child in numbered:
            self._enqueue(child)

    def _replay(self, record: Record) -> Step:
        forms, lessons = self._job.forms, self.ledger.lessons
        if lessons is not None and record.lessons:
            lessons.extend(np.array(record.lessons))
        solutions = self._stack([np.array(record.solutions)] if record.solutions else [])
        fresh = self.ledger.admit(solutions, forms.keys(solutions))
        self._close(record.cube, record.rest)
        return Step(solutions[fresh], forms.stabilisers(solutions[fresh]))

    def _close(self, number: int, rest: dict[int, Cube]) -> None:
        del self.open[number]
        self.open |= rest
        self.cubes_done += 1
        self._last_number = max([self._last_number, *rest])
        self._lessons_recorded = len(self.ledger.lessons or ())

    def _enqueue(self, number: int) -> None:
        place = self._job.order.rank[list(self.open[number].nodes[0].points)].tolist()
        heapq.heappush(self._queue, (place, number))

    def _stack(self, solutions: list[Array]) -> Array:
        empty = np.zeros((0, self._job.order.space.cells))
        return np.concatenate([empty, *solutions]).astype(self._job.dtype)
