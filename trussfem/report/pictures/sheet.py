"""Lays the panels out on a page."""

import math

import numpy as np
from matplotlib.axes import Axes

from trussfem.analysis.static.solution import CaseSolution
from trussfem.arrays import FloatArray
from trussfem.fem.structure import Structure
from trussfem.model.model import Model
from trussfem.report.pictures.axes_canvas import AxesCanvas
from trussfem.report.pictures.design import draw_utilisation
from trussfem.report.pictures.diagrams import draw_diagrams
from trussfem.report.pictures.palette import FONT_SIZE
from trussfem.report.pictures.panels import (
    draw_forces,
    draw_mechanism,
    draw_mode,
    draw_model,
    draw_result,
)
from trussfem.report.pictures.projection import Projection
from trussfem.report.pictures.scene import LANE, MARGINS, Scene
from trussfem.report.pictures.style import NotebookFigure
from trussfem.results.result_set import ResultSet
from trussfem.wording import printable

_TITLE = 26.0  # points
_POINTS_PER_INCH = 72


def diagram_count(model: Model) -> int:
    """Bars on a line get N(x), and u(x) too if they have a stiffness."""
    is_line = model.dimension == 1 and len(np.unique(model.coordinates)) == len(model.node_ids)
    if not is_line or not model.members.is_bar.any():
        return 0
    return 2 if model.has_stiffness else 1


class Sheet:
    """A figure of equal panels, filled row by row."""

    def __init__(
        self,
        structure: Structure,
        projection: Projection,
        panels: int,
        title: str,
        in_pairs: bool = False,
        has_graph: bool = False,
    ) -> None:
        self.structure, self.projection = structure, projection
        wide, tall = self.projection.extent
        self.columns = 2 if panels > 1 and (in_pairs or tall > 0.55 * wide) else 1
        width = (470.0 if self.columns == 2 or tall > 0.55 * wide else 620.0) - MARGINS[:, 0].sum()
        is_squeezed = self.columns == 2 and 0 < tall < 0.55 * wide
        if is_squeezed or structure.model.dimension == 3 or len(structure.model.members.ids) > 30:
            width *= 1.4  # a crowded drawing gets more room
        if wide:
            height = min(width * tall / wide, 1.15 * width)
        else:
            height = width if tall else 0.0
        height += LANE * self.projection.lanes.max(initial=0)
        width = max(min(width, height * wide / tall), 190) if tall else width
        if has_graph:
            width, height = max(width, 280), max(height, 100)
        self.panel = np.array([width, height]) + MARGINS.sum(axis=0)
        rows = math.ceil(panels / self.columns)
        self.size = self.panel * [self.columns, rows] + [0, _TITLE if title else 0]
        self.figure = NotebookFigure(tuple(self.size / _POINTS_PER_INCH))
        if title:
            self.figure.text(
                8 / self.size[0],
                1 - 16 / self.size[1],
                printable(title)[:110],
                size=11,
                weight="bold",
            )
        self._corners = iter(
            self.panel * [column, row]
            for row in reversed(range(rows))
            for column in range(self.columns)
        )
        # Each drawing of the members, in points from the lower left.
        self.members: list[FloatArray] = []

    def axes(self, corner: FloatArray, size: FloatArray) -> Axes:
        left, bottom, width, height = np.concatenate([corner, size]) / np.tile(self.size, 2)
        return self.figure.add_axes((left, bottom, width, height))

    def add_model(self, title: str, case: str) -> None:
        scene, corner = self._scene()
        draw_model(scene, title, case)
        self._finish(scene, scene.segments(scene.nodes) + corner)

    def add_result(self, title: str, case: CaseSolution, magnification: float | None) -> None:
        scene, corner = self._scene()
        self._finish(scene, draw_result(scene, title, case, magnification) + corner)

    def add_forces(self, title: str, case: CaseSolution) -> None:
        scene, corner = self._scene()
        draw_forces(scene, title, case)
        self._finish(scene, scene.segments(scene.nodes) + corner)

    def add_mechanism(self, title: str, remark: str, shape: FloatArray) -> None:
        scene, _ = self._scene()
        draw_mechanism(scene, title, remark, shape)
        scene.canvas.place_labels()

    def add_mode(
        self, title: str, remark: str, shape: FloatArray, at_rest: FloatArray | None = None
    ) -> None:
        scene, _ = self._scene()
        draw_mode(scene, title, remark, shape, at_rest)
        scene.canvas.place_labels()

    def add_utilisation(self, results: ResultSet) -> None:
        scene, _ = self._scene()
        draw_utilisation(scene, results)
        scene.canvas.place_labels()

    def add_graph(self, title: str) -> Axes:
        axes = self.axes(next(self._corners) + np.array([66, 46]), self.panel - [90, 76])
        axes.set_title(printable(title), loc="left", size=FONT_SIZE, weight="bold")
        return axes

    def add_diagrams(self, case: CaseSolution, title: str) -> None:
        """N(x) and u(x), in line with the structure above."""
        size = self.panel - [MARGINS[:, 0].sum(), 52]
        graphs = [
            self.axes(next(self._corners) + np.array([MARGINS[0, 0], 36]), size)
            for _ in range(diagram_count(self.structure.model))
        ]
        draw_diagrams(graphs, self.structure, case)
        graphs[0].set_title(printable(title), loc="left", size=FONT_SIZE, weight="bold", pad=2)
        for axes in graphs:
            axes.set_xlim(self.projection.places[:, 0].min(), self.projection.places[:, 0].max())

    def _scene(self) -> tuple[Scene, FloatArray]:
        corner = next(self._corners)
        return Scene(
            AxesCanvas(self.axes(corner, self.panel), self.panel), self.structure, self.projection
        ), corner

    def _finish(self, scene: Scene, members: FloatArray) -> None:
        scene.canvas.place_labels()
        self.members.append(members)
