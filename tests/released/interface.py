"""What a release promises, as sorted lines of text.

Run as a script with a release installed, it prints the list that `stored/` keeps for that release.
"""

import dataclasses
import inspect
import json
import tempfile
import typing
from pathlib import Path

from typer.main import get_command
from typer.testing import CliRunner

import lexsat
from lexsat.cli import app

RUNS = """
count queens:6 --json
count graphs:4 --json --symmetry detected
count queens:0
count latin:30 --json --timeout 0.2
enumerate queens:6 --json
solve queens:6 --json
solve queens:3 --json
encode queens:4 -o {folder}/queens.cnf
decode {folder}/queens.cnf {folder}/unsat.txt --json
break {folder}/queens.cnf
break {folder}/absent.cnf
detect matrices:2,3 --json
verify queens:5 --json
verify queens:5 --max-solutions 1
compare queens:4 -m none --json
problems --json
"""
"""Command lines whose exit codes and JSON keys are listed."""


def promises():
    return sorted({*_python(), *_options(), *_runs(), *_entries()})


def _python():
    model = lexsat.Model()
    symmetry = lexsat.detect("matrices:2,3")
    unexported = {
        "Var": model.int_var("x", range(3)),
        "EnumVar": model.enum_var("e", "ab"),
        "SetVar": model.set_var("s", range(2)),
        "Formula": lexsat.load([[1]]),
        "Generator": symmetry.generators[0],
        "Structure": symmetry.structure[0],
    }
    for name in lexsat.__all__:
        yield from _named(name, getattr(lexsat, name))
    for name in lexsat.problems.__all__:
        yield from _named(f"problems.{name}", getattr(lexsat.problems, name))
    for name, value in unexported.items():
        yield from (f"{name}.{each}" for each in DOCUMENTED[name].split() if hasattr(value, each))


DOCUMENTED = {
    "Var": "is_in implies",
    "EnumVar": "is_in map",
    "SetVar": "contains size",
    "Formula": "variables clauses shown to_pysat",
    "Generator": "kind cycles literal_cycles",
    "Structure": "kind size description",
}
"""What the manual says of the classes that results and models hand out."""


def _named(name, value):
    yield name
    if not inspect.isclass(value):
        yield from _parameters(name, value)
    elif issubclass(value, BaseException):
        yield from (f"{name} is a {base.__name__}" for base in value.__mro__[1:-2])
    else:
        fields = dataclasses.fields(value) if dataclasses.is_dataclass(value) else ()
        yield from (f"{name}.{each.name}" for each in fields if each.name[0] != "_")
        yield from (f"{name} field {i} {each.name}" for i, each in enumerate(fields) if each.repr)
        for member, method in inspect.getmembers(value, inspect.isfunction):
            if member[0] != "_" or (member == "__init__" and not fields):
                yield from _named(f"{name}.{member}", method)


def _parameters(name, function):
    for place, parameter in enumerate(inspect.signature(function).parameters.values()):
        if parameter.kind is parameter.VAR_KEYWORD:
            [options] = typing.get_args(parameter.annotation)
            yield from (f"{name} keyword {each}" for each in options.__annotations__)
            continue
        if parameter.kind is not parameter.VAR_POSITIONAL:
            yield f"{name} keyword {parameter.name}"
        if parameter.kind is not parameter.KEYWORD_ONLY:
            yield f"{name} argument {place} {parameter.name}"
        if parameter.default is not parameter.empty:
            yield f"{name} default {parameter.name}={parameter.default!r}"


def _options():
    root = get_command(app)
    for name, command in {"": root, **root.commands}.items():
        for place, parameter in enumerate(command.params):
            if parameter.param_type_name == "argument":
                yield f"$ {name} argument {place}"
            else:
                yield from (
                    f"$ {name} {flag}" for flag in parameter.opts + parameter.secondary_opts
                )


def _runs():
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "unsat.txt").write_text("s UNSATISFIABLE\n")
        for line in RUNS.strip().split("\n"):
            result = CliRunner().invoke(app, [word.format(folder=folder) for word in line.split()])
            yield f"$ {line}: exit code {result.exit_code}"
            if "--json" in line:
                printed = next(row for row in result.stdout.split("\n") if row[:1] in "{[")
                yield from (f"$ {line}: key {key}" for key in _keys(json.loads(printed)))


def _keys(value, path=""):
    for item in value if isinstance(value, list) else ():
        yield from _keys(item, path)
    for key, item in value.items() if isinstance(value, dict) else ():
        yield path + key
        yield from _keys(item, f"{path}{key}.")


def _entries():
    return (f"entry {entry.usage}" for entry in lexsat.catalogue())


if __name__ == "__main__":
    print("\n".join(promises()))
