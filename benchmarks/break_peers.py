"""`lexsat break` beside its peers: preprocessing and Kissat within one time limit.

    python benchmarks/break_peers.py FOLDER -o results.tsv [--shuffle SEED]

Every tool is run as a command on the same plain DIMACS file, so start-up counts. Each model is
checked against the input, and answers against each other.
"""

import argparse
import csv
import shutil
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

from lexsat import load
from lexsat.cnf.formula import Formula
from lexsat.formats.dimacs import write_dimacs

TOOLS = {
    "lexsat": "lexsat break IN OUT",
    "satsuma-fix": "satsuma fix IN --out-file OUT",
    "satsuma-lex": "satsuma lex IN --out-file OUT",
    "breakid": "breakid IN OUT",
    "none": "",
}
COLUMNS = ["instance", "tool", "answer", "preprocess_s", "total_s"]
ANSWERS = {10: "SAT", 20: "UNSAT"}


def shuffled(formula, seed):
    """With variables renumbered, signs flipped, and clauses and their literals reordered."""
    random, size = np.random.default_rng(seed), formula.variables
    names = np.append(0, (random.permutation(size) + 1) * random.choice([-1, 1], size))
    literals = names[np.abs(formula.literals)] * np.sign(formula.literals)
    lengths, places = np.diff(formula.starts), random.permutation(len(formula))
    order = np.lexsort([random.random(len(literals)), np.repeat(places, lengths)])
    starts = np.append(0, lengths[np.argsort(places)].cumsum())
    return Formula(size, literals[order].astype(np.int32), starts)


def finish(command, seconds):
    try:
        return subprocess.run(command, capture_output=True, timeout=max(seconds, 0))
    except subprocess.TimeoutExpired:
        return None


def attempt(tool, file, limit):
    """The answer, and the seconds for preprocessing and in all."""
    output = file.with_suffix(f".{tool}") if TOOLS[tool] else file
    command = [{"IN": file, "OUT": output}.get(word, word) for word in TOOLS[tool].split()]
    start = time.perf_counter()
    prepared = not command or (finish(command, limit) and output.exists())
    preprocessing = time.perf_counter() - start
    solved = prepared and finish(["kissat", "-q", output], limit - preprocessing)
    total = time.perf_counter() - start
    answer = ANSWERS.get(solved.returncode, "-") if solved else "-"
    if tool == "lexsat" and answer == "SAT" and not satisfies(solved.stdout, load(file)):
        sys.exit(f"{file.name}: the model does not satisfy the input")
    return answer, f"{preprocessing:.3f}", f"{total:.3f}"


def satisfies(printed, formula):
    lines = [line[2:] for line in printed.splitlines() if line.startswith(b"v ")]
    model = np.array(b" ".join(lines).split(), np.int64)
    return formula.satisfied_by(np.isin(np.arange(1, formula.variables + 1), model)[None])[0]


def measure(path, tools, options):
    formula = load(path)
    if options.shuffle is not None:
        formula = shuffled(formula, options.shuffle)
    name = path.name[: path.name.rindex(".cnf") + 4]
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, name)
        with file.open("wb") as stream:
            write_dimacs(stream, formula)
        rows = [(name, tool, *attempt(tool, file, options.limit)) for tool in tools]
    if len({row[2] for row in rows} - {"-"}) > 1:
        sys.exit(f"{name}: the answers differ: {rows}")
    return [dict(zip(COLUMNS, row)) for row in rows]


def summarise(rows, limit):
    print("\n| tool | solved | PAR-2 |\n|---|---|---|")
    for tool in dict.fromkeys(row["tool"] for row in rows):
        own = [row for row in rows if row["tool"] == tool]
        times = [float(row["total_s"]) for row in own if row["answer"] != "-"]
        par2 = (sum(times) + 2 * limit * (len(own) - len(times))) / len(own)
        print(f"| {tool} | {len(times)} of {len(own)} | {par2:.2f} s |")
    seconds = {(row["instance"], row["tool"]): float(row["preprocess_s"]) for row in rows}
    margins = [
        (0.5 + 5 * seconds[name, "satsuma-fix"] - own, name)
        for (name, tool), own in seconds.items()
        if tool == "lexsat" and (name, "satsuma-fix") in seconds
    ]
    if margins:
        within, (least, name) = sum(margin >= 0 for margin, _ in margins), min(margins)
        print(f"\nPreprocessing is within 0.5 s + 5 x satsuma fix on {within} of {len(margins)};")
        print(f"the least margin is {least:+.3f} s, on {name}.")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path, help="holds *.cnf files, which may be compressed")
    parser.add_argument("-o", "--output", type=Path, help="write the rows here, tab-separated")
    parser.add_argument("--limit", type=float, default=20, help="seconds for each attempt")
    parser.add_argument("--tools", nargs="+", choices=TOOLS, default=list(TOOLS))
    parser.add_argument("--shuffle", type=int, metavar="SEED", help="run on shuffled copies")
    parser.add_argument("--jobs", type=int, default=1, help="instances at a time")
    options = parser.parse_args()
    if not (paths := sorted(options.folder.glob("*.cnf*"))):
        parser.error(f"{options.folder} has no .cnf files")
    if not shutil.which("kissat"):
        parser.error("kissat is not on PATH")
    tools = [t for t in options.tools if not TOOLS[t] or shutil.which(TOOLS[t].split()[0])]
    if absent := [tool for tool in options.tools if tool not in tools]:
        print("not on PATH, so left out:", *absent, file=sys.stderr)
    rows = []
    with ThreadPoolExecutor(options.jobs) as pool:
        for measured in pool.map(lambda path: measure(path, tools, options), paths):
            rows += measured
            for row in measured:
                print(*row.values(), sep="\t", flush=True)
    if options.output:
        with options.output.open("w", newline="") as stream:
            writer = csv.DictWriter(stream, COLUMNS, delimiter="\t", lineterminator="\n")
            writer.writeheader()
            writer.writerows(rows)
    summarise(rows, options.limit)


if __name__ == "__main__":
    main()
