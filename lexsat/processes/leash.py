"""Other programs, and their files, that must not outlive this process even if it is killed.

A timeout kills the process that does the work, which then cleans up nothing. So a shell waits on a
pipe from it, and cleans up when the pipe closes. Each program joins the shell's process group
before it starts, so there is no moment at which the shell would miss it.
"""

import os
import subprocess
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

_WATCH = 'trap "" TERM; read -r _; kill 0; rm -rf -- "$0"; kill -9 0'


@dataclass(frozen=True)
class Leash:
    """Without a process `group`, as on Windows, only an exception ends the program."""

    folder: Path
    group: int | None

    def run(self, command: Sequence[str]) -> "subprocess.CompletedProcess[bytes]":
        return subprocess.run(
            command, stdin=subprocess.DEVNULL, capture_output=True, process_group=self.group
        )


@contextmanager
def leashed() -> Iterator[Leash]:
    """A temporary folder, and a way to run programs."""
    with ExitStack() as stack:
        folder = Path(stack.enter_context(TemporaryDirectory(prefix="lexsat-"))).resolve()
        group = None
        with suppress(OSError):
            shell = subprocess.Popen(
                ["/bin/sh", "-c", _WATCH, folder],
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                env={"PATH": os.defpath},
                process_group=0,
            )
            group = stack.enter_context(shell).pid
        yield Leash(folder, group)
