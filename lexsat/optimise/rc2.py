"""PySAT's RC2 (Ignatiev, Morgado and Marques-Silva, JSAT 2019), made to take turns.

RC2 raises a lower bound by unsatisfiable cores, heaviest weights first. Its `compute` cannot be
paused and gives no solution before the optimum, so its steps are called from here: each call of
the solver has a budget, and every model is passed on. Each level halves the weights in play, and
cores that share no literal are taken before any is counted (Berg and Jarvisalo, CP 2017).
"""

from bisect import bisect_right
from collections.abc import Generator, Iterator
from operator import neg
from typing import Any

from lexsat.cnf.solver import Solver
from lexsat.cnf.store import Cnf

_SLICE = 5000
"""Conflicts between two pauses. Fewer share the time more evenly, and restart the solver more."""

_MAX_MINIMISED = 100_000
"""With more priced literals, making cores minimal takes more calls than it saves."""


class Rc2(Solver):
    """RC2 and the solver in it. No model of `cnf` pays less than `least` for its true literals."""

    def __init__(self, cnf: Cnf, prices: dict[int, int]) -> None:
        from pysat.examples.rc2 import RC2Stratified
        from pysat.formula import WCNF

        soft = WCNF()
        soft.nv, soft.soft, soft.wght = cnf.variables, [[-p] for p in prices], [*prices.values()]
        self._rc2 = RC2Stratified(soft, solver="glucose3", minz=len(prices) <= _MAX_MINIMISED)
        super().__init__(cnf.clauses, "glucose3")

    def _new_core(self) -> Any:
        return self._rc2.oracle.solver

    @property
    def least(self) -> int:
        return int(self._rc2.cost)

    def models(self) -> Iterator[bool]:
        """True when the solver has a model, and False at a pause. The last model is optimal."""
        try:
            if (yield from self._decide([])):
                yield True
                yield from self._levels()
        except Exception as error:
            self._abandon_if_interrupted(error)
            raise

    def _levels(self) -> Iterator[bool]:
        """`blop` has RC2's weights, heaviest first, of which `done` are in play up to `levl`."""
        rc2 = self._rc2
        while rc2.done < len(rc2.blop):
            lightest = rc2.blop[rc2.done] // 2 + 1
            rc2.levl = bisect_right(rc2.blop, -lightest, key=neg) - 1
            rc2.done = rc2.activate_clauses(rc2.done)
            rc2.adapt_am1()
            yield from self._level()
            rc2.blop = sorted(rc2.wstr, reverse=True)  # cores leave new, lighter weights
            if rc2.done < len(rc2.blop):
                rc2.finish_level()

    def _level(self) -> Iterator[bool]:
        """Cores until the weights in play allow a model. New counts wait for a model too."""
        rc2, ripe = self._rc2, set(self._rc2.sums)
        while True:
            sums = [each for each in rc2.sums if each in ripe]
            if has_model := (yield from self._decide(rc2.sels + sums)):
                ripe = set(rc2.sums)
            else:
                rc2.get_core()
                rc2.process_core()
            yield has_model
            if has_model and len(sums) == len(rc2.sums):
                return

    def _decide(self, assumptions: list[int]) -> Generator[bool, None, bool]:
        while (answer := self.solve(assumptions, _SLICE)) is None:
            yield False
        return answer
