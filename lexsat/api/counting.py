"""`count` and `enumerate`."""

import logging
from collections import Counter
from collections.abc import Callable, Generator, Iterator
from contextlib import closing
from dataclasses import dataclass, field, replace
from functools import cache, partial
from itertools import islice
from typing import Any, Unpack

from lexsat.api.certifying import Recorder, written
from lexsat.api.deadline import within
from lexsat.api.enumerating import enumerating, journalled
from lexsat.api.equivalence import Element, Solutions, images_of
from lexsat.api.options import Options, Settings
from lexsat.api.results import IN_JSON, Result
from lexsat.api.setup import Setup, set_up
from lexsat.api.sources import Source
from lexsat.arrays import Array
from lexsat.errors import InputError, OutOfTime
from lexsat.formats.files import FileName, require_own_file
from lexsat.formats.terminal import solution_text
from lexsat.model.appearance import Appearance
from lexsat.search.journal import Journal
from lexsat.symmetry.model_problem import ModelProblem

logger = logging.getLogger("lexsat")

_PORTION = 1024
"""Orbits in one message: more of them delay the first, and fewer cost more messages."""


@dataclass(frozen=True, repr=False)
class Count(Result):
    """Exact if `finished`; otherwise lower bounds, and `group_order` may still be None.

    `method` is what broke the symmetry, "orderly" for the kernel, and `complete` whether that alone
    is known to leave one solution per orbit. The counts are exact either way.

    `symmetry` says what the group does, if it was detected. `by_stabiliser`, if it was asked for,
    has the number of orbits for each order of the stabiliser.
    """

    orbits: int = 0
    solutions: int = 0
    group_order: int | None = None
    finished: bool = False
    method: str | None = field(default=None, repr=False, compare=False)
    complete: bool = field(default=False, repr=False, compare=False)
    cubes_done: int = field(default=0, repr=False, compare=False)
    cubes_open: int = field(default=0, repr=False, compare=False)
    symmetry: list[str] | None = field(default=None, repr=False, compare=False, metadata=IN_JSON)
    by_stabiliser: dict[int, int] | None = field(
        default=None, repr=False, compare=False, metadata=IN_JSON
    )


@dataclass(frozen=True, repr=False)
class Orbit(Result):
    """One solution, and how many solutions are symmetric to it, itself included.

    `stabiliser` has the generators of its stabiliser, if they were asked for. `symmetry` is as in
    `Count`.
    """

    solution: Any
    orbit_size: int
    appearances: tuple[Appearance, ...] = field(default=(), repr=False, compare=False)
    stabiliser_order: int = field(default=1, repr=False, compare=False)
    stabiliser: list[Element] | None = field(
        default=None, repr=False, compare=False, metadata=IN_JSON
    )
    symmetry: list[str] | None = field(default=None, repr=False, compare=False, metadata=IN_JSON)

    def __str__(self) -> str:
        return solution_text(self.solution, self.appearances)


Progress = Callable[[Count], None]


@dataclass(frozen=True)
class _Wanted:
    listing: bool = False
    stabilisers: bool = False
    by_stabiliser: bool = False
    certificate: bool = False


def count(
    source: Source,
    *,
    by_stabiliser: bool = False,
    checkpoint: FileName | None = None,
    certificate: FileName | None = None,
    progress: Progress | None = None,
    **options: Unpack[Options],
) -> Count:
    """The number of orbits, and of all solutions. A timeout gives an unfinished Count.

    `certificate` names a file for `check`, which is written only if the count is finished.

    >>> count("queens:8")
    Count(orbits=12, solutions=92, group_order=8, finished=True)
    """
    settings, latest = Settings.of(options), Count()
    steps = _steps(source, settings, checkpoint, certificate, _Wanted(by_stabiliser=by_stabiliser))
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
    stabilisers: bool = False,
    checkpoint: FileName | None = None,
    certificate: FileName | None = None,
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
    if limit is not None and certificate is not None:
        raise InputError("a certificate needs every orbit; drop the limit or the certificate")
    wanted = _Wanted(listing=True, stabilisers=stabilisers)
    steps = _steps(source, settings, checkpoint, certificate, wanted)

    def orbits() -> Iterator[Orbit]:
        for latest, found in steps:
            if progress:
                progress(latest)
            yield from found

    def limited() -> Iterator[Orbit]:
        with closing(steps):
            yield from islice(orbits(), limit)

    return limited()


