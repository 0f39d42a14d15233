"""Everything that a process needs to run the kernel on any cube, and one stint of it."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from lexsat.arrays import Array
from lexsat.cnf.formula import Formula
from lexsat.encoders.encoding import Checker, Encoding
from lexsat.search.driver import Step
from lexsat.search.evidence import Evidence
from lexsat.search.job import check, read_solutions
from lexsat.search.ledger import Ledger
from lexsat.search.orderly.plan import Plan
from lexsat.search.orderly.polarity import clauses_within
from lexsat.symmetry.breaking.setting import Setting
from lexsat.symmetry.carrying import with_graph
from lexsat.symmetry.groups.canonical import Forms, canonical_forms
from lexsat.symmetry.groups.space import Space

if TYPE_CHECKING:
    from lexsat.kernel._core import Search

Cube: TypeAlias = tuple[tuple[int, bool, bool], ...]
"""Decisions: a point, whether it is chosen, and whether the opposite is still to be searched.

It holds the solutions that agree with all of them, and those that first differ at an open one.
"""

_PARTIAL_BRANCHES = 2000
"""The check of a partial solution gives up after so many: it may well find nothing to prune."""

DEAR_BRANCHES = 3_000_000
"""A whole solution that needs more, which take about 30 ms, is cheaper to give to bliss."""

_MEMORY = 60
"""Conflicts between two rounds of forgetting. Enumeration seldom needs a learned clause again."""

_BATCH_TICKS = 20_000_000
_BATCH_BYTES = 1_000_000
"""A batch ends after about 0.1 s, to show progress, or when it would outgrow the cache."""

_STINT_IMAGES = 8_000_000
"""A stint also ends once its witnesses have so many images, which bounds the memory of evidence."""

_MAX_FIRST_FAIL_ORDER = 64
"""A larger listed group prunes more in its own order than the tightest clause does."""

_CHOICES_PER_POINT = 16
"""First fail counts in every clause of a point that changes, so there must be few of those."""


@dataclass(frozen=True, eq=False)
class Clauses:
    """An encoding as the kernel takes it: as arrays, with a variable for the constant TRUE."""

    formula: Formula
    literals: Array
    checker: Checker

    @classmethod
    def of(cls, encoding: Encoding) -> "Clauses":
        return cls(*encoding.as_formula(), encoding.checker)


@dataclass(frozen=True, eq=False)
class Job:
    """`forms` tell orbits apart where the plan is not complete.

    `listing` keeps the solutions, and `certifying` the evidence too.
    """

    clauses: Clauses
    space: Space
    plan: Plan
    listed: Array
    choices: list[list[int]]
    forms: Forms | None
    listing: bool
    certifying: bool
    _idle: list[tuple["Search", Cube | None]] = field(default_factory=list)

    @classmethod
    def of(cls, clauses: Clauses, setting: Setting, plan: Plan, listing: bool) -> "Job":
        problem, group, space = setting.problem, setting.group, setting.problem.space
        first_fail = plan.runs is None and group.order <= _MAX_FIRST_FAIL_ORDER
        choices = _choices(clauses.formula, clauses.literals[plan.order]) if first_fail else []
        forms = None if plan.complete else canonical_forms(with_graph(problem, group), space)
        listing = listing or setting.certifying or not plan.complete
        listed = plan.listed(group)
        return cls(clauses, space, plan, listed, choices, forms, listing, setting.certifying)

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_idle": []}

    def new_ledger(self) -> Ledger | None:
        return None if self.forms is None else Ledger(self.forms, None)

    def stack(self, solutions: list[Array]) -> Array:
        """Solutions as one matrix, in the smallest type that holds a point."""
        dtype = np.min_scalar_type(self.space.points)
        return np.concatenate([np.zeros((0, self.space.cells), dtype), *solutions]).astype(dtype)

    def borrow_kernel(self, cube: Cube) -> "Search":
        """A kernel that stands at the cube. One that was given back keeps what it has learned.

        For a certificate it only goes on where it stopped: what it learned elsewhere may rest on
        witnesses that a killed run never noted.
        """
        try:
            kernel, left_at = self._idle.pop()
        except IndexError:
            kernel, left_at = self._new_kernel(), None
        else:
            if self.certifying and left_at != cube:
                kernel = self._new_kernel()
        if left_at != cube:
            kernel.start(cube)
        return kernel

    def give_back(self, kernel: "Search", cube: Cube | None) -> None:
        self._idle.append((kernel, cube))

    @cached_property
    def _sequence(self) -> tuple[Array, Array]:
        """The points that the kernel compares, and where each stands for the first time."""
        points = np.array(self._new_kernel().compared, np.int64)
        return points, np.sort(np.unique(points, return_index=True)[1])

    @property
    def compared(self) -> Array:
        points, firsts = self._sequence
        return points.take(firsts)

    def evidence(self, images: bytes, clauses: bytes) -> Evidence:
        """The witnesses of a batch, with points in place of literals."""
        (points, firsts), literals = self._sequence, self.clauses.literals
        elements = np.frombuffer(images, np.uint32).reshape(-1, len(points))[:, firsts]
        signed = np.zeros(2 * int(np.abs(literals).max()) + 1, np.int32)
        signed[-literals] = -1 - np.arange(len(literals))
        signed[literals] = 1 + np.arange(len(literals))
        elements = elements.astype(np.min_scalar_type(self.space.points))
        return Evidence(elements, signed[np.frombuffer(clauses, np.int32)], self.stack([]))

    def _new_kernel(self) -> "Search":
        from lexsat.kernel._core import Search

        formula, runs = self.clauses.formula, self.plan.runs
        return Search(
            formula.variables,
            formula.literals,
            formula.starts.astype(np.int64),
            self.clauses.literals,
            _indices(self.plan.order),
            runs.sizes if runs else (),
            list(zip(runs.factors, map(_indices, runs.points))) if runs else [],
            _indices(runs.rows if runs else np.zeros((0, 2))),
            [(coset.factors, _indices(coset.points)) for coset in self.plan.cosets],
            _indices(self.listed),
            self.choices,
            _MEMORY,
            self.certifying,
        )


def _indices(points: Array) -> Array:
    """-1 becomes the kernel's `no_index`."""
    return np.ascontiguousarray(points, np.int32).view(np.uint32)


