"""The search through PySAT: cubes in the order of the tree, and a ledger of the orbits found."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from lexsat.arrays import Array
from lexsat.processes.workers import Work
from lexsat.search.cubes import Cube, Found, Visit
from lexsat.search.driver import CubeSearch, Step
from lexsat.search.evidence import Evidence, repeats_among
from lexsat.search.job import Job
from lexsat.search.journal import BLOCKING, Entry, Journal
from lexsat.symmetry.breaking.choose import Breaking
from lexsat.symmetry.breaking.trees import Node
from lexsat.symmetry.groups.permutation import Swap

_MAX_SHARED_ORBITS = 2000
"""Up to here each task carries the orbits so far, so that a worker learns from their repeats."""

_EFFORT_WHEN_IDLE = 0.1
"""The share of a cube's budget after which it is split, while some worker has nothing to do."""


@dataclass(frozen=True, eq=False)
class Outcome:
    found: list[Found]
    lessons: Array
    rest: list[Cube]
    conflicts: int


class OrbitSearch(CubeSearch[Cube]):
    """Cubes that come earlier hold the least solutions, so taking them first exposes repeats."""

    def __init__(self, job: Job, journal: Journal | None = None) -> None:
        super().__init__(job, Cube(), journal)
        self._job, self.ledger = job, job.new_ledger()
        self.conflicts = self._lessons_noted = 0

    @property
    def compared(self) -> Array:
        """The last point of a cell is chosen if no other is, so it need not be compared."""
        order = self._job.order
        points: Array = order.points[~order.ends_cell[order.points]]
        return points

    def _resume(self) -> Iterator[Step]:
        compared = self.compared
        if self._job.posted:
            images = [g(compared) if isinstance(g, Swap) else g[compared] for g in self._job.posted]
            yield Step(self._stack([]), [], evidence=(Evidence.of_constraints(np.array(images)),))
        yield from super()._resume()

    def _place(self, cube: Cube) -> Any:
        return self._job.order.rank[list(cube.nodes[0].points)].tolist()

    def _search_here(self, number: int) -> Iterator[Step]:
        visit = Visit(self._job, self.open[number], self.ledger, share=bool(self.journal))
        new, repeats, before = [], list[Evidence](), self.conflicts
        for found in visit:
            new.append(found.solutions)
            repeats += found.evidence
            self.conflicts = before + visit.conflicts
            yield Step(found.solutions, found.stabilisers)
        self.conflicts = before + visit.conflicts
        evidence = self._note(number, visit.rest, self._stack(new), repeats)
        yield Step(self._stack([]), [], evidence=evidence)

    def _work(self, cube: Cube, capacity: int) -> Work:
        lessons, least = self.ledger.lessons, self.ledger.least
        shared = dict(least) if lessons is not None and len(least) <= _MAX_SHARED_ORBITS else {}
        effort = 1 if len(self.open) >= capacity else _EFFORT_WHEN_IDLE
        return partial(_visit, cube, None if lessons is None else lessons.elements, shared, effort)

    def _merge(self, number: int, outcome: Outcome, capacity: int) -> Step:
        if self.ledger.lessons is not None:
            self.ledger.lessons.extend(outcome.lessons)
        solutions = self._stack([found.solutions for found in outcome.found])
        fresh = self.ledger.admit(solutions, [k for found in outcome.found for k in found.keys])
        stabilisers = [order for found in outcome.found for order in found.stabilisers]
        repeats = [each for found in outcome.found for each in found.evidence]
        repeats += repeats_among(solutions, fresh) if self._job.certifying else ()
        evidence = self._note(number, outcome.rest, solutions[fresh], repeats)
        self.conflicts += outcome.conflicts
        return Step(solutions[fresh], [stabilisers[row] for row in fresh], evidence=evidence)

    def _note(
        self, number: int, rest: list[Cube], solutions: Array, repeats: list[Evidence]
    ) -> tuple[Evidence, ...]:
        """Finish a cube, and give its evidence."""
        learned = self.ledger.lessons_since(self._lessons_noted)
        self._lessons_noted += len(learned)
        evidence = tuple(repeats)
        if self._job.certifying and len(learned):
            evidence += (Evidence.of_constraints(learned[:, self.compared]),)
        self._finish(number, rest, evidence, solutions=solutions, lessons=learned)
        return evidence

    def _replay(self, entry: Entry) -> Step:
        forms, lessons = self._job.forms, self.ledger.lessons
        if lessons is not None and entry["lessons"]:
            lessons.extend(np.array(entry["lessons"]))
        solutions = self._stack([np.array(entry["solutions"])] if entry["solutions"] else [])
        fresh = self.ledger.admit(solutions, forms.keys(solutions))
        self._lessons_noted = len(lessons or ())
        return Step(solutions[fresh], forms.stabilisers(solutions[fresh]))

    def _dump(self, cube: Cube) -> Any:
        return [[node.points, node.nogoods] for node in cube.nodes]

    def _load(self, dumped: Any) -> Cube:
        nodes = (Node(tuple(points), tuple(map(tuple, nogoods))) for points, nogoods in dumped)
        return Cube(tuple(nodes))

    def _stack(self, solutions: list[Array]) -> Array:
        empty = np.zeros((0, self._job.order.space.cells))
        return np.concatenate([empty, *solutions]).astype(self._job.dtype)


def begin_journal(journal: Journal, breaking: Breaking) -> None:
    """A journal can be resumed only by a search that keeps the same solution of each orbit."""
    plain = breaking.guarantee.keeps_least and breaking.tree is None
    dynamic = " in dynamic order" * bool(breaking.tree and breaking.tree.dynamic)
    representative = "least" if plain else breaking.method + dynamic
    order = breaking.setting.order.points.tolist()
    journal.begin(BLOCKING, breaking.setting.certifying, representative=representative, order=order)
    assert journal.header is not None
    stored = journal.header["representative"]
    journal.require(stored == representative, f"other options ({stored})")
    journal.require(journal.header["order"] == order, "another order of the variables")


def _visit(
    cube: Cube, lessons: Array | None, least: dict[bytes, bytes], effort: float, job: Job
) -> Outcome:
    ledger = job.new_ledger(lessons)
    ledger.least, known = dict(least), len(ledger.lessons or ())
    found = list(visit := Visit(job, cube, ledger, effort))
    return Outcome(found, ledger.lessons_since(known), visit.rest, visit.conflicts)
