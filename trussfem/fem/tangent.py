"""The stiffness of a stressed structure against a small further motion.

A member with the force N resists being turned, if it pulls, with its geometric stiffness
(N / l)(I − c cᵀ). The tangent stiffness is that and the elastic stiffness k c cᵀ together.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from trussfem.arrays import BoolArray, FloatArray
from trussfem.fem.assembly import Assembly, isotropic_matrix
from trussfem.fem.constraints import Constraints, contact_constraint
from trussfem.fem.members import across, along, end_less_start
from trussfem.fem.partition import Equations, partition
from trussfem.fem.rigid_turning import turning_stiffness
from trussfem.fem.structure import Structure
from trussfem.linalg.factor import SparseMatrix
from trussfem.linalg.gram import gram_matrix


def turning_lengths(structure: Structure) -> FloatArray:
    """The distance between each member's ends; infinite for one that keeps its direction."""
    model = structure.model
    spans = end_less_start(model.members.ends, model.coordinates)
    keeps_direction = model.members.direction.any(axis=1) | (model.dimension == 1)
    return np.where(keeps_direction, np.inf, np.sqrt(along(spans, spans)))


def with_closed_contacts(structure: Structure, closed: BoolArray) -> Constraints:
    """The structure's constraints, followed by one for each of these supports that only push."""
    if not closed.any():
        return structure.constraints
    contacts = [contact_constraint(structure.model, n) for n in np.flatnonzero(closed).tolist()]
    return structure.constraints.with_rows((*structure.constraints.multi_point, *contacts))


@dataclass(frozen=True, eq=False)
class Tangent:
    structure: Structure  # in its present shape, with closed contacts among its constraints
    B: SparseMatrix
    stiffness: FloatArray  # dN/dl for each row of B; zero for a slack member and for a contact
    forces: FloatArray  # (member,)
    constraint_forces: FloatArray  # of the multi-point constraints

    @cached_property
    def equations(self) -> Equations:
        """Those of the elastic stiffness alone."""
        return partition(self.structure, Assembly(self.B, self.stiffness))

    @cached_property
    def sideways(self) -> FloatArray:
        """N / l of each member."""
        return self.forces / turning_lengths(self.structure)

    @cached_property
    def body_geometric_matrix(self) -> SparseMatrix:
        constraints = self.structure.constraints
        return turning_stiffness(constraints.multi_point, self.constraint_forces, constraints.size)

    def with_forces(self, forces: FloatArray, constraint_forces: FloatArray) -> "Tangent":
        return replace(self, forces=forces, constraint_forces=constraint_forces)

    def matrix(self) -> SparseMatrix:
        """For all the degrees of freedom."""
        return self._with_geometric(self.stiffness)

    def geometric_matrix(self) -> SparseMatrix:
        return self._with_geometric(np.zeros(len(self.stiffness)))

    def _with_geometric(self, stiffness: FloatArray) -> SparseMatrix:
        along_rows = stiffness - np.pad(self.sideways, (0, len(stiffness) - len(self.forces)))
        matrix = gram_matrix(self.B, along_rows)
        if self.sideways.any():
            matrix = matrix + isotropic_matrix(self.structure.model, self.sideways)
        return matrix + self.body_geometric_matrix if self.body_geometric_matrix.nnz else matrix

    def reduced(self, matrix: SparseMatrix) -> SparseMatrix:
        """Tᵀ · matrix · T, for the free displacements."""
        T = self.equations.T
        reduced = T.T.tocsr() @ matrix @ T
        reduced.sort_indices()
        return reduced

    # Member by member, these keep the digits that a stiff member takes from the matrix.
    def elastic_work(self, motion: FloatArray) -> float:
        """xᵀ K x, for a motion by node and axis."""
        return float(self.stiffness @ (self.B @ motion.ravel()) ** 2)

    def geometric_work(self, motion: FloatArray) -> float:
        across = self.across(motion)
        of_bodies = motion.ravel() @ (self.body_geometric_matrix @ motion.ravel())
        return float(self.sideways @ along(across, across) + of_bodies)

    def is_neutral(self, motion: FloatArray) -> bool:
        """Whether nothing but round-off resists the motion, or drives it."""
        moved = end_less_start(self.structure.model.members.ends, motion)
        turning = np.abs(self.sideways) @ along(moved, moved)
        noise = 1e-9 * turning + 1e-19 * self.stiffness.max(initial=0) * np.vdot(motion, motion)
        return abs(self.elastic_work(motion) + self.geometric_work(motion)) <= noise

    def across(self, motion: FloatArray) -> FloatArray:
        """(member, axis): how far each member's end moves across it, relative to its start."""
        cosines = self.structure.geometry.cosines
        moved = end_less_start(self.structure.model.members.ends, motion)
        return across(cosines, moved)
