"""The figures of the working: the model, its degrees of freedom, and free bodies."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from trussfem.arrays import FloatArray, any_nonzero
from trussfem.fem.members import end_less_start
from trussfem.fem.structure import Structure
from trussfem.model.model import Model
from trussfem.report.maths.building import is_zero, split_sign
from trussfem.report.maths.tree import Math, Symbol
from trussfem.report.pictures.canvas import left_of, unit
from trussfem.report.pictures.palette import FAINT, HIGHLIGHT, INK, LOAD, SUPPORT
from trussfem.report.pictures.projection import VIEWS, project
from trussfem.report.pictures.scene import LANE, MARGINS, Scene
from trussfem.report.pictures.sketch_canvas import SketchCanvas, in_a_box
from trussfem.report.sketch import Sketch
from trussfem.report.steps.writer import StepWriter

ARROW_LENGTH = 28.0  # points
JOINT_WIDTH = 150.0


class Arrow(NamedTuple):
    node: int
    direction: FloatArray  # in the model's axes
    label: Math
    colour: str


def sketch_scene(structure: Structure) -> Scene:
    """Large enough that its short members can be labelled, and within the page."""
    projection = project(structure.model, VIEWS["iso"])
    wide, tall = projection.extent
    spans = np.linalg.norm(end_less_start(structure.model.members.ends, projection.places), axis=1)
    usual = float(np.median(spans[spans > 0])) if spans.any() else max(wide, tall, 1e-300)
    scale = min(95 / usual, 345 / wide if wide else np.inf, 240 / tall if tall else np.inf)
    room = projection.extent * scale + [1, 1 + LANE * projection.lanes.max(initial=0)]
    return Scene(SketchCanvas(room + MARGINS.sum(axis=0)), structure, projection)


def finished(scene: Scene) -> Sketch:
    assert isinstance(scene.canvas, SketchCanvas)
    return scene.canvas.finished()


def draw_arrows(scene: Scene, arrows: Sequence[Arrow]) -> None:
    """Each on whichever side of its node is clear."""
    for node, vector, label, colour in arrows:
        direction = unit(scene.flat(vector))
        pushes = scene.clear_side(node, np.array([-direction, direction])) == 0
        side = -direction if pushes else direction
        near = scene.nodes[node] + 4 * side
        if scene.model.dimension == 1 and scene.is_between_members(node):
            near = near + np.array([0, 15])
        far = near + ARROW_LENGTH * side
        tail, head = (far, near) if pushes else (near, far)
        scene.canvas.arrows(tail[None], head[None], colour, 1.1)
        scene.canvas.label_point(label, far, side, colour)


def model_sketch(
    structure: Structure, arrows: Sequence[Arrow], has_supports: bool = True
) -> Sketch:
    """Without its supports it is the free body of the whole."""
    scene = sketch_scene(structure)
    scene.members(scene.nodes, INK, 1.2)
    if has_supports:
        scene.supports()
    draw_arrows(scene, arrows)
    scene.label_nodes(scene.nodes)
    if has_supports:
        if not _is_named_by_its_ends(structure.model):
            scene.label_members()
        _draw_axes(scene)
    return finished(scene)


def _is_named_by_its_ends(model: Model) -> bool:
    names = ([model.node_ids[node] for node in ends] for ends in model.members.ends.tolist())
    return not model.supports.bodies and all(
        id in (start + end, f"{start}-{end}")
        for id, (start, end) in zip(model.member_ids, names, strict=True)
    )


def _draw_axes(scene: Scene) -> None:
    corner = scene.nodes.min(axis=0) - [62, 40]
    for name, direction in zip(scene.model.axes, scene.projection.axes, strict=True):
        scene.canvas.arrows(corner[None], (corner + 18 * direction)[None], SUPPORT, 0.5)
        scene.canvas.label_point(Symbol(name), corner + 15 * direction, direction, SUPPORT)


def dofs_sketch(structure: Structure, arrows: Sequence[Arrow]) -> Sketch:
    """An arrow from each node along each of its degrees of freedom."""
    scene = sketch_scene(structure)
    scene.members(scene.nodes, FAINT, 1.0)
    lift = np.array([0, 12 if structure.model.dimension == 1 else 0])
    for node, vector, label, colour in arrows:
        direction, start = unit(scene.flat(vector)), scene.nodes[node] + lift
        scene.canvas.arrows(
            (start + 2 * direction)[None], (start + 22 * direction)[None], colour, 0.9
        )
        scene.canvas.label_point(
            label, start + 20 * direction, direction + np.array([0.01, 0.3]), colour
        )
    for node, name in enumerate(structure.model.node_ids):
        scene.canvas.label_point(name, scene.nodes[node], np.array([-1.0, -1.0]), INK, "bold")
    return finished(scene)


def joint_sketch(
    structure: Structure, name: str, pulls: Sequence[Arrow], others: Sequence[Arrow]
) -> Sketch:
    """The members pull on the joint. The `others` push on it, where that side is clear."""
    canvas, centre = SketchCanvas(np.array([2 * JOINT_WIDTH, 160.0])), np.array([JOINT_WIDTH, 80.0])
    axes, taken = project(structure.model, VIEWS["iso"]).axes, np.zeros((0, 2))
    for number, (_, vector, label, colour) in enumerate([*pulls, *others]):
        direction = unit(vector @ axes)
        crowding = [np.count_nonzero(taken @ side > 0.97) for side in (direction, -direction)]
        pushes = number >= len(pulls) and crowding[1] <= crowding[0]
        side = -direction if pushes else direction
        near = centre + 3 * side + 11 * crowding[1 if pushes else 0] * left_of(side)
        far = near + ARROW_LENGTH * side
        tail, head = (far, near) if pushes else (near, far)
        canvas.arrows(tail[None], head[None], colour, 1.0)
        canvas.label_point(label, far - 2 * side, side, colour)
        taken = np.vstack([taken, side])
    canvas.joints(centre[None])
    canvas.label_point(name, centre, -taken.sum(axis=0) + [0.1, -0.2], INK, "bold")
    return in_a_box(canvas.finished(), JOINT_WIDTH)


def section_sketch(
    structure: Structure,
    nodes: Sequence[int],
    cut: Mapping[int, Arrow],
    arrows: Sequence[Arrow],
    centres: Sequence[tuple[str, FloatArray]],
) -> Sketch:
    """The side that is kept, in front of a faint rest. `cut` has the pull of each cut member."""
    scene = sketch_scene(structure)
    canvas, segments = scene.canvas, scene.segments(scene.nodes)
    is_kept = np.isin(scene.ends, nodes)
    scene.members(
        scene.nodes,
        np.where(is_kept.all(axis=1), INK, FAINT),
        np.where(is_kept.all(axis=1), 1.3, 0.6),
    )
    crossings = []
    for member, (_, _, label, colour) in cut.items():
        own, far = segments[member] if is_kept[member, 0] else segments[member, ::-1]
        along, crossing = unit(far - own), own + 0.4 * (far - own)
        head = crossing + along * min(ARROW_LENGTH, 0.5 * float(np.linalg.norm(far - own)))
        canvas.lines([np.array([own, crossing])], INK, 1.3, zorder=4)
        canvas.arrows(crossing[None], head[None], colour, 1.1)
        canvas.label_point(
            label, head - 8 * along, left_of(along) * np.sign(along[0] + 1e-9), colour
        )
        crossings.append((crossing, along))
    if crossings:
        places, alongs = np.array(crossings).transpose(1, 0, 2)
        line = _cut_line(places, alongs, scene.nodes[list(nodes)])
        canvas.lines([line], HIGHLIGHT, 0.8, linestyles="dashed", zorder=4)
    draw_arrows(scene, arrows)
    scene.label_nodes(scene.nodes)
    for name, point in centres:
        place = scene.origin + scene.flat(point) * scene.scale
        if (place > 12).all() and (place < canvas.size - 12).all():
            canvas.joints(place[None], HIGHLIGHT, 3)
            canvas.label_point(name, place, np.array([0.0, 1.0]), HIGHLIGHT)
    return finished(scene)


def _cut_line(crossings: FloatArray, alongs: FloatArray, kept: FloatArray) -> FloatArray:
    """Through the crossings in their order round the side that is kept, and a little beyond."""
    if len(crossings) == 1:
        return crossings + np.outer([-14, 14], left_of(alongs[0]))
    arms = crossings - kept.mean(axis=0)
    angles = np.arctan2(arms[:, 1], arms[:, 0])
    order = np.argsort(angles)
    widest_gap = np.argmax(np.diff(angles[order], append=angles[order[0]] + 2 * np.pi))
    points = crossings[np.roll(order, -widest_gap - 1)]
    before, after = unit(points[0] - points[1]), unit(points[-1] - points[-2])
    return np.vstack([points[0] + 16 * before, points, points[-1] + 16 * after])


def load_arrows(writer: StepWriter, nodes: Sequence[int]) -> list[Arrow]:
    """An arrow for each component of the loads on these nodes, the way that it points."""
    loads, units = writer.case.loading.nodal, np.eye(writer.model.dimension)
    arrows = []
    for node in nodes:
        for axis, load in enumerate(loads[node]):
            if not is_zero(shown := writer.force(load)):
                sign = -1 if split_sign(shown)[0] else 1
                label = writer.with_unit(writer.force(sign * load), "force")
                arrows.append(Arrow(node, sign * units[axis], label, LOAD))
    return arrows


def caption_of_model(writer: StepWriter) -> str:
    case, caption = writer.case, "The structure and its loads."
    if any_nonzero(case.loading.nodal - case.loading.case.forces):
        caption += " A load between the ends of a bar is shown as its shares at the nodes."
    if case.loading.case.has_body_loads:
        caption += " A load on a rigid body is shown as the forces at its ends that stand for it."
    if writer.model.free_symbols:
        caption += " Not to scale."
    return caption
