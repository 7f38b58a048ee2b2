"""The rows of one load case."""

import math

import numpy as np

from trussfem.arrays import ValueArray, any_nonzero, compacted, is_known
from trussfem.deck import fields
from trussfem.deck.faults import Origin
from trussfem.deck.keys import as_flag
from trussfem.deck.parts.by_dimension import settlements_as_displacements
from trussfem.deck.parts.loads.bodies import add_body_loads
from trussfem.deck.parts.loads.forces import PointForces, components, standard_gravity
from trussfem.deck.parts.loads.members import MemberLoads, summed
from trussfem.deck.parts.loads.rows import (
    Targets,
    check_rows,
    named_targets,
    settle_targets,
    targets_of,
)
from trussfem.deck.parts.members import MemberRows
from trussfem.deck.parts.names import Groups, Names
from trussfem.deck.parts.nodes import Nodes, nodes_of_row
from trussfem.deck.parts.supports import Restraints
from trussfem.deck.parts.tables import InputTable
from trussfem.deck.values.expressions import LITERAL
from trussfem.deck.values.reader import Values, as_list
from trussfem.deck.values.unit_table import STANDARD_GRAVITY
from trussfem.deck.values.vectors import (
    read_axis_word,
    read_direction,
    read_vector,
    without_round_off,
)
from trussfem.model.loads import LoadCase
from trussfem.model.model import AXES
from trussfem.model.source import Tree
from trussfem.wording import quoted


