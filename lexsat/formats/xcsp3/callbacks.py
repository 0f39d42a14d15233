"""CPMpy's XCSP3 callbacks, replaced wherever they would change the set of solutions.

The originals also pass text to `eval`, exit on an unknown constraint, and add variables of their
own. Only the reader's process imports this module.
"""

import math
from collections.abc import Callable, Sequence
from itertools import combinations
from typing import Any

import cpmpy as cp
import numpy as np
from cpmpy.expressions.variables import _IntVarImpl
from cpmpy.tools.xcsp3.globals import IfThenElseNum, NegativeShortTable, SubCircuit
from cpmpy.tools.xcsp3.parser_callbacks import CallbacksCPMPy
from pycsp3.classes.nodes import Node
from pycsp3.parser.xentries import XVar

from lexsat.errors import InputError, LimitError
from lexsat.model.model import MAX_LITERALS

_LOGICAL = {"not", "and", "or", "xor", "iff", "imp"}
_OBJECTIVES: dict[str, Callable[[list[Any]], Any]] = {
    "SUM": cp.sum,
    "PRODUCT": math.prod,
    "MINIMUM": cp.Minimum,
    "MAXIMUM": cp.Maximum,
    "NVALUES": cp.NValue,
}


def unsupported(detail: str = "") -> InputError:
    return InputError(f"is not supported {detail}".strip())


def _truth(expr: Any) -> Any:
    return expr if expr.is_bool() else expr != 0


def _member(expr: Any, parts: Any) -> Any:
    """`parts` are values and intervals."""
    spans = [(expr >= p.start) & (expr < p.stop) for p in parts if isinstance(p, range)]
    values = [part for part in parts if not isinstance(part, range)]
    if all(isinstance(value, int) for value in values):
        return cp.any([cp.InDomain(expr, values), *spans])
    return cp.any([expr == value for value in values] + spans)


def _paired(*lists: Any) -> list[Any]:
    if len(set(map(len, lists))) > 1:
        raise InputError(f"has lists of {' and '.join(str(len(part)) for part in lists)} items")
    return list(zip(*lists))


