"""`verify` and `compare`: what a method does when nothing cleans up after it."""

import time
from collections.abc import Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial
from importlib import import_module
from os import PathLike
from typing import Unpack

import numpy as np

from lexsat.api.options import Options, Settings
from lexsat.api.results import Result
from lexsat.api.setup import load_source, set_up
from lexsat.api.sources import Source
from lexsat.arrays import Array
from lexsat.breaking.choose import (
    DYNAMIC,
    STATIC,
    USE_SYMPY,
    Breaking,
    apply_methods,
    parse_methods,
)
from lexsat.breaking.setting import NotApplicable
from lexsat.cnf.solver import Solver
from lexsat.errors import LimitError, OutOfTime
from lexsat.processes.deadline import result_within, within
from lexsat.search.blocking.job import BlockingJob
from lexsat.search.blocking.search import BlockingSearch
from lexsat.search.blocking.verification import orbits_hit, partition

MAX_SOLUTIONS = 500_000
"""`verify` holds every solution in memory, and takes minutes for so many."""


@dataclass(frozen=True, repr=False)
class Verdict(Result):
    """A method is `sound` if every orbit has a survivor, and `complete` if each has just one."""

    survivors: int
    orbits: int
    solutions: int
    sound: bool
    complete: bool


def verify(
    source: Source, *, max_solutions: int = MAX_SOLUTIONS, **options: Unpack[Options]
) -> Verdict:
    """What a method alone leaves, against all solutions partitioned by the generators.

    >>> verify("graceful:K3xP2", method="puget,ge-tree")
    Verdict(survivors=8, orbits=4, solutions=96, sound=True, complete=False)
    """
    settings = Settings.of(options)
    return result_within(settings.timeout, partial(_verify, source, settings, max_solutions))


def _verify(source: Source, settings: Settings, limit: int) -> Verdict:
    setup = set_up(source, settings, set_aside=False)
    breaking, group = setup.breaking(settings), setup.group
    too_many = LimitError(
        f"verify lists every solution, and there are more than {limit}; "
        "try a smaller instance, or raise --max-solutions"
    )
    # Orbit sizes show at once what listing would take minutes to find out.
    total, quick = 0, BlockingJob.of(apply_methods(setup.problem, group, "auto"), settings.solver)
    for step in BlockingSearch(quick).run():
        if (total := total + sum(group.order // order for order in step.stabilisers)) > limit:
            raise too_many

    def listed(breaking: Breaking) -> Array:
        search = BlockingSearch(BlockingJob.of(breaking, settings.solver, up_to_symmetry=False))
        found = []
        with closing(search.run(settings.jobs, settings.scheduler)) as steps:
            for step in steps:
                found.append(step.solutions)
                if len(search.table.least) > limit:
                    raise too_many
        return np.concatenate(found)

    labels = partition(listed(apply_methods(setup.problem, group, "none")), group.generators)
    survivors, orbits = listed(breaking), len(set(labels.values()))
    sound = orbits_hit(survivors, labels) == orbits
    return Verdict(len(survivors), orbits, len(labels), sound, sound and len(survivors) == orbits)


@dataclass(frozen=True, repr=False)
class Run(Result):
    """One method on one source. `clauses` are those that it adds; `seconds` include encoding."""

    source: str
    method: str
    survivors: int = 0
    clauses: int | None = None
    conflicts: int = 0
    seconds: float = 0.0
    finished: bool = False
    note: str = ""


def compare(
    sources: Iterable[Source], methods: Iterable[str] | None = None, **options: Unpack[Options]
) -> Iterator[Run]:
    """Each method alone on each source, by default every one that applies.

    The timeout is for each run, and 10 seconds by default.

    >>> [run.survivors for run in compare(["matrices:3,3"], ["none", "double-lex", "lex-leader"])]
    [512, 45, 36]
    """
    names = [*STATIC, *DYNAMIC] if methods is None else list(methods)
    shared = Settings.of(options)
    each = [replace(shared, method=name, timeout=shared.timeout or 10) for name in names]
    if USE_SYMPY.intersection(name for method in names for name in parse_methods(method)):
        import_module("sympy.combinatorics")  # once, and not in the time of each run
    for source in [sources] if isinstance(sources, str) else sources:
        loaded = load_source(source, shared)
        label = (
            str(source) if isinstance(source, str | PathLike) else getattr(loaded, "name", "CNF")
        )
        for settings in each:
            run = Run(label, settings.method)
            try:
                yield _last_state(run, loaded, settings)
            except NotApplicable as error:
                if methods is not None:
                    yield replace(run, note=str(error))


def _last_state(run: Run, source: Source, settings: Settings) -> Run:
    start = time.perf_counter()
    try:
        for state in within(settings.timeout, partial(_states, run, source, settings)):
            run = state
    except LimitError as error:
        note = "timeout" if isinstance(error, OutOfTime) else str(error)
        return replace(run, seconds=round(time.perf_counter() - start, 3), note=note)
    return run


def _states(run: Run, source: Source, settings: Settings) -> Iterator[Run]:
    setup = set_up(source, settings, set_aside=False)
    with Solver():  # loading the solver and analysing the group are the same for all methods
        _ = setup.group.order
    start = time.perf_counter()
    breaking = apply_methods(setup.problem, setup.group, settings.method, settings.variable_order)
    yield (run := replace(run, clauses=breaking.added_clauses))
    search = BlockingSearch(BlockingJob.of(breaking, settings.solver, up_to_symmetry=False))
    for _ in search.run(settings.jobs, settings.scheduler):
        yield (run := replace(run, survivors=len(search.table.least), conflicts=search.conflicts))
    yield replace(run, seconds=round(time.perf_counter() - start, 3), finished=True)
