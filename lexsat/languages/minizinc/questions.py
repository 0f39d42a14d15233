"""What a model's variables and parameters flatten to, asked of the compiler itself.

FlatZinc names only what the output item shows, and not even that if it is fixed or equal to
something else. So each top-level name is passed to a predicate without a definition. The call
survives flattening with the final terms as its arguments, and is then taken out again.
"""

from dataclasses import dataclass, field
from typing import Any

from lexsat.errors import InputError
from lexsat.languages.minizinc.decisions import Cells
from lexsat.languages.minizinc.flatzinc import Flat, Term
from lexsat.languages.minizinc.model import Axis, Decision, Enum, Parameter
from lexsat.languages.minizinc.outline import Outline, identifier

Types = dict[str, dict[str, Any]]

IGNORE = "mzn_ignore_symmetry_breaking_constraints"

_PREDICATES = """
predicate lexsat_answer_text(int: name, array[int] of string: text);
predicate lexsat_answer_labels(int: name, array[int] of string: labels);
predicate lexsat_answer_axes(int: name, array[int] of set of int: axes);
predicate lexsat_answer_present(int: name, array[int] of var bool: cells);
predicate lexsat_answer_bool(int: name, array[int] of var bool: cells);
predicate lexsat_answer_int(int: name, array[int] of var int: cells);
predicate lexsat_answer_set(int: name, array[int] of var set of int: cells);
predicate lexsat_answer_ignored(int: name, bool: ignored);
"""


@dataclass
class Answers:
    """`defined` are the variables that have a right-hand side."""

    free: list[Cells] = field(default_factory=list)
    defined: list[Cells] = field(default_factory=list)
    parameters: list[Parameter] = field(default_factory=list)
    ignores_breaking: bool = False


def questions(types: Types, outline: Outline, file: str) -> str:
    """MiniZinc items. A name is passed as its place among the `types`."""
    for name in outline.declarations.keys() - types.keys():
        if outline.is_variable(name):  # a count would silently leave it out
            raise InputError(f"{file}: minizinc does not report the type of the variable {name}")
    asked = [
        f"lexsat_answer_ignored(-1, if occurs({IGNORE}) then deopt({IGNORE}) else false endif)"
    ]
    for number, (name, own) in enumerate(types.items()):
        declaration, is_variable = outline.declarations.get(name), outline.is_variable(name)
        if own["type"] == "ann" or (name.startswith("_") and not declaration):
            continue
        if declaration and declaration.output_only:
            continue
        word = identifier(name)
        as_parameter = f"lexsat_answer_text({number}, [show({word})])"
        if _enum_of(own) == name:
            labels = f"[showDzn(lexsat_e) | lexsat_e in {word}]"
            asked += [as_parameter, f"lexsat_answer_labels({number}, {labels})"]
        elif is_variable is False:
            asked.append(as_parameter)
        elif own["type"] in ("int", "bool") and not (own.get("set") and own.get("optional")):
            as_variable = _about_variable(number, word, own)
            either = f"if is_fixed({word}) then {as_parameter} else {as_variable} endif"
            asked.append(as_variable if is_variable else either)
        elif is_variable and not (own["type"] != "float" and declaration and declaration.has_value):
            kind = "optional set" if own.get("set") else own["type"]
            raise InputError(
                f"{file}: {name} is a variable of type {kind}, which lexsat does not have"
            )
    return _PREDICATES + "".join(f"constraint {question};\n" for question in asked)


def _about_variable(number: int, word: str, own: dict[str, Any]) -> str:
    rank = own.get("dim", 0)
    parts = [f"index_set_{axis}of{rank}({word})" for axis in range(1, rank + 1)]
    axes = f"index_set({word})" if rank == 1 else ", ".join(parts)
    calls = [f"lexsat_answer_axes({number}, [{axes}])"] if rank else []
    cells = f"array1d({word})" if rank else f"[{word}]"
    if own.get("optional"):
        filler = "false" if own["type"] == "bool" else "1"
        is_absent = "if is_fixed(lexsat_e) then absent(fix(lexsat_e)) else false endif"
        value = f"if {is_absent} then {filler} else deopt(lexsat_e) endif"
        calls.append(f"lexsat_answer_present({number}, [occurs(lexsat_e) | lexsat_e in {cells}])")
        cells = f"[{value} | lexsat_e in {cells}]"
    calls.append(f"lexsat_answer_{_kind(own)}({number}, {cells})")
    return " /\\ ".join(calls)


def _enum_of(own: dict[str, Any]) -> str:
    return str(own.get("enum_type", "")).strip("'")


def _kind(own: dict[str, Any]) -> Any:
    return "set" if own.get("set") else own["type"]


def take_answers(flat: Flat, types: Types, outline: Outline) -> Answers:
    """Remove the calls that `questions` added, and say what they held."""
    found: dict[tuple[str, int], Term] = {}
    others = []
    for constraint in flat.constraints:
        if (topic := constraint.predicate.removeprefix("lexsat_answer_")) == constraint.predicate:
            others.append(constraint)
        else:
            found[topic, constraint.arguments[0]] = constraint.arguments[1]
    flat.constraints = others
    enums = {
        name: Enum(name, tuple(found["labels", number]))
        for number, name in enumerate(types)
        if ("labels", number) in found
    }
    answers = Answers(ignores_breaking=found.get(("ignored", -1), False))
    for number, (name, own) in enumerate(types.items()):
        has_value = name in outline.declarations and outline.declarations[name].has_value
        if text := found.get(("text", number)):
            shape = bool(own.get("set")), own.get("dim", 0)
            answers.parameters.append(Parameter(name, text[0], own["type"], *shape, not has_value))
        elif (terms := found.get((_kind(own), number))) is not None:
            axes = tuple(
                Axis(indices or range(1, 1), enums.get(index_type.strip("'")))
                for indices, index_type in zip(found.get(("axes", number), []), own.get("dims", []))
            )
            enum, present = enums.get(_enum_of(own)), found.get(("present", number))
            decision = Decision(name, _kind(own), axes, enum, present is not None)
            (answers.defined if has_value else answers.free).append(Cells(decision, terms, present))
    return answers
