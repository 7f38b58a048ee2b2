"""The equations at one state: how far it is from equilibrium, and Newton's step towards it.

The forces are unknowns beside the displacements, as they are in the linear solve. A stiff member
that turns is stretched by every straight step, and its force from that stretch would swamp the
tangent. So each step gives the forces that balance the load, and the next removes the stretch.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from trussfem.analysis.nonlinear.problem import Problem
from trussfem.analysis.nonlinear.state import Change, State
from trussfem.arrays import EPSILON, BoolArray, FloatArray
from trussfem.fem.assembly import elongation_matrix
from trussfem.fem.large_displacements import deform, strain_factor
from trussfem.fem.rigid_turning import value_at
from trussfem.fem.tangent import Tangent
from trussfem.linalg.factor import Factor, SingularMatrix, SparseMatrix
from trussfem.linalg.null_space import SHIFT

_GEOMETRIC_SHIFT = 1e-9  # of the N / l at a node: it keeps round-off from moving a free part


@dataclass(frozen=True, eq=False)
class Damping:
    """Springs that pull the structure back to where it was, so that a loose one moves slowly."""

    matrix: SparseMatrix
    anchor: FloatArray

    def force(self, displacements: FloatArray) -> FloatArray:
        return self.matrix @ (self.anchor - displacements).ravel()


class Configuration:
    def __init__(self, problem: Problem, state: State, damping: Damping | None = None) -> None:
        self.problem, self.state, self.damping = problem, state, damping
        structure, u, count = problem.structure, state.displacements, len(problem.model.member_ids)
        self.members = deform(structure, u)
        self.structure = replace(
            structure,
            model=replace(problem.model, coordinates=problem.model.coordinates + u),
            geometry=replace(structure.geometry, cosines=self.members.cosines),
            constraints=problem.constraints(state),
        )
        self.B = elongation_matrix(problem.model, self.structure.geometry)
        elongation = self.B @ u.ravel()  # which is exact for the supports
        elongation[:count] = self.members.elongation
        self.stretch = elongation - problem.built_in - state.load_factor * problem.imposed

        # N = k · stretch · m, where m is 1 for engineering strain.
        m, slope = np.ones(len(elongation)), np.zeros(len(elongation))
        m[:count], slope[:count] = strain_factor(structure, self.members.elongation)
        stiffness = problem.stiffness * state.is_active
        self.constitutive_forces = stiffness * self.stretch * m
        self._axial_stiffness = stiffness * (m + self.stretch * slope)
        self._forces_per_factor = -stiffness * m * problem.imposed

        self._loads = state.load_factor * problem.loads.ravel() + (
            damping.force(u) if damping else 0
        )
        self.unbalanced = self._loads - self.B.T @ state.forces
        self.constraint_forces = self.structure.constraints.multi_point_forces(-self.unbalanced)

    @cached_property
    def tangent(self) -> Tangent:
        forces = self.state.forces[: len(self.members.elongation)]
        return Tangent(
            self.structure, self.B, self._axial_stiffness, forces, self.constraint_forces
        )

    @cached_property
    def force_scale(self) -> float:
        sizes = self.state.forces, self.state.load_factor * self.problem.loads
        return max(float(np.abs(each).max(initial=0)) for each in sizes)

    @cached_property
    def stretch_noise(self) -> float:
        """The round-off in a row's stretch."""
        problem, state = self.problem, self.state
        sizes = state.displacements, problem.built_in, state.load_factor * problem.imposed
        return 16 * EPSILON * max(float(np.abs(each).max(initial=0)) for each in sizes)

    @property
    def is_unstressed(self) -> bool:
        """Whether its forces are only round-off, as where a truss is free to expand."""
        is_noise = np.abs(self.state.forces) <= self.problem.stiffness * self.stretch_noise
        return bool(is_noise.all()) and not (self.state.load_factor * self.problem.loads).any()

    @property
    def contact_forces(self) -> FloatArray:
        """For each row of B, how hard it pushes if it is a closed contact."""
        closed = np.flatnonzero(self.problem.is_contact & self.state.is_active)
        forces = np.zeros(len(self.stretch))
        forces[closed] = self.constraint_forces[len(self.constraint_forces) - len(closed) :]
        return forces

    def _constraint_errors(self) -> FloatArray:
        """What each multi-point constraint lacks, and then each closed contact."""
        problem, state = self.problem, self.state
        values = [
            value_at(each, state.displacements) for each in problem.model.supports.multi_point
        ]
        closed = problem.is_contact & state.is_active
        return np.append(
            state.load_factor * problem.case.constraint_values - values, -self.stretch[closed]
        )

    def is_in_equilibrium(self, tolerance: float, reference_force: float) -> bool:
        """Relative to its own forces, or to `reference_force` where they pass through zero."""
        problem, state, constraints = self.problem, self.state, self.structure.constraints
        negligible = tolerance * max(self.force_scale, reference_force)
        residual = np.abs(self.tangent.equations.T.T @ self.unbalanced).max(initial=0)
        if not (residual <= negligible or self.is_unstressed):
            return False
        allowed = negligible + problem.stiffness * self.stretch_noise
        if (np.abs(state.forces - self.constitutive_forces) > allowed).any():
            return False
        room = max(tolerance * np.abs(state.displacements).max(), self.stretch_noise)
        if (~state.is_active & (problem.sense * self.stretch > room)).any():
            return False
        sizes = [sum(map(abs, each.terms.values())) for each in constraints.multi_point]
        is_settled = np.abs(self._held_errors()).max() <= room
        return is_settled and bool(
            (np.abs(self._constraint_errors()) <= room * np.array(sizes)).all()
        )

    def _held_errors(self) -> FloatArray:
        errors = self.state.load_factor * self.problem.settlement - self.state.displacements
        return np.where(self.structure.constraints.is_held, errors, 0.0).ravel()

    @cached_property
    def _matrix(self) -> SparseMatrix:
        matrix = self.tangent.matrix()
        return matrix + self.damping.matrix if self.damping else matrix

    def factorise(self) -> Factor:
        """The tangent stiffness of the free displacements. Raises `SingularMatrix`."""
        equations, matrix = self.tangent.equations, self.tangent.reduced(self._matrix)
        if not self.problem.may_be_singular:
            try:
                return self.problem.factorise(matrix, equations.layout)
            except SingularMatrix:
                pass
        model, sideways = self.problem.model, np.repeat(np.abs(self.tangent.sideways), 2)
        at_nodes = np.bincount(model.members.ends.ravel(), sideways, len(model.node_ids))
        shift = _GEOMETRIC_SHIFT * at_nodes[equations.layout.points]
        if not self.damping:
            shift += SHIFT * equations.node_stiffness
        shifted = (matrix + sparse.diags_array(shift)).tocsr()
        return self.problem.factorise(shifted, equations.layout)

    def changes(self, factor: Factor) -> tuple[Change, Change]:
        """Newton's correction at this load, and the rate of change with the load factor."""
        problem, constraints, T = self.problem, self.structure.constraints, self.tangent.equations.T
        closed = problem.is_contact & self.state.is_active
        values_per_factor = [*problem.case.constraint_values, *problem.imposed[closed]]
        imposed = np.column_stack(
            [
                constraints.satisfying(self._held_errors(), self._constraint_errors().tolist()),
                constraints.satisfying(problem.settlement.ravel(), values_per_factor),
            ]
        )
        forces = np.column_stack([self.constitutive_forces, self._forces_per_factor])
        loads = np.column_stack([self._loads, problem.loads.ravel()]) - self.B.T @ forces
        movements = imposed + T @ factor.solve(T.T @ (loads - self._matrix @ imposed))
        forces += self._axial_stiffness[:, None] * (self.B @ movements)
        correction, rate = movements.T.reshape(2, *problem.loads.shape)
        return (
            Change(0.0, correction, forces[:, 0] - self.state.forces),
            Change(1.0, rate, forces[:, 1]),
        )

    def after(self, change: Change) -> "Configuration":
        """With each member and support acting or not, as that change leaves it."""
        problem, state = self.problem, self.state + change
        if not problem.model.acts_one_way:
            return Configuration(problem, state, self.damping)
        stretch = self.stretch + self.B @ change.displacements.ravel()
        stretch -= change.load_factor * problem.imposed
        negligible = 1e-12 * np.abs(state.forces).max()
        is_active = np.where(
            state.is_active,
            problem.sense * state.forces >= -negligible,
            problem.sense * stretch > self.stretch_noise,
        )
        moved = Configuration(problem, with_active_rows(state, is_active), self.damping)
        pulls = state.is_active & (moved.contact_forces < -1e-12 * moved.force_scale)
        if pulls.any():
            return Configuration(problem, with_active_rows(state, is_active & ~pulls), self.damping)
        return moved


def with_active_rows(state: State, is_active: BoolArray) -> State:
    return replace(state, forces=np.where(is_active, state.forces, 0.0), is_active=is_active)
