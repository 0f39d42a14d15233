"""What every command does around its work: shared options, messages and exit codes."""

import inspect
import logging
import math
import os
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from typing import Any

import typer

from lexsat.cli.options import SHARED, Quiet
from lexsat.errors import InputError, LexsatError, LexsatWarning, LimitError

BAD_INPUT, LIMIT, INTERNAL, INTERRUPTED, CLOSED_PIPE = 2, 3, 70, 130, 141


def command(function: Callable[..., None]) -> Callable[..., None]:
    """Add `--quiet` to a function, and the shared options in place of its `**options`."""
    parameters = inspect.signature(function).parameters
    own = {name: parameter for name, parameter in parameters.items() if name != "options"}
    shared = {
        name: kind for name, kind in SHARED.items() if "options" in parameters and name not in own
    }

    @wraps(function)
    def run(*, quiet: bool, **arguments: Any) -> None:
        given = {k: v for k, v in arguments.items() if k in own or v is not None}
        if shared and function.__name__ != "compare":
            # With a timeout the work runs in a child process, which Ctrl-C stops at once.
            given.setdefault("timeout", math.inf)
        with _reporting(quiet):
            function(**given)
            sys.stdout.flush()

    added = [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=kind)
        for name, (kind, default) in {**shared, "quiet": (Quiet, False)}.items()
    ]
    signature = inspect.Signature([*own.values(), *added])
    run.__signature__ = signature  # type: ignore[attr-defined]
    run.__annotations__ = {name: p.annotation for name, p in signature.parameters.items()}
    return run


def say(message: str) -> None:
    """A line on standard error, in place of any progress line."""
    print("\r\x1b[K" * sys.stderr.isatty() + message, file=sys.stderr, flush=True)


class _Notes(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        say(record.getMessage())


@contextmanager
def _reporting(quiet: bool) -> Iterator[None]:
    logger, notes = logging.getLogger("lexsat"), _Notes()
    logger.setLevel(logging.ERROR if quiet else logging.INFO)
    logger.addHandler(notes)
    sys.set_int_max_str_digits(0)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            warnings.simplefilter("ignore" if quiet else "default", LexsatWarning)
            warnings.showwarning = lambda message, *_, **__: say(f"warning: {message}")
            yield
    except LexsatError as error:
        say(f"error: {error}")
        codes = {InputError: BAD_INPUT, LimitError: LIMIT, LexsatError: INTERNAL}
        raise typer.Exit(next(c for kind, c in codes.items() if isinstance(error, kind))) from None
    except KeyboardInterrupt:
        say("interrupted")
        raise typer.Exit(INTERRUPTED) from None
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        raise typer.Exit(CLOSED_PIPE) from None
    finally:
        logger.removeHandler(notes)
        logger.setLevel(logging.NOTSET)
