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

    announced = None  # the last cost that has had its `o` line

    def note(answer: "lexsat.Answer") -> None:
        nonlocal announced
        progress(answer)
        if answer.competition and answer.objective != announced and not json:
            announced = answer.objective
            progress.print(f"o {announced}")

    def conclude(answer: "lexsat.Answer") -> None:
        progress.print(answer.to_json() if json else str(answer).removeprefix(f"o {announced}\n"))

    with Progress(lexsat.Answer(), best) as progress:
        try:
            lexsat.solve(source, progress=note, **options)
        except KeyboardInterrupt:
            conclude(progress.latest)
            raise
        conclude(progress.latest)
    codes = {"unknown": LIMIT, "unsatisfiable": UNSATISFIABLE}
    raise typer.Exit(codes.get(progress.latest.status, SATISFIABLE))
