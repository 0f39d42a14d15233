"""Runs the reader in a process of its own.

Importing pycsp3 replaces `in` on Python's lists, sets, tuples and ranges, reads the command line
and registers an exit hook that writes files. None of that may reach the caller's process.
"""

import multiprocessing
import os
import sys
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from contextlib import redirect_stderr, redirect_stdout
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from lexsat.errors import InputError, LexsatError, LimitError, missing_extra, warn
from lexsat.formats.xcsp3.document import checked_document
from lexsat.model.model import Model
from lexsat.processes import die_with_parent


def parse_xcsp3(data: bytes, name: str) -> Model:
    """A variable that is in no constraint or objective is not part of a solution."""
    document = checked_document(data, name)
    if not (find_spec("cpmpy") and find_spec("pycsp3")):
        raise missing_extra("cpmpy", f"{name}: reading XCSP3")
    from lexsat.formats.cpmpy_models.translate import translate  # first, for a fork to inherit

    context = multiprocessing.get_context("fork" if hasattr(os, "fork") else "spawn")
    try:
        with ProcessPoolExecutor(1, context, die_with_parent, (os.getpid(),)) as pool:
            source, domains, unused = pool.submit(_read, document, name).result()
    except BrokenExecutor:
        raise LimitError(f"{name}: the XCSP3 reader died; is memory short?") from None
    if unused:
        more = f" and {len(unused) - 1} more are" if len(unused) > 1 else " is"
        warn(f"{name}: {unused[0]}{more} in no constraint, and left out of solutions")
    try:
        return translate(source, Path(name).name, domains)
    except LexsatError as error:
        kind = LimitError if isinstance(error, LimitError) else InputError
        raise kind(f"{name}: {error}") from None


def _read(document: bytes, name: str) -> Any:
    sys.argv = ["reader.py", "-nocompile"]  # how pycsp3 is told to compile nothing
    with open(os.devnull, "w") as sink, redirect_stdout(sink), redirect_stderr(sink):
        from lexsat.formats.xcsp3.loading import load_instance

        return load_instance(document, name)
