"""A Python file that defines a model."""

import runpy
import sys
import traceback
from contextlib import redirect_stdout
from pathlib import Path

from lexsat.errors import InputError, LexsatError, LimitError, missing_extra
from lexsat.formats.cpmpy_models import is_cpmpy_model
from lexsat.model.model import Model


def run_model_file(path: Path) -> Model:
    """Run the file, as an import would. Its `model` is a lexsat or CPMpy model, or returns one."""
    folder = str(path.resolve().parent)
    sys.path.append(folder)
    try:
        with redirect_stdout(sys.stderr):
            names = runpy.run_path(str(path), run_name="lexsat_model")
            named = names.get("model")
            found = [named() if callable(named) else named] if named else names.values()
    except (Exception, SystemExit) as error:
        raise _explained(error, path) from None
    finally:
        sys.path.remove(folder)
    models = {
        id(model): model for model in found if isinstance(model, Model) or is_cpmpy_model(model)
    }
    if len(models) != 1:
        raise InputError(f"{path}: defines {len(models)} models; call exactly one `model`")
    [model] = models.values()
    if isinstance(model, Model):
        return model
    from lexsat.formats.cpmpy_models.translate import translate

    try:
        return translate(model, path.stem)
    except LexsatError as error:
        raise _explained(error, path) from None


def _explained(error: BaseException, path: Path) -> LexsatError:
    if isinstance(error, ModuleNotFoundError) and error.name == "cpmpy":
        return missing_extra("cpmpy", f"{path}: a CPMpy model")
    frames = traceback.extract_tb(error.__traceback__)
    lines = [frame.lineno for frame in frames if frame.filename == str(path)]
    cause = str(error) if isinstance(error, LexsatError) else f"{type(error).__name__}: {error}"
    if isinstance(error, SyntaxError) and not lines:
        lines, cause = [error.lineno], f"SyntaxError: {error.msg}"
    kind = LimitError if isinstance(error, LimitError) else InputError
    return kind(f"{path}: line {lines[-1]}: {cause}" if lines else f"{path}: {cause}")
