"""The views of a structure: the model, the result, the forces alone and a shape of motion."""

from collections.abc import Callable, Mapping

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Colormap, Normalize, to_rgb

from trussfem.analysis.static.solution import CaseSolution
from trussfem.arrays import FloatArray
from trussfem.report.pictures.axes_canvas import AxesCanvas
from trussfem.report.pictures.labels import amount, short_number
from trussfem.report.pictures.loads import (
    draw_gaps,
    draw_loads,
    draw_masses,
    point_forces,
)
from trussfem.report.pictures.moving import draw_vehicle, vehicle_text
from trussfem.report.pictures.palette import FAINT, HIGHLIGHT, INK, LOAD, REACTION, SUPPORT
from trussfem.report.pictures.scene import Scene, sample
from trussfem.report.pictures.style import FORCES

_MOVEMENT = 26.0  # points, the most that a node is drawn to move
_EXTREMES = 4
_OWN_EXTREMES = "each value is its own extreme, and they do not occur together"
_VARIES = 0.05  # of the largest force: a member whose force changes more shows both ends


def draw_model(scene: Scene, title: str, case: str) -> None:
    scene.canvas.caption(title)
    if not scene.projection.is_to_scale:
        scene.canvas.caption("not to scale", 1, SUPPORT)
    scene.members(scene.nodes, INK)
    scene.supports()
    scene.label_nodes(scene.nodes)
    draw_loads(scene, scene.model.cases[case])
    if extreme := scene.model.extremes.get(case):
        first_line = 1 if scene.projection.is_to_scale else 2
        for line, (name, factor) in enumerate(extreme.factors.items(), first_line):
            draw_vehicle(scene, scene.model.moving[name], factor)
            scene.canvas.caption(vehicle_text(scene, name, factor), line, LOAD)
    draw_gaps(scene)
    draw_masses(scene)
    scene.label_members()
    scene.axes_key()


def _magnification(scene: Scene, displacements: FloatArray) -> float:
    """A round number that makes the largest displacement plain to see."""
    largest = np.linalg.norm(displacements, axis=1).max() * scene.scale
    if not largest > 1e-12:
        return 1.0
    power = 10 ** np.floor(np.log10(_MOVEMENT / largest))
    return float(
        max(step * power for step in (1, 2, 5) if step * power * largest <= _MOVEMENT * 1.01)
    )


def _deformed(scene: Scene, displacements: FloatArray, magnification: float | None) -> FloatArray:
    """Where the nodes move to. Draws where they were, and says by how much that is magnified."""
    if magnification is None:
        magnification = _magnification(scene, displacements)
        if scene.projection.moved:  # there is room for a large movement at its true size
            magnification = max(magnification, 1.0)
    largest = amount(scene.model, np.linalg.norm(displacements, axis=1).max(), "displacement")
    scale = f"× {magnification:g}" if scene.projection.is_to_scale else "not to scale"
    scene.canvas.caption(f"displacements {scale}; the largest is {largest}", 1, SUPPORT)
    scene.draw_undeformed()
    return scene.nodes + scene.flat(displacements) * magnification * scene.scale


def draw_result(
    scene: Scene, title: str, case: CaseSolution, magnification: float | None
) -> FloatArray:
    """Returns where the members are drawn."""
    model, response, canvas = scene.model, case.response, scene.canvas
    canvas.caption(title)
    is_deformed = model.has_stiffness and not case.extremes  # extremes make no one shape
    nodes = _deformed(scene, response.displacements, magnification) if is_deformed else scene.nodes
    if case.extremes:
        canvas.caption(_OWN_EXTREMES, 1, SUPPORT)

    forces = _without_round_off(case)
    peak = float(np.abs(forces).max(initial=0)) or 1.0
    colours = Normalize(-peak, peak)
    widths = scene.weight * (0.8 + 1.2 * np.abs(forces) / peak)
    scene.members(nodes, FORCES(colours(forces)), widths, response.slack)
    if scene.is_small and model.dimension > 1:
        scene.supports(FAINT)
        scene.forget_symbols()
    if not is_deformed:
        scene.label_nodes(nodes)
    if model.member_ids:
        ticks = {-peak: _signed(-peak), 0: f"0 {model.units.label('force')}", peak: _signed(peak)}
        colour_key(scene, colours, FORCES, ticks, ("compression", "tension"))

    _draw_reactions(scene, nodes, case, REACTION)
    segments = scene.segments(nodes)
    _label_forces(scene, segments, case, _signed)
    return segments


def draw_forces(scene: Scene, title: str, case: CaseSolution) -> None:
    """On the undeformed truss. The weight of a line and a letter say what colour would."""
    unit, forces = scene.model.units.label("force"), _without_round_off(case)
    scene.canvas.caption(title)
    key = "T: tension, thin. C: compression, thick. Dashed: no force."
    scene.canvas.caption(f"In {unit}. {key}" if unit else key, 1)
    if case.extremes:
        scene.canvas.caption(_OWN_EXTREMES, 2)
    widths = scene.weight * np.where(forces < 0, 2.1, 0.65)
    scene.members(scene.nodes, INK, widths, dashed=forces == 0)
    scene.supports(FAINT)
    scene.forget_symbols()
    scene.label_nodes(scene.nodes)
    draw_loads(scene, case.loading.case, INK)
    _draw_reactions(scene, scene.nodes, case, INK)
    _label_forces(scene, scene.segments(scene.nodes), case, _marked)


