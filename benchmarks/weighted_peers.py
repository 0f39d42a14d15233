"""`lexsat solve` against PySAT's RC2 and CP-SAT, and CP-SAT on the output of `lexsat break`.

    python benchmarks/weighted_peers.py FOLDER... [--seconds N] [--tools TOOL...]

Each run has a limit on its CPU time, in which all threads count and imports do not. The peers
read files with the tests' own parser. Answers that disagree are an error. CP-SAT needs ortools.
"""

import argparse
import multiprocessing
import resource
import sys
import tempfile
import time
from importlib import import_module
from pathlib import Path

from ortools.sat.python import cp_model
from pysat.examples.rc2 import RC2, RC2Stratified
from pysat.formula import WCNF

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))

from weighted.instances import RELATIONS, read_opb, read_wcnf

import lexsat


def by_cp_sat(instance):
    model = cp_model.CpModel()
    variables = [model.new_bool_var("") for _ in range(instance.variables + 1)]

    def product(literals):
        factors = [variables[x] if x > 0 else ~variables[-x] for x in literals]
        if len(factors) == 1:
            return factors[0]
        model.add_bool_and(factors).only_enforce_if(result := model.new_bool_var(""))
        model.add_bool_or([result, *(~factor for factor in factors)])
        return result

    def total(terms):
        if sum(abs(c) for c, _ in terms) >= 2**62:
            sys.exit("CP-SAT has no integers this large")
        return sum(c * product(literals) for c, literals in terms)

    for terms, relation, bound in instance.rows:
        model.add(RELATIONS[relation](total(terms), bound))
    if instance.cost is not None:
        model.minimize(total(instance.cost))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 8  # with fewer it leaves out its cores and its best relaxation
    status = solver.solve(model)
    if status == cp_model.INFEASIBLE:
        return "unsatisfiable"
    assert status == cp_model.OPTIMAL
    return "satisfiable" if instance.cost is None else round(solver.objective_value)


def by_rc2(instance):
    """With the settings of `rc2.py -c b`, which it had in the MaxSAT Evaluations."""
    wcnf = WCNF()
    wcnf.extend([[x for _, [x] in terms] for terms, _, _ in instance.rows])
    for weight, factors in instance.cost:
        wcnf.append([-x for x in factors], weight)
    kind = RC2Stratified if len(set(wcnf.wght)) > 1 else RC2
    with kind(wcnf, adapt=True, exhaust=True, minz=True) as rc2:
        return "unsatisfiable" if rc2.compute() is None else rc2.cost


def by_lexsat(file):
    answer = lexsat.solve(file)
    return answer.status if answer.objective is None else answer.objective


def read(file):
    return (read_opb if file.suffix == ".opb" else read_wcnf)(file.read_text())


def broken(file):
    with tempfile.TemporaryDirectory() as folder:
        lexsat.break_symmetry(file).write(output := Path(folder, file.name))
        return read(output)


TOOLS = {
    "lexsat": by_lexsat,
    "rc2": lambda file: by_rc2(read(file)),
    "cp-sat": lambda file: by_cp_sat(read(file)),
    "break+cp-sat": lambda file: by_cp_sat(broken(file)),
}


def run(tool, file, seconds):
    """The answer, or None if there is none, and the CPU time."""

    def work():
        resource.setrlimit(resource.RLIMIT_CPU, (seconds, seconds))
        sender.send((TOOLS[tool](file), time.process_time()))

    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    (child := context.Process(target=work)).start()
    child.join()
    return receiver.recv() if child.exitcode == 0 else (None, seconds)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", type=Path, nargs="+")
    parser.add_argument("--seconds", type=int, default=10)
    parser.add_argument("--tools", nargs="+", choices=TOOLS, default=list(TOOLS))
    arguments = parser.parse_args()
    for module in ("lexsat.api.solving", "lexsat.optimise.weighted", "lexsat.formats.opb"):
        import_module(module)
    print("file", "answer", *arguments.tools, sep="\t")
    files = [f for d in arguments.folders for f in sorted([*d.glob("*.opb"), *d.glob("*.wcnf")])]
    for file in files:
        tools = [tool for tool in arguments.tools if tool != "rc2" or file.suffix == ".wcnf"]
        runs = {tool: run(tool, file, arguments.seconds) for tool in tools}
        if len(answers := {answer for answer, _ in runs.values()} - {None}) > 1:
            sys.exit(f"{file}: the answers differ: {runs}")
        times = {
            t: "-" if answer is None else f"{spent:.2f}" for t, (answer, spent) in runs.items()
        }
        cells = [times.get(tool, "") for tool in arguments.tools]
        print(file.name, *answers or ["?"], *cells, sep="\t", flush=True)


if __name__ == "__main__":
    main()
