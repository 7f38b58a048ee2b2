"""The graphs of a sweep."""

from collections.abc import Mapping

import numpy as np
from matplotlib.figure import Figure

from trussfem.report.pictures.labels import with_unit
from trussfem.report.pictures.palette import FAINT
from trussfem.report.pictures.style import house_style, rendered
from trussfem.results.table import Table
from trussfem.wording import printable

_MOST_IN_LEGEND = 12


@house_style()
def sweep_picture(table: Table, units: Mapping[str, str], varied: int, format: str) -> bytes:
    """A graph of each watched number against the first parameter, a curve for each of the rest."""
    first, *names = table.columns
    grouping = names[: varied - 1]
    if "case" in names:
        grouping.append("case")
    watched = [name for name in names[varied - 1 :] if table.is_number(name)]
    curves: dict[str, list[int]] = {}
    for number, row in enumerate(table):
        words = [
            row[n] if n == "case" else f"{n} = {row[n]:g} {units.get(n, '')}" for n in grouping
        ]
        if None not in words:
            curves.setdefault(printable(", ".join(word.strip() for word in words)), []).append(
                number
            )
    figure = Figure((6.4, 0.6 + 2.3 * max(len(watched), 1)), layout="constrained")
    graphs = figure.subplots(max(len(watched), 1), sharex=True, squeeze=False)[:, 0]
    unsolved = np.unique(table[first][np.isin(table["status"], ["unstable", "invalid"])])
    for axes, name in zip(graphs, watched, strict=False):
        for label, rows in curves.items():
            order = np.array(rows)[np.argsort(table[first][rows], kind="stable")]
            axes.plot(
                table[first][order],
                table[name][order],
                ".-" if len(rows) < 80 else "-",
                label=label,
            )
        for index, value in enumerate(unsolved):
            axes.axvline(value, color=FAINT, linestyle="--", label=None if index else "no solution")
        axes.set_ylabel(with_unit(name, units.get(name)))
        axes.grid(color="#eeeeee")
    if 0 < len(graphs[0].get_legend_handles_labels()[1]) <= _MOST_IN_LEGEND:
        graphs[0].legend(frameon=False)
    graphs[-1].set_xlabel(with_unit(first, units.get(first)))
    return rendered(figure, format)
