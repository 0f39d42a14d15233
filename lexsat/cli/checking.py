"""`check`."""

from typing import Annotated, Any

import typer

import lexsat
from lexsat.cli.options import Json, Source
from lexsat.cli.progress import Progress
from lexsat.cli.running import say
from lexsat.errors import printable

REFUTED = 1


def check(
    source: Source,
    certificate: Annotated[
        str, typer.Argument(metavar="FILE", help="What count or enumerate --certificate wrote.")
    ],
    cnf: Annotated[
        str | None,
        typer.Option(
            metavar="FILE", help="Also write the final formula, for any solver to refute."
        ),
    ] = None,
    json: Json = False,
    **options: Any,
) -> None:
    """Prove a count from its certificate, without the search.

    Exits with 0 if it is proved, 1 if it is refuted, and 2 for a damaged file or another problem's.

    Example: lexsat check graphs:8 graphs.cert
    """
    with Progress("reading", str) as progress:
        checked = lexsat.check(source, certificate, cnf=cnf, progress=progress, **options)
        verdict = checked.to_json() if json else _text(checked)
        if cnf == "-":
            for line in verdict.split("\n"):
                say(line)
        else:
            progress.print(verdict)
    if not checked.proved:
        raise typer.Exit(REFUTED)


def _text(checked: "lexsat.Checked") -> str:
    from lexsat.digits import digits

    if not checked.proved:
        return f"refuted: {printable(checked.reason or '')}"
    return "\n".join(
        [
            "proved: the certificate has exactly one solution of each orbit",
            f"orbits:      {checked.orbits}",
            f"solutions:   {digits(checked.solutions or 0)}",
            f"group order: {digits(checked.group_order or 1)}",
            *(f"  {printable(sentence)}" for sentence in checked.symmetry or []),
        ]
    )
