"""Sums that are too wide for order literals.

A bound on one is a decision diagram if that is narrow enough. Otherwise adders say it exactly,
and a diagram on rounded coefficients does most of the propagating that they cannot.
"""

from lexsat.cnf.store import FALSE, TRUE, Cnf
from lexsat.cnf.views import IntView, Terms, bounds
from lexsat.encoders.adders import add_bits, weighted_bits
from lexsat.encoders.diagrams import Diagram

_EDGES_A_BIT = 12
"""A diagram with so many edges for each bit that adders would take in is no larger than they."""

_SMALL_EDGES = 2000
"""A diagram up to this size is always built; it is smaller than a sum on order literals."""

_SPARE_EDGES = 600_000
"""Larger diagrams, which propagate better but take longer to build, share this many edges.
One bound may use an even part of what is left, as if two more sums were to come."""

_GRADES = 256
"""About the most nodes in a layer. Propagation through a wider diagram costs more than it saves."""


class WideSum(IntView):
    """`offset` plus the terms. It has bits only once they are asked for."""

    def __init__(self, cnf: Cnf, terms: Terms, offset: int = 0) -> None:
        # A negative weight on a bit is a positive weight on its negation, less that weight.
        ends = [(c, view, view.lo + _full(view)) for c, view in terms]
        base = offset + sum(c * (view.lo if c > 0 else top) for c, view, top in ends)
        self.least, most = (offset + end for end in bounds(terms))
        super().__init__(cnf, range(base, most + 1))
        self.terms, self.offset = terms, offset
        self._diagrams: dict[tuple[int, bool, bool], Diagram] = {}
        self._literals: dict[tuple[int, int], int] = {}

    @property
    def binary(self) -> bool:
        return self._direct is None

    @property
    def bits(self) -> list[int]:
        if self._bits is None:
            weighted = [pair for c, view in self.terms for pair in weighted_bits(c, view)]
            bits = add_bits(self.cnf, [(abs(w), bit if w > 0 else -bit) for w, bit in weighted])
            self._bits = bits[: (self.hi - self.lo).bit_length()]
        return self._bits

    def at_least(self, bound: int) -> int:
        if not self.least < bound <= self.hi:
            return TRUE if bound <= self.least else FALSE
        if (0, bound) not in self._literals:
            found = self._by_diagram(1, bound, exact=True) if self.binary else None
            self._literals[0, bound] = found or super().at_least(bound)
        return self._literals[0, bound]

    def implying(self, sign: int, bound: int) -> int:
        """A literal that can be true exactly where `sign` times the sum is `bound` or more."""
        least, most = sorted((sign * self.least, sign * self.hi))
        if not least < bound <= most:
            return TRUE if bound <= least else FALSE
        if (sign, bound) not in self._literals:
            literal = self._by_diagram(sign, bound, exact=False)
            if literal is None:
                added = sign * super().at_least(bound if sign > 0 else 1 - bound)
                terms = [(sign * c, view) for c, view in self.terms]
                literal = self.cnf.all_of([added, outline(self.cnf, terms, most - bound)])
            self._literals[sign, bound] = literal
        return self._literals[sign, bound]

    def _by_diagram(self, sign: int, bound: int, *, exact: bool) -> int | None:
        bound -= sign * self.offset
        for on_bits in (False, True):
            if (key := (sign, on_bits, exact)) not in self._diagrams:
                terms = [(sign * c, view) for c, view in self.terms]
                self._diagrams[key] = Diagram(self.cnf, terms, on_bits=on_bits, exact=exact)
            if found := _afforded(self.cnf, self._diagrams[key], self.terms, bound):
                return found
        return None


def outline(cnf: Cnf, terms: Terms, slack: int) -> int:
    """A literal that can be true wherever the sum is within `slack` of its greatest value.

    It is a diagram on rounded coefficients, so it lets some other sums pass too; or just TRUE.
    """
    least, most = bounds(terms)
    if (need := most - least - slack) <= 0 or slack < 0:
        return FALSE if slack < 0 else TRUE
    grade = min(slack, need) // _GRADES + 1
    # Rounding errs least if it is done on the smaller side: losses down, or gains up.
    if need < slack:
        rounded = _in_grades(terms, grade, round_up=True)
        bound = bounds(rounded)[0] + (need + grade - 1) // grade
    else:
        rounded = _in_grades(terms, grade, round_up=False)
        bound = bounds(rounded)[1] - slack // grade
    diagram = Diagram(cnf, rounded, on_bits=False, exact=False)
    return _afforded(cnf, diagram, rounded, bound) or TRUE


def _in_grades(terms: Terms, grade: int, *, round_up: bool) -> Terms:
    """Each coefficient keeps its sign, and its size is divided. Those that become 0 are dropped."""
    rounded = []
    for c, view in terms:
        size = (abs(c) + grade - 1) // grade if round_up else abs(c) // grade
        if size:
            rounded.append((size if c > 0 else -size, view))
    return rounded


def _afforded(cnf: Cnf, diagram: Diagram, terms: Terms, bound: int) -> int | None:
    """The diagram's literal for the bound, unless it may take too many edges."""
    bits = sum(c.bit_count() * _full(view).bit_count() for c, view in terms)
    free = max(_EDGES_A_BIT * bits, _SMALL_EDGES)
    spare = (_SPARE_EDGES - cnf.diagram_edges) // (cnf.long_sums + 2)
    if diagram.edges_for(bound) > free + min(spare, 2 * _GRADES * diagram.choices):
        return None
    before = diagram.edges
    literal = diagram.at_least(bound)
    cnf.diagram_edges += max(diagram.edges - before - free, 0)
    cnf.reserve(0)
    return literal


def _full(view: IntView) -> int:
    """The greatest number that the view's bits can spell."""
    span = view.hi - view.lo
    return span if view.size <= 2 else (1 << span.bit_length()) - 1
