"""Mechanisms that move no mass and turn no force.

Any λ would solve the eigenvalue problem with such a motion. A spring against each removes it and
changes nothing else, since no force reaches that spring.
"""

from dataclasses import dataclass

import numpy as np
from scipy import linalg, sparse

from trussfem.arrays import BoolArray, FloatArray
from trussfem.diagnostics import refusal
from trussfem.fem.partition import Equations
from trussfem.fem.tangent import Tangent
from trussfem.linalg.factor import SparseMatrix
from trussfem.linalg.null_space import NullSpace, find_null_space


@dataclass(frozen=True, eq=False)
class MasslessMechanisms:
    equations: Equations
    space: NullSpace

    def springs(self) -> SparseMatrix:
        """To be added to the stiffness matrix of the free displacements."""
        scale, local = self.equations.node_stiffness, self.space.local
        at_pivots = np.zeros(len(scale))
        if count := self.space.wide.shape[1]:
            pivots = linalg.qr(self.space.wide.T, mode="r", pivoting=True)[1][:count]
            at_pivots[pivots] = scale[pivots]
        of_nodes = local @ sparse.diags_array(local.power(2).T @ scale) @ local.T
        return (of_nodes + sparse.diags_array(at_pivots)).tocsr()

    def shapes(self, vectors: FloatArray) -> FloatArray:
        """(mode, node, axis), from columns of free displacements, with no part along these."""
        whole = self.equations.T @ self.space.removed_from(vectors)
        return whole.T.reshape(-1, *self.equations.structure.model.coordinates.shape)


def no_massless_mechanisms(tangent: Tangent) -> MasslessMechanisms:
    return MasslessMechanisms(tangent.equations, NullSpace.empty(tangent.equations.unknowns))


def find_massless_mechanisms(
    tangents: list[Tangent], has_mass: BoolArray, solver: str
) -> MasslessMechanisms:
    """`tangents` differ only in their forces, and `has_mass` is by degree of freedom."""
    equations = tangents[0].equations
    structure = equations.structure
    model, identity = structure.model, sparse.eye_array(len(has_mass), format="csr")
    pairs = np.vstack([_pairs_with_a_force(tangent) for tangent in tangents])
    start, end = (pairs[:, :, None] * model.dimension + np.arange(model.dimension)).swapaxes(0, 1)
    rows = [identity[end.ravel()] - identity[start.ravel()], identity[np.flatnonzero(has_mass)]]
    matrix = sparse.vstack([equations.reduced_B(), *(each @ equations.T for each in rows)])
    tolerance = structure.stretch_tolerance()
    space = find_null_space(matrix.tocsr(), equations.layout, solver, tolerance)
    if not space.is_complete:
        message = "the structure has too many mechanisms with no mass or force to set them aside"
        raise refusal("too-large", message, model.place, "brace them, or give the bars a `density`")
    return MasslessMechanisms(equations, space)


def _pairs_with_a_force(tangent: Tangent) -> FloatArray:
    """The nodes between which a member or a rigid body carries one."""
    pairs = [tangent.structure.model.members.ends[tangent.sideways != 0]]
    constraints = tangent.structure.constraints.multi_point
    for constraint, force in zip(constraints, tangent.constraint_forces, strict=False):
        if constraint.second_order and force:
            pairs.append(np.reshape(constraint.second_order.nodes, (2, 2)))
    return np.vstack(pairs)
