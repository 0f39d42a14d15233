"""Other programs, and their files, that must not outlive this process even if it is killed.

A timeout kills the process that does the work, which then cleans up nothing. So a shell waits on a
pipe from it, is told which program is running, and cleans up when the pipe closes.
"""

import os
import subprocess
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO

_WATCH = 'while read -r line; do running=$line; done; ${running:+kill -9 $running}; rm -rf -- "$0"'


@dataclass(frozen=True)
class Leash:
    """Without a `watcher`, as on Windows, only an exception ends the program."""

    folder: Path
    watcher: IO[bytes] | None

    def run(self, command: Sequence[str]) -> "subprocess.CompletedProcess[bytes]":
        pipe = subprocess.PIPE
        with subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=pipe, stderr=pipe) as own:
            try:
                self._tell(str(own.pid))
                output, errors = own.communicate()
            finally:
                self._tell("")
                own.kill()
        return subprocess.CompletedProcess(command, own.returncode, output, errors)

    def _tell(self, line: str) -> None:
        if self.watcher:
            with suppress(OSError):
                self.watcher.write(f"{line}\n".encode())


@contextmanager
def leashed() -> Iterator[Leash]:
    """A temporary folder, and a way to run programs."""
    with ExitStack() as stack:
        folder = Path(stack.enter_context(TemporaryDirectory(prefix="lexsat-"))).resolve()
        watcher = None
        with suppress(OSError):
            shell = subprocess.Popen(
                ["/bin/sh", "-c", _WATCH, folder],
                bufsize=0,
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                env={"PATH": os.defpath},
                start_new_session=True,
            )
            watcher = stack.enter_context(shell).stdin
        yield Leash(folder, watcher)
