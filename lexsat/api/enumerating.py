"""From a checked problem to a running search, on whichever engine the options call for."""

import logging
import time
from collections.abc import Generator, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from lexsat import kernel
from lexsat.api.options import Settings
from lexsat.api.setup import Setup
from lexsat.breaking.choose import parse_methods
from lexsat.breaking.setting import Setting
from lexsat.errors import warn
from lexsat.formats.files import FileName
from lexsat.search.blocking.job import BlockingJob
from lexsat.search.driver import CubeSearch, Step
from lexsat.search.engines import orderly_search
from lexsat.search.journal import Journal

logger = logging.getLogger("lexsat")

_LONG_RUN_SECONDS = 5
"""After this long, a run without the kernel says why it is slow."""


@dataclass(frozen=True, eq=False)
class Enumeration:
    """`complete` says whether the `method` alone leaves one solution of each orbit."""

    search: CubeSearch[Any]
    method: str
    complete: bool
    steps: Iterator[Step]


@contextmanager
def journalled(
    setup: Setup, settings: Settings, checkpoint: FileName | None, certifying: bool = False
) -> Iterator[tuple[Setup, Journal | None]]:
    """The checkpoint, if there is one, and the problem under the checkpoint's group."""
    if not checkpoint:
        yield setup, None
        return
    with Journal(
        checkpoint, setup.problem, setup.group, settings.method, setup.detected
    ) as journal:
        if certifying and journal.header and not journal.has_evidence:
            warn(
                f"{journal.path} was begun without a certificate, so the search starts afresh; "
                "the file is left as it is"
            )
            yield setup, None
        else:
            yield replace(setup, group=journal.group), journal


@contextmanager
def enumerating(
    setup: Setup,
    settings: Settings,
    journal: Journal | None,
    listing: bool,
    certifying: bool,
    setting: Setting | None = None,
) -> Iterator[Enumeration]:
    """Without `listing`, the steps may count their orbits and give no solutions."""
    certifying |= bool(journal and journal.has_evidence)
    setting = setting or Setting.natural(setup.problem, setup.group, certifying)
    search, method, complete = _engine(setup, setting, settings, listing, journal)
    with closing(_steps(search, setup, settings)) as steps:
        yield Enumeration(search, method, complete, steps)


def _wants_kernel(settings: Settings) -> bool:
    return settings.orderly or (parse_methods(settings.method) == ["auto"] and not settings.solver)


def _engine(
    setup: Setup, setting: Setting, settings: Settings, listing: bool, journal: Journal | None
) -> tuple[CubeSearch[Any], str, bool]:
    header = (journal and journal.header) or {}
    if header or (_wants_kernel(settings) and kernel.is_built()):
        listing |= bool(setup.open_claims.claims)
        if orderly := orderly_search(setting, listing, journal, settings.orderly):
            picked = "method" if settings.orderly else "auto picked"
            logger.info("%s orderly search, on %s", picked, orderly.plan.describe(setup.group))
            return orderly, "orderly", orderly.plan.complete
    from lexsat.search.blocking.search import BlockingSearch, begin_journal

    breaking = setup.breaking(settings, setting, np.array(header["order"]) if header else None)
    if journal:
        begin_journal(journal, breaking)
    search = BlockingSearch(BlockingJob.of(breaking, settings.solver), journal)
    return search, breaking.method, breaking.guarantee.complete


def _steps(
    search: CubeSearch[Any], setup: Setup, settings: Settings
) -> Generator[Step, None, None]:
    start, lacks_kernel = time.monotonic(), _wants_kernel(settings) and not kernel.is_built()
    with closing(search.run(settings.jobs, settings.scheduler)) as steps:
        for step in steps:
            setup.open_claims.test(step.solutions)
            yield step
            if lacks_kernel and time.monotonic() - start > _LONG_RUN_SECONDS:
                lacks_kernel = False
                warn(
                    "lexsat was installed without its compiled search, which is often a hundred "
                    "times faster; install it again with a C++20 compiler and Python's headers"
                )
