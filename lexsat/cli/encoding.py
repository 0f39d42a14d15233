"""`encode` and `decode`."""

from json import dumps
from typing import Annotated, Any

import typer

import lexsat
from lexsat.cli.options import Json, Source
from lexsat.cli.running import LIMIT, say


def encode(
    source: Source,
    output: Annotated[
        str, typer.Option("--output", "-o", metavar="FILE", help="Write here; .gz or .xz compress.")
    ] = "-",
    complete: Annotated[
        bool, typer.Option("--complete", help="Leave exactly one model in each orbit.")
    ] = False,
    **options: Any,
) -> None:
    """Write DIMACS with at least one model in each orbit.

    Example: lexsat encode graphs:7 --complete -o graphs7.cnf
    """
    encoded = lexsat.encode(source, complete=complete, **options)
    encoded.write(output)
    if complete and not encoded.complete:
        say("stopped by the timeout: the CNF loses no orbit, but is not complete")
        raise typer.Exit(LIMIT)


def decode(
    cnf: Annotated[str, typer.Argument(metavar="FILE.cnf", help="A file from encode.")],
    answer: Annotated[
        str, typer.Argument(metavar="SOLVER_OUTPUT", help="What a solver printed for it, or -.")
    ],
    json: Json = False,
) -> None:
    """Read another solver's answer in the model's own names.

    Example: cadical queens.cnf | lexsat decode queens.cnf -
    """
    solution = lexsat.decode(cnf, answer)
    if json:
        print(dumps({"solution": solution}))
    else:
        print(lexsat.Answer("unsatisfiable" if solution is None else "satisfiable", solution))
