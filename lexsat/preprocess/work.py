"""How much work `break` may do on a formula."""

from lexsat.cnf.formula import Formula
from lexsat.detection.budget import Budget

_BASE_WORK = 6_000_000
_WORK_PER_LITERAL = 200
_LARGE_WORK, _WORK_PER_CLAUSE = 30_000_000, 320
_MAX_WORK = 600_000_000
"""Each phase may do the least of these; more finds deeper symmetry, and delays the solver."""

_SEARCH_WORK = 80_000_000
"""What search trees may take besides. They need many short passes, even on a small formula."""


def phase_work(formula: Formula) -> int:
    return min(
        _BASE_WORK + _WORK_PER_LITERAL * len(formula.literals),
        _LARGE_WORK + _WORK_PER_CLAUSE * len(formula),
        _MAX_WORK,
    )


def search_budget(work: int) -> Budget:
    """For search trees, where each phase has so much `work`."""
    return Budget(_SEARCH_WORK + work // 4)
