"""A journal of finished cubes, from which a run resumes.

Each line is a checksum and a JSON object: the header, then one for each finished cube. A checksum
covers all lines up to its own, so the journal is believed only as far as it is intact, and any
such prefix is a consistent state. It holds solutions and cubes, never solver state or canonical
forms, which may differ between releases.
"""

import json
import os
import sys
import time
from collections.abc import Iterator
from dataclasses import dataclass
from hashlib import sha256
from pathlib import Path
from typing import Any, Self

from lexsat.arrays import Array
from lexsat.errors import InputError, warn
from lexsat.search.cubes import Cube
from lexsat.symmetry.breaking.choose import Breaking
from lexsat.symmetry.breaking.trees import Node
from lexsat.symmetry.groups.group import Group

FORMAT = "lexsat checkpoint"
VERSION = 1
_SYNC_SECONDS = 5


@dataclass(frozen=True, eq=False)
class Record:
    """Cube number `cube` gave these new orbits and lessons, and left the numbered cubes `rest`."""

    cube: int
    rest: dict[int, Cube]
    solutions: list[list[int]]
    lessons: list[list[int]]


class Checkpoint:
    def __init__(self, path: str | os.PathLike[str], breaking: Breaking, method: str) -> None:
        self._path, self._group = Path(path), breaking.setting.group
        plain = breaking.guarantee.keeps_least and breaking.tree is None
        dynamic = " in dynamic order" * bool(breaking.tree and breaking.tree.dynamic)
        self._header = {
            "format": FORMAT,
            "version": VERSION,
            "problem": sha256(breaking.setting.problem.fingerprint()).hexdigest(),
            "method": method,
            "representative": "least" if plain else breaking.method + dynamic,
            "order": breaking.setting.order.points.tolist(),
            "generators": self._group.generators.tolist(),
        }
        self._checksum, self._synced = b"", time.monotonic()

    def __enter__(self) -> Self:
        try:
            self._file = self._path.open("a+b")
        except OSError as error:
            raise InputError(f"{self._path}: cannot write: {error.strerror}") from None
        if sys.platform != "win32":
            import fcntl

            try:
                fcntl.lockf(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except (BlockingIOError, PermissionError):
                self._file.close()
                raise InputError(f"{self._path}: another run is using this checkpoint") from None
        return self

    def __exit__(self, *_: object) -> None:
        self._file.close()

    def records(self) -> Iterator[Record]:
        """What earlier runs finished. Read them all before writing."""
        self._file.seek(0)
        end = 0
        for number, line in enumerate(self._file, 1):
            checksum, _, text = line.partition(b" ")
            if checksum != self._next_checksum(text):
                self._cut(number, line, end)
                break
            self._checksum, end, entry = checksum, end + len(line), json.loads(text)
            if number == 1:
                self._compare(entry)
            else:
                rest = {int(n): _cube(nodes) for n, nodes in entry["rest"].items()}
                yield Record(entry["cube"], rest, entry["solutions"], entry["lessons"])
        if not end:
            self._write(self._header)

    def append(self, record: Record) -> None:
        rest = {n: [[x.points, x.nogoods] for x in cube.nodes] for n, cube in record.rest.items()}
        self._write({**vars(record), "rest": rest})

    def _cut(self, number: int, line: bytes, end: int) -> None:
        if number == 1 and not self._line(self._header).startswith(line):
            raise InputError(
                f"{self._path}: line 1: not a lexsat checkpoint, or its header is damaged; "
                "it is left as it is: name another file, or remove this one to start afresh"
            )
        warn(f"{self._path}: line {number} is damaged; the work from there on is done again")
        self._file.truncate(end)

    def _compare(self, header: dict[str, Any]) -> None:
        if header["version"] != VERSION:
            raise InputError(
                f"{self._path}: line 1: checkpoint version {header['version']} needs a newer lexsat"
            )
        for key, what in [
            ("problem", "another problem"),
            ("method", f"--method {header['method']}"),
            ("generators", "another group"),
            ("representative", f"other options ({header['representative']})"),
            ("order", "another order of the variables"),
        ]:
            if header[key] != self._header[key] and not (
                key == "generators" and self._is_same_group(header[key])
            ):
                raise InputError(
                    f"{self._path}: line 1: this checkpoint was made for {what}; "
                    "repeat the command that made it, or name another file"
                )

    def _is_same_group(self, generators: list[Array]) -> bool:
        group = self._group
        if any(len(generator) != group.degree for generator in generators):
            return False
        both = Group.generated_by([*generators, *group.generators], group.degree)
        return Group.generated_by(generators, group.degree).order == both.order == group.order

    def _next_checksum(self, text: bytes) -> bytes:
        return sha256(self._checksum + text).hexdigest()[:32].encode()

    def _line(self, entry: dict[str, Any]) -> bytes:
        text = json.dumps(entry, separators=(",", ":")).encode() + b"\n"
        return self._next_checksum(text) + b" " + text

    def _write(self, entry: dict[str, Any]) -> None:
        line = self._line(entry)
        try:
            self._file.write(line)
            self._file.flush()
            if time.monotonic() - self._synced > _SYNC_SECONDS:
                os.fsync(self._file.fileno())
                self._synced = time.monotonic()
        except OSError as error:
            raise InputError(f"{self._path}: cannot write: {error.strerror}") from None
        self._checksum = line.partition(b" ")[0]


def _cube(nodes: list[Any]) -> Cube:
    return Cube(tuple(Node(tuple(points), tuple(map(tuple, nogoods))) for points, nogoods in nodes))
