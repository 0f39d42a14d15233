"""Time `lexsat count` beside CP-SAT, Gecode, SAT Modulo Symmetries and nauty.

Every run is a whole process, and every answer is checked against the other side's. Peers are
looked for on PATH (minizinc, smsg, geng or nauty-geng) or imported (ortools).

    python benchmarks/enumeration.py [--repeat N] [--only TEXT] [--shuffled | --counts FILE]
"""

import argparse
import csv
import json
import random
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path

import psutil
from peers import cp_sat_command, gecode_command, puget_orderings

import lexsat

LEXSAT = shutil.which("lexsat", path=Path(sys.executable).parent) or "lexsat"
ENUMERATE = [LEXSAT, "count", "--strategy", "enumerate", "--json", "-q"]
"""The peers visit every orbit, so lexsat does too."""

# The source, lexsat's options, and the peer.
RACES = [
    ("graphs:8", [], "SMS"),
    ("graphs:9", [], "SMS"),
    ("ramsey:3,5,10", [], "SMS"),
    ("ramsey:3,6,15", [], "SMS"),
    ("ramsey:3,6,16", [], "SMS"),
    ("ramsey:3,6,17", [], "SMS"),
    ("ramsey:3,7,22", [], "SMS"),
    ("ramsey:4,4,14", [], "SMS"),
    ("ramsey:4,4,15", [], "SMS"),
    ("ramsey:4,4,17", [], "SMS"),
    ("ramsey:3,5,11", [], "SMS"),
    ("graphs:9", [], "nauty"),
    ("graphs:10", [], "nauty"),
    ("graphs:10", ["--jobs", "2"], "nauty"),
    ("queens:12", [], "Gecode"),
    ("queens:13", [], "Gecode"),
    ("graceful:K5xP2", [], "CP-SAT"),
    ("graceful:K6xP2", [], "CP-SAT"),
]
SHUFFLED = ["ramsey:3,6,15", "ramsey:3,6,16", "ramsey:3,7,22", "ramsey:4,4,14", "ramsey:4,4,15"]
PROGRAMS = {
    "CP-SAT": find_spec("ortools") and sys.executable,
    "Gecode": shutil.which("minizinc"),
    "SMS": shutil.which("smsg"),
    "nauty": shutil.which("geng") or shutil.which("nauty-geng"),
}


@dataclass(frozen=True)
class Measure:
    output: str
    seconds: float
    megabytes: float


def measure(command: list[str], repeat: int = 1) -> Measure:
    """The median time, and the peak of the memory resident in the process and its children."""
    times, peak = [], 0
    while len(times) < repeat and sum(times) < 15:
        with tempfile.TemporaryFile("w+") as output:
            start = time.perf_counter()
            process = psutil.Popen(command, stdout=output, stderr=subprocess.STDOUT)
            pause = 0.01
            while process.poll() is None:
                try:
                    family = [process, *process.children(recursive=True)]
                    peak = max(peak, sum(member.memory_info().rss for member in family))
                    process.wait(pause := min(pause * 1.5, 0.2))
                except psutil.Error:
                    continue
            times.append(time.perf_counter() - start)
            output.seek(0)
            text = output.read()
    return Measure(text, statistics.median(times), peak / 1e6)


def run_peer(peer: str, source: str, folder: Path, repeat: int) -> tuple[Measure, str, int]:
    """The peer's run, which of lexsat's figures it gives, and its value for that figure."""
    program, size = str(PROGRAMS[peer]), source.rpartition(",")[2].rpartition(":")[2]
    if peer == "nauty":
        run = measure([program, "-u", size], repeat)
        return run, "orbits", int(re.findall(r"(\d+) graphs generated", run.output)[0])
    if peer == "SMS":
        command = [program, "-v", size, "--all-graphs", "--hide-graphs", "--cutoff", "0"]
        if source.startswith("ramsey"):
            clauses = lexsat.encode(source, symmetry="none").to_pysat()
            clauses.to_file(str(folder / "graphs.cnf"))
            command += ["--dimacs", str(folder / "graphs.cnf")]
        run = measure(command, repeat)
        return run, "orbits", int(re.findall(r"Number of graphs: (\d+)", run.output)[0])
    edges, orderings, automorphisms = puget_orderings(source)
    build = cp_sat_command if peer == "CP-SAT" else gecode_command
    run = measure(build(source, edges, orderings, folder), repeat)
    return run, "solutions", run.output.count("----------") * automorphisms


