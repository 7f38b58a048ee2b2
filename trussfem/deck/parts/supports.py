"""The `supports` table, with the ties and the rigid bodies that also restrain the nodes."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from trussfem.arrays import IndexArray, Value, ValueArray
from trussfem.deck.faults import Origin
from trussfem.deck.keys import report_readings
from trussfem.deck.parts.by_dimension import settlements_as_displacements, walls_beyond_the_ends
from trussfem.deck.parts.nodes import Nodes, nodes_of_row
from trussfem.deck.parts.rigid import rigid_constraints
from trussfem.deck.parts.support_words import (
    fixed_axes,
    flags_as_displacements,
    is_a_type,
    warn_of_restraint_flags,
)
from trussfem.deck.parts.tables import InputTable, check_unique
from trussfem.deck.parts.ties import read_ties
from trussfem.deck.values.reader import Values
from trussfem.deck.values.vectors import read_direction, report_missing_axis
from trussfem.model.model import AXES
from trussfem.model.source import Tree
from trussfem.model.supports import Contacts, MultiPointConstraint, RigidBody, Supports
from trussfem.wording import quoted

_HELD, _ELASTIC = ("ux", "uy", "uz"), ("kx", "ky", "kz")


@dataclass(frozen=True)
class Restraints:
    """The supports, with the values at which the deck holds them."""

    supports: Supports
    settlement: ValueArray
    constraint_values: ValueArray
    settlements: list[Origin]  # that are not zero
    tie_values: list[Origin]  # likewise
    is_readable: bool


def read_restraints(
    values: Values, table: InputTable, ties: Tree, bodies: list[RigidBody], nodes: Nodes
) -> Restraints:
    errors = values.faults.errors
    flags_as_displacements(values, table)
    settlements_as_displacements(values, table, nodes.dimension)
    by_node, node_of = _row_for_each_node(values, table, nodes)
    walls_beyond_the_ends(values, by_node, node_of, nodes)
    reader = _Reader(values, by_node, node_of, nodes)
    for row in range(reader.table.size):
        reader.read_support(row)
    warn_of_restraint_flags(values.faults, table)
    rigid = [constraint for body in bodies for constraint in rigid_constraints(values, nodes, body)]
    tied = read_ties(values, ties, nodes)
    multi_point = (*rigid, *reader.rollers, *(tie.constraint for tie in tied))
    supports = Supports(
        np.unique(reader.node_of),
        reader.held,
        reader.stiffness,
        reader.normals,
        reader.contacts(),
        tuple(bodies),
        multi_point,
    )
    constraint_values = [0] * (len(multi_point) - len(tied)) + [tie.value for tie in tied]
    return Restraints(
        supports,
        reader.settlement,
        np.array(constraint_values, values.arithmetic.dtype),
        settlements=reader.settlements,
        tie_values=[tie.origin for tie in tied if tie.value != 0],
        is_readable=table.is_readable and values.faults.errors == errors,
    )


def _row_for_each_node(
    values: Values, table: InputTable, nodes: Nodes
) -> tuple[InputTable, IndexArray]:
    """The table with its groups and lists written out, and the node of each row."""
    rows: list[int] = []
    found: list[int] = []
    for row, cell in enumerate(table.cells("node")):
        if (
            isinstance(cell, str)
            and is_a_type(cell)
            and not nodes.names.defines(cell)
            and "fix" in table.row(row)
        ):
            # `pinned: [A, B]` has the type where the node belongs.
            table.columns["node"][row] = table.columns["fix"][row]
            table.columns["fix"][row] = cell.removesuffix("s")
        selected = nodes_of_row(values, table, row, nodes, "a support is at")
        if selected is None:
            table.report_missing(values.faults, row, "`node`")
        rows += [row] * len(selected or ())
        found += selected or ()
    written_out = table.take(rows)
    written_out.columns["node"] = [nodes.ids[node] for node in found]
    written_out.columns.pop("where", None)
    return written_out, np.array(found, np.intp)


class _Reader:
    def __init__(
        self, values: Values, table: InputTable, node_of: IndexArray, nodes: Nodes
    ) -> None:
        self.values, self.faults, self.table, self.nodes = values, values.faults, table, nodes
        self.node_of = node_of
        self.numbers = {
            name: table.numbers(values, name)[0]
            for name in table.columns
            if name in (*_HELD, *_ELASTIC, "slope", "gap")
        }
        shape = nodes.coordinates.shape
        self.held = np.zeros(shape, bool)
        self.settlement, self.stiffness = values.zeros(*shape), values.zeros(*shape)
        self.claims: dict[tuple[int, int], tuple[int, str]] = {}  # who first set a direction
        self.normals = values.zeros(*shape)
        self.rollers: list[MultiPointConstraint] = []
        self._pushes: dict[int, ValueArray] = {}  # the direction of each row that has one
        self.settlements: list[Origin] = []

    def read_support(self, row: int) -> None:
        given = [name for name in self.table.row(row) if name != "node"]
        if not given:
            self.table.report_missing(self.faults, row, "held direction", "write `fixed` or `y`")
        for name in given:
            if name == "fix":
                for axis in fixed_axes(self.faults, self.table, row, self.nodes):
                    if f"u{AXES[axis]}" not in given:
                        self._restrain(row, name, axis)
            elif name in ("normal", "slope"):
                self._roller(row, name)
            elif name == "pushes":
                self._pushes[row] = self._unit(self._direction(row, name))
            elif name == "gap":
                self._require_pushes(row)
            elif AXES.index(name[1]) < self.nodes.dimension:
                self._restrain(row, name, AXES.index(name[1]), self.numbers[name][row])
            else:
                origin = self.table.origin(row, name)
                report_missing_axis(self.faults, name[1], self.nodes.dimension, origin)

    def _direction(self, row: int, field: str) -> ValueArray:
        cell, origin = self.table.columns[field][row], self.table.origin(row, field)
        return read_direction(self.values, cell, self.nodes.dimension, origin)

    def _unit(self, vector: ValueArray) -> ValueArray:
        return vector / self.values.arithmetic.norm(vector)

    def _require_pushes(self, row: int) -> None:
        cells = self.table.row(row)
        if "pushes" in cells:
            return
        axis = AXES[min(self.nodes.dimension, 2) - 1]
        if str(cells.get("fix")) in tuple(AXES):
            axis = str(cells["fix"])
        rest = {name: cell for name, cell in cells.items() if name != "fix"}
        readings = {
            f"if the stop lies towards {side}{axis}": rest | {"pushes": f"{push}{axis}"}
            for side, push in ("+-", "-+")
        }
        message = f"{self.table.label(row)} has a `gap`, but does not say on which side"
        report_readings(self.faults, message, self.table.where(row, "gap"), readings)

    def contacts(self) -> Contacts:
        """Once every row is read."""
        ids, dimension = [], self.nodes.dimension
        for row, normal in self._pushes.items():
            node, axes = self.node_of[row], np.flatnonzero(normal != 0)
            if (self.held[node] | (self.stiffness[node] != 0))[axes].all():
                message = (
                    f"{self.table.label(row)} only pushes along a direction that it also holds"
                )
                help = (
                    "leave that direction out of `fix`. For a support that is elastic and only "
                    "pushes, use a spring with `only: compression`"
                )
                self.faults.error(
                    "conflicting-constraints", message, self.table.where(row, "pushes"), help
                )
            way = str(row + 1)
            if len(axes) == 1:
                way = ("+" if normal[axes[0]] > 0 else "-") + AXES[axes[0]]
            elif np.count_nonzero(self.node_of[list(self._pushes)] == node) == 1:
                way = "normal"
            ids.append(f"{self.nodes.ids[node]}.{way}")
        rows, dtype = list(self._pushes), self.values.arithmetic.dtype
        check_unique(
            self.faults, "support", ids, lambda index: self.table.where(rows[index], "pushes")
        )
        normals = np.array(list(self._pushes.values()), dtype).reshape(-1, dimension)
        gaps = self.numbers.get("gap", self.values.zeros(self.table.size))[rows]
        return Contacts(ids, self.node_of[rows], normals, gaps)

    def _restrain(self, row: int, field: str, axis: int, value: Value = 0) -> None:
        """Holds a direction at a value or, for the fields `kx`, `ky` and `kz`, on a spring."""
        dof = self.node_of[row], axis
        is_elastic = field in _ELASTIC
        if is_elastic and value == 0:
            return
        if dof in self.claims:
            difference = self.values.arithmetic.approximate(value - self.settlement[dof])
            size = abs(self.values.arithmetic.approximate(value))
            if is_elastic or not self.held[dof] or abs(difference) > 1e-12 * size:
                first_row, first_field = self.claims[dof]
                self.faults.error(
                    "conflicting-constraints",
                    f"{self.table.label(row)} restrains {AXES[axis]} in two ways: "
                    f"by `{first_field}` and by `{field}`",
                    self.table.where(row, field),
                    "hold a direction at one value, or on one spring",
                    self.table.where(first_row, first_field),
                )
            return
        self.claims[dof] = row, field
        if is_elastic:
            self.stiffness[dof] = value
            return
        self.held[dof], self.settlement[dof] = True, value
        if value != 0:
            self.settlements.append(self.table.origin(row, field))

    def _roller(self, row: int, field: str) -> None:
        dimension, node = self.nodes.dimension, int(self.node_of[row])
        subject, at = self.table.origin(row, field)
        if field == "normal":
            normal = self._direction(row, field)
            self.normals[node] = self._unit(normal)
        elif dimension == 2:
            call, slope = self.values.arithmetic.call, self.numbers[field][row]
            normal = self.normals[node] = np.array([-call("sin", slope), call("cos", slope)])
        else:
            self.faults.error("wrong-axis", f"{subject} needs a 2D deck", at, "give its `normal`")
            return
        axes = [axis for axis in range(dimension) if normal[axis] != 0]
        if len(axes) == 1:
            self._restrain(row, field, axes[0])
            return
        terms = {node * dimension + axis: normal[axis] for axis in axes}
        label = f"the roller at node {quoted(self.nodes.ids[node])}"
        self.rollers.append(
            MultiPointConstraint("roller", label, terms, partial(self.faults.place, at))
        )