def _choices(formula: Formula, literals: Array) -> list[list[int]]:
    """The clauses which say that one of three or more of these literals holds, if they are few."""
    lengths = np.diff(formula.starts)
    chosen = np.flatnonzero(clauses_within(formula, literals) & (lengths > 2))
    if lengths[chosen].sum() > _CHOICES_PER_POINT * len(literals):
        return []
    return [formula.literals[formula.starts[i] : formula.starts[i + 1]].tolist() for i in chosen]


@dataclass
class Tally:
    """What a stint has done. `unfinished` counts the whole solutions whose check gave up."""

    ticks: int = 0
    solutions: int = 0
    conflicts: int = 0
    witnesses: int = 0
    unfinished: int = 0


class Stint:
    """Iterating searches a cube for about so many ticks, or up to so many solutions.

    Each solution has been checked against the source. Afterwards `rest` is what is left, if any.
    Unless the plan is complete, solutions may share an orbit, and come without stabilisers.
    """

    def __init__(self, job: Job, cube: Cube, ticks: int, most: int, trial: bool = False) -> None:
        self._job, self._cube, self._ticks = job, cube, ticks
        self._most = most
        self._whole_branches = 2**62 if job.plan.complete and not trial else DEAR_BRANCHES
        self.rest: Cube | None = None
        self.tally = Tally()

    def __iter__(self) -> Iterator[Step]:
        job, tally, clauses = self._job, self.tally, self._job.clauses
        kernel = job.borrow_kernel(self._cube)
        before = Tally(kernel.ticks, 0, kernel.conflicts, kernel.witnesses, kernel.unfinished)
        shown = int(np.abs(clauses.literals).max(initial=0)) if job.listing else 0
        width = max(clauses.checker.variables, shown)
        images = 0
        while not kernel.finished and self._has_room() and images < _STINT_IMAGES:
            room = min(self._most - tally.solutions, 64 + _BATCH_BYTES // (width + 8))
            ticks = min(_BATCH_TICKS, self._ticks - tally.ticks)
            batch = kernel.advance(ticks, room, width, _PARTIAL_BRANCHES, self._whole_branches)
            numbers = np.frombuffer(batch[1], np.uint32)
            tally.ticks = kernel.ticks - before.ticks
            tally.solutions += len(numbers)
            truth = np.frombuffer(batch[0], bool).reshape(len(numbers), width)
            step = self._step(truth, numbers, [math.prod(factors) for factors in batch[2]])
            if batch[3]:
                step = replace(step, evidence=(job.evidence(batch[3], batch[4]),))
                images += step.evidence[0].elements.size
            yield step
        tally.conflicts = kernel.conflicts - before.conflicts
        tally.witnesses = kernel.witnesses - before.witnesses
        tally.unfinished = kernel.unfinished - before.unfinished
        self.rest = None if kernel.finished else tuple(kernel.remainder())
        job.give_back(kernel, self.rest)

    def _has_room(self) -> bool:
        return self.tally.ticks < self._ticks and self.tally.solutions < self._most

    def _step(self, truth: Array, numbers: Array, orders: list[int]) -> Step:
        job = self._job
        if len(truth):
            check(job.clauses.checker, truth)
        if job.listing and len(truth):
            solutions = job.stack([read_solutions(job.clauses.literals, job.space.cells, truth)])
            return Step(solutions, [] if job.forms else [orders[n] for n in numbers.tolist()])
        unlisted: Counter[int] = Counter()
        for order, orbits in zip(orders, np.bincount(numbers).tolist()):
            unlisted[order] += orbits
        return Step(job.stack([]), [], unlisted)