class Callbacks(CallbacksCPMPy):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__()
        self.recognize_specific_count_cases = self.recognize_specific_nvalues_cases = False
        self.domains: dict[str, Sequence[int]] = {}
        self._rows: dict[int, tuple[Any, Any]] = {}

    def _unimplemented(self, *_: Any, general_method: bool = False) -> None:
        if not general_method:
            raise unsupported("in this form")

    def declare(self, x: Any) -> None:
        """Every variable is an integer: CPMpy's Booleans cannot be indices."""
        spans = [part if isinstance(part, range) else range(part, part + 1) for part in x.domain]
        if sum(span.stop - span.start for span in spans) > MAX_LITERALS:
            raise LimitError(f"gives {x.id} more than {MAX_LITERALS} values")
        domain = spans[0] if len(spans) == 1 else sorted({v for span in spans for v in span})
        self.domains[x.id] = domain
        self.cpm_variables[x] = _IntVarImpl(domain[0], domain[-1], x.id)

    def get_cpm_var(self, x: Any) -> Any:
        if isinstance(x, str):
            raise InputError(f"uses {x}, which is not a declared variable")
        if isinstance(x, XVar):
            return self.cpm_variables[x]
        return self.intentionfromtree(x) if isinstance(x, Node) else x

    def get_cpm_vars(self, items: Any) -> list[Any]:
        return [self.get_cpm_var(x) for x in self.unroll(items)]

    get_cpm_exprs = vars_from_node = get_cpm_vars

    def _expression(self, x: Any) -> Any:
        """A constant is a variable with one value, or Python's arithmetic would apply to it."""
        return _IntVarImpl(x, x, f"#{x}") if isinstance(x, int) else self.get_cpm_var(x)

    def _expressions(self, items: Any) -> list[Any]:
        return [self._expression(x) for x in items]

    def intentionfromtree(self, node: Any) -> Any:
        if not isinstance(node, Node) or node.is_leaf():
            return self._expression(node.cnt if isinstance(node, Node) else node)
        name, args = node.type.lowercase_name, self._expressions(node.cnt)
        if name == "set":
            return [arg.lb if getattr(arg, "name", "").startswith("#") else arg for arg in args]
        if name not in self.funcmap:
            raise unsupported(f"with the operator {name}")
        arity, build = self.funcmap[name]
        if len(args) != (2 if name == "ne" else arity or len(args)):
            raise InputError(f"gives {name} {len(args)} arguments")
        if name in ("in", "notin"):
            return _member(*args) if name == "in" else ~_member(*args)
        if name == "if":
            return IfThenElseNum(_truth(args[0]), *args[1:])
        if name == "pow":
            if not args[1].name.startswith("#"):
                raise unsupported("with an exponent that is not a constant")
            args[1] = args[1].lb
        args = [*map(_truth, args)] if name in _LOGICAL else args
        return build(*args) if arity else build(args)

    def eval_cpm_comp(self, left: Any, operator: Any, right: Any) -> Any:
        left = self._expression(left)
        if not operator.is_set():
            return super().eval_cpm_comp(left, operator, right)
        inside = _member(left, right)
        return inside if operator.name == "IN" else ~inside

    def _holds(self, expr: Any, condition: Any) -> Any:
        if not condition.operator.is_set():
            right = self.get_cpm_var(condition.right_operand())
        else:
            right = getattr(condition, "t", None) or [range(condition.min, condition.max + 1)]
        return self.eval_cpm_comp(expr, condition.operator, right)

    def _weighted(self, terms: Any, weights: Any) -> list[Any]:
        terms = self._expressions(terms)
        return (
            terms
            if weights is None
            else [w * t for t, w in _paired(terms, self.get_cpm_vars(weights))]
        )

    def ctr_intension(self, scope: Any, tree: Any) -> None:
        self.cpm_model += _truth(self.intentionfromtree(tree))

    def ctr_false(self, scope: Any) -> None:
        self.cpm_model += cp.BoolVal(False)

    def ctr_extension_unary(self, x: Any, values: Any, positive: bool, flags: Any) -> None:
        parts = [v for value in values for v in (value if isinstance(value, list) else [value])]
        inside = _member(self._expression(x), parts)
        self.cpm_model += inside if positive else ~inside

    def ctr_extension(self, scope: Any, tuples: Any, positive: bool, flags: Any) -> None:
        starred = "starred" in flags
        if id(tuples) not in self._rows:  # a group shares one table
            if {*map(len, tuples)} != {len(scope)}:
                raise InputError(f"has a tuple that is not of length {len(scope)}")
            rows = [[v if isinstance(v, int) else "*" for v in row] for row in tuples]
            self._rows[id(tuples)] = tuples, np.array(rows, object if starred else int)
        kinds = (NegativeShortTable, cp.ShortTable) if starred else (cp.NegativeTable, cp.Table)
        self.cpm_model += kinds[positive](self._expressions(scope), self._rows[id(tuples)][1])

    def ctr_mdd(self, scope: Any, transitions: Any) -> None:
        sources, targets = ({arc[end] for arc in transitions} for end in (0, 2))
        if len(sources - targets) != 1:
            raise InputError("needs exactly one root")
        self.ctr_regular(scope, transitions, min(sources - targets), sorted(targets - sources))

    def ctr_ordered(self, items: Any, operator: Any, lengths: Any) -> None:
        if lengths is not None and len(lengths) != len(items) - 1:
            raise InputError(f"has {len(lengths)} lengths between {len(items)} items")
        super().ctr_ordered(items, operator, lengths)

    def ctr_precedence(self, items: Any, values: Any, covered: bool) -> None:
        values = self.unroll(values or sorted({v for x in items for v in self.domains[x.id]}))
        self.cpm_model += cp.Precedence(self._expressions(items), values)
        if covered:
            self.cpm_model += cp.Count(self._expressions(items), values[-1]) > 0

    def ctr_sum(self, items: Any, weights: Any, condition: Any) -> None:
        self.cpm_model += self._holds(cp.sum(self._weighted(items, weights)), condition)

    def ctr_count(self, items: Any, values: Any, condition: Any) -> None:
        hits = [_member(x, self.get_cpm_vars(values)) for x in self._expressions(items)]
        self.cpm_model += self._holds(cp.sum(hits), condition)

    def ctr_cardinality(self, items: Any, values: Any, occurs: Any, closed: bool) -> None:
        items, values = self._expressions(items), self.get_cpm_vars(values)
        for value, times in _paired(values, occurs):
            self.cpm_model += _member(cp.Count(items, value), [self.get_cpm_var(times)])
        self.cpm_model += [_member(x, values) for x in items if closed]

    def ctr_minimum(self, items: Any, condition: Any) -> None:
        self.cpm_model += self._holds(cp.Minimum(self._expressions(items)), condition)

    def ctr_maximum(self, items: Any, condition: Any) -> None:
        self.cpm_model += self._holds(cp.Maximum(self._expressions(items)), condition)

    def ctr_knapsack(self, items: Any, weights: Any, fits: Any, profits: Any, pays: Any) -> None:
        self.ctr_sum(items, weights, fits)
        self.ctr_sum(items, profits, pays)

    def ctr_element(self, items: Any, index: Any, condition: Any) -> None:
        lookup = cp.Element(self.get_cpm_vars(items), self._expression(index))
        self.cpm_model += self._holds(lookup, condition)

    def ctr_element_matrix(self, matrix: Any, row: Any, column: Any, condition: Any) -> None:
        cells = cp.cpm_array([self.get_cpm_vars(line) for line in matrix])
        self.cpm_model += self._holds(cells[tuple(self._expressions([row, column]))], condition)

    def ctr_nooverlap(self, origins: Any, lengths: Any, zero_ignored: bool) -> None:
        self.ctr_nooverlap_multi([[x] for x in origins], [[n] for n in lengths], zero_ignored)

    def ctr_nooverlap_mixed(self, xs: Any, ys: Any, widths: Any, heights: Any, zero: bool) -> None:
        self.ctr_nooverlap_multi(_paired(xs, ys), _paired(widths, heights), zero)

    def ctr_nooverlap_multi(self, origins: Any, lengths: Any, zero_ignored: bool) -> None:
        boxes = [_paired(*map(self._expressions, box)) for box in _paired(origins, lengths)]
        for first, second in combinations(boxes, 2):
            apart = [(x + m <= y) | (y + n <= x) for (x, m), (y, n) in _paired(first, second)]
            self.cpm_model += cp.any(apart + [n == 0 for _, n in first + second if zero_ignored])

    def ctr_cumulative(self, origins: Any, lengths: Any, heights: Any, condition: Any) -> None:
        if condition.operator.name not in ("LE", "LT"):
            raise unsupported("with a condition other than le or lt")
        limit = self.get_cpm_var(condition.right_operand()) - int(condition.operator.name == "LT")
        starts, durations, demands = map(self.get_cpm_vars, (origins, lengths, heights))
        self.cpm_model += cp.Cumulative(starts, durations, demand=demands, capacity=limit)

    def _load(self, items: Any, sizes: Any, number: int) -> Any:
        pairs = _paired(self._expressions(items), self.get_cpm_vars(sizes))
        return cp.sum([size * (x == number) for x, size in pairs])

    def ctr_binpacking(self, items: Any, sizes: Any, condition: Any) -> None:
        for number in sorted({v for x in items for v in self.domains[x.id]}):
            used = cp.any([x == number for x in self._expressions(items)])
            self.cpm_model += used.implies(self._holds(self._load(items, sizes, number), condition))

    def ctr_binpacking_limits(self, items: Any, sizes: Any, limits: Any) -> None:
        for number, limit in enumerate(self.get_cpm_vars(limits)):
            self.cpm_model += self._load(items, sizes, number) <= limit

    def ctr_clause(self, positive: Any, negative: Any) -> None:
        signed = [(x, 1) for x in positive] + [(x, 0) for x in negative]
        self.cpm_model += cp.any([self._expression(x) == value for x, value in signed])

    def ctr_circuit(self, items: Any, size: Any) -> None:
        """One cycle, on any of the nodes; the others are loops."""
        successors = self._expressions(items)
        length = cp.sum([x != node for node, x in enumerate(successors)])
        loopless = all(node not in self.domains[x.id] for node, x in enumerate(items))
        self.cpm_model += cp.Circuit(successors) if loopless else SubCircuit(successors)
        self.cpm_model += [length > 1, True if size is None else length == self.get_cpm_var(size)]

    def _objective(self, kind: Any, terms: Any, weights: Any) -> Any:
        if kind.name not in _OBJECTIVES:
            raise unsupported(f"with the type {kind.name.lower()}")
        return _OBJECTIVES[kind.name](self._weighted(terms, weights))

    def obj_minimize_special(self, kind: Any, terms: Any, weights: Any) -> None:
        self.cpm_model.minimize(self._objective(kind, terms, weights))

    def obj_maximize_special(self, kind: Any, terms: Any, weights: Any) -> None:
        self.cpm_model.maximize(self._objective(kind, terms, weights))
