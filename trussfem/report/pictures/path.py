"""The graph of a load–displacement path."""

from itertools import islice

import numpy as np
from matplotlib.axes import Axes

from trussfem.report.pictures.labels import short_number, with_unit
from trussfem.report.pictures.palette import FAINT, HIGHLIGHT, INK
from trussfem.results.result_set import ResultSet

_MOST_NAMED_POINTS = 8


def draw_path(axes: Axes, results: ResultSet) -> None:
    """The load factor against the watched displacement, which grows to the right."""
    path, critical = results.run_tables["path"], results.run_tables["critical_points"]
    points = np.column_stack([path["displacement"], path["factor"]])
    steps = np.stack([points[:-1], points[1:]], axis=1)
    is_stable = path["stable"][:-1] | path["stable"][1:]
    for label, style, which in (("stable", "-", is_stable), ("unstable", "--", ~is_stable)):
        runs = np.split(
            np.flatnonzero(which), np.flatnonzero(np.diff(np.flatnonzero(which)) > 1) + 1
        )
        for number, run in enumerate(run for run in runs if len(run)):
            line = np.vstack([steps[run, 0], steps[run[-1], 1]])
            axes.plot(*line.T, style, color=INK, linewidth=1.3, label=None if number else label)
    for kind, label, marker in (("limit", "limit point", "o"), ("bifurcation", "bifurcation", "D")):
        if (which := critical["type"] == kind).any():
            places = critical["displacement"][which], critical["factor"][which]
            axes.plot(*places, marker, color=HIGHLIGHT, markersize=4.5, label=label)
    for row in islice(critical, _MOST_NAMED_POINTS):
        offset = (0, 6 if row["factor"] >= 0 else -13)
        place = row["displacement"], row["factor"]
        text = short_number(row["factor"])
        axes.annotate(text, place, offset, textcoords="offset points", ha="center", color=HIGHLIGHT)
    axes.axhline(0, color=FAINT, linewidth=0.8, zorder=0)
    axes.margins(0.03, 0.12)
    if points[-1, 0] < 0:
        axes.invert_xaxis()
    axes.set_xlabel(with_unit(results.summary["path"]["watch"], path.unit("displacement")))
    axes.set_ylabel("load factor")
    axes.legend(frameon=False)
