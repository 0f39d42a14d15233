"""`count`, `enumerate` and `solve`."""

from typing import Annotated, Any

import typer

import lexsat
from lexsat.cli.options import Checkpoint, Json, Source
from lexsat.cli.progress import Progress
from lexsat.cli.running import LIMIT, say

SATISFIABLE, UNSATISFIABLE = 10, 20


def _searched(count: "lexsat.Count") -> str:
    return f"{count.orbits} orbits, {count.cubes_done} cubes done, {count.cubes_open} open"


def count(
    source: Source, json: Json = False, checkpoint: Checkpoint = None, **options: Any
) -> None:
    """Count the orbits, and all solutions, exactly.

    Example: lexsat count graceful:K4xP2
    """
    with Progress(lexsat.Count(), _searched) as progress:
        try:
            lexsat.count(source, checkpoint=checkpoint, progress=progress, **options)
        except (KeyboardInterrupt, lexsat.LimitError) as error:
            if progress.latest.group_order or isinstance(error, KeyboardInterrupt):
                progress.print(_count_text(progress.latest, json))
            raise
        progress.print(_count_text(progress.latest, json))
    if not progress.latest.finished:
        say("stopped by the timeout")
        raise typer.Exit(LIMIT)


def _count_text(count: "lexsat.Count", json: bool) -> str:
    if json:
        return count.to_json()
    bound = "" if count.finished else "at least "
    lines = [
        f"orbits:      {bound}{count.orbits}",
        f"solutions:   {bound}{count.solutions}",
        f"group order: {count.group_order or 'not yet known'}",
    ]
    return "\n".join(lines + ["finished:    no"] * (not count.finished))


def enumerate_orbits(
    source: Source,
    limit: Annotated[int | None, typer.Option(metavar="N", min=0, help="Stop after N.")] = None,
    json: Json = False,
    checkpoint: Checkpoint = None,
    **options: Any,
) -> None:
    """List exactly one solution of each orbit.

    Example: lexsat enumerate queens:6
    """
    with Progress(lexsat.Count(), _searched) as progress:
        orbits = lexsat.enumerate(
            source, limit=limit, checkpoint=checkpoint, progress=progress, **options
        )
        try:
            for orbit in orbits:
                progress.print(orbit.to_json() if json else f"{orbit.solution}")
        except (KeyboardInterrupt, lexsat.LimitError):
            if json:
                progress.print('{"finished": false}')
            raise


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
            progress.print(_answer_text(progress.latest, json))
            raise
        progress.print(_answer_text(progress.latest, json))
    codes = {"unknown": LIMIT, "unsatisfiable": UNSATISFIABLE}
    raise typer.Exit(codes.get(progress.latest.status, SATISFIABLE))


def _answer_text(answer: "lexsat.Answer", json: bool) -> str:
    if json:
        return answer.to_json()
    lines = ["s OPTIMUM FOUND" if answer.status == "optimal" else f"s {answer.status.upper()}"]
    if answer.objective is not None:
        lines.append(f"o {answer.objective}")
    if answer.solution is not None:
        lines.append(f"{answer.solution}")
    return "\n".join(lines)
