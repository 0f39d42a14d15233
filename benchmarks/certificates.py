"""Time a count without and with a certificate, its check, and cadical on the final formula.

python benchmarks/certificates.py [SOURCE...]
"""

import json
import shutil
import sys
import tempfile
from pathlib import Path

from enumeration import LEXSAT, measure

SOURCES = """
graphs:8 graphs:9 ramsey:3,6,16 ramsey:3,6,17 ramsey:4,4,15 latin:6 latin:7 steiner:13 steiner:15
queens:10 queens:12 graceful:K4xP2 graceful:K5xP2
"""

_MAX_ORBITS_FOR_CADICAL = 50_000
"""In one piece, the final formula takes a solver minutes past this."""


def row(source: str, folder: Path) -> list[str]:
    certificate, final = folder / "count.cert", folder / "final.cnf"
    count = [LEXSAT, "count", source, "--strategy", "enumerate", "--json", "-q"]
    plain, certifying = measure(count, 3), measure([*count, "--certificate", str(certificate)], 3)
    check = measure([LEXSAT, "check", source, str(certificate), "--cnf", str(final), "--json"])
    orbits = json.loads(plain.output)["orbits"]
    if json.loads(check.output)["orbits"] != orbits:
        sys.exit(f"{source}: {check.output}")
    refuted = ""
    if shutil.which("cadical") and orbits <= _MAX_ORBITS_FOR_CADICAL:
        cadical = measure(["cadical", "-q", str(final)])
        if "UNSATISFIABLE" not in cadical.output:
            sys.exit(f"{source}: cadical does not refute the final formula")
        refuted = f"{cadical.seconds:.2f}"
    ratio, megabytes = certifying.seconds / plain.seconds, certificate.stat().st_size / 1e6
    figures = [f"{plain.seconds:.2f}", f"{ratio:.2f}", f"{megabytes:.2f}", f"{check.seconds:.1f}"]
    return [source, f"{orbits:,}", *figures, refuted]


if __name__ == "__main__":
    if not shutil.which("cadical"):
        print("cadical is absent; its column is left empty", file=sys.stderr)
    print("| source | orbits | count s | with a certificate, times | MB | check s | cadical s |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    for source in sys.argv[1:] or SOURCES.split():
        with tempfile.TemporaryDirectory() as folder:
            print(f"| {' | '.join(row(source, Path(folder)))} |", flush=True)
