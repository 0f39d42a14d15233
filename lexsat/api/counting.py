"""`count` and `enumerate`."""

from collections.abc import Callable, Generator, Iterator
from contextlib import closing
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Any, Unpack

from lexsat.api.deadline import within
from lexsat.api.options import Options, Settings
from lexsat.api.results import Result
from lexsat.api.setup import set_up
from lexsat.api.sources import Source
from lexsat.errors import InputError, OutOfTime
from lexsat.formats.files import FileName
from lexsat.formats.terminal import solution_text
from lexsat.model.appearance import Appearance
from lexsat.search.checkpoint import Checkpoint
from lexsat.search.job import Job
from lexsat.search.orbits import OrbitSearch


@dataclass(frozen=True, repr=False)
class Count(Result):
    """Exact if `finished`; otherwise lower bounds, and `group_order` may still be None.

    `method` is what broke the symmetry, and `complete` whether that alone is known to leave one
    solution per orbit. The counts are exact either way.
    """

    orbits: int = 0
    solutions: int = 0
    group_order: int | None = None
    finished: bool = False
    method: str | None = field(default=None, repr=False, compare=False)
    complete: bool = field(default=False, repr=False, compare=False)
    cubes_done: int = field(default=0, repr=False, compare=False)
    cubes_open: int = field(default=0, repr=False, compare=False)


@dataclass(frozen=True, repr=False)
class Orbit(Result):
    """One solution, and how many solutions are symmetric to it, itself included."""

    solution: Any
    orbit_size: int
    appearances: tuple[Appearance, ...] = field(default=(), repr=False, compare=False)

    def __str__(self) -> str:
        return solution_text(self.solution, self.appearances)


Progress = Callable[[Count], None]


def count(
    source: Source,
    *,
    checkpoint: FileName | None = None,
    progress: Progress | None = None,
    **options: Unpack[Options],
) -> Count:
    """The number of orbits, and of all solutions. A timeout gives an unfinished Count.

    >>> count("queens:8")
    Count(orbits=12, solutions=92, group_order=8, finished=True)
    """
    settings, latest = Settings.of(options), Count()
    steps = within(settings.timeout, lambda: _search(source, settings, checkpoint, listing=False))
    try:
        with closing(steps):
            for latest, _ in steps:
                if progress:
                    progress(latest)
    except OutOfTime:
        pass
    return latest


def enumerate(
    source: Source,
    *,
    limit: int | None = None,
    checkpoint: FileName | None = None,
    progress: Progress | None = None,
    **options: Unpack[Options],
) -> Iterator[Orbit]:
    """Exactly one solution of each orbit, as they are found. A timeout raises OutOfTime.

    >>> [orbit.orbit_size for orbit in enumerate("queens:6")]
    [4]
    """
    settings = Settings.of(options)
    if limit is not None and limit < 0:
        raise InputError(f"the limit is 0 or more, not {limit}")
    steps = within(settings.timeout, lambda: _search(source, settings, checkpoint, listing=True))

    def orbits() -> Iterator[Orbit]:
        for latest, found in steps:
            if progress:
                progress(latest)
            yield from found

    def limited() -> Iterator[Orbit]:
        with closing(steps):
            yield from islice(orbits(), limit)

    return limited()


def _search(
    source: Source, settings: Settings, checkpoint: FileName | None, listing: bool
) -> Generator[tuple[Count, list[Orbit]], None, None]:
    setup = set_up(source, settings)
    yield (total := Count(group_order=setup.group_order)), []
    breaking, problem = setup.breaking(settings), setup.problem
    total = replace(total, method=breaking.method, complete=breaking.guarantee.complete)
    journal = Checkpoint(checkpoint, breaking, settings.method) if checkpoint else None
    search = OrbitSearch(Job.of(breaking, settings.solver), journal)
    with closing(search.run(settings.jobs, settings.scheduler)) as steps:
        for step in steps:
            setup.doubts.test(step.solutions)
            sizes = [setup.group.order // order << problem.spare for order in step.stabilisers]
            total = replace(
                total,
                orbits=total.orbits + len(sizes),
                solutions=total.solutions + sum(sizes),
                cubes_done=search.cubes_done,
                cubes_open=len(search.open),
            )
            named = map(problem.solution, step.solutions if listing else [])
            yield total, [Orbit(*pair, setup.appearances) for pair in zip(named, sizes)]
    yield replace(total, finished=True), []