class LoadReader:
    """Reads the load cases of one structure."""

    def __init__(
        self,
        values: Values,
        nodes: Nodes,
        rows: MemberRows,
        restraints: Restraints,
        masses: ValueArray,
    ) -> None:
        self.values, self.faults = values, values.faults
        self.nodes, self.rows, self.restraints = nodes, rows, restraints
        self.masses = masses
        self.given_as_mass: list[Origin] = []  # the forces that are the weight of a mass
        self.uses_gravity: list[Origin] = []  # of standard gravity, which needs units
        bodies = [body.name for body in restraints.supports.bodies]
        of_bodies = Names("rigid body", bodies, Groups({}), {}, restraints.is_readable)
        self.names = {"node": nodes.names, "rigid": of_bodies} | rows.names

    def read(self, table: InputTable) -> LoadCase:
        values = self.values
        settlements_as_displacements(values, table, self.nodes.dimension)
        settle_targets(table, self.names)
        check_rows(self.faults, table)
        on_nodes = self._nodes_acted_on(table)
        on_bars, on_springs, on_bodies = (
            named_targets(self.faults, table, key, self.names[key])
            for key in ("bar", "spring", "rigid")
        )
        on_members = Targets(*map(np.concatenate, zip(on_bars, on_springs, strict=True)))
        members = MemberLoads(values, table, self.nodes, self.rows, on_members)

        forces = PointForces(values, table, self.nodes)
        nodal = values.zeros(*self.nodes.coordinates.shape)
        np.add.at(
            nodal,
            on_nodes.indices,
            forces.at(on_nodes.rows, self.nodes.coordinates[on_nodes.indices]),
        )
        for row, body in on_bodies.pairs(np.ones(table.size, bool)):
            add_body_loads(values, table, row, self.restraints.supports.bodies[body], forces, nodal)
        self.given_as_mass += forces.given_as_mass
        self.uses_gravity += forces.given_as_mass
        gravity = self._gravity(table)
        if any_nonzero(gravity):
            nodal += self.masses * gravity
        in_span = members.in_span(forces, nodal)
        settlement, ground, constraint_values = self._settlement(table, on_nodes)
        return LoadCase(
            has_body_loads=len(on_bodies.rows) > 0,
            forces=compacted(nodal),
            axial=members.axial(),
            distributed=members.distributed(),
            gravity=self._gravity_on_bars(table, members, gravity),
            thermal_strain=members.thermal_strain(),
            misfit=members.misfit(),
            settlement=settlement,
            ground=ground,
            constraint_values=constraint_values,
            in_span=in_span,
        )

    def _nodes_acted_on(self, table: InputTable) -> Targets:
        nodes = self.nodes
        found = None if "where" in table.columns else nodes.names.find_all(table, "node")
        if found is not None and "all" not in nodes.ids:
            return Targets(np.arange(table.size), found)
        return targets_of(
            table.size,
            lambda row: nodes_of_row(self.values, table, row, nodes, f"load {row + 1} acts on"),
        )

    def _gravity(self, table: InputTable) -> ValueArray:
        values, dimension = self.values, self.nodes.dimension
        total = values.zeros(dimension)
        for row in np.flatnonzero(table.given("gravity")).tolist():
            cell, origin = table.columns["gravity"][row], table.origin(row, "gravity")
            if as_flag(cell) is False:
                continue
            if as_flag(cell):
                cell = "down"
            gravity = read_axis_word(values, cell, dimension, origin)
            if gravity is None:
                gravity = self._acceleration(cell, origin)
            else:
                self.uses_gravity.append(origin)
                gravity = gravity * standard_gravity(values)
            total = total + without_round_off(values, gravity)
        return total

    def _gravity_on_bars(
        self, table: InputTable, loads: MemberLoads, gravity: ValueArray
    ) -> ValueArray:
        """Zero where only the point masses weigh, because no bar has a density."""
        if not any_nonzero(gravity):
            return gravity
        members, every_bar = self.rows.members, np.arange(self.rows.bars.size)
        origin = table.origin(int(np.argmax(table.given("gravity"))), "gravity")
        if any_nonzero(self.masses) and not is_known(members.density).any():
            if len(every_bar):
                message = "no bar has a `density`, so only the point masses have weight"
                self.faults.note("massless-bars", message, origin[1])
            return 0 * gravity
        if not len(every_bar) and self.rows.bars.is_readable:
            self.faults.error("missing-field", "gravity has no bars to act on", origin[1])
        for name, column in (("density", members.density), ("A", members.area)):
            loads.require(name, column, every_bar, "self-weight", origin)
        return gravity

    def _acceleration(self, cell: Tree, origin: Origin) -> ValueArray:
        values, dimension, field = self.values, self.nodes.dimension, fields.LOADS["gravity"]
        items, length = as_list(cell), values.system.names.get("length")
        if length and all(LITERAL.fullmatch(str(item)) for item in items):
            size = math.hypot(*(float(str(item)) for item in items))
            if abs(size * values.system.sizes["length"] / STANDARD_GRAVITY - 1) < 0.025:
                items = [f"{item} {length}/s^2" for item in items]  # it can be in no other unit
                cell = items
        if len(items) > 1 or dimension == 1:
            return read_vector(values, cell, field, [dimension], origin)
        size = values.arithmetic.call("abs", values.scalar(items[0], field, origin))
        return size * read_direction(values, "down", dimension, origin)

    def _settlement(
        self, table: InputTable, targets: Targets
    ) -> tuple[ValueArray, ValueArray, ValueArray]:
        """The values of the held directions, of the ground, and of the multi-point constraints."""
        restraints, supports, (rows, nodes) = self.restraints, self.restraints.supports, targets
        if not table.columns.keys() & {"ux", "uy", "uz"}:
            ground = self.values.shared_zeros(*supports.held.shape)
            return restraints.settlement, ground, restraints.constraint_values
        moves = components(self.values, table, "u", self.nodes.dimension)[rows]
        shift = summed(self.values, len(self.nodes.ids), nodes, moves)
        constraint_values = restraints.constraint_values.copy()
        for index, constraint in enumerate(supports.multi_point):
            if constraint.kind == "roller":  # it moves with its surface
                constraint_values[index] = sum(
                    shift.flat[dof] * c for dof, c in constraint.terms.items()
                )
        grounded = supports.grounded_directions()
        is_supported = (supports.rigid_directions() | grounded)[nodes]
        for index, axis in np.argwhere((moves != 0) & ~is_supported).tolist():
            if restraints.is_readable:
                subject, at = table.origin(int(rows[index]), f"u{AXES[axis]}")
                node = quoted(self.nodes.ids[nodes[index]])
                message = f"{subject} is a settlement, but node {node} is not held in {AXES[axis]}"
                support = quoted(f"{self.nodes.ids[nodes[index]]}: {AXES[axis]}")
                help = (
                    f"to move it by that much, add {support} under `supports`; "
                    f"for a force, write `f{AXES[axis]}`"
                )
                self.faults.error("not-held", message, at, help)
        settlement = restraints.settlement + np.where(supports.held, shift, 0)
        return settlement, np.where(grounded, shift, 0), constraint_values
