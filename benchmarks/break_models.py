"""Gecode on MiniZinc models, as they are and with the output of `lexsat break`.

    python benchmarks/break_models.py FOLDER [--limit SECONDS] [--all NAME...]

A model's data is the .dzn file of the same name, if there is one. Times are CPU seconds, and
Gecode's include flattening. `benchmarks/models` has some models.
"""

import argparse
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

_VERDICTS = {"=====UNSATISFIABLE=====": "unsatisfiable", "==========": "complete"}


def timed(command, limit=None):
    """The output, and the CPU seconds of the command and its children, each within the limit."""

    def restrict():
        resource.setrlimit(resource.RLIMIT_CPU, (limit, limit))

    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    done = subprocess.run(
        list(map(str, command)),
        capture_output=True,
        text=True,
        check=limit is None,
        preexec_fn=restrict if limit else None,
    )
    return done.stdout, sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


def gecode(files, limit, everything):
    """The verdict and the time, as a cell of the table."""
    options = ["--solver", "gecode", "-G", "std", "--output-objective", *["-a"] * everything]
    output, seconds = timed(["minizinc", *options, *files], limit)
    lines = output.splitlines()
    solutions = lines.count("-" * 10)
    verdict = next((_VERDICTS[line] for line in lines if line in _VERDICTS), None)
    if verdict is None and seconds >= 0.9 * limit:  # the limit is enforced by clock ticks
        return f"over {limit} s"
    if verdict == "complete":
        costs = [line.split()[-1].rstrip(";") for line in lines if line.startswith("_objective")]
        verdict = f"optimum {costs[-1]}" if costs else f"{solutions} solutions"
    return f"{seconds:.1f} s, {verdict or ('satisfiable' if solutions else 'error')}"


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--limit", type=int, default=5, help="CPU seconds for each run of Gecode")
    parser.add_argument("--all", nargs="*", default=[], help="list all solutions of these models")
    options = parser.parse_args()
    print(
        "| model | Gecode alone | `break` | constraints | Gecode with them |\n|---|---|--:|--:|---|"
    )
    for model in sorted(options.folder.glob("*.mzn")):
        data = [file for file in [model.with_suffix(".dzn")] if file.exists()]
        with tempfile.TemporaryDirectory() as folder:
            breaking = Path(folder, "breaking.mzn")
            command = [sys.executable, "-m", "lexsat", "break", model, breaking]
            _, seconds = timed([*command, *(f"--data={file}" for file in data)])
            lines = breaking.read_text().splitlines()
            items = sum(line.startswith("constraint") and "assert(" not in line for line in lines)
            alone, helped = (
                gecode([model, *data, *extra], options.limit, model.stem in options.all)
                for extra in ([], [breaking])
            )
        print(f"| {model.stem} | {alone} | {seconds:.1f} s | {items} | {helped} |", flush=True)


if __name__ == "__main__":
    main()
