"""`check`."""

from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass, field
from functools import partial
from hashlib import sha256
from typing import Unpack

from lexsat.api.options import Options, Settings
from lexsat.api.results import IN_JSON, Result
from lexsat.api.setup import Setup, formula_problem, load_source
from lexsat.api.sources import Source
from lexsat.checker.proof import Refuted, proof_steps, proved_group
from lexsat.checker.remainder import Remainder
from lexsat.cnf.formula import Formula
from lexsat.errors import InputError, bad_line
from lexsat.formats.certificate import Subject, read_certificate
from lexsat.formats.dimacs import write_dimacs
from lexsat.formats.files import FileName, name_of, require_own_file, writing
from lexsat.processes.deadline import within
from lexsat.symmetry.claims import OpenClaims
from lexsat.symmetry.model_problem import ModelProblem
from lexsat.symmetry.problem import Problem
from lexsat.symmetry.wording import describe_group

_OPTIONS = ("jobs", "timeout", "lenient", "max_variables", "data")
"""The shared options that bear on a check. The certificate itself settles the others."""

_FINAL_FORMULA = "lexsat check: unsatisfiable if the certificate lists every orbit"


@dataclass(frozen=True, repr=False)
class Checked(Result):
    """True if the count is `proved`, under the group that `symmetry` describes.

    Otherwise `reason` is the first objection, and the counts are None.
    """

    proved: bool
    orbits: int | None = None
    solutions: int | None = None
    group_order: int | None = None
    reason: str | None = None
    symmetry: list[str] | None = field(default=None, repr=False, compare=False, metadata=IN_JSON)

    def __bool__(self) -> bool:
        return self.proved


def check(
    source: Source,
    certificate: FileName,
    *,
    cnf: FileName | None = None,
    progress: Callable[[str], None] | None = None,
    **options: Unpack[Options],
) -> Checked:
    """Prove the count that a certificate records, without the kernel or the search.

    `cnf` names a file for the final formula. A damaged certificate, or another problem's, raises
    InputError, and a timeout OutOfTime. Of the shared options it takes `jobs`, `timeout` and those
    for reading a source.
    """
    for name in options.keys() - set(_OPTIONS):
        raise InputError(f"check has no option {name!r}; it has {', '.join(_OPTIONS)}")
    settings = Settings.of(options)
    require_own_file(cnf, "the final formula", [source, certificate])
    if source == "-" == certificate:
        raise InputError("only one of the source and the certificate can be standard input")
    work = partial(_checking, source, certificate, settings, cnf is not None)
    with closing(within(settings.timeout, work)) as items:
        for item in items:
            if isinstance(item, Checked):
                return item
            if isinstance(item, Formula) and cnf is not None:
                with writing(cnf) as stream:
                    write_dimacs(stream, item, [_FINAL_FORMULA])
            elif isinstance(item, str) and progress:
                progress(item)
    raise AssertionError("a check ends with its verdict")


def _checking(
    source: Source, file: FileName, settings: Settings, wants_formula: bool
) -> Iterator[str | Formula | Checked]:
    certificate = read_certificate(file)
    problem = _problem_of(source, settings, certificate.subject, name_of(file))
    try:
        group = proved_group(problem, certificate.generators)
        for step in proof_steps(problem, group, certificate, settings.jobs):
            if not isinstance(step, Remainder):
                yield step
            elif wants_formula:
                yield step.whole()
    except Refuted as objection:
        yield Checked(False, reason=f"{name_of(file)}: {objection}")
        return
    orbits, solutions = certificate.totals
    order = Setup(problem, group, OpenClaims(problem, [])).group_order
    symmetry = describe_group(problem, group)
    yield Checked(True, orbits, solutions << problem.spare, order, symmetry=symmetry)


def _problem_of(source: Source, settings: Settings, subject: Subject, name: str) -> Problem:
    loaded = load_source(source, settings)
    problem: Problem = (
        formula_problem(loaded, set_aside=subject.spare is True, optimising=False)
        if isinstance(loaded, Formula)
        else ModelProblem(loaded, prune=subject.prune is True, graph=subject.graph)
    )
    identity = sha256(problem.fingerprint()).hexdigest(), problem.space.points
    if identity != (subject.sha256, subject.points):
        raise bad_line(name, 2, "this certificate was made for another problem")
    return problem
