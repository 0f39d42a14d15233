"""`solve`."""

from typing import Any

import typer

import lexsat
from lexsat.cli.options import Json, Source
from lexsat.cli.progress import Progress
from lexsat.cli.running import LIMIT

SATISFIABLE, UNSATISFIABLE = 10, 20


def solve(source: Source, json: Json = False, **options: Any) -> None:
    """Find one solution, or the optimum. Exits with 10 if there is one and 20 if not.

    Example: lexsat solve queens:20
    """

    def best(answer: "lexsat.Answer") -> str:
        return "solving" if answer.objective is None else f"best objective {answer.objective}"

    with Progress(lexsat.Answer(), best) as progress:
        try:
            lexsat.solve(source, progress=progress, **options)
        except KeyboardInterrupt:
            progress.print(progress.latest.to_json() if json else str(progress.latest))
            raise
        progress.print(progress.latest.to_json() if json else str(progress.latest))
    codes = {"unknown": LIMIT, "unsatisfiable": UNSATISFIABLE}
    raise typer.Exit(codes.get(progress.latest.status, SATISFIABLE))
