"""The cactus plot of a run of break_peers.py.

python benchmarks/break_cactus.py results.tsv docs/cactus.png
"""

import argparse
import csv

from matplotlib.figure import Figure


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("results", type=argparse.FileType())
    parser.add_argument("image")
    options = parser.parse_args()
    rows = list(csv.DictReader(options.results, delimiter="\t"))
    figure = Figure(figsize=(7, 4.2), layout="constrained")
    axes = figure.subplots()
    for tool, marker in zip(dict.fromkeys(row["tool"] for row in rows), "os^vx"):
        solved = [row for row in rows if row["tool"] == tool and row["answer"] != "-"]
        times = sorted(float(row["total_s"]) for row in solved)
        label = f"{'Kissat alone' if tool == 'none' else tool} ({len(times)})"
        axes.plot(range(1, len(times) + 1), times, marker=marker, markersize=4, label=label)
    axes.set_xlabel(f"files solved, of {len({row['instance'] for row in rows})}")
    axes.set_ylabel("seconds for preprocessing and Kissat")
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(options.image, dpi=110)


if __name__ == "__main__":
    main()
