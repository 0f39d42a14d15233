"""The runs of `compare` as bar charts."""

from collections.abc import Sequence
from typing import Any

from lexsat.formats.files import FileName
from lexsat.pictures.figure import (
    COLOURS,
    INK,
    check_picture_file,
    new_figure,
    save,
)
from lexsat.pictures.terminal import groups_of, plain


def draw_chart(file: FileName, runs: Sequence[Any]) -> None:
    """A row of bar charts for each source. A run that did not finish is hatched."""
    check_picture_file(file)
    runs = [run for run in runs if run.clauses is not None]
    sources = groups_of([run.source for run in runs])
    figure = new_figure(11, 0.9 + sum(0.8 + 0.28 * len(same) for same in sources.values()))
    measures = ["survivors", "clauses", "conflicts", "seconds"]
    heights = [len(same) + 1 for same in sources.values()] or [1]
    grid = figure.subplots(len(heights), 4, squeeze=False, sharey="row", height_ratios=heights)
    for row, (source, same) in zip(grid, sources.items()):
        own = [runs[index] for index in same]
        row[0].set_yticks(range(len(own)), [plain(run.method) for run in own])
        row[0].invert_yaxis()
        for axes, measure, colour in zip(row, measures, COLOURS):
            values = [getattr(run, measure) for run in own]
            hatches = ["" if run.finished else "////" for run in own]
            bars = axes.barh(
                range(len(own)), values, color=colour, hatch=hatches, edgecolor="white"
            )
            labels = [
                f"{'' if run.finished or measure == 'clauses' else '≥ '}{v:,}"
                for run, v in zip(own, values)
            ]
            axes.bar_label(bars, labels, padding=3, fontsize=8, color=INK)
            unit = 0.001 if measure == "seconds" else 1
            axes.set_xscale("symlog", linthresh=unit)
            axes.set_xlim(0, unit * max(max(values) / unit, 10) ** 1.35)
            axes.set_xticks([])
            axes.spines[["top", "right", "bottom"]].set_visible(False)
            axes.tick_params(length=0, which="both")
            axes.set_title(measure, loc="left", fontsize=10, color=INK)
        heading = {"fontsize": 11, "fontweight": "bold", "color": INK}
        row[0].annotate(plain(source), (0, 1), (0, 22), "axes fraction", "offset points", **heading)
        row[0].texts[-1].set_in_layout(False)
        row[3].set_title("\n\nseconds", loc="left", fontsize=10, color=INK)  # room for the heading
    figure.supxlabel("bars on a logarithmic scale; hatched if the run timed out", fontsize=8)
    save(figure, file)
