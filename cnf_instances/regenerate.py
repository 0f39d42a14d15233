"""Write the DIMACS files of this folder, and their manifest, into it or into the one given."""

import csv
import sys
from pathlib import Path

import lexsat

# The name of each file, its source, and whether it has one model per orbit or all of them.
INSTANCES = [
    ("queens-6", "queens:6", False),
    ("queens-8-complete", "queens:8", True),
    ("pigeonhole-4-5", "pigeonhole:4,5", False),
    ("latin-4", "latin:4", False),
    ("ramsey-3-3-6", "ramsey:3,3,6", False),
    ("ramsey-3-4-8", "ramsey:3,4,8", False),
    ("graphs-5-complete", "graphs:5", True),
    ("graceful-K4", "graceful:K4", False),
]


def regenerate(folder: Path) -> None:
    rows = [["file", "source", "projected_models", "orbits_of_source"]]
    for name, source, complete in INSTANCES:
        method = "auto" if complete else "none"
        lexsat.encode(source, method=method, complete=complete).write(folder / f"{name}.cnf")
        count = lexsat.count(source)
        models = count.orbits if complete else count.solutions
        rows.append([f"{name}.cnf", source, str(models), str(count.orbits)])
    with (folder / "manifest.tsv").open("w") as manifest:
        csv.writer(manifest, delimiter="\t", lineterminator="\n").writerows(rows)


if __name__ == "__main__":
    regenerate(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent)
