"""CPMpy names variables from counters, which start again at 0 in a fresh process."""

import re
from typing import Any

from cpmpy.expressions.variables import _BoolVarImpl, _IntVarImpl
from cpmpy.transformations.get_variables import get_variables_model


def advance_counters(model: Any) -> None:
    """Keep a decomposition from giving its new variables the names of an unpickled model's own."""
    for variable in get_variables_model(model):
        if name := re.fullmatch(r"([BI])V([0-9]{1,18})", variable.name):
            kind = _BoolVarImpl if name[1] == "B" else _IntVarImpl
            kind.counter = max(kind.counter, int(name[2]) + 1)
