"""The matrices of a hand calculation, from the same members and constraints as the solve."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from trussfem.analysis.hand.case import WorkedCase
from trussfem.arrays import ValueArray
from trussfem.fem.constraints import contact_constraint
from trussfem.fem.loads import Loading, equivalent_loads
from trussfem.fem.members import elongation_rows, member_dofs
from trussfem.fem.structure import Structure
from trussfem.model.supports import MultiPointConstraint


@dataclass(frozen=True, eq=False)
class StiffnessWorking:
    case: WorkedCase

    @property
    def structure(self) -> Structure:
        return self.case.structure

    @property
    def loading(self) -> Loading:
        return self.case.loading

    @cached_property
    def stiffness(self) -> ValueArray:
        """Of each member; a slack one has none."""
        stiffness = self.structure.geometry.stiffness
        return np.where(self.case.response.slack, 0, stiffness) if self.case.solved else stiffness

    @cached_property
    def member_matrices(self) -> ValueArray:
        """(member, row, column): k bᵀb."""
        rows = elongation_rows(self.structure.geometry)
        return self.stiffness[:, None, None] * rows[:, :, None] * rows[:, None, :]

    @cached_property
    def strain_loads(self) -> ValueArray:
        """(member, direction): k e₀ b, the push of a heated or too long member on its nodes."""
        rows = elongation_rows(self.structure.geometry)
        return (self.stiffness * self.loading.free_elongation)[:, None] * rows

    @cached_property
    def member_loads(self) -> ValueArray:
        """(member, direction): all that each member adds to f."""
        loads = equivalent_loads(self.structure.model, self.structure.geometry, self.loading.case)
        return loads.reshape(self.strain_loads.shape) + self.strain_loads

    @cached_property
    def matrix(self) -> ValueArray:
        """K, with the elastic supports on its diagonal."""
        dofs = member_dofs(self.structure.model)
        matrix = np.diag(self.structure.model.supports.stiffness.ravel())
        np.add.at(matrix, (dofs[:, :, None], dofs[:, None, :]), self.member_matrices)
        return matrix

    @cached_property
    def loads(self) -> ValueArray:
        """f."""
        of_ground = self.structure.model.supports.stiffness * self.loading.case.ground
        loads = (self.loading.nodal + of_ground).ravel()
        np.add.at(loads, member_dofs(self.structure.model), self.strain_loads)
        return loads

    @cached_property
    def transformation(self) -> ValueArray:
        return dense_transformation(self.structure)

    @cached_property
    def imposed(self) -> ValueArray:
        """g: the displacements when every free one is zero."""
        return self.structure.constraints.imposed(self.loading.case)

    @cached_property
    def reduced_matrix(self) -> ValueArray:
        """K_FF, or TᵀKT where some directions follow from others."""
        free = self.structure.constraints.free
        if not self.structure.constraints.dependent:
            return self.matrix[np.ix_(free, free)]
        return self.transformation.T @ self.matrix @ self.transformation

    @cached_property
    def reduced_loads(self) -> ValueArray:
        return self.transformation.T @ (self.loads - self.matrix @ self.imposed)


def by_stiffness(worked: WorkedCase) -> StiffnessWorking:
    """Each support that only pushes is a roller here if it does push, and absent if not."""
    model, solved, case = worked.model, worked.solved, worked.loading.case
    supports, contacts = model.supports, model.supports.contacts
    if not contacts.ids or not solved:
        return StiffnessWorking(worked)
    held, settlement = supports.held.copy(), case.settlement.copy()
    rollers, values = [], []
    for contact in np.flatnonzero(solved.response.contact_forces).tolist():
        terms = contact_constraint(model, contact).terms
        moved = solved.response.displacements.ravel()
        if len(terms) == 1:
            held.flat[list(terms)], settlement.flat[list(terms)] = True, moved[list(terms)]
        else:
            rollers.append(
                MultiPointConstraint("roller", contacts.ids[contact], terms, lambda: None)
            )
            values.append(sum(value * moved[dof] for dof, value in terms.items()))
    constraint_values = np.append(case.constraint_values, values)
    case = replace(case, settlement=settlement, constraint_values=constraint_values)
    supports = replace(supports, held=held, multi_point=(*supports.multi_point, *rollers))
    closed = Structure.of(
        replace(model, supports=supports, cases={**model.cases, worked.name: case})
    )
    solved = replace(solved, loading=replace(solved.loading, case=case))
    return StiffnessWorking(replace(worked, structure=closed, solved=solved))


def dense_transformation(structure: Structure) -> ValueArray:
    """T, for floats or exact expressions: column j is the motion when only free j moves."""
    constraints = structure.constraints
    column = {dof: number for number, dof in enumerate(constraints.free.tolist())}
    matrix = np.zeros((constraints.size, len(column)), structure.model.coordinates.dtype)
    matrix[constraints.free, np.arange(len(column))] = 1
    for dof, terms in constraints.dependent.items():
        for source, coefficient in terms.items():
            matrix[dof, column[source]] = coefficient
    return matrix
