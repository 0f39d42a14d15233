"""`detect`, `verify`, `compare` and `problems`."""

import sys
from collections.abc import Iterable, Sequence
from dataclasses import astuple, fields
from json import dumps
from typing import Annotated, Any

import typer

import lexsat
from lexsat.cli.options import Json, Plot, Source
from lexsat.errors import printable

UNSOUND = 1
"""The exit code of `verify` when a method loses an orbit."""

_SHOWN_GENERATORS, _SHOWN_CHARACTERS = 40, 160
"""What `detect` prints of the generators: about a screen, as `--json` has them all."""


def detect(
    source: Source,
    json: Json = False,
    export: Annotated[
        str | None, typer.Option(metavar="FILE", help="Write the generators in cycle notation.")
    ] = None,
    notation: Annotated[str, typer.Option(help="For --export: breakid or gap.")] = "breakid",
    **options: Any,
) -> None:
    """Show the group: its order, generators and structure.

    Example: lexsat detect queens:8 --symmetry detected
    """
    from lexsat.digits import digits

    symmetry = lexsat.detect(source, **options)
    if export:
        symmetry.write(export, notation)  # type: ignore[arg-type]
    if export == "-":
        return
    if json:
        print(symmetry.to_json())
        return
    print(f"group order: {digits(symmetry.group_order)}")
    if symmetry.structure:
        print(
            "structure:", *(printable(part.description) for part in symmetry.structure), sep="\n  "
        )
    lines = [
        f"{generator.kind:9}{printable(generator.cycles)}" for generator in symmetry.generators
    ]
    shown = [
        line if len(line) <= _SHOWN_CHARACTERS else f"{line[:_SHOWN_CHARACTERS]}..."
        for line in lines[:_SHOWN_GENERATORS]
    ]
    more = [] if shown == lines else [f"... --json has all {len(lines)} in full"]
    print("generators:" if lines else "generators: none", *shown, *more, sep="\n  ")


def verify(
    source: Source,
    json: Json = False,
    max_solutions: Annotated[
        int, typer.Option(metavar="N", min=0, help="Refuse a problem with more.")
    ] = 500_000,
    **options: Any,
) -> None:
    """Check what a method alone leaves. Exits with 1 if it loses an orbit.

    Example: lexsat verify matrices:4,4 --method double-lex
    """
    verdict = lexsat.verify(source, max_solutions=max_solutions, **options)
    if json:
        print(verdict.to_json())
    else:
        for name, value in vars(verdict).items():
            print(f"{name + ':':11}{_text(value)}")
    if not verdict.sound:
        raise typer.Exit(UNSOUND)


def compare(
    sources: Annotated[list[str], typer.Argument(metavar="SOURCE...", help="One or more.")],
    method: Annotated[
        list[str] | None,
        typer.Option(
            "--method", "-m", metavar="M[,M]", help="Repeat it; by default all that apply."
        ),
    ] = None,
    json: Json = False,
    csv: Annotated[bool, typer.Option("--csv", help="Print CSV.")] = False,
    plot: Plot = None,
    **options: Any,
) -> None:
    """Run methods side by side, each for 10 seconds or --timeout.

    Example: lexsat compare matrices:4,4 -m none -m double-lex -m lex-leader
    """
    from lexsat.pictures.chart import draw_chart
    from lexsat.pictures.figure import check_picture_file

    if json and csv:
        raise lexsat.InputError("choose one of --json and --csv")
    if plot:
        check_picture_file(plot)
    runs = []
    try:
        for run in lexsat.compare(sources, method or None, **options):
            runs.append(run)
            if json:
                print(run.to_json(), flush=True)
    finally:
        if runs and not json:
            header = [field.name for field in fields(lexsat.Run)]
            (_print_csv if csv else _print_table)([header, *map(astuple, runs)])
    if plot:
        draw_chart(plot, runs)


def problems(json: Json = False) -> None:
    """List the catalogue.

    Example: lexsat problems
    """
    header = ["entry", "example", "declared symmetry"]
    rows = [[e.usage, f"{e.name}:{e.example}", e.symmetry] for e in lexsat.catalogue()]
    if json:
        print(dumps([dict(zip(["entry", "example", "symmetry"], row)) for row in rows]))
    else:
        _print_table([header, *rows])
        print(
            "\nGRAPH is a graph file, such as .col, CSV or graph6, or a product of Kn, Pn and Cn."
        )
        print("K is a number of colours, or classes of them such as 2+2+3.")


def _text(value: object) -> str:
    from lexsat.digits import digits

    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int):
        return digits(value)
    if isinstance(value, float):
        return f"{value:.3f}"
    return "" if value is None else printable(str(value))


def _print_table(rows: Sequence[Sequence[Any]]) -> None:
    columns = []
    for column in zip(*rows):
        width = max(len(_text(value)) for value in column)
        numeric = any(type(value) in (int, float) for value in column)
        columns.append([f"{_text(value):{'>' if numeric else '<'}{width}}" for value in column])
    for line in zip(*columns):
        print("  ".join(line).rstrip())


def _print_csv(rows: Iterable[Sequence[Any]]) -> None:
    """Text that a spreadsheet would run as a formula gets an apostrophe."""
    from csv import writer

    def cell(value: Any) -> Any:
        if not isinstance(value, str):
            return value
        is_formula = value.lstrip().startswith(("=", "+", "-", "@"))
        return f"'{printable(value)}" if is_formula else printable(value)

    writer(sys.stdout, lineterminator="\n").writerows(map(cell, row) for row in rows)