def _without_round_off(case: CaseSolution) -> FloatArray:
    forces = case.response.force
    return np.where(np.abs(forces) > case.negligible_force, forces, 0.0)


def _draw_reactions(scene: Scene, nodes: FloatArray, case: CaseSolution, colour: str) -> None:
    model, reactions = scene.model, case.response.reactions
    is_acting = np.abs(reactions) > case.negligible_force
    if len(model.supports.nodes) <= 12:
        supported, axes = np.nonzero(is_acting)
        parts = reactions[supported] * np.eye(model.dimension)[axes]
    else:
        supported = np.flatnonzero(is_acting.any(axis=1))
        parts = reactions[supported]
    point_forces(scene, nodes, supported, parts, colour)


def _label_forces(
    scene: Scene, segments: FloatArray, case: CaseSolution, in_words: Callable[[float], str]
) -> None:
    response, forces = case.response, _without_round_off(case)
    negligible, peak = case.negligible_force, np.abs(forces).max(initial=0) or 1.0
    order = np.argsort(forces, kind="stable")
    labelled = order if scene.is_small else np.unique([order[:_EXTREMES], order[-_EXTREMES:]])
    if scene.is_small:
        for pieces in scene.cables.values():
            labelled = np.setdiff1d(labelled, np.setdiff1d(pieces[1:-1], pieces[len(pieces) // 2]))
    for member in labelled[np.argsort(-np.abs(forces[labelled]), kind="stable")]:
        ends = response.force_start[member], response.force_end[member]
        lowest, highest = response.lowest_force[member], response.highest_force[member]
        if highest - lowest > abs(ends[1] - ends[0]) + _VARIES * peak:  # it peaks between them
            ends = lowest, highest
        shown = ends if abs(ends[1] - ends[0]) > _VARIES * peak else [forces[member]]
        text = " to ".join(in_words(force if abs(force) > negligible else 0) for force in shown)
        scene.label_member(segments, member, "slack" if response.slack[member] else text, INK)


def _marked(force: float) -> str:
    if force == 0:
        return "0"
    return f"{short_number(abs(force))} {'T' if force > 0 else 'C'}"


def _signed(force: float) -> str:
    return f"+{short_number(force)}" if force > 0 else short_number(force)


def colour_key(
    scene: Scene,
    scale: Normalize,
    colours: Colormap,
    ticks: Mapping[float, str],
    ends: tuple[str, str],
) -> None:
    canvas = scene.canvas
    assert isinstance(canvas, AxesCanvas)
    left, width = canvas.size[0] / 2 - 80, 160.0
    axes = canvas.axes.inset_axes((left, 17, width, 5), transform=canvas.axes.transData)
    bar = canvas.axes.figure.colorbar(
        ScalarMappable(scale, colours), axes, orientation="horizontal"
    )
    bar.set_ticks(list(ticks), labels=list(ticks.values()))
    axes.tick_params(length=2, pad=1.5, labelsize=7.5)
    axes.spines["outline"].set_visible(False)
    canvas.axes.text(left - 5, 20, ends[0], ha="right", va="center", color=SUPPORT)
    canvas.axes.text(left + width + 5, 20, ends[1], va="center", color=SUPPORT)
    canvas.reserve((left + width / 2, 14), (width / 2 + 66, 13))


def draw_mode(
    scene: Scene, title: str, remark: str, shape: FloatArray, at_rest: FloatArray | None
) -> None:
    """A mode of vibration or a buckled shape. `at_rest` is where a preload has moved it."""
    motion = scene.flat(shape) * _MOVEMENT / np.linalg.norm(shape, axis=1).max()
    if at_rest is not None:
        scene.nodes = scene.nodes + scene.flat(at_rest) * scene.scale
    scene.canvas.caption(title)
    scene.canvas.caption(remark, 1, SUPPORT)
    scene.draw_undeformed()
    scene.members(scene.nodes + motion, HIGHLIGHT)
    scene.supports()
    if scene.model.dimension == 1:  # a movement along the line is hard to see
        moving = sample(np.flatnonzero(np.abs(motion[:, 0]) > 4), 60)
        tails = scene.nodes[moving] + [0, 16]
        scene.canvas.arrows(tails, tails + motion[moving], HIGHLIGHT, 0.7)
    if scene.is_small:
        scene.label_nodes(scene.nodes + motion)


def draw_mechanism(scene: Scene, title: str, remark: str, shape: FloatArray) -> None:
    sizes = np.linalg.norm(shape, axis=1)
    motion = scene.flat(shape) * 1.3 * _MOVEMENT / sizes.max()
    nodes, moving = scene.nodes + motion, np.flatnonzero(sizes > 0.2 * sizes.max())
    scene.canvas.caption(title)
    scene.canvas.caption(remark, 1, SUPPORT)
    scene.draw_undeformed()
    is_moved = (sizes > 0)[scene.ends].any(axis=1)
    scene.members(nodes, np.where(is_moved[:, None], to_rgb(HIGHLIGHT), to_rgb("0.35")))
    scene.supports()
    arrows = sample(moving, 200)
    scene.canvas.arrows(scene.nodes[arrows], nodes[arrows] - motion[arrows] * 0.1, HIGHLIGHT, 0.7)
    scene.label_nodes(nodes, None if scene.is_small else sample(moving, 12))
