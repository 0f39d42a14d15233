"""One line of progress on a terminal."""

import logging
import sys
import threading
import time
from collections.abc import Callable
from datetime import timedelta
from typing import Generic, Self, TypeVar

T = TypeVar("T")

_FIRST_SECONDS, _EVERY_SECONDS = 1.0, 0.25


class Progress(Generic[T]):
    """Call it with each partial result. It keeps the `latest`, and shows it with the time."""

    def __init__(self, first: T, describe: Callable[[T], str]) -> None:
        self.latest, self._describe = first, describe
        self._stop, self._drawn = threading.Event(), False
        self._lock = threading.Lock()
        self._thread = threading.Thread(target=self._draw, daemon=True)

    def __call__(self, latest: T) -> None:
        self.latest = latest

    def __enter__(self) -> Self:
        if sys.stderr.isatty() and logging.getLogger("lexsat").isEnabledFor(logging.INFO):
            self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._stop.set()
        self.print("", end="")

    def print(self, text: str, end: str = "\n") -> None:
        """Print a result, without running into the progress line."""
        with self._lock:
            if self._drawn:
                print("\r\x1b[K", end="", file=sys.stderr, flush=True)
                self._drawn = False
            sys.stdout.write(text + end)  # in one piece, which Ctrl-C cannot split
            sys.stdout.flush()

    def _draw(self) -> None:
        start, wait = time.monotonic(), _FIRST_SECONDS
        while not self._stop.wait(wait):
            elapsed, wait = timedelta(seconds=int(time.monotonic() - start)), _EVERY_SECONDS
            with self._lock:
                if not self._stop.is_set():
                    line = f"\r\x1b[K{self._describe(self.latest)}, {elapsed}"
                    print(line, end="", file=sys.stderr, flush=True)
                    self._drawn = True
