"""Deadlines that hold in every phase.

Solvers and bliss cannot all be interrupted, so work with a timeout runs in a child process, which
sends its results as they come and is killed when time is up. Where there is no fork, as on
Windows, the work runs in place and the clock is read between results.
"""

import os
import signal
import sys
import time
import traceback
import warnings
from collections.abc import Callable, Generator, Iterable
from typing import TYPE_CHECKING, NoReturn, TypeVar

from lexsat.errors import LexsatError, LimitError, OutOfTime
from lexsat.processes import die_with_parent

if TYPE_CHECKING:
    from multiprocessing.connection import Connection

T = TypeVar("T")


def within(timeout: float | None, work: Callable[[], Iterable[T]]) -> Generator[T, None, None]:
    """What `work` yields, and then OutOfTime if it has not finished in time."""
    if timeout is not None and hasattr(os, "fork"):
        yield from _supervised(timeout, work)
        return
    start = time.monotonic()
    for item in _guarded(work):
        yield item
        if timeout is not None and time.monotonic() - start > timeout:
            raise OutOfTime(f"stopped by the timeout of {timeout:g} s")


def result_within(timeout: float | None, work: Callable[[], T]) -> T:
    [result] = within(timeout, lambda: [work()])
    return result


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


def _supervised(timeout: float, work: Callable[[], Iterable[T]]) -> Generator[T, None, None]:
    from multiprocessing import Pipe

    deadline, parent = time.monotonic() + timeout, os.getpid()
    receiver, sender = Pipe(duplex=False)
    sys.stdout.flush()
    sys.stderr.flush()
    if not (child := os.fork()):
        receiver.close()
        _serve(sender, work, parent)
    sender.close()
    try:
        while (left := deadline - time.monotonic()) > 0:
            if not receiver.poll(min(left, 3600)):
                continue
            try:
                kind, content = receiver.recv()
            except (EOFError, OSError):
                raise LexsatError("the search process died; is memory short?") from None
            if kind == "done":
                return
            if kind == "error":
                raise content
            if kind == "warning":
                warnings.warn(content, stacklevel=1)
            else:
                yield content
        raise OutOfTime(f"stopped by the timeout of {timeout:g} s")
    finally:
        os.kill(child, signal.SIGKILL)
        os.waitpid(child, 0)
        receiver.close()


def _serve(sender: "Connection", work: Callable[[], Iterable[T]], parent: int) -> NoReturn:
    try:
        die_with_parent(parent)
        warnings.showwarning = lambda message, *_, **__: sender.send(("warning", message))
        try:
            for item in _guarded(work):
                sender.send(("item", item))
            sender.send(("done", None))
        except Exception as error:
            if not isinstance(error, LexsatError):
                error.add_note(traceback.format_exc())
            sender.send(("error", error))
    finally:
        os._exit(0)
