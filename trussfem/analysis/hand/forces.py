"""The unknown forces of statics: in the members, at the supports, and in hinges and ties.

They act on parts. A part is a joint, or a whole rigid body. A node that two bodies share belongs
to the first, and a hinge force passes between it and the other.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from trussfem.analysis.hand.case import WorkedCase
from trussfem.arrays import IndexArray, Value, ValueArray
from trussfem.fem.assembly import elastic_dofs
from trussfem.model.model import AXES, Model


class Action(NamedTuple):
    """What a unit of a force does to one part."""

    part: int
    node: int
    direction: ValueArray


@dataclass(frozen=True, eq=False)
class UnknownForce:
    """A member's is its mean tension. It moves through `flexibility` × force + `initial`."""

    kind: Literal["member", "reaction", "hinge", "tie"]
    owner: str  # the id of its member, node or tie
    axis: str  # of a reaction or a hinge force: x, y, z, or n along a normal
    actions: Sequence[Action]
    flexibility: Value = 0
    initial: Value = 0  # from heat, misfit and gaps; at a support, minus its settlement
    member: int | None = None

    @property
    def label(self) -> str:
        """A reaction's is its node and its column in the table of reactions."""
        if self.kind == "member":
            return self.owner
        if self.kind == "reaction":
            return f"{self.owner}.{'normal' if self.axis == 'n' else 'r' + self.axis}"
        return f"{self.kind} {self.owner}{'.' if self.axis else ''}{self.axis}"

    @property
    def is_internal(self) -> bool:
        """Whether it pulls two parts equally and oppositely."""
        return self.kind in ("member", "hinge")


def parts_of_nodes(model: Model) -> list[int]:
    """A joint's part has the number of its node, and the rigid bodies come after those."""
    parts = list(range(len(model.node_ids)))
    for number, body in reversed(list(enumerate(model.supports.bodies))):
        for node in body.nodes.tolist():
            parts[node] = len(parts) + number
    return parts


def unknown_forces(case: WorkedCase, parts: Sequence[int]) -> list[UnknownForce]:
    """Slack members and open gaps are left out, as the stiffness solve found them."""
    forces = _Forces(case, parts)
    at_supports = [*forces.held(), *forces.rollers(), *forces.contacts(), *forces.elastic()]
    at_supports.sort(key=lambda force: force.actions[0].node)
    return [*forces.members(), *forces.hinges(), *forces.ties(), *at_supports]


class _Forces:
    def __init__(self, case: WorkedCase, parts: Sequence[int]) -> None:
        self.case, self.model, self.parts = case, case.model, parts
        self.constraints, self.loading = case.structure.constraints, case.loading
        self.units = np.eye(self.model.dimension, dtype=self.model.coordinates.dtype)

    def _on(self, node: int, direction: ValueArray) -> Action:
        return Action(self.parts[node], node, direction)

    def members(self) -> Iterator[UnknownForce]:
        geometry, members = self.case.structure.geometry, self.model.members
        for member in np.flatnonzero(~self.case.response.slack).tolist():
            (start, end), cosines = members.ends[member].tolist(), geometry.cosines[member]
            actions = self._on(start, cosines), self._on(end, -cosines)
            flexibility = 1 / geometry.stiffness[member]
            initial = self.loading.free_elongation[member]
            yield UnknownForce(
                "member", members.ids[member], "", actions, flexibility, initial, member
            )

    def hinges(self) -> Iterator[UnknownForce]:
        for part, body in enumerate(self.model.supports.bodies, len(self.parts)):
            for node in body.nodes.tolist():
                if self.parts[node] == part:
                    continue
                for axis, unit in enumerate(self.units):
                    if axis not in self.constraints.unused_axes:
                        actions = Action(part, node, unit), self._on(node, -unit)
                        yield UnknownForce("hinge", self.model.node_ids[node], AXES[axis], actions)

    def _reaction(
        self, node: int, direction: ValueArray, settlement: Value, flexibility: Value = 0
    ) -> UnknownForce:
        is_axis = [bool((direction == unit).all()) for unit in self.units]
        axis = AXES[is_axis.index(True)] if any(is_axis) else "n"
        actions = [self._on(node, direction)]
        owner = self.model.node_ids[node]
        return UnknownForce("reaction", owner, axis, actions, flexibility, -settlement)

    def _used(self, dofs: IndexArray) -> Iterator[tuple[int, int]]:
        for dof in dofs.tolist():
            if dof % self.model.dimension not in self.constraints.unused_axes:
                yield divmod(dof, self.model.dimension)

    def held(self) -> Iterator[UnknownForce]:
        for node, axis in self._used(self.constraints.held):
            yield self._reaction(node, self.units[axis], self.loading.case.settlement[node, axis])

    def elastic(self) -> Iterator[UnknownForce]:
        for node, axis in self._used(elastic_dofs(self.model)):
            flexibility = 1 / self.model.supports.stiffness[node, axis]
            ground = self.loading.case.ground[node, axis]
            yield self._reaction(node, self.units[axis], ground, flexibility)

    def contacts(self) -> Iterator[UnknownForce]:
        contacts = self.model.supports.contacts
        offsets = self.loading.support_offsets[len(elastic_dofs(self.model)) :]
        for contact in np.flatnonzero(self.case.response.contact_forces).tolist():
            normal = contacts.normals[contact]
            sense = -1 if np.count_nonzero(normal) == 1 and normal.sum() < 0 else 1
            yield self._reaction(
                int(contacts.nodes[contact]), sense * normal, sense * offsets[contact]
            )

    def _of_kind(self, kind: str) -> Iterator[tuple[int, list[Action], Value]]:
        """Each constraint that says something new: its number, its actions and its value."""
        count = 0
        for row, constraint in enumerate(self.constraints.multi_point):
            if constraint.kind != kind:
                continue
            count += 1
            if row not in self.constraints.elimination.repeats:
                vectors: dict[int, ValueArray] = {}
                for dof, coefficient in constraint.terms.items():
                    node, axis = divmod(dof, self.model.dimension)
                    vectors[node] = vectors.get(node, 0) + self.units[axis] * coefficient
                actions = [self._on(node, vector) for node, vector in vectors.items()]
                yield count, actions, self.loading.case.constraint_values[row]

    def rollers(self) -> Iterator[UnknownForce]:
        for _, (action,), value in self._of_kind("roller"):
            normal = self.model.supports.normals[action.node]
            size = normal @ action.direction  # a constraint's terms need not be of unit length
            if abs(float(size)) > 1e-9 and _are_parallel(normal, action.direction):
                yield self._reaction(action.node, normal, value / size)
            else:
                yield self._reaction(action.node, action.direction, value)

    def ties(self) -> Iterator[UnknownForce]:
        for number, actions, value in self._of_kind("tie"):
            yield UnknownForce("tie", str(number), "", actions, initial=-value)


def _are_parallel(one: ValueArray, other: ValueArray) -> bool:
    return int(np.linalg.matrix_rank(np.array([one, other], float), tol=1e-9)) == 1
