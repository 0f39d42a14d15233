"""The real `minizinc` and Gecode, for tests that are skipped where they are missing."""

import json
import shutil
import subprocess

import pytest


def run_minizinc(*arguments, env=None):
    command = ["minizinc", *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120, env=env)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def _is_installed():
    if not shutil.which("minizinc"):
        return False
    return (
        "gecode" in subprocess.run(["minizinc", "--solvers"], capture_output=True, text=True).stdout
    )


HAS_MINIZINC = _is_installed()
REASON = "needs minizinc with Gecode (apt install minizinc)"
needs_minizinc = pytest.mark.skipif(not HAS_MINIZINC, reason=REASON)


def solutions_and_status(output):
    """From `--output-mode json`. The status is complete, unsatisfiable, unknown or stopped."""
    lines = [line for line in output.splitlines(keepends=True) if not line.startswith("%")]
    *found, last = "".join(lines).split("----------\n")
    status = "complete" if last.strip() == "=" * 10 else last.strip("=\n").lower() or "stopped"
    return [json.loads(text) for text in found], status


def gecode(*files, flags=("-a",)):
    """The standard library keeps Gecode's own, which is older than the compiler, out of it."""
    options = ["--solver", "gecode", "-G", "std", "--output-mode", "json", *flags]
    return solutions_and_status(run_minizinc(*options, *files))
