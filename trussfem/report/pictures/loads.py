"""Loads, reactions, gaps and point masses, with their values."""

import numpy as np

from trussfem.arrays import FloatArray, IndexArray, any_nonzero
from trussfem.model.loads import LoadCase
from trussfem.model.model import Model
from trussfem.report.pictures.canvas import left_of, unit
from trussfem.report.pictures.labels import amount, short_number
from trussfem.report.pictures.palette import INK, LOAD, SUPPORT
from trussfem.report.pictures.scene import CIRCLE, FEW, Scene, sample

_FEW_ARROWS = 24  # up to which each has its value


def _force_text(model: Model, force: FloatArray, is_brief: bool) -> str:
    """An oblique force by its size and angle, or by its components if those are the round ones."""
    size = float(np.linalg.norm(force))
    if np.count_nonzero(force) == 1 or is_brief:
        return amount(model, size, "force")
    if model.dimension == 2 and not np.allclose(force, [float(f"{part:.4g}") for part in force]):
        angle = short_number(np.degrees(np.arctan2(force[1], force[0])))
        return f"{amount(model, size, 'force')} at {angle}°"
    return f"({', '.join(map(short_number, force))}) {model.units.label('force')}".strip()


def point_forces(
    scene: Scene,
    places: FloatArray,
    nodes: IndexArray,
    forces: FloatArray,
    colour: str,
    standoff: float = 4,
) -> None:
    """An arrow for each force, on whichever side of its node is clear."""
    tails, heads = [], []
    labelled: set[str] = set()
    length = 34 if len(nodes) <= FEW else 12
    for index in sample(np.arange(len(nodes)), 3 * FEW):
        node, force = nodes[index], forces[index]
        direction = unit(scene.flat(force))
        pushes = scene.clear_side(node, np.array([-direction, direction])) == 0
        side = -direction if pushes else direction
        near = places[node] + side * standoff
        if scene.model.dimension == 1 and scene.is_between_members(node):
            near = near + np.array([0, 15])
        far = near + side * length
        tails.append(far if pushes else near)
        heads.append(near if pushes else far)
        text = _force_text(scene.model, force, is_brief=len(nodes) > _FEW_ARROWS // 2)
        if len(nodes) <= _FEW_ARROWS or (text not in labelled and len(labelled) < 6):
            labelled.add(text)
            if not direction.any():  # it points at the viewer, or away
                text += " ⊙" if force @ np.cross(*scene.projection.axes.T) > 0 else " ⊗"
            scene.canvas.label_point(text, far, side if side.any() else np.ones(2), colour)
    if tails:
        scene.canvas.arrows(np.array(tails), np.array(heads), colour, 1.4 if length > 20 else 0.4)


def draw_loads(scene: Scene, case: LoadCase, colour: str = LOAD) -> None:
    model, canvas = scene.model, scene.canvas
    loaded = np.flatnonzero(case.forces.any(axis=1))
    point_forces(scene, scene.nodes, loaded, case.forces[loaded], colour)
    segments = scene.segments(scene.nodes)
    for member in sample(np.flatnonzero(case.distributed.any(axis=1)), FEW):
        _distributed(scene, segments[member], case.distributed[member], colour)
    for member in sample(np.flatnonzero(case.axial.any(axis=1)), FEW):
        _axial(scene, segments[member], case.axial[member], colour)
    heat, misfit = case.thermal_strain.copy(), case.misfit.copy()
    for pieces in scene.cables.values():  # once for the whole cable
        mean_heat, whole_misfit = heat[pieces].mean(), misfit[pieces].sum()
        heat[pieces] = misfit[pieces] = 0
        heat[pieces[len(pieces) // 2]], misfit[pieces[len(pieces) // 2]] = mean_heat, whole_misfit
    for member in sample(np.flatnonzero(heat), _FEW_ARROWS):
        text = f"αΔT = {short_number(heat[member])}"
        scene.label_member(segments, member, text, colour, beside=True)
    for member in sample(np.flatnonzero(misfit), _FEW_ARROWS):
        text = f"misfit {amount(model, misfit[member], 'displacement')}"
        scene.label_member(segments, member, text, colour, beside=True)
    for load in sample(np.arange(len(case.in_span.bars)), _FEW_ARROWS):
        start, end = segments[case.in_span.bars[load]]
        _in_span(scene, start, end, case.in_span.shares[load], case.in_span.forces[load], colour)
    settlement = np.where(case.settlement != 0, case.settlement, case.ground)
    for node, axis in np.argwhere(settlement)[:_FEW_ARROWS]:
        text = f"u{model.axes[axis]} = {amount(model, settlement[node, axis], 'displacement')}"
        canvas.label_point(text, scene.nodes[node], np.array([1.0, -0.3]), colour)
    if any_nonzero(case.gravity):
        centre, down = canvas.size - [30, 24], unit(scene.flat(case.gravity))
        canvas.arrows((centre - 11 * down)[None], (centre + 11 * down)[None], colour, 1.0)
        canvas.label_point("self-weight", centre - [4, 0], np.array([-1.0, 0]), colour)


def _in_span(
    scene: Scene, start: FloatArray, end: FloatArray, share: float, force: FloatArray, colour: str
) -> None:
    place, direction = start + share * (end - start), unit(scene.flat(force))
    tail, head, side = place - 32 * direction, place - 2 * direction, -direction
    if abs(left_of(unit(end - start)) @ direction) < 0.2:  # it would lie on the bar
        side = left_of(unit(end - start)) * (1 if end[0] >= start[0] else -1)
        tail = place + 9 * side
        head = tail + 30 * direction
        scene.canvas.lines([np.array([place, tail])], colour, 1.0)
    scene.canvas.arrows(tail[None], head[None], colour)
    scene.canvas.label_point(_force_text(scene.model, force, is_brief=False), tail, side, colour)


def draw_gaps(scene: Scene) -> None:
    model, contacts = scene.model, scene.model.supports.contacts
    segments = scene.segments(scene.nodes)
    for member in sample(np.flatnonzero(model.members.gap > 0), _FEW_ARROWS):
        text = f"gap {amount(model, model.members.gap[member], 'displacement')}"
        scene.canvas.label_line(text, segments[member], SUPPORT, 7)
    for contact in sample(np.arange(len(contacts.ids)), _FEW_ARROWS // 2):
        gap, away = contacts.gaps[contact], -unit(scene.flat(contacts.normals[contact]))
        text = f"gap {amount(model, gap, 'displacement')}" if gap else "pushes only"
        place = scene.nodes[contacts.nodes[contact]] + 16 * away
        scene.canvas.label_point(text, place, away if away.any() else np.ones(2), SUPPORT)


def draw_masses(scene: Scene) -> None:
    model = scene.model
    nodes = np.flatnonzero(model.masses.any(axis=1))
    radius = 5.5 if scene.is_small else 2.0
    discs = [scene.nodes[node] + radius * CIRCLE for node in sample(nodes, 3 * FEW)]
    scene.canvas.lines(discs, INK, 0.5, facecolors=INK, zorder=5.5)
    for node in sample(nodes, _FEW_ARROWS // 2):
        by_axis = model.masses[node] if np.ptp(model.masses[node]) else model.masses[node, :1]
        text = ", ".join(amount(model, mass, "mass") for mass in by_axis)
        scene.canvas.label_point(f"m = {text}", scene.nodes[node], np.array([1.0, 1.0]), SUPPORT)


def _stations(ends: FloatArray, spacing: float) -> FloatArray:
    count = max(2, int(np.linalg.norm(ends[1] - ends[0]) / spacing))
    return (np.arange(count) + 0.5) / count


def _distributed(scene: Scene, ends: FloatArray, load: FloatArray, colour: str) -> None:
    along, direction = unit(ends[1] - ends[0]), unit(scene.flat(load))
    text = amount(scene.model, float(np.linalg.norm(load)), "line load")
    if abs(left_of(along) @ direction) < 0.2:
        _arrows_beside(scene, ends, np.full(2, along @ direction), text, colour)
        return
    feet = ends[0] + _stations(ends, 14)[:, None] * (ends[1] - ends[0])
    outward = (ends.mean(axis=0) - scene.nodes.mean(axis=0)) @ direction > 1e-6
    side = direction if outward else -direction  # drawn on the outside of the structure
    near, far = feet + 2 * side, feet + 18 * side
    scene.canvas.arrows(*((near, far) if outward else (far, near)), colour, 0.6)
    scene.canvas.lines([far[[0, -1]]], colour, 0.6)
    scene.canvas.label_line(text, far[[0, -1]], colour)


def _axial(scene: Scene, ends: FloatArray, load: FloatArray, colour: str) -> None:
    if load[0] == load[1]:
        values = np.abs(load[:1])
    else:
        values = load if load[0] * load[1] < 0 else np.abs(load)
    text = " to ".join(amount(scene.model, value, "line load") for value in values)
    _arrows_beside(scene, ends, load, text, colour)


def _arrows_beside(
    scene: Scene, ends: FloatArray, load: FloatArray, text: str, colour: str
) -> None:
    along, shares = unit(ends[1] - ends[0]), _stations(ends, 24)
    lane = ends + 8 * left_of(along) * (1 if along[0] >= 0 else -1)
    middles = lane[0] + shares[:, None] * (lane[1] - lane[0])
    sizes = (load[0] + shares * (load[1] - load[0])) / (np.abs(load).max() or 1)
    halves = (np.sign(sizes) * (3 + 6 * np.abs(sizes)))[:, None] * along
    scene.canvas.arrows(middles - halves, middles + halves, colour, 0.6)
    scene.canvas.label_line(text, lane, colour, 4)
