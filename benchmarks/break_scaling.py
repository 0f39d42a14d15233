"""Time and peak memory of `lexsat break` on random 3-SAT, which has no symmetry.

python benchmarks/break_scaling.py [CLAUSES...]
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

from lexsat.cnf.formula import Formula
from lexsat.formats.dimacs import write_dimacs


def write_random_formula(file, clauses):
    random, variables = np.random.default_rng(0), round(clauses / 4.2)
    literals = random.integers(1, variables + 1, 3 * clauses) * random.choice([-1, 1], 3 * clauses)
    with file.open("wb") as stream:
        write_dimacs(stream, Formula(variables, literals, 3 * np.arange(clauses + 1)))


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("clauses", nargs="*", type=int, default=[500_000, 1_500_000, 5_000_000])
    sizes = parser.parse_args().clauses
    print("| clauses | time | largest process |\n|---|---|---|")
    for clauses in sizes:
        with tempfile.TemporaryDirectory() as folder:
            source, output = Path(folder, "in.cnf"), Path(folder, "out.cnf")
            with ProcessPoolExecutor(1) as pool:  # a child would inherit this process's peak
                pool.submit(write_random_formula, source, clauses).result()
            start = time.perf_counter()
            child = subprocess.Popen(
                [sys.executable, "-m", "lexsat", "break", source, output, "-q"]
            )
            _, status, usage = os.wait4(child.pid, 0)
            seconds = time.perf_counter() - start
        if status:
            sys.exit(f"lexsat break failed on {clauses} clauses")
        megabytes = usage.ru_maxrss >> (20 if sys.platform == "darwin" else 10)
        print(f"| {clauses:,} | {seconds:.1f} s | {megabytes} MB |", flush=True)


if __name__ == "__main__":
    main()
