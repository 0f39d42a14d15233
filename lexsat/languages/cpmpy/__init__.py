"""CPMpy models, translated constraint by constraint so that their symmetry stays visible."""

import sys


def is_cpmpy_model(source: object) -> bool:
    """Imports nothing: whoever has such a model has imported CPMpy already."""
    return isinstance(source, getattr(sys.modules.get("cpmpy"), "Model", ()))
