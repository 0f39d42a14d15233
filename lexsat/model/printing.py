"""Expressions as text, for reprs and error messages."""

from lexsat.model.expressions import Expr, Var, terms_of

_INFIX = {"or": " | ", "xor": " ^ ", "mul": " * ", "div": " // ", "mod": " % "}
_NAMES = {"distinct": "all_different", "min": "minimum", "max": "maximum"}
_MAX_ARGUMENTS = 8


def indexed(name: str, index: tuple[int, ...]) -> str:
    return f"{name}[{','.join(map(str, index))}]" if index else name


def show(expr: Expr, depth: int = 4) -> str:
    """The expression, with very long or deep parts cut to `...`."""
    if isinstance(expr, Var):
        return indexed(expr.name, expr.index)
    if expr.op == "const":
        return str(expr.lo)
    if not depth:
        return "..."
    parts = [show(arg, depth - 1) for arg in expr.args[:_MAX_ARGUMENTS]]
    more = ["..."] * (len(expr.args) > _MAX_ARGUMENTS)
    atoms = [f"({p})" if " " in p and p[-1] != ")" else p for p in parts]
    if expr.op == "sum":
        terms, offset = terms_of(expr)
        signs = {1: "", -1: "-"}
        shown = [signs.get(c, f"{c}*") + atom for (c, _), atom in zip(terms, atoms)]
        return " + ".join(shown + more + [str(offset)] * bool(offset)).replace("+ -", "- ")
    if expr.op == "range":
        low, high = expr.param
        if low == high:
            return f"{parts[0]} == {low}"
        if low == expr.args[0].lo or high == expr.args[0].hi:
            return f"{parts[0]} <= {high}" if low == expr.args[0].lo else f"{parts[0]} >= {low}"
        return f"{low} <= {parts[0]} <= {high}"
    if expr.op == "in":
        return f"{atoms[0]}.is_in({list(expr.param)})"
    if expr.op == "not":
        return f"~({parts[0]})" if " " in parts[0] else f"~{parts[0]}"
    if expr.op in _INFIX:
        return _INFIX[expr.op].join([f"({p})" if " " in p else p for p in parts] + more)
    return f"{_NAMES.get(expr.op, expr.op)}({', '.join(parts + more)})"
