"""The `moving` section, and the two cases of extremes that each moving load gives."""

from collections.abc import Mapping

import numpy as np

from trussfem.arrays import FloatArray, IndexArray
from trussfem.deck import fields
from trussfem.deck.faults import Key
from trussfem.deck.keys import read_keys, read_mapping
from trussfem.deck.parts.nodes import Nodes
from trussfem.deck.values.reader import Values, as_list
from trussfem.deck.values.vectors import read_direction, report_comma_list
from trussfem.model.loads import LoadCase
from trussfem.model.moving import EXTREMES, Extreme, MovingLoad
from trussfem.model.source import Address, CommaList, Tree
from trussfem.wording import counted, quoted


def read_moving_loads(values: Values, tree: Tree, nodes: Nodes) -> dict[str, MovingLoad]:
    faults = values.faults
    entries = read_mapping(faults, tree, "`moving`", ("moving",))
    if "along" in entries and not isinstance(entries["along"], dict):  # one load, with no name
        entries = {"moving": tree}
        faults.moved["moving", "moving"] = ("moving",)
    return {name: _Reader(values, nodes, name).read(row) for name, row in entries.items()}


class _Reader:
    def __init__(self, values: Values, nodes: Nodes, name: str) -> None:
        self.values, self.faults, self.nodes = values, values.faults, nodes
        self.owner, self.at = f"moving load {quoted(name)}", ("moving", name)

    def _origin(self, key: str) -> tuple[str, Address]:
        return f"`{key}` of {self.owner}", (*self.at, key)

    def read(self, tree: Tree) -> MovingLoad:
        errors = self.faults.errors
        entries = read_keys(self.faults, tree, fields.MOVING, self.owner, self.at)
        axles, spacing, lane = (self._numbers(entries, key) for key in ("axles", "spacing", "lane"))
        if len(spacing) == 1 and len(axles) > 2:
            spacing = spacing.repeat(len(axles) - 1)
        if len(spacing) != max(len(axles) - 1, 0) and self.faults.errors == errors:
            counts = f"{counted(len(axles), 'axle')} and {counted(len(spacing), 'spacing')}"
            message = f"{self.owner} has {counts}"
            help = "give the distance from each axle to the next, as in `spacing: [4.3, 4.3]`"
            self.faults.error("wrong-length", message, Key(self.at), help)
        if len(lane) > 1:
            subject, at = self._origin("lane")
            self.faults.error("wrong-length", f"{subject} must be one value", at)
        if not len(axles) and not len(lane):
            axles = np.ones(1)
        along = self._along(entries.get("along"), is_readable=self.faults.errors == errors)
        axle_offsets = np.cumsum([0.0, *spacing])[: len(axles)]
        direction = self._direction(entries.get("direction"))
        return MovingLoad(
            along, self._stations(along), direction, axles, axle_offsets, float(lane.sum())
        )

    def _numbers(self, entries: Mapping[str, Tree], key: str) -> FloatArray:
        if isinstance(cell := entries.get(key, []), CommaList):
            report_comma_list(self.faults, *self._origin(key))
        numbers = [
            self.values.scalar(x, fields.MOVING[key], self._origin(key)) for x in as_list(cell)
        ]
        return np.array(list(map(self.values.arithmetic.approximate, numbers)), float)

    def _along(self, cell: Tree, is_readable: bool) -> IndexArray:
        if cell is None:
            if is_readable:
                help = "list the nodes that it passes, in order, as in `along: [A, B, C]`"
                self.faults.error(
                    "missing-field", f"{self.owner} has no `along`", Key(self.at), help
                )
            return np.zeros(0, np.intp)
        errors, at = self.faults.errors, self._origin("along")[1]
        along = self.nodes.names.select(self.faults, cell, (f"{self.owner} passes", at))
        if self.faults.errors > errors or not self.nodes.are_placed:
            return np.zeros(0, np.intp)
        steps = np.diff(self.values.arithmetic.floats(self.nodes.coordinates)[along], axis=0)
        turns_back = np.flatnonzero((steps[:-1] * steps[1:]).sum(axis=1) < 0)
        if not len(steps) or not steps.any(axis=1).all():
            message = f"{self.owner} must pass two or more nodes, each at a place of its own"
            self.faults.error("zero-length", message, at)
        elif len(turns_back):
            node = quoted(self.nodes.ids[along[turns_back[0] + 1]])
            help = "list the nodes in the order in which it passes them"
            self.faults.error(
                "conflicting-fields", f"{self.owner} turns back at node {node}", at, help
            )
        return along

    def _stations(self, along: IndexArray) -> FloatArray:
        places = self.values.arithmetic.floats(self.nodes.coordinates)[along]
        return np.cumsum([0.0, *np.linalg.norm(np.diff(places, axis=0), axis=1)])

    def _direction(self, cell: Tree) -> FloatArray:
        dimension = self.nodes.dimension
        if cell is None:
            if dimension == 1:
                message, help = f"{self.owner} has no `direction`", "in 1D, write `+x` or `-x`"
                self.faults.error("missing-field", message, Key(self.at), help)
            return -np.eye(dimension)[-1]
        vector = read_direction(self.values, cell, dimension, self._origin("direction"))
        floats = self.values.arithmetic.floats(vector)
        return floats / np.linalg.norm(floats)


def with_extremes(
    cases: Mapping[str, LoadCase], factors: Mapping[str, Mapping[str, float]]
) -> tuple[dict[str, LoadCase], dict[str, Extreme]]:
    """Each case that has `factors` of moving loads becomes two, which keep its other loads."""
    doubled, extremes = {}, {}
    for name, case in cases.items():
        if not factors.get(name):
            doubled[name] = case
            continue
        for ending, sense in EXTREMES.items():
            doubled[name + ending], extremes[name + ending] = case, Extreme(sense, factors[name])
    return doubled, extremes
