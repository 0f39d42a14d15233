"""`break`."""

import os
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack, closing
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from lexsat.api.deadline import within
from lexsat.api.results import Result
from lexsat.cnf.formula import MAX_VARIABLES, Formula
from lexsat.cnf.weighted import WeightedFormula
from lexsat.errors import InputError, OutOfTime
from lexsat.formats.files import FileName, name_of, read_bytes, suffix_of, writing
from lexsat.formats.formulas import parse_formula, write_formula
from lexsat.formats.proof import write_proof
from lexsat.symmetry.preprocess.rounds import breaking_steps
from lexsat.symmetry.preprocess.step import Step

if TYPE_CHECKING:
    from lexsat.api.sources import Source

_GUARANTEE = "satisfiable exactly if the input is; its models satisfy the input"
_KEEPS_OPTIMUM = "a solution of every orbit is kept, and so is the optimum; model counts are not"
_KEEPS_ANSWER = "satisfiability is kept, model counts are not (lexsat encode keeps every orbit)"
_NOT_A_FORMULA = "break takes a CNF formula; for a model, use encode"
_MAX_NAMED = 6


@dataclass(frozen=True, repr=False, eq=False)
class Broken(Result):
    """A formula that is satisfiable exactly if the input is, and whose models satisfy the input.

    It is the input followed by `units` unit clauses and `clauses` longer ones, or the empty clause
    alone if it is `refuted`. `finished` is false if the timeout cut the work short.
    """

    formula: Formula
    found: tuple[str, ...]
    units: int
    clauses: int
    refuted: bool
    finished: bool
    new_variables: int = field(repr=False)

    def to_pysat(self) -> Any:
        """The formula as a `pysat.formula.CNF`."""
        return self.formula.to_pysat()

    def write(self, file: FileName) -> None:
        """In the format that was read. `-` is standard output; .gz, .xz or .bz2 compresses."""
        guarantee = _KEEPS_OPTIMUM if isinstance(self.formula, WeightedFormula) else _GUARANTEE
        with writing(file) as stream:
            write_formula(stream, self.formula, [f"lexsat break: {guarantee}"])

    def report(self) -> str:
        """What was found and added, in three lines."""
        counted = list(Counter(self.found).items())
        named = [name + f" ({times} times)" * (times > 1) for name, times in counted[:_MAX_NAMED]]
        found = ", ".join(named + ["and more"] * (len(counted) > _MAX_NAMED))
        added = f"{self.units} units, {self.clauses} other clauses, {self.new_variables} variables"
        return (
            f"found: {found or 'no symmetry to use'}\n"
            f"added: {added}{'; the formula is refuted' * self.refuted}\n"
            f"{_KEEPS_OPTIMUM if isinstance(self.formula, WeightedFormula) else _KEEPS_ANSWER}"
        )


def break_symmetry(
    source: "Source",
    *,
    proof: FileName | None = None,
    timeout: float | None = None,
    lenient: bool = False,
    max_variables: int = MAX_VARIABLES,
) -> Broken:
    """Add clauses that make a symmetric formula easier to solve. Variables keep their numbers.

    `proof` names a file for a DSR proof of the additions; lex-leader constraints are then left
    out. After `timeout` seconds the result has what was found so far, or OutOfTime is raised if
    the source has not even been read.

    >>> broken = break_symmetry([[1, 2, 3], [-1, -2], [-1, -3], [-2, -3]])
    >>> broken.found
    ('3 interchangeable rows',)
    >>> broken.to_pysat().clauses[4:]
    [[1], [-2], [-3]]
    """
    if timeout is not None and not timeout > 0:
        raise InputError(f"the timeout must be a positive number of seconds, not {timeout}")

    work = partial(_formula_and_steps, source, lenient, max_variables, proof is not None)
    with ExitStack() as stack:
        stream = None if proof is None else stack.enter_context(writing(proof))
        formula, steps, finished = None, [], True
        try:
            for item in stack.enter_context(closing(within(timeout, work))):
                if isinstance(item, Formula):
                    formula = item
                    continue
                if stream:
                    write_proof(stream, item)
                steps.append(replace(item, witnesses={}))
        except OutOfTime:
            finished = False
        if formula is None:
            raise OutOfTime(f"stopped by the timeout of {timeout:g} s before the input was read")
        return _result(replace(formula, shown=None), steps, finished)


def _formula_and_steps(
    source: "Source", lenient: bool, max_variables: int, proving: bool
) -> Iterator[Formula | Step]:
    yield (formula := _formula_of(source, lenient, max_variables))
    yield from breaking_steps(formula, proving=proving)


def _formula_of(source: "Source", lenient: bool, max_variables: int) -> Formula:
    """A name is always a DIMACS file, so no model is built or run only to be refused."""
    if isinstance(source, str | os.PathLike):
        name = name_of(source)
        is_entry = re.fullmatch(r"[a-z-]{2,}:[^./\\]+", name) and not os.path.exists(source)
        data = b"" if is_entry else read_bytes(source)
        if is_entry or (suffix_of(source) in (".py", ".xml") and b"p cnf" not in data):
            raise InputError(f"{name}: {_NOT_A_FORMULA}")
        return parse_formula(data, name, lenient=lenient, max_variables=max_variables)
    from lexsat.api.sources import load

    if not isinstance(formula := load(source), Formula):
        raise InputError(_NOT_A_FORMULA)
    return formula


def _result(formula: Formula, steps: list[Step], finished: bool) -> Broken:
    output = formula.joined([step.added for step in steps])
    lengths = np.diff(output.starts[len(formula) :])
    refuted = not lengths.all()
    found = [name for step in steps for name in step.found]
    if generators := sum(step.generators for step in steps):
        found.append(f"{generators} {'other ' * bool(found)}generator{'s' * (generators > 1)}")
    return Broken(
        Formula.from_clauses([[]], formula.variables) if refuted else output,
        tuple(found),
        int(np.count_nonzero(lengths == 1)),
        int(np.count_nonzero(lengths > 1)),
        refuted,
        finished,
        output.variables - formula.variables,
    )
