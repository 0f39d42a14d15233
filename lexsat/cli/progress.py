"""One line of progress on a terminal. It has no thread, which would keep children from forking."""

import logging
import sys
import time
from collections.abc import Callable
from datetime import timedelta
from typing import Generic, Self, TypeVar

T = TypeVar("T")

_FIRST_SECONDS, _EVERY_SECONDS = 1.0, 0.2
"""Sooner and more often looks livelier, and makes short runs flicker."""


class Progress(Generic[T]):
    """Call it with each partial result. It keeps the `latest`, and shows it with the time."""

    def __init__(self, first: T, describe: Callable[[T], str]) -> None:
        self.latest, self._describe = first, describe
        self._shown = sys.stderr.isatty() and logging.getLogger("lexsat").isEnabledFor(logging.INFO)
        self._start, self._drawn = time.monotonic(), False
        self._due = self._start + _FIRST_SECONDS

    def __call__(self, latest: T) -> None:
        self.latest = latest
        self._draw()

    def __enter__(self) -> Self:
        from lexsat.processes.deadline import heartbeat

        self._token = heartbeat.set(self._draw)
        return self

    def __exit__(self, *_: object) -> None:
        self._token.var.reset(self._token)
        self.print("", end="")

    def print(self, text: str, end: str = "\n") -> None:
        """Print a result, without running into the progress line."""
        if self._drawn:
            print("\r\x1b[K", end="", file=sys.stderr, flush=True)
            self._drawn = False
        sys.stdout.write(text + end)  # in one piece, which Ctrl-C cannot split
        sys.stdout.flush()

    def _draw(self) -> None:
        if self._shown and (now := time.monotonic()) >= self._due:
            self._due, self._drawn = now + _EVERY_SECONDS, True
            line = f"{self._describe(self.latest)}, {timedelta(seconds=int(now - self._start))}"
            print(f"\r\x1b[K{line}", end="", file=sys.stderr, flush=True)
