"""The sum over the classes, here or on workers. It can be left and taken up again."""

import random
import time
from collections import Counter
from collections.abc import Generator, Iterator
from contextlib import ExitStack, nullcontext, suppress
from functools import partial
from itertools import islice
from queue import Empty, SimpleQueue
from typing import Any, Protocol

from lexsat.arrays import Array
from lexsat.burnside.classes import Class, Classes
from lexsat.burnside.counters import silenced
from lexsat.burnside.merged import Merged
from lexsat.burnside.words import Action
from lexsat.errors import LimitError, warn
from lexsat.processes import CannotStart
from lexsat.processes.workers import Workers, start_workers

_BATCH_SECONDS = 0.05
"""Longer batches cost fewer messages, and show progress less often."""

_BATCHES_PER_TASK = 4
"""Near the end, batches shrink to leave so many for each task that the workers have room for."""

_WAIT_SECONDS = 0.02
"""How long a caller who may want to stop is kept waiting."""

_MAX_ATTEMPTS = 3
"""A class on which so many workers have died is taken to be the cause."""


class Part(Protocol):
    """Some of a problem's cells, with all constraints on them. The group keeps them as a set."""

    def lift(self, permutation: Array) -> Array:
        """A permutation of the points, as it acts on what this part is made of."""

    def fixed(self, element: Array) -> int:
        """How many of its solutions a product of lifted permutations fixes."""


class Job:
    """What a process needs to count the solutions that any class fixes."""

    def __init__(self, classes: Classes, parts: list[Part]) -> None:
        stars, degree = [s for layer in classes.series.layers for s in layer], len(classes.tops[0])
        self._parts = [
            (part, Action(stars, degree, part.lift), list(map(part.lift, classes.tops)))
            for part in parts
        ]

    def fixed(self, member: Class) -> int:
        count = 1
        for part, action, tops in self._parts:
            count = count and count * part.fixed(action.times(tops[member.top], member.word))
        return count


def may_need_ganak(parts: list[Part]) -> bool:
    return any(isinstance(part, Merged) and part.may_need_ganak for part in parts)


class Summation:
    """The identity comes first. The others are shuffled, so that some predict the rest."""

    def __init__(self, classes: Classes, parts: list[Part]) -> None:
        self._job, self._order = Job(classes, parts), classes.series.order
        self._needs_child = may_need_ganak(parts)
        self._identity, *self._waiting = classes.members
        random.Random(0).shuffle(self._waiting)
        self._waiting.append(self._identity)
        self.classes = len(self._waiting)
        self.solutions: int | None = None
        self.sampled, self._total, self._seconds = 0, 0, 0.0  # all without the identity

    @property
    def open(self) -> int:
        return self.classes - self.sampled - (self.solutions is not None)

    def orbits(self) -> int:
        """A lower bound, which is exact once no class is open."""
        orbits, remainder = divmod((self.solutions or 0) + self._total, self._order)
        if remainder and not self.open:
            raise RuntimeError("the order of the group does not divide Burnside's sum")
        return orbits + bool(remainder)

    def likely_orbits(self) -> int:
        scaled = self._total * (self.classes - 1) // max(self.sampled, 1)
        return ((self.solutions or 0) + scaled) // self._order

    def likely_seconds(self) -> float:
        """What one process needs for the open classes."""
        return self.open * self._seconds / max(self.sampled, 1)

    def run(
        self, jobs: int, scheduler: str | None, patient: bool = True
    ) -> Generator[None, None, None]:
        """Gives way after each batch, and while it waits. Ganak cannot be interrupted, so it runs
        in a child; only a `patient` caller does without one, or tries again if one dies."""
        with ExitStack() as stack:
            workers = None
            if self.open and (scheduler or jobs > 1 or self._needs_child):
                with suppress(CannotStart) if patient and jobs == 1 else nullcontext():
                    workers = stack.enter_context(start_workers(self._job, jobs, scheduler))
            if workers:
                yield from self._run_on(workers, not scheduler, _MAX_ATTEMPTS if patient else 1)
            while self.open:
                batch = self._take(1)
                self._add(batch, *_terms(batch, self._needs_child, self._job))
                yield

    def _run_on(self, workers: Workers, silent: bool, most_attempts: int) -> Iterator[None]:
        running: dict[Any, list[Class]] = {}
        attempts: Counter[Class] = Counter()
        done: SimpleQueue[Any] = SimpleQueue()
        try:
            while self.open:
                capacity = workers.capacity()
                while self._waiting and len(running) < capacity:
                    batch = self._take(capacity)
                    running[future := workers.submit(partial(_terms, batch, silent))] = batch
                    future.add_done_callback(done.put)
                try:
                    future = done.get(timeout=_WAIT_SECONDS)
                    terms = future.result()
                except Empty:
                    pass
                except workers.lost:
                    attempts.update(batch := running[future])
                    if max(map(attempts.__getitem__, batch)) >= most_attempts:
                        raise LimitError("workers die on one class; is memory short?") from None
                    warn("a worker died; its classes are counted again")
                    self._waiting += running.pop(future)
                else:
                    self._add(running.pop(future), *terms)
                yield
        finally:
            for batch in reversed(running.values()):
                self._waiting += batch

    def _take(self, capacity: int) -> list[Class]:
        """The identity is always alone. Other batches are no larger than the sample so far."""
        affordable = _BATCH_SECONDS * self.sampled / (self._seconds or 1)
        fair = len(self._waiting) // (_BATCHES_PER_TASK * capacity)
        size = 1 if self.solutions is None else max(1, min(int(affordable), fair, self.sampled))
        batch = list(islice(reversed(self._waiting), size))
        del self._waiting[-size:]
        return batch

    def _add(self, batch: list[Class], total: int, seconds: float) -> None:
        if batch[0] is not self._identity:
            self.sampled += len(batch)
            self._total += total
            self._seconds += seconds
        elif total:
            self.solutions = total
        else:  # then no element fixes anything
            self.solutions, self.sampled = 0, self.classes - 1


def _terms(batch: list[Class], silent: bool, job: Job) -> tuple[int, float]:
    """Their sum, and the seconds that it took."""
    start = time.perf_counter()
    with silenced() if silent else nullcontext():
        total = sum(member.size * job.fixed(member) for member in batch)
    return total, time.perf_counter() - start