def _steps(
    source: Source,
    settings: Settings,
    checkpoint: FileName | None,
    certificate: FileName | None,
    wanted: _Wanted,
) -> Generator[tuple[Count, list[Orbit]], None, None]:
    if certificate == "-":
        raise InputError("standard output has the results; give the certificate a file")
    require_own_file(certificate, "the certificate", [source, checkpoint, settings.generators])
    wanted = replace(wanted, certificate=certificate is not None)
    search = partial(_search, source, settings, checkpoint, wanted)
    return written(within(settings.timeout, search), certificate)


def _search(
    source: Source, settings: Settings, checkpoint: FileName | None, wanted: _Wanted
) -> Generator[tuple[Count, list[Orbit]] | bytes, None, None]:
    """Counts so far with their new orbits, and between them the text of any certificate."""
    setup = set_up(source, settings, set_aside=not wanted.stabilisers)
    with journalled(setup, settings, checkpoint, wanted.certificate) as (setup, journal):
        yield from _orbits(setup, settings, journal, wanted)


def _orbits(
    setup: Setup, settings: Settings, journal: Journal | None, wanted: _Wanted
) -> Iterator[tuple[Count, list[Orbit]] | bytes]:
    yield (total := Count(group_order=setup.group_order)), []
    total = replace(total, symmetry=_announced(setup))
    size_of = cache(lambda stabiliser: setup.group.order // stabiliser << setup.problem.spare)
    orbit_of = _orbit_maker(setup, size_of, wanted.stabilisers, total.symmetry)
    found: Counter[int] = Counter()
    with enumerating(setup, settings, journal, wanted.listing, wanted.certificate) as run:
        total = replace(total, method=run.method, complete=run.complete)
        if recorder := Recorder(setup, settings) if wanted.certificate else None:
            yield recorder.opening(run.search.compared)
        for step in run.steps:
            if recorder:
                yield recorder.lines(step)
            found += step.orbits
            total = replace(
                total,
                orbits=found.total(),
                solutions=sum(size_of(order) * orbits for order, orbits in found.items()),
                cubes_done=run.search.cubes_done,
                cubes_open=len(run.search.open),
            )
            if wanted.by_stabiliser:
                table = {setup.group_order // size_of(s): n for s, n in sorted(found.items())}
                total = replace(total, by_stabiliser=table)
            for first in range(0, len(step.solutions) * wanted.listing, _PORTION):
                part = slice(first, first + _PORTION)
                rows = step.solutions[part]
                named = setup.problem.solutions(rows)
                yield total, list(map(orbit_of, rows, named, step.stabilisers[part]))
            yield total, []
        if recorder:
            yield recorder.ending()
        yield replace(total, finished=True, cubes_done=run.search.cubes_done, cubes_open=0), []


def _announced(setup: Setup) -> list[str] | None:
    """A detected group may not be the one that a published count uses, so say what it is."""
    if not setup.detected:
        return None
    from lexsat.symmetry.wording import describe_group

    sentences = describe_group(setup.problem, setup.group)
    sentences += filter(None, [setup.problem.caveat()])
    declare = (
        "declare it in the model, as with model.unlabelled, or give --generators"
        if isinstance(setup.problem, ModelProblem)
        else "give --generators"
    )
    logger.info("orbits are under the detected group:")
    for sentence in sentences:
        logger.info("  %s", sentence)
    logger.info("for another group, %s", declare)
    return sentences


def _orbit_maker(
    setup: Setup, size_of: Callable[[int], int], stabilisers: bool, symmetry: list[str] | None
) -> Callable[[Array, Any, int], Orbit]:
    problem, appearances = setup.problem, setup.appearances
    order_of = cache(lambda stabiliser: setup.group_order // size_of(stabiliser))
    tools = (images_of(setup), Solutions.of(problem)) if stabilisers else None

    def orbit(points: Array, solution: Any, stabiliser: int) -> Orbit:
        generators = None
        if tools:
            images, solutions = tools
            generators = [
                Element.of(problem, g, solutions) for g in images.stabiliser(points, stabiliser)
            ]
        size = size_of(stabiliser)
        return Orbit(solution, size, appearances, order_of(stabiliser), generators, symmetry)

    return orbit
