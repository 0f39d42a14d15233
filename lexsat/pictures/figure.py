"""The palette, and how a matplotlib figure is made and saved."""

import warnings
from pathlib import Path
from typing import Any

from lexsat.errors import InputError, missing_extra
from lexsat.formats.files import FileName, writing

INK, LIGHT, DARK, ACCENT = "#1f2933", "#f3ecdc", "#c9b892", "#2f6f9f"
COLOURS = [
    *("#8ecae6", "#ffb703", "#90be6d", "#f28482", "#b8a1d9", "#f6bd60", "#4ecdc4", "#f7aef8"),
    *("#c2c5aa", "#ffe66d", "#a3c4f3", "#d4a373"),
]


def check_picture_file(file: FileName) -> None:
    """Refuse before the search what would fail after it."""
    if Path(file).suffix.lower() not in (".png", ".svg", ".pdf"):
        raise InputError(f"{file}: a picture is a .png, .svg or .pdf file")
    if not Path(file).absolute().parent.is_dir():
        raise InputError(f"{file}: cannot write: the folder does not exist")
    new_figure(1, 1)


def new_figure(width: float, height: float) -> Any:
    try:
        from matplotlib.figure import Figure
    except ImportError:
        raise missing_extra("plot", "--plot") from None
    return Figure((width, height), dpi=130, layout="constrained")


def save(figure: Any, file: FileName) -> None:
    from matplotlib.text import Text

    for text in figure.findobj(Text):  # a user's dollar signs are not mathematics
        text.set_parse_math(False)
    with warnings.catch_warnings(), writing(file) as stream:
        warnings.simplefilter("ignore")
        figure.savefig(stream, format=Path(file).suffix[1:].lower())
