"""Every constraint as one substitution, u = T q + g, with no penalty and no extra unknown.

A held direction takes its value. Each multi-point constraint, of an inclined roller, a tie or
a rigid body, makes one direction depend on others. What remains is free, and those displacements
are q. With plain supports this is the textbook partition into held and free.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from trussfem.arrays import BoolArray, IndexArray, Value, ValueArray, any_nonzero
from trussfem.fem.elimination import Elimination, Terms
from trussfem.fem.members import Geometry
from trussfem.fem.surplus_supports import SurplusSupport, surplus_supports
from trussfem.linalg.factor import SparseMatrix
from trussfem.model.loads import LoadCase
from trussfem.model.model import Model
from trussfem.model.supports import MultiPointConstraint


@dataclass(frozen=True, eq=False)
class Constraints:
    is_held: BoolArray  # (node, axis)
    free: IndexArray
    unused_axes: tuple[int, ...]  # nothing points or pushes along these, so they are left out
    multi_point: tuple[MultiPointConstraint, ...]
    elimination: Elimination
    surplus: list[SurplusSupport]

    @property
    def size(self) -> int:
        return self.is_held.size

    @cached_property
    def held(self) -> IndexArray:
        return np.flatnonzero(self.is_held)

    @property
    def dependent(self) -> dict[int, Terms]:
        return self.elimination.dependent

    def transformation(self) -> SparseMatrix:
        """T, from the free directions to all."""
        column = np.full(self.size, -1)
        column[self.free] = np.arange(len(self.free))
        entries = [
            (dof, column[source], coefficient)
            for dof, terms in self.dependent.items()
            for source, coefficient in terms.items()
        ]
        rows, columns, values = np.array(entries).reshape(-1, 3).T
        indices = (
            np.concatenate([self.free, rows]).astype(np.int32),
            np.concatenate([column[self.free], columns]).astype(np.int32),
        )
        values = np.concatenate([np.ones(len(self.free)), values])
        return sparse.csr_array((values, indices), shape=(self.size, len(self.free)))

    def _settlement(self, case: LoadCase) -> ValueArray:
        settlement = np.zeros(self.size, case.settlement.dtype)
        settlement[self.held] = case.settlement.flat[self.held]
        return settlement

    def right_sides(self, case: LoadCase) -> list[list[Value]]:
        """For each multi-point constraint: its value, and less each of its held terms."""
        settlement = self._settlement(case)
        return [
            [value, *(-c * settlement[dof] for dof, c in constraint.terms.items())]
            for constraint, value in zip(self.multi_point, case.constraint_values, strict=True)
        ]

    def imposed(self, case: LoadCase) -> ValueArray:
        """g: the displacements when every free one is zero."""
        if not (self.dependent and case.moves_supports):
            return self._settlement(case)
        return self.satisfying(self._settlement(case), list(case.constraint_values))

    def satisfying(self, settlement: ValueArray, values: list[Value]) -> ValueArray:
        """g, for a `settlement` of the held directions and a value for each constraint."""
        right_sides = [
            value - sum(c * settlement[dof] for dof, c in constraint.terms.items())
            for constraint, value in zip(self.multi_point, values, strict=True)
        ]
        imposed, solved = settlement.copy(), self.elimination.applied_to(right_sides)
        for dof, row in self.elimination.pivot_rows.items():
            imposed[dof] = solved[row]
        return imposed

    def with_rows(self, multi_point: tuple[MultiPointConstraint, ...]) -> "Constraints":
        """With these multi-point constraints in place of its own."""
        return _eliminated(self.is_held, self.unused_axes, multi_point, self.surplus)

    @property
    def used_axes(self) -> list[int]:
        return [axis for axis in range(self.is_held.shape[1]) if axis not in self.unused_axes]

    def without_axes(self, unused_axes: tuple[int, ...]) -> "Constraints":
        """With these axes left out in place of its own."""
        return _eliminated(self.is_held, unused_axes, self.multi_point, self.surplus)

    def multi_point_forces(self, lacking: ValueArray) -> ValueArray:
        """The force of each constraint, from what each direction lacks for equilibrium."""
        weights: list[Value] = [0] * len(self.multi_point)
        for dof, row in self.elimination.pivot_rows.items():
            weights[row] = lacking[dof]
        return np.array(self.elimination.in_given_rows(weights), lacking.dtype)


def constrain(model: Model, geometry: Geometry) -> Constraints:
    surplus, is_held = surplus_supports(model), model.supports.held.copy()
    is_held.flat[[each.dofs[0] for each in surplus if not each.is_roller]] = False
    return _eliminated(is_held, _unused_axes(model, geometry), model.supports.multi_point, surplus)


def _eliminated(
    is_held: BoolArray,
    unused_axes: tuple[int, ...],
    multi_point: tuple[MultiPointConstraint, ...],
    surplus: list[SurplusSupport],
) -> Constraints:
    is_free = ~is_held
    is_free[:, unused_axes] = False
    elimination = Elimination((constraint.terms for constraint in multi_point), ~is_free.ravel())
    is_free.flat[list(elimination.dependent)] = False
    free = np.flatnonzero(is_free)
    return Constraints(is_held, free, unused_axes, multi_point, elimination, surplus)


def contact_constraint(model: Model, contact: int) -> MultiPointConstraint:
    """A support that only pushes is a roller for as long as it is closed."""
    contacts = model.supports.contacts
    first = int(contacts.nodes[contact]) * model.dimension
    normal = contacts.normals[contact].tolist()
    terms = {first + axis: value for axis, value in enumerate(normal) if value}
    return MultiPointConstraint("roller", contacts.ids[contact], terms, lambda: None)


def _unused_axes(model: Model, geometry: Geometry) -> tuple[int, ...]:
    """Those across a flat structure, or along a rigid beam that hangs from parallel rods."""
    supports = model.supports

    def axes_of(constraint: MultiPointConstraint) -> set[int]:
        return {dof % model.dimension for dof, value in constraint.terms.items() if value != 0}

    vectors = [geometry.cosines, supports.contacts.normals]
    for case in model.cases.values():
        vectors += [case.forces, case.distributed, case.gravity[None], case.in_span.forces]
        vectors += [case.settlement, case.ground]
    unused = {
        axis
        for axis in range(model.dimension)
        if not any(any_nonzero(each[:, axis]) for each in vectors)
    }
    for constraint in supports.multi_point:
        if constraint.kind != "rigid":
            unused -= axes_of(constraint)
    of_bodies = [axes_of(constraint) for constraint in supports.of_kind("rigid")]
    if not of_bodies or any(axes & unused and axes - unused for axes in of_bodies):
        places = model.coordinates
        unused = {axis for axis in unused if not (places[:, axis] != places[0, axis]).any()}
    return tuple(sorted(unused))
