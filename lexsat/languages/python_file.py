"""A Python file that defines a model."""

import runpy
import sys
import traceback
from contextlib import redirect_stdout
from pathlib import Path
from typing import Any

from lexsat.errors import InputError, LexsatError, LimitError, missing_extra
from lexsat.languages.cpmpy import is_cpmpy_model
from lexsat.model.model import Model


def models_in_file(path: Path) -> tuple[list[Any], dict[str, Any]]:
    """Run the file, as an import would. Gives its lexsat and CPMpy models, and all its names.

    If it has a `model`, only that counts, or what that returns.
    """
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
    return list(models.values()), names


def only_model(models: list[Any], path: Path) -> Any:
    if len(models) != 1:
        raise InputError(f"{path}: defines {len(models)} models; call exactly one `model`")
    return models[0]


def run_model_file(path: Path) -> Model:
    """The file's `model` is a lexsat or CPMpy model, or returns one."""
    model = only_model(models_in_file(path)[0], path)
    if isinstance(model, Model):
        return model
    from lexsat.languages.cpmpy.translate import translate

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
