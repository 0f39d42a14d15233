"""`install-minizinc`, and `flatzinc`, which MiniZinc then calls."""

import logging
import math
import signal
import sys
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from typing import Annotated, Any

from typer import Argument, Option

import lexsat
from lexsat.errors import OutOfTime


def install_minizinc(
    folder: Annotated[
        str | None,
        Argument(metavar="[FOLDER]", help="By default, MiniZinc's folder for your own solvers."),
    ] = None,
) -> None:
    """Make lexsat a MiniZinc solver, for minizinc --solver lexsat.

    Example: lexsat install-minizinc
    """
    from lexsat.api.minizinc import install

    print(f"wrote {install(lexsat.__version__, folder)}")


def flatzinc(
    file: Annotated[str, Argument(metavar="FILE", help="FlatZinc, or - for standard input.")],
    every: Annotated[
        bool, Option("--all-solutions", "-a", help="List every solution, or every improvement.")
    ] = False,
    most: Annotated[
        int | None,
        Option("--num-solutions", "-n", metavar="N", min=0, help="Stop after N; 0 is no limit."),
    ] = None,
    intermediate: Annotated[
        bool, Option("--intermediate", "-i", help="Print every improvement of an objective.")
    ] = False,
    one_per_orbit: Annotated[
        bool, Option("--one-per-orbit", help="List one solution of each orbit.")
    ] = False,
    milliseconds: Annotated[
        int, Option("--time-limit", "-t", metavar="MS", min=0, help="Stop then; 0 is no limit.")
    ] = 0,
    jobs: Annotated[
        int, Option("--parallel", "-p", metavar="N", min=0, help="List in N processes.")
    ] = 1,
    statistics: Annotated[bool, Option("--statistics", "-s", help="Print statistics.")] = False,
    verbose: Annotated[bool, Option("--verbose", "-v", help="Say which method is used.")] = False,
    free: Annotated[bool, Option("--free-search", "-f", help="The search is always free.")] = False,
    seed: Annotated[
        int, Option("--random-seed", "-r", metavar="N", help="The search is never random.")
    ] = 0,
) -> None:
    """Solve FlatZinc, with the flags and the output that MiniZinc expects of a solver.

    Example: lexsat flatzinc -a model.fzn
    """
    started = time.monotonic() - time.process_time()
    with _stopping_on_signals():
        from lexsat.api.minizinc import reports
        from lexsat.api.options import Settings
        from lexsat.languages.minizinc import output

        if not verbose:
            logging.getLogger("lexsat").setLevel(logging.ERROR)
        left = started + milliseconds / 1000 - time.monotonic() if milliseconds else math.inf
        settings = Settings(timeout=max(left, 1e-3), jobs=max(jobs, 1))
        listing = most != 1 and (every or most is not None)
        prints_each = every or intermediate or most is not None
        found, withheld, exhausted, figures = 0, "", False, dict[str, Any]()
        search = reports(file, settings, listing=listing, one_per_orbit=one_per_orbit)
        with suppress(OutOfTime), closing(search):
            for report in search:
                texts = report.solutions[: most - found if most else None]
                found, exhausted = found + len(texts), report.exhausted
                figures |= report.statistics
                if report.improves and not prints_each:
                    withheld = texts[-1]
                else:
                    print(*texts, sep="", end="", flush=True)
                if most and found == most:
                    break
        sys.stdout.write(withheld)
        if exhausted:
            print(output.COMPLETE if found else output.UNSATISFIABLE)
        elif not found:
            print(output.UNKNOWN)
        if statistics:
            figures |= {"nSolutions": found, "solveTime": f"{time.monotonic() - started:.3f}"}
            sys.stdout.write(output.statistics_text(figures))


@contextmanager
def _stopping_on_signals() -> Iterator[None]:
    """SIGINT and SIGTERM end the search as its time limit does, and never in mid-solution."""
    received: list[int] = []
    stops = (signal.SIGINT, signal.SIGTERM)
    before = [signal.signal(stop, lambda number, _: received.append(number)) for stop in stops]
    from lexsat.processes.deadline import heartbeat

    def check() -> None:
        if received:
            raise OutOfTime("stopped by a signal")

    token = heartbeat.set(check)
    try:
        yield
    finally:
        heartbeat.reset(token)
        for stop, handler in zip(stops, before):
            signal.signal(stop, handler)
