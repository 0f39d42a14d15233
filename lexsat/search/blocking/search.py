"""The search through PySAT: cubes in the order of the tree, and a table of the orbits found."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from lexsat.arrays import Array
from lexsat.breaking.choose import Breaking
from lexsat.breaking.trees import Node
from lexsat.groups.permutation import Swap
from lexsat.processes.workers import Work
from lexsat.search.blocking.cubes import Cube, Visit
from lexsat.search.blocking.job import BlockingJob
from lexsat.search.driver import CubeSearch, Step
from lexsat.search.evidence import Evidence
from lexsat.search.journal import BLOCKING, Entry, Journal

_LEARNED_KEY = "lessons"
"""What a checkpoint calls the learned symmetries."""

_MAX_SHARED_ORBITS = 2000
"""Up to here each task carries the orbits so far, so that a worker learns from their repeats."""

_EFFORT_WHEN_IDLE = 0.1
"""The share of a cube's budget after which it is split, while some worker has nothing to do."""


@dataclass(frozen=True, eq=False)
class Outcome:
    """What a worker found and learned in a cube, and what it left."""

    step: Step
    learned: Array
    rest: list[Cube]
    conflicts: int


class BlockingSearch(CubeSearch[Cube]):
    """Cubes that come earlier hold the least solutions, so taking them first exposes repeats."""

    def __init__(self, job: BlockingJob, journal: Journal | None = None) -> None:
        super().__init__(job, Cube(), journal)
        self._job, self._space, self.table = job, job.space, job.new_table()
        self.conflicts = self._learned_noted = 0

    @property
    def compared(self) -> Array:
        return self._job.order.compared

    def _resume(self) -> Iterator[Step]:
        compared = self.compared
        if self._job.posted:
            images = [g(compared) if isinstance(g, Swap) else g[compared] for g in self._job.posted]
            posted = Evidence.of_constraints(np.array(images))
            yield Step(self._space.stack([]), [], evidence=(posted,))
        yield from super()._resume()

    def _place(self, cube: Cube) -> Any:
        return self._job.order.rank[list(cube.nodes[0].points)].tolist()

    def _search_here(self, number: int) -> Iterator[Step]:
        visit = Visit(self._job, self.open[number], self.table, share=bool(self.journal))
        steps, before = [], self.conflicts
        for step in visit:
            steps.append(step)
            self.conflicts = before + visit.conflicts
            yield Step(step.solutions, step.stabilisers)
        self.conflicts = before + visit.conflicts
        evidence = self._note(number, visit.rest, Step.joined(self._space, steps))
        yield Step(self._space.stack([]), [], evidence=evidence)

    def _work(self, cube: Cube, capacity: int) -> Work:
        learned, least = self.table.learned, self.table.least
        effort = 1 if len(self.open) >= capacity else _EFFORT_WHEN_IDLE
        if learned is None:
            return partial(_visit, cube, None, {}, effort)
        shared = dict(least) if len(least) <= _MAX_SHARED_ORBITS else {}
        return partial(_visit, cube, learned.elements, shared, effort)

    def _merge(self, number: int, outcome: Outcome, capacity: int) -> Step:
        if self.table.learned is not None:
            self.table.learned.extend(outcome.learned)
        step = self.table.merge(outcome.step)
        evidence = self._note(number, outcome.rest, step)
        self.conflicts += outcome.conflicts
        return replace(step, evidence=evidence)

    def _note(self, number: int, rest: list[Cube], found: Step) -> tuple[Evidence, ...]:
        """Finish a cube, and give its evidence: the repeats, and what has been learned since."""
        learned = self.table.learned_since(self._learned_noted)
        self._learned_noted += len(learned)
        evidence = found.evidence
        if self._job.certifying and len(learned):
            evidence += (Evidence.of_constraints(learned[:, self.compared]),)
        results = {"solutions": found.solutions, _LEARNED_KEY: learned}
        self._finish(number, rest, evidence, **results)
        return evidence

    def _replay(self, entry: Entry) -> Step:
        learned = self.table.learned
        if learned is not None and entry[_LEARNED_KEY]:
            learned.extend(np.array(entry[_LEARNED_KEY]))
        solutions = self._space.stack([np.array(entry["solutions"])])
        step, _ = self.table.sift(Step(solutions, []))
        self._learned_noted = len(learned or ())
        return step

    def _dump(self, cube: Cube) -> Any:
        return [[node.points, node.nogoods] for node in cube.nodes]

    def _load(self, dumped: Any) -> Cube:
        nodes = (Node(tuple(points), tuple(map(tuple, nogoods))) for points, nogoods in dumped)
        return Cube(tuple(nodes))


def begin_journal(journal: Journal, breaking: Breaking) -> None:
    """A journal can be resumed only by a search that keeps the same solution of each orbit."""
    plain = breaking.guarantee.keeps_least and breaking.tree is None
    representative = "least" if plain else breaking.method
    if breaking.tree and breaking.tree.dynamic:
        representative += " in dynamic order"
    order = breaking.setting.order.points.tolist()
    journal.begin(BLOCKING, breaking.setting.certifying, representative=representative, order=order)
    assert journal.header is not None
    stored = journal.header["representative"]
    journal.require(stored == representative, f"other options ({stored})")
    journal.require(journal.header["order"] == order, "another order of the variables")


def _visit(
    cube: Cube, learned: Array | None, least: dict[bytes, bytes], effort: float, job: BlockingJob
) -> Outcome:
    table = job.new_table(learned)
    table.least, known = dict(least), len(table.learned or ())
    visit = Visit(job, cube, table, effort)
    step = Step.joined(job.space, list(visit))
    return Outcome(step, table.learned_since(known), visit.rest, visit.conflicts)
