"""The `v` lines of the Pseudo-Boolean Competitions and of the MaxSAT Evaluations."""

from lexsat.errors import printable

_PER_LINE = 12
"""Values on one `v` line: more make fewer lines, which no longer fit a terminal."""


def opb_values(solution: dict[str, bool]) -> str:
    """Each name, after a minus sign if it is false."""
    words = [
        printable(name) if value else f"-{printable(name)}" for name, value in solution.items()
    ]
    starts = range(0, len(words) or 1, _PER_LINE)
    return "\n".join(" ".join(["v", *words[start : start + _PER_LINE]]) for start in starts)


def wcnf_values(solution: list[int]) -> str:
    """One word, with a 0 or a 1 for each variable: the form since 2020."""
    return "v " + "".join("01"[literal > 0] for literal in solution)
