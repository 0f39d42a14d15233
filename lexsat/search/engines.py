"""Which search enumerates a problem: the orderly one in the kernel, or blocking clauses in PySAT.

The kernel decides in a fixed order and is far quicker wherever solutions or symmetric branches are
many. Glucose decides by activity, with orderings on whole integers, and wins where the work is
mostly refutation. The group's structure and a short trial on the kernel tell the two apart. Trials
count ticks, not seconds, so the choice is the same on every run.
"""

import logging
from dataclasses import replace

from lexsat import kernel
from lexsat.arrays import Array
from lexsat.breaking.choose import auto_methods
from lexsat.breaking.setting import Setting
from lexsat.cnf.formula import Formula
from lexsat.errors import InputError, warn
from lexsat.groups.group import Group
from lexsat.search.journal import ORDERLY, Journal
from lexsat.search.orderly.job import OrderlyJob
from lexsat.search.orderly.plan import Plan, plans
from lexsat.search.orderly.search import OrderlySearch, Outcome, run_trial
from lexsat.search.orderly.slices import Tally

logger = logging.getLogger("lexsat")

_TRIAL_TICKS = 30_000_000
"""About 0.15 s: lost if PySAT is chosen, and else the start of the search."""

_PROBE_TICKS = 1_000_000
_CONFLICTS_PER_SOLUTION, _LUCKY_SOLUTIONS = 20, 30
"""Where Puget's orderings apply, the kernel has this long to show that solutions are this dense."""

_CONFLICTS_PER_WITNESS = 50
"""A trial without a solution was mostly refutation if it had more conflicts for each witness."""

_MAX_REPEATS = 8
"""Where the kernel finds each orbit more often than this, PySAT's learning from repeats wins."""


def orderly_search(
    setting: Setting, listing: bool, journal: Journal | None, always: bool = False
) -> OrderlySearch | None:
    """The search on the kernel; None if PySAT's must resume the journal, or looks quicker."""
    group, space = setting.group, setting.problem.space
    if journal and journal.header:
        return _resumed(setting, listing, journal)
    formula, literals = setting.encoding.as_formula()
    methods = [] if always else auto_methods(setting)
    ordered = "puget" in methods
    if ordered and not _has_dense_solutions(formula, literals, setting):
        return None
    for plan in plans(group, space, formula, literals):
        if not plan.complete and methods in (["precedence"], ["structural"]):
            return None  # those break the whole group with a few clauses
        job = OrderlyJob.of(formula, literals, setting, plan, listing)
        trial = run_trial(job, _TRIAL_TICKS)
        logger.debug("trial of the kernel: %s", trial.tally)
        if not always and trial.rest is not None and _is_for_pysat(trial, ordered):
            return None
        if not trial.tally.unfinished:
            break
    head_start: Outcome | None = trial
    if plan.complete and trial.tally.unfinished:
        plan = replace(plan, complete=False)
        job, head_start = OrderlyJob.of(formula, literals, setting, plan, listing), None
    if journal:
        journal.begin(ORDERLY, job.certifying, plan=plan.dump(), solutions=job.listing)
    return OrderlySearch(job, journal, head_start)


def _has_dense_solutions(formula: Formula, literals: Array, setting: Setting) -> bool:
    """Probed without symmetry, which needs no planning. A problem that is over by then counts."""
    space = setting.problem.space
    plain = replace(setting, group=Group.generated_by([], space.points), certifying=False)
    [plan] = plans(plain.group, space, formula, literals)
    probe = run_trial(OrderlyJob.of(formula, literals, plain, plan, False), _PROBE_TICKS)
    return probe.rest is None or _is_dense(probe.tally)


def _is_dense(tally: Tally) -> bool:
    """A few solutions prove nothing: the first ones may be trivial."""
    return tally.solutions > _LUCKY_SOLUTIONS + tally.conflicts // _CONFLICTS_PER_SOLUTION


def _is_for_pysat(trial: Outcome, ordered: bool) -> bool:
    tally, orbits = trial.tally, len(trial.step.keys)  # there are keys only if orbits can repeat
    if orbits and tally.solutions > _MAX_REPEATS * orbits:
        return True
    if ordered:
        return not _is_dense(tally)
    return not tally.solutions and tally.conflicts > _CONFLICTS_PER_WITNESS * tally.witnesses


def _resumed(setting: Setting, listing: bool, journal: Journal) -> OrderlySearch | None:
    assert journal.header is not None
    if journal.header["version"] != ORDERLY:
        return None
    if not kernel.is_built():
        raise InputError(
            f"{journal.path}: line 1: this checkpoint needs the compiled search; "
            "install lexsat again with a C++ compiler"
        )
    plan, has_solutions = Plan.load(journal.header["plan"]), journal.header["solutions"]
    formula, literals = setting.encoding.as_formula()
    job = OrderlyJob.of(formula, literals, setting, plan, listing or has_solutions)
    if listing and not has_solutions:
        warn(
            f"{journal.path} has counts and no solutions, so the search starts afresh; "
            "the file is left as it is"
        )
        return OrderlySearch(job)
    return OrderlySearch(job, journal)
