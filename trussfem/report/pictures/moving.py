"""A moving load on its way, and its influence lines."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes

from trussfem.analysis.envelope import row_names
from trussfem.arrays import BoolArray, FloatArray
from trussfem.diagnostics import refusal
from trussfem.model.moving import MovingLoad
from trussfem.report.pictures.canvas import unit
from trussfem.report.pictures.labels import amount, short_number, with_unit
from trussfem.report.pictures.palette import FAINT, INK, LOAD
from trussfem.report.pictures.scene import Scene
from trussfem.report.pictures.style import FORCES
from trussfem.results.result_set import ResultSet
from trussfem.results.table import ROUND_OFF
from trussfem.wording import printable, quoted, suggestion

_MOST_LINES = 24
_MOST_NAMED_NODES = 21


@dataclass(frozen=True, eq=False)
class InfluenceLine:
    title: str
    load: MovingLoad
    values: FloatArray  # with the unit load at each node


def influence_lines(results: ResultSet, find: Sequence[str]) -> list[InfluenceLine]:
    """Of the members and supports in `find`, or else of those that the load affects most."""
    model, table, chosen = results.model, results.run_tables["influence"], []
    names = row_names(model)
    ids, is_member = names["id"].tolist(), names["item"] == "member"
    for id in find:
        if id not in ids:
            message = f"`--find` names {quoted(id)}, which is no member and no support"
            raise refusal("usage", message, None, suggestion(id, ids))
    for name in dict.fromkeys(table["moving"].tolist()):
        lines = np.array(table["value"][table["moving"] == name], float).reshape(len(ids), -1)
        lines[np.abs(lines) < ROUND_OFF * np.abs(lines).max()] = 0
        rows = [row for id in find for row in np.flatnonzero(names["id"] == id)]
        rows = [row for row in rows if is_member[row] or lines[row].any()] or rows
        for row in rows or _most_affected(lines, is_member):
            what = f"force in {ids[row]}"
            if not is_member[row]:
                what = f"reaction {names['quantity'][row]} at {ids[row]}"
            title = f"Influence line of the {what}: {name}"
            chosen.append(InfluenceLine(title, model.moving[name], lines[row]))
    if find and len(chosen) > _MOST_LINES:
        raise refusal("usage", f"one figure holds at most {_MOST_LINES} influence lines")
    return chosen[:_MOST_LINES]


def _most_affected(lines: FloatArray, is_member: BoolArray) -> list[int]:
    """The greatest tension, compression and reversal of force, and the greatest reaction."""
    pull, push = lines.max(axis=1), -lines.min(axis=1)
    scores = [size * is_member for size in (pull, push, np.minimum(pull, push))]
    scores.append(np.maximum(pull, push) * ~is_member)
    return list(dict.fromkeys(int(np.argmax(s.round(9))) for s in scores if s.max() > 0))


def draw_influence_line(axes: Axes, results: ResultSet, line: InfluenceLine) -> None:
    model, stations, values = results.model, line.load.stations, line.values
    for sign in (1, -1):
        colour, part = FORCES(0.5 + sign / 4), (sign * values > 0).tolist()
        axes.fill_between(stations, values, where=part, interpolate=True, color=colour, alpha=0.35)
        peak = int(np.argmax(sign * values))
        if sign * values[peak] > 0:
            place, offset = (stations[peak], values[peak]), (0, 4 if sign > 0 else -11)
            text = short_number(values[peak])
            axes.annotate(text, place, offset, textcoords="offset points", ha="center")
    is_short = len(stations) <= _MOST_NAMED_NODES
    axes.plot(stations, values, ".-" if is_short else "-", color=INK, linewidth=1.3)
    axes.axhline(0, color=FAINT, linewidth=0.8, zorder=0)
    axes.margins(0.03, 0.18)
    if is_short:
        nodes = (printable(model.node_ids[node])[:8] for node in line.load.nodes)
        labels = [f"{short_number(x)}\n{id}" for x, id in zip(stations, nodes, strict=True)]
        axes.set_xticks(stations, labels)
    axes.set_xlabel(with_unit("position of the load", model.units.label("length")))
    axes.set_ylabel("per unit load")


def draw_vehicle(scene: Scene, load: MovingLoad, factor: float) -> None:
    """Its way, and its axles in the middle of that."""
    way, down = scene.nodes[load.nodes], unit(scene.flat(load.direction))
    scene.canvas.lines([way], LOAD, 5.0, is_obstacle=False, alpha=0.35, zorder=2)
    places = (load.stations[-1] + load.axle_offsets.max(initial=0)) / 2 - load.axle_offsets
    for place, size in zip(places, factor * load.axles, strict=True):
        if 0 <= place <= load.stations[-1]:
            on_way = np.array([np.interp(place, load.stations, along) for along in way.T])
            scene.canvas.arrows((on_way + 4 * down)[None], (on_way + 30 * down)[None], LOAD)
            text = amount(scene.model, size, "force")
            scene.canvas.label_point(text, on_way + 30 * down, down, LOAD)


def vehicle_text(scene: Scene, name: str, factor: float) -> str:
    load, labels = scene.model.moving[name], scene.model.units
    text = f"{name} moves along the shaded way"
    if load.lane:
        per_length = f" {labels.label('force')}/{labels.label('length')}" if labels.names else ""
        text += f", with a lane load of {short_number(factor * load.lane)}{per_length}"
    return text
