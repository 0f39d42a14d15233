"""The table of the orbits found so far. It makes a count exact, whatever the search leaves over."""

import numpy as np

from lexsat.arrays import Array
from lexsat.groups.forms import Forms
from lexsat.search.driver import Step
from lexsat.search.evidence import Evidence
from lexsat.search.learned import LearnedSymmetries


class OrbitTable:
    """`least` has the canonical key of each orbit. Memory grows with orbits, never with the group.

    Where symmetries are learned, a key holds the least solution of its orbit so far, against which
    a repeat is compared. If `certifying`, repeats are passed on as evidence.
    """

    def __init__(
        self, forms: Forms, certifying: bool, learned: LearnedSymmetries | None = None
    ) -> None:
        self._forms, self._certifying = forms, certifying
        self.learned = learned
        self.least: dict[bytes, bytes] = {}

    def sift(self, step: Step) -> tuple[Step, list[int]]:
        """The step's new orbits, with their keys and stabilisers, and the rows that they were."""
        keys = self._keys(step.solutions)
        fresh = self._admit(step.solutions, keys)
        stabilisers = self._forms.stabilisers(step.solutions[fresh]) if fresh else []
        return self._narrowed(step, keys, fresh, stabilisers), fresh

    def merge(self, step: Step) -> Step:
        """What is new here too of a step that a worker has sifted through a table of its own."""
        fresh = self._admit(step.solutions, step.keys)
        return self._narrowed(step, step.keys, fresh, [step.stabilisers[row] for row in fresh])

    def restore(self, solutions: Array) -> None:
        """Take in orbits that an earlier run has reported."""
        self._admit(solutions, self._keys(solutions))

    def learned_since(self, known: int) -> Array:
        if self.learned is None:
            return np.zeros((0, 0), np.int32)
        return self.learned.elements[known:]

    def _keys(self, solutions: Array) -> list[bytes]:
        return self._forms.keys(solutions) if len(solutions) else []

    def _narrowed(
        self, step: Step, keys: list[bytes], fresh: list[int], stabilisers: list[int]
    ) -> Step:
        evidence = step.evidence
        if self._certifying and len(fresh) < len(step.solutions):
            evidence += (Evidence.of_repeats(np.delete(step.solutions, fresh, axis=0)),)
        new_keys = [keys[row] for row in fresh]
        return Step(step.solutions[fresh], stabilisers, evidence=evidence, keys=new_keys)

    def _admit(self, solutions: Array, keys: list[bytes]) -> list[int]:
        """The rows that start new orbits. The others are learned from."""
        fresh, pairs, learned = [], [], self.learned
        for row, (key, solution) in enumerate(zip(keys, solutions)):
            packed = b"" if learned is None else solution.tobytes()
            if key not in self.least:
                self.least[key] = packed
                fresh.append(row)
            elif learned is not None and self.least[key] != packed:
                pair = np.array([solution, np.frombuffer(self.least[key], solution.dtype)])
                new_ranks, old_ranks = np.sort(learned.order.rank[pair], axis=1).tolist()
                least_first = pair if new_ranks < old_ranks else pair[::-1]
                self.least[key] = least_first[0].tobytes()
                pairs.append(least_first)
        if learned is not None and pairs:
            self._learn(learned, np.array(pairs))
        return fresh

    def _learn(self, learned: LearnedSymmetries, pairs: Array) -> None:
        """Make sure that some learned symmetry removes the second solution of each pair."""
        larger = learned.order.space.indicator(pairs[:, 1])
        survives = learned.removing(larger) < 0
        for row in range(len(pairs)):
            if survives[row]:
                number = learned.learn(larger[row], self._forms.transporter(*pairs[row]))
                survives &= ~learned.removes(number, larger)
