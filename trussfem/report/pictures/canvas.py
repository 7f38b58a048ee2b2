"""One panel of a figure, measured in points, that keeps its labels off each other."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from trussfem.arrays import FloatArray
from trussfem.report.document import Cell
from trussfem.report.pictures.palette import INK
from trussfem.wording import printable

_MANY_LINES = 600  # past this, labels make no attempt to avoid them
_COMPASS = np.array([[np.cos(a), np.sin(a)] for a in np.radians(np.arange(0, 360, 22.5))])
_LONGEST_LABEL = 32
_SHARES = np.array([0.5, 0.42, 0.58, 0.33, 0.67, 0.25, 0.75, 0.18, 0.82])  # of the way along a line


def unit(vectors: FloatArray) -> FloatArray:
    sizes = np.linalg.norm(vectors, axis=-1, keepdims=True)
    return vectors / np.where(sizes > 0, sizes, 1)


def left_of(vectors: FloatArray) -> FloatArray:
    return np.stack([-vectors[..., 1], vectors[..., 0]], axis=-1)


@dataclass(frozen=True)
class _Label:
    text: Cell
    colour: str
    weight: str
    anchors: FloatArray  # (candidate, 2), the best first
    directions: FloatArray  # (candidate, 2), from the anchor to the label
    gaps: FloatArray


class Canvas(ABC):
    def __init__(self, size: FloatArray) -> None:
        self.size = size
        self._ink = [np.zeros((0, 2))]  # points along all that is drawn
        self._boxes: list[FloatArray] = []  # centre and half size of all that is written
        self._labels: list[_Label] = []

    @abstractmethod
    def _stroke(self, paths: Any, colour: Any, width: Any, **style: Any) -> None: ...

    @abstractmethod
    def _write(self, text: Cell, centre: FloatArray, colour: str, weight: str) -> None: ...

    @abstractmethod
    def _half_size(self, text: Cell, weight: str) -> FloatArray: ...

    @abstractmethod
    def joints(self, places: FloatArray, colour: str = INK, size: float = 4.5) -> None: ...

    def lines(
        self, paths: Any, colour: Any, width: Any = 1.0, is_obstacle: bool = True, **style: Any
    ) -> None:
        is_many = len(paths) > _MANY_LINES
        self._stroke(paths, colour, width, **style)
        if is_obstacle and not is_many:
            for path in paths:
                for start, end in pairwise(path):
                    steps = int(min(float(np.linalg.norm(end - start)), 1000) / 3) + 2
                    self._ink.append(np.linspace(start, end, steps))

    def arrows(self, tails: FloatArray, heads: FloatArray, colour: str, width: float = 1.4) -> None:
        along = unit(heads - tails) * (3.5 + 2.5 * width)
        barbs = np.stack(
            [heads - along + left_of(along) / 3, heads, heads - along - left_of(along) / 3], axis=1
        )
        self.lines(np.stack([tails, heads - along / 2], axis=1), colour, width, zorder=5)
        self.lines(barbs, colour, 0.5, facecolors=colour, zorder=5)

    def reserve(self, centre: Any, half_size: Any) -> None:
        self._boxes.append(np.array([*centre, *half_size]))

    def caption(self, text: str, line: int = 0, colour: str = INK) -> None:
        """A line of text at the top left; line 0 is the panel's title."""
        weight = "normal" if line else "bold"
        shown = _shortened(text, int(self.size[0] / 5.2))
        half = self._half_size(shown, weight)
        centre = np.array([6 + half[0], self.size[1] - 12 - 12 * line])
        self._write(shown, centre, colour, weight)
        self.reserve(centre, half)

    def label_point(
        self, text: Cell, place: FloatArray, toward: FloatArray, colour: str, weight: str = "normal"
    ) -> None:
        """A label beside a point, on the side `toward` if there is room."""
        sides = np.vstack([unit(toward), _COMPASS[np.argsort(-_COMPASS @ toward)]])
        directions, gaps = np.tile(sides, (3, 1)), np.repeat([4.0, 11.0, 20.0], len(sides))
        anchors = np.broadcast_to(place, directions.shape)
        self._labels.append(_Label(text, colour, weight, anchors, directions, gaps))

    def label_line(self, text: Cell, ends: FloatArray, colour: str, gap: float = 2.0) -> None:
        """A label beside a line, as near its middle as there is room."""
        normal = left_of(unit(ends[1] - ends[0])) if (ends[1] != ends[0]).any() else _COMPASS[4]
        normal = normal if normal @ [0.1, 1] > 0 else -normal
        shares = np.repeat(_SHARES, 2)
        anchors = np.tile(ends[0] + shares[:, None] * (ends[1] - ends[0]), (2, 1))
        directions = np.tile([normal, -normal], (len(shares), 1))
        gaps = np.repeat([gap, gap + 12], len(shares))
        self._labels.append(_Label(text, colour, "normal", anchors, directions, gaps))

    def label_on_line(self, text: Cell, ends: FloatArray, colour: str) -> None:
        """A label in a break of its line, which leaves no doubt whose it is; beside a short one."""
        span = np.abs(ends[1] - ends[0])
        if not (span > 2 * self._half_size(_shortened(text, _LONGEST_LABEL), "normal") + 18).any():
            self.label_line(text, ends, colour)
            return
        anchors = ends[0] + _SHARES[:, None] * (ends[1] - ends[0])
        self._labels.append(_Label(text, colour, "normal", anchors, 0 * anchors, 0 * _SHARES))

    def place_labels(self) -> None:
        """Writes the labels in the order asked for. One that finds no room is left out."""
        ink = np.vstack(self._ink)
        for label in self._labels:
            text = _shortened(label.text, _LONGEST_LABEL)
            half = self._half_size(text, label.weight)
            reach = label.gaps + np.abs(label.directions) @ half
            centres = label.anchors + label.directions * reach[:, None]
            boxes = np.array(self._boxes).reshape(-1, 4)
            overlaps = np.abs(centres[:, None] - boxes[:, :2]) < half + boxes[:, 2:]
            is_inside = ((centres > half) & (centres < self.size - half)).all(axis=1)
            is_free = is_inside & ~np.any(overlaps.all(axis=2), axis=1)
            if not is_free.any():
                continue
            near = ink[
                ((ink > centres.min(axis=0) - half) & (ink < centres.max(axis=0) + half)).all(
                    axis=1
                )
            ]
            covered = (np.abs(centres[:, None] - near) < half).all(axis=2).sum(axis=1)
            if not label.gaps.any():  # it covers its own line, by a point more or less
                covered = np.maximum(covered - covered.min() - 2, 0)
            cost = covered + label.gaps / 5 + np.arange(len(centres)) / 100
            centre = centres[np.argmin(np.where(is_free, cost, np.inf))]
            self.reserve(centre, half)
            self._write(text, centre, label.colour, label.weight)


def _shortened(text: Cell, most: int) -> Cell:
    if not isinstance(text, str):
        return text
    text = printable(text)
    return text if len(text) <= most else text[: most - 1] + "…"
