"""`break`."""

import gc
import logging
import math
import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated

import typer

from lexsat.cli.options import Lenient, MaxVariables
from lexsat.cli.running import LIMIT, say
from lexsat.errors import InputError

_SMALL = 1 << 20
"""On a file of fewer bytes no single operation is long enough to hold up Ctrl-C."""


def break_formula(
    source: Annotated[
        str, typer.Argument(metavar="IN", help="A DIMACS, OPB or WCNF file; - is standard input.")
    ],
    output: Annotated[
        str,
        typer.Argument(
            metavar="OUT", help="Write here; - is standard output, .gz or .xz compress."
        ),
    ] = "-",
    proof: Annotated[
        str | None,
        typer.Option(metavar="FILE", help="Write a DSR proof; leaves out lex-leader clauses."),
    ] = None,
    timeout: Annotated[
        float | None,
        typer.Option(metavar="SECONDS", help="Write what has been found by then; exit code 3."),
    ] = None,
    lenient: Lenient = False,
    max_variables: MaxVariables = None,
) -> None:
    """Make a symmetric formula easier for any solver.

    The output is satisfiable exactly if IN is, and its models satisfy IN. Model counts change.
    OPB and WCNF are written back in their own format, and keep their optimum.

    Example: lexsat break hole30.cnf | kissat
    """
    with _importing():
        from lexsat.api.breaking import break_symmetry
        from lexsat.cnf.formula import MAX_VARIABLES

    taken = [output] if source == "-" else [output, source]
    if proof is not None and os.path.realpath(proof) in map(os.path.realpath, taken):
        raise InputError(f"--proof {proof} is also IN or OUT; give the proof a file of its own")
    if timeout is None and not (os.path.isfile(source) and os.path.getsize(source) < _SMALL):
        timeout = math.inf  # the work then runs in a child process, which Ctrl-C stops at once
    broken = break_symmetry(
        source,
        proof=proof,
        timeout=timeout,
        lenient=lenient,
        max_variables=MAX_VARIABLES if max_variables is None else max_variables,
    )
    broken.write(output)
    logging.getLogger("lexsat").info(broken.report())
    if not broken.finished:
        say("stopped by the timeout: the output is valid, but more symmetry may be left")
        raise typer.Exit(LIMIT)


@contextmanager
def _importing() -> Iterator[None]:
    """Keep the garbage collector off modules: most runs are so short that it would show."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()
