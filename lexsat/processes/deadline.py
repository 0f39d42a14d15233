"""Deadlines that hold in every phase.

Solvers and bliss cannot all be interrupted, so work with a timeout runs in a child process, which
sends its results as they come and is killed when time is up. Where no child can be had, the work
runs in place and the clock is read between results.
"""

import math
import time
from collections.abc import Callable, Generator, Iterable
from contextlib import closing
from contextvars import ContextVar
from functools import partial
from typing import TypeVar

from lexsat.errors import LexsatError, LimitError, OutOfTime, warn
from lexsat.processes.child import Child, WorkerDied
from lexsat.processes.interrupts import pass_on_interrupt
from lexsat.processes.serving import CannotStart

T = TypeVar("T")

heartbeat: ContextVar[Callable[[], None]] = ContextVar("heartbeat", default=lambda: None)
"""Called while a child works, so that a progress line needs no thread."""

_BEAT_SECONDS = 0.25
"""Shorter keeps a progress line fresher, and wakes the parent more often."""


def within(timeout: float | None, work: Callable[[], Iterable[T]]) -> Generator[T, None, None]:
    """What `work` yields, and then OutOfTime if it has not finished in time.

    `work` may have to be pickled: make it a `functools.partial` of a module's function.
    """
    if timeout is None:
        yield from _guarded(work)
        return
    deadline = time.monotonic() + timeout

    def patience() -> float:
        heartbeat.get()()
        if (left := deadline - time.monotonic()) <= 0:
            raise OutOfTime(f"stopped by the timeout of {timeout:g} s")
        return min(left, _BEAT_SECONDS)

    started = False
    try:
        with closing(Child(work)) as child:
            child.ask(_guarded)
            for item in child.answers(patience):
                started = True
                yield item
        return
    except LexsatError as error:
        raise error from None  # without the child's traceback
    except WorkerDied as error:
        raise LexsatError(str(error)) from None
    except CannotStart as error:
        if started:  # the work's own workers
            raise LexsatError(str(error)) from None
        if math.isfinite(timeout):
            warn(f"{error}; the timeout is checked only between results")
    for item in _guarded(work):
        yield item
        patience()


def result_within(timeout: float | None, work: Callable[[], T]) -> T:
    [result] = within(timeout, partial(_alone, work))
    return result


def _alone(work: Callable[[], T]) -> list[T]:
    return [work()]


def _guarded(work: Callable[[], Iterable[T]]) -> Generator[T, None, None]:
    try:
        yield from work()
    except MemoryError:
        raise LimitError("out of memory") from None
    except RecursionError:
        raise LimitError(
            "an expression is nested too deeply; name its parts as variables"
        ) from None
    except SystemError as error:  # how igraph passes on Ctrl-C
        if isinstance(error.__cause__, KeyboardInterrupt):
            raise error.__cause__ from None
        raise
    except Exception as error:  # PySAT's encoders catch Ctrl-C as its solvers do
        pass_on_interrupt(error)
        raise
