"""The whole search on the kernel, in stints that are short at first and grow with the run."""

import sys
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from lexsat.arrays import Array
from lexsat.processes.workers import Work
from lexsat.search.driver import CubeSearch, Step
from lexsat.search.evidence import repeats_among
from lexsat.search.journal import Entry, Journal
from lexsat.search.ledger import Ledger
from lexsat.search.orderly.job import Cube, Job, Stint, Tally

_SHORTEST_STINT, _LONGEST_STINT = 20_000_000, 2_000_000_000
_STINT_SHARE = 40
"""A stint is this fraction of the work so far, from about 0.1 to 10 s. It is what a killed run
loses and what an idle worker may wait for; each costs a line of the journal."""

_STINT_POINTS = 2_000_000
"""A stint also ends once its solutions have so many points, if they are kept, which bounds its
memory; and a trial always does, since ticks do not count the time to check them."""

_TRIAL_FORMS = 300
"""Canonical forms cost time that ticks do not count, so a trial ends after so many."""

_CUBES_PER_TASK = 3
"""Cubes are split while there are fewer than this for each task that the workers have room for."""


@dataclass(frozen=True, eq=False)
class Outcome:
    """`keys` are the canonical forms of the solutions, where the plan is not complete."""

    step: Step
    keys: list[bytes]
    rest: Cube | None
    tally: Tally


class OrderlySearch(CubeSearch[Cube]):
    """`head_start` is the outcome of a first stint on the whole problem."""

    def __init__(
        self, job: Job, journal: Journal | None = None, head_start: Outcome | None = None
    ) -> None:
        super().__init__(job, (), journal)
        self._job, self._head_start, self._ticks = job, head_start, 0
        self.plan = job.plan
        self._ledger = job.new_ledger()

    @property
    def compared(self) -> Array:
        return self._job.compared

    def _resume(self) -> Iterator[Step]:
        yield from super()._resume()
        if self._head_start:
            yield self._merge(0, self._head_start, 0)

    def _place(self, cube: Cube) -> Any:
        return [not chosen for _, chosen, _ in cube]

    def _stint_ticks(self) -> int:
        return min(max(self._ticks // _STINT_SHARE, _SHORTEST_STINT), _LONGEST_STINT)

    def _search_here(self, number: int) -> Iterator[Step]:
        job, steps = self._job, []
        stint = Stint(
            job, self.open[number], self._stint_ticks(), _most_solutions(job, job.listing)
        )
        for step in stint:
            steps.append(_new_orbits(job, self._ledger, step)[0])
            yield steps[-1]
        self._note(number, Outcome(_joined(job, steps), [], stint.rest, stint.tally), 0)

    def _work(self, cube: Cube, capacity: int) -> Work:
        is_idle = len(self.open) < capacity
        return partial(_run_stint, cube, _SHORTEST_STINT if is_idle else self._stint_ticks())

    def _merge(self, number: int, outcome: Outcome, capacity: int) -> Step:
        step = outcome.step
        if self._ledger:
            fresh = self._ledger.admit(step.solutions, outcome.keys)
            step = _narrowed(self._job, step, fresh, [step.stabilisers[row] for row in fresh])
        self._note(number, Outcome(step, [], outcome.rest, outcome.tally), capacity)
        return step

    def _note(self, number: int, outcome: Outcome, capacity: int) -> None:
        self._ticks += outcome.tally.ticks
        step, rest = outcome.step, [] if outcome.rest is None else [outcome.rest]
        if rest and len(self.open) < _CUBES_PER_TASK * capacity:
            rest = _split(rest[0])
        if self._job.listing:
            found = {"solutions": step.solutions, "stabilisers": step.stabilisers}
            self._finish(number, rest, step.evidence, **found)
        else:
            self._finish(number, rest, (), orbits=sorted(step.unlisted.items()))

    def _replay(self, entry: Entry) -> Step:
        self._ticks += _SHORTEST_STINT
        solutions = self._job.stack(
            [np.array(entry["solutions"])] if entry.get("solutions") else []
        )
        if self._ledger and len(solutions):
            self._ledger.admit(solutions, self._ledger.forms.keys(solutions))
        return Step(solutions, entry.get("stabilisers", []), Counter(dict(entry.get("orbits", []))))

    def _dump(self, cube: Cube) -> Any:
        return [4 * point + 2 * chosen + is_open for point, chosen, is_open in cube]

    def _load(self, dumped: Any) -> Cube:
        return tuple((code // 4, bool(code & 2), bool(code & 1)) for code in dumped)


def run_trial(job: Job, ticks: int) -> Outcome:
    """A first stint, in which no check is unbounded and few solutions wait for bliss."""
    most = _most_solutions(job, kept=True) if job.forms is None else _TRIAL_FORMS
    return _outcome(Stint(job, (), ticks, most, trial=True), job)


def _run_stint(cube: Cube, ticks: int, job: Job) -> Outcome:
    return _outcome(Stint(job, cube, ticks, _most_solutions(job, job.listing)), job)


def _outcome(stint: Stint, job: Job) -> Outcome:
    ledger = job.new_ledger()
    found = [_new_orbits(job, ledger, step) for step in stint]
    keys = [key for _, keys in found for key in keys]
    return Outcome(_joined(job, [step for step, _ in found]), keys, stint.rest, stint.tally)


def _most_solutions(job: Job, kept: bool) -> int:
    return 1 + _STINT_POINTS // (job.space.cells + 1) if kept else sys.maxsize


def _new_orbits(job: Job, ledger: Ledger | None, step: Step) -> tuple[Step, list[bytes]]:
    """The solutions whose canonical forms are new to the ledger, if there is one, and the forms."""
    if ledger is None or not len(step.solutions):
        return step, []
    keys = ledger.forms.keys(step.solutions)
    fresh = ledger.admit(step.solutions, keys)
    stabilisers = ledger.forms.stabilisers(step.solutions[fresh]) if fresh else []
    return _narrowed(job, step, fresh, stabilisers), [keys[row] for row in fresh]


def _narrowed(job: Job, step: Step, fresh: list[int], stabilisers: list[int]) -> Step:
    """The step with its `fresh` solutions alone. For a certificate, the others become evidence."""
    repeats = repeats_among(step.solutions, fresh) if job.certifying else ()
    return Step(step.solutions[fresh], stabilisers, evidence=step.evidence + repeats)


def _joined(job: Job, steps: list[Step]) -> Step:
    stabilisers = [order for step in steps for order in step.stabilisers]
    unlisted = sum((step.unlisted for step in steps), Counter[int]())
    evidence = tuple(each for step in steps for each in step.evidence)
    return Step(job.stack([step.solutions for step in steps]), stabilisers, unlisted, evidence)


def _split(cube: Cube) -> list[Cube]:
    """The cube with every decision closed, and the other branch of each that was open."""
    closed = tuple((point, chosen, False) for point, chosen, _ in cube)
    others = [(*closed[:i], (p, not chosen, False)) for i, (p, chosen, o) in enumerate(cube) if o]
    return [closed, *reversed(others)]