def race(only: str, repeat: int) -> bool:
    print("| work | peer | lexsat s | peer s | lexsat / peer | lexsat MB | peer MB | agree |")
    print("|---|---|--:|--:|--:|--:|--:|---|")
    ours: dict[str, Measure] = {}
    agreed = True
    for source, options, peer in RACES:
        work = " ".join([source, *options])
        if only not in f"{work} {peer}" or not PROGRAMS[peer]:
            continue
        if work not in ours:
            ours[work] = measure([*ENUMERATE, source, *options], repeat)
        with tempfile.TemporaryDirectory() as folder:
            theirs, figure, value = run_peer(peer, source, Path(folder), repeat)
        mine = ours[work]
        agreed &= (same := json.loads(mine.output)[figure] == value)
        print(
            f"| {work} | {peer} | {mine.seconds:.2f} | {theirs.seconds:.2f} "
            f"| {mine.seconds / theirs.seconds:.2f} | {mine.megabytes:.0f} "
            f"| {theirs.megabytes:.0f} | {'yes' if same else 'NO'} |",
            flush=True,
        )
    return agreed


def write_shuffled(source: str, file: Path) -> None:
    """The source's clauses with variables renumbered, signs flipped and everything reordered."""
    formula, rng = lexsat.encode(source, symmetry="none").formula, random.Random(source)
    numbers = rng.sample(range(1, formula.variables + 1), formula.variables)
    names = [0, *(number * rng.choice([1, -1]) for number in numbers)]
    clauses = [[names[x] if x > 0 else -names[-x] for x in c] for c in formula.clauses()]
    lines = [" ".join(map(str, [*rng.sample(c, len(c)), 0])) for c in clauses]
    rng.shuffle(lines)
    file.write_text("\n".join([f"p cnf {formula.variables} {len(lines)}", *lines, ""]))


def shuffled(only: str, repeat: int) -> bool:
    """Orbits may differ, since the group of a formula is detected; the solutions may not."""
    print("| work | entry s | DIMACS s | DIMACS / entry | agree |\n|---|--:|--:|--:|---|")
    agreed = True
    for source in (source for source in SHUFFLED if only in source):
        with tempfile.TemporaryDirectory() as folder:
            write_shuffled(source, file := Path(folder) / "shuffled.cnf")
            entry, plain = (
                measure([LEXSAT, "count", name, "--json", "-q"], repeat)
                for name in (source, str(file))
            )
        same = json.loads(entry.output)["solutions"] == json.loads(plain.output)["solutions"]
        agreed &= same
        figures = f"{entry.seconds:.2f} | {plain.seconds:.2f} | {plain.seconds / entry.seconds:.2f}"
        print(f"| {source} | {figures} | {'yes' if same else 'NO'} |", flush=True)
    return agreed


def known_counts(table: Path, only: str, options: list[str]) -> bool:
    """Run the rows of a table of source, group_order, orbits, solutions and size."""
    print("| source | orbits | seconds | MB | result |\n|---|--:|--:|--:|---|")
    right = True
    for row in csv.DictReader(table.read_text().splitlines(), delimiter="\t"):
        if (
            row["size"] in ("slow", "stretch", "burnside")
            and only in f"{row['source']} {row['size']}"
        ):
            run = measure([LEXSAT, "count", row["source"], "--json", "-q", *options])
            found = json.loads(run.output.splitlines()[0])
            same = all(row[key] in ("", str(found[key])) for key in found.keys() & row.keys())
            right &= same or not found["finished"]
            verdict = ("right" if same else "WRONG") if found["finished"] else "timed out"
            figures = f"{found['orbits']} | {run.seconds:.1f} | {run.megabytes:.0f}"
            print(f"| {row['source']} | {figures} | {verdict} |", flush=True)
    return right


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--repeat", type=int, default=5, help="runs of anything short")
    parser.add_argument("--only", default="", help="only the rows that contain this text")
    parser.add_argument("--counts", type=Path, help="run the slow rows of this table instead")
    parser.add_argument("--shuffled", action="store_true", help="time entries as DIMACS instead")
    parser.add_argument("--timeout", default="300", help="seconds for each row of --counts")
    parser.add_argument("--jobs", default="1", help="processes for each row of --counts")
    arguments = parser.parse_args()
    if arguments.counts:
        options = ["--timeout", arguments.timeout, "--jobs", arguments.jobs]
        sys.exit(not known_counts(arguments.counts, arguments.only, options))
    if arguments.shuffled:
        sys.exit(not shuffled(arguments.only, arguments.repeat))
    for peer in (peer for peer, program in PROGRAMS.items() if not program):
        print(f"{peer} is absent; its rows are left out", file=sys.stderr)
    sys.exit(not race(arguments.only, arguments.repeat))


if __name__ == "__main__":
    main()
