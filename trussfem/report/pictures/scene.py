"""A structure on a canvas: its members, joints and supports in the textbook's symbols."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np

from trussfem.arrays import BoolArray, FloatArray, IndexArray
from trussfem.fem.structure import Structure
from trussfem.report.document import Cell
from trussfem.report.pictures.canvas import Canvas, left_of, unit
from trussfem.report.pictures.palette import BODY, FAINT, INK, MEMBER_ID, SUPPORT
from trussfem.report.pictures.projection import Projection

MARGINS = np.array([[84.0, 84.0], [84.0, 96.0]])  # left and bottom, then right and top
LANE = 40.0
FEW = 120  # members or nodes, up to which each is labelled

_DOWN, _UP, _LEFT, _RIGHT = np.array([[0.0, -1], [0, 1], [-1, 0], [1, 0]])
CIRCLE = np.array([[np.cos(angle), np.sin(angle)] for angle in np.linspace(0, 2 * np.pi, 13)])


def sample(indices: IndexArray, most: int) -> IndexArray:
    """All of them, or a fair sample."""
    if len(indices) <= most:
        return indices
    return np.sort(np.random.default_rng(0).choice(indices, most, replace=False))


def zigzag(start: FloatArray, end: FloatArray) -> FloatArray:
    length, across = np.linalg.norm(end - start), left_of(unit(end - start))
    coil = min(0.7, 44 / max(float(length), 1))
    shares = np.array([0, *(0.5 + coil * (np.array([0, *range(1, 16, 2), 16]) / 16 - 0.5)), 1])
    sides = np.array([0, 0, *[1, -1] * 4, 0, 0]) * 4.5
    return start + shares[:, None] * (end - start) + sides[:, None] * across


def _outline(points: FloatArray) -> FloatArray:
    """The closed path round some points, which is a line there and back if they have no breadth."""
    from scipy.spatial import ConvexHull, QhullError

    try:
        corners = points[ConvexHull(points).vertices]
    except QhullError:
        far = points[np.argmax(np.linalg.norm(points - points[0], axis=1))]
        corners = np.array([far, points[np.argmax(np.linalg.norm(points - far, axis=1))]])
    return np.vstack([corners, corners[:1]])


class Scene:
    def __init__(self, canvas: Canvas, structure: Structure, projection: Projection) -> None:
        self.canvas, self.structure, self.projection = canvas, structure, projection
        self.model, self.ends = structure.model, structure.model.members.ends
        room = canvas.size - MARGINS.sum(axis=0)
        extent, places = projection.extent, projection.places
        fits = [room[axis] / extent[axis] for axis in (0, 1) if extent[axis] > 1e-9 * extent.max()]
        self.scale = float(min(fits, default=1.0))  # points per unit of length
        middle = projection.bounds.mean(axis=0)
        self.origin = MARGINS[0] + room / 2 - middle * self.scale
        self.levels = (projection.lanes - projection.lanes.max(initial=0) / 2) * LANE
        self.nodes = self.origin + places * self.scale
        self.is_small = max(len(self.ends), len(places)) <= FEW
        self.weight = float(np.clip(22 / np.sqrt(len(self.ends) + 1), 0.15, 1.6))
        self._taken: dict[int, list[FloatArray]] = {}  # the directions in which symbols stand
        if self.model.dimension == 1:
            self.nodes[:, 1] += self._spans.mean(axis=1)

    @cached_property
    def _spans(self) -> FloatArray:
        """(node, 2): in 1D, the lowest and highest level of the members at a node."""
        low, high = np.full(len(self.nodes), np.inf), np.full(len(self.nodes), -np.inf)
        np.minimum.at(low, self.ends, self.levels[:, None])
        np.maximum.at(high, self.ends, self.levels[:, None])
        return np.nan_to_num(np.column_stack([low, high]), posinf=0, neginf=0)

    @cached_property
    def cables(self) -> Mapping[str, range]:
        """The pieces of each. A label on every piece would hide the cable."""
        return self.model.divided if self.model.dimension > 1 else {}

    def flat(self, vectors: FloatArray) -> FloatArray:
        return vectors @ self.projection.axes

    def segments(self, nodes: FloatArray) -> FloatArray:
        """(member, 2, 2): the ends of the members, for nodes at these places."""
        segments = nodes[self.ends]
        if self.model.dimension == 1:
            segments[:, :, 1] += self.levels[:, None] - self._spans.mean(axis=1)[self.ends]
        else:  # a spring with no length is drawn beside its node
            segments[:, 1] += 34 * unit(self.flat(self.model.members.direction))
        return segments

    def clear_side(self, node: int, choices: FloatArray, take: bool = True) -> int:
        """The first of these directions that keeps clear of members and symbols, or the best."""
        others = self.ends[:, ::-1][self.ends == node] if self.is_small else np.zeros(0, int)
        if self.is_small:
            for body in self.model.supports.bodies:
                if node in body.nodes:
                    others = np.append(others, body.nodes[body.nodes != node])
        used = np.vstack([unit(self.nodes[others] - self.nodes[node]), *self._taken.get(node, [])])
        closeness = np.maximum((used @ unit(choices).T).max(axis=0, initial=-1), 0.72)
        best = int(np.argmin(closeness.round(6)))
        if take:
            self._taken.setdefault(node, []).append(unit(choices[best]))
        return best

    def forget_symbols(self) -> None:
        """Lets arrows stand where the supports were drawn."""
        self._taken.clear()

    def is_between_members(self, node: int) -> bool:
        """In 1D, whether an arrow along the line would lie on a member whichever way it went."""
        others = self.nodes[self.ends[:, ::-1][self.ends == node], 0] - self.nodes[node, 0]
        return bool((others < 0).any() and (others > 0).any() and not np.ptp(self._spans[node]))

    def members(
        self, nodes: FloatArray, colours: Any, widths: Any = None, dashed: BoolArray | None = None
    ) -> None:
        segments, is_bar = self.segments(nodes), self.model.members.is_bar
        colours = np.broadcast_to(np.array(colours), (len(segments), *np.shape(colours)[1:]))
        widths = np.broadcast_to(self.weight if widths is None else widths, len(segments))
        dashed = np.zeros(len(segments), bool) if dashed is None else dashed
        as_lines = is_bar | (np.count_nonzero(~is_bar) > 4 * FEW)
        for which, style in ((~dashed, "solid"), (dashed, (0, (4, 3)))):
            bars, springs = np.flatnonzero(which & as_lines), np.flatnonzero(which & ~as_lines)
            bars = bars[np.argsort(widths[bars], kind="stable")]  # the most loaded on top
            coils = [zigzag(*segment) for segment in segments[springs]]
            self.canvas.lines(
                segments[bars], colours[bars], widths[bars], linestyles=style, zorder=3
            )
            self.canvas.lines(
                coils,
                colours[springs],
                np.minimum(widths[springs], 1.6),
                linestyles=style,
                zorder=3,
            )
        if self.model.dimension == 1:
            half = np.ptp(self._spans, axis=1)[:, None] / 2 * _UP
            tall = half[:, 1] > 0
            self.canvas.lines(
                np.stack([nodes - half, nodes + half], axis=1)[tall], INK, 2.4, zorder=4
            )
        self._bodies(nodes)
        ties = [tie.terms for tie in self.model.supports.of_kind("tie")]
        tied = [nodes[np.array(list(terms)) // self.model.dimension] for terms in ties]
        self.canvas.lines(tied, SUPPORT, 1.2, linestyles=":", zorder=2)
        if len(nodes) <= 3 * FEW:
            self.canvas.joints(nodes, size=4.5 if self.is_small else 2.2)

    def _bodies(self, nodes: FloatArray) -> None:
        """Each rigid body as a broad beam, or as a plate with its nodes inside."""
        outlines = [_outline(nodes[body.nodes]) for body in self.model.supports.bodies]
        self.canvas.lines(outlines, SUPPORT, 9.6, zorder=1.4)
        self.canvas.lines(outlines, BODY, 8.4, is_obstacle=False, facecolors=BODY, zorder=1.5)

    def draw_undeformed(self) -> None:
        """The undeformed shape, faintly."""
        if self.model.dimension == 1:
            half = (np.ptp(self._spans, axis=1)[:, None] / 2 + 9) * _UP
            paths = np.stack([self.nodes - half, self.nodes + half], axis=1)
        else:
            paths = self.segments(self.nodes)
        outlines = [_outline(self.nodes[body.nodes]) for body in self.model.supports.bodies]
        for lines in (paths, outlines):
            self.canvas.lines(lines, FAINT, self.weight * 0.6, is_obstacle=False, zorder=1)

    def label_nodes(self, nodes: FloatArray, which: IndexArray | None = None) -> None:
        if which is None:
            inner = [
                self.ends[piece, 1] for pieces in self.cables.values() for piece in pieces[:-1]
            ]
            which = sample(np.setdiff1d(range(len(nodes)), inner), FEW if self.is_small else 24)
        for node in which:
            outward = unit(nodes[node] - nodes.mean(axis=0)) + _UP / 2
            toward = _DOWN if self.model.dimension == 1 else outward
            self.canvas.label_point(self.model.node_ids[node], nodes[node], toward, INK, "bold")

    def label_member(
        self, segments: FloatArray, member: int, text: Cell, colour: str, beside: bool = False
    ) -> None:
        is_bar = self.model.members.is_bar[member]
        if is_bar and self.model.dimension > 1 and not beside:
            self.canvas.label_on_line(text, segments[member], colour)
        else:
            self.canvas.label_line(text, segments[member], colour, 2.5 if is_bar else 7)

    def label_members(self) -> None:
        segments = self.segments(self.nodes)
        names = dict(enumerate(self.model.members.ids)) if self.is_small else {}
        for name, pieces in self.cables.items():
            names = {member: id for member, id in names.items() if member not in pieces}
            names[pieces[len(pieces) // 2]] = name
        for member, name in names.items():
            self.label_member(segments, member, f"({name})", MEMBER_ID)
        for body in self.model.supports.bodies[:FEW]:
            self.canvas.label_line(f"({body.name}: rigid)", self.nodes[body.ends], MEMBER_ID, 7)

    def axes_key(self) -> None:
        """Which way the axes point, in the lower left corner."""
        corner = np.array([24.0, 22.0])
        for name, direction in zip(self.model.axes, self.projection.axes, strict=True):
            if np.linalg.norm(direction) > 0.2:
                self.canvas.arrows(corner[None], (corner + 22 * direction)[None], SUPPORT, 0.6)
                self.canvas.label_point(name, corner + 20 * direction, direction, SUPPORT)

    def supports(self, colour: str = SUPPORT) -> None:
        supports, dimension = self.model.supports, self.model.dimension
        normals: dict[int, list[FloatArray]] = {}
        for constraint in supports.multi_point:
            nodes, axes = np.divmod(list(constraint.terms), dimension)
            if constraint.kind == "roller":
                normal = np.array(list(constraint.terms.values())) @ self.projection.axes[axes]
                normals.setdefault(int(nodes[0]), []).append(normal)
        strokes: list[FloatArray] = []
        for node in sample(supports.nodes, 4 * FEW):
            for shape, sides in self._support_symbols(node, normals.get(node, [])):
                away = unit(sides[self.clear_side(node, sides)]) * (1 if self.is_small else 0.4)
                frame = np.array([left_of(away), away])
                strokes += [self.nodes[node] + np.asarray(path) @ frame for path in shape]
        contacts = supports.contacts
        for contact in sample(np.arange(len(contacts.ids)), 4 * FEW):
            node, away = contacts.nodes[contact], -unit(self.flat(contacts.normals[contact]))
            self._taken.setdefault(node, []).append(away)
            frame = np.array([left_of(away), away]) * (1 if self.is_small else 0.4)
            stop = _ground(9 if contacts.gaps[contact] else 4)
            strokes += [self.nodes[node] + np.asarray(path) @ frame for path in stop]
        self.canvas.lines(
            strokes, colour, 0.9 if self.is_small else 0.5, zorder=4 if colour == SUPPORT else 2
        )

    def _support_symbols(
        self, node: int, normals: list[FloatArray]
    ) -> list[tuple[list[Any], FloatArray]]:
        """Each symbol of a node, with the directions in which it may stand."""

        def either_way(direction: FloatArray) -> FloatArray:
            return np.array([direction, -direction]) * (-1 if direction @ [0.1, 1] > 0 else 1)

        supports, axes = self.model.supports, self.projection.axes
        held, shown = supports.held[node].copy(), np.linalg.norm(axes, axis=1) > 1e-6
        elastic = [
            (_SPRING, either_way(axis)) for axis in axes[(supports.stiffness[node] > 0) & shown]
        ]
        if self.model.dimension == 1:
            return [(_WALL, np.array([_LEFT, _RIGHT]))] if held[0] else elastic
        if held[shown].all():
            return [(_PIN, np.array([_DOWN, _UP, _LEFT, _RIGHT])), *elastic]
        rollers = [*axes[held & shown], *(normal for normal in normals if normal.any())]
        return [*((_ROLLER, either_way(normal)) for normal in rollers), *elastic]


# Symbols as strokes, across and away from their node.
def _ground(depth: float, half: float = 11) -> list[Any]:
    hatching = [[(x, depth), (x + 3.5, depth + 4)] for x in np.arange(-half, half - 1, 4.2)]
    return [[(-half, depth), (half, depth)], *hatching]


def _wheel(across: float) -> FloatArray:
    return np.array([across, 12]) + 2 * CIRCLE


_PIN = [[(0, 0), (-7, 12), (7, 12), (0, 0)], *_ground(12)]
_ROLLER = [[(0, 0), (-7, 10), (7, 10), (0, 0)], _wheel(-4), _wheel(4), *_ground(14)]
_WALL = _ground(0, 15)
_SPRING = [zigzag(np.zeros(2), np.array([0.0, 30])), *_ground(30, 9)]
