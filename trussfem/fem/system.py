"""The reduced equations, factorised once, with any mechanisms that they have."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from trussfem.arrays import EPSILON, FloatArray
from trussfem.fem.compensated import precise_elongations
from trussfem.fem.conditioning import is_stocky
from trussfem.fem.mechanisms import find_mechanisms
from trussfem.fem.partition import Equations
from trussfem.linalg.factor import Inverse, SingularMatrix
from trussfem.linalg.factorisation import estimate_least_eigenvalue
from trussfem.linalg.null_space import SHIFT, NullSpace
from trussfem.linalg.superlu import LUFactor, lower_upper

# Bounds on the least eigenvalue of K, relative to the stiffness at its nodes.
_MAY_BE_A_MECHANISM = 1e-11
_NEEDS_TWICE_THE_PRECISION = 1e-7
_SLOWEST_REFINEMENT = 0.02  # the share of the error that a step may leave
_LARGE = 20_000  # unknowns


@dataclass(frozen=True, eq=False)
class System:
    equations: Equations
    solver: str
    least_eigenvalue: float  # an estimate, relative to the stiffness at the nodes
    mechanisms: NullSpace
    sound_factor: Inverse | None  # None where K is singular, or nearly so

    @cached_property
    def factor(self) -> Inverse | None:
        """Of K, made very slightly stiff against any mechanisms. None if it stays singular."""
        if self.sound_factor:
            return self.sound_factor
        shift = SHIFT if self.mechanisms.least_count else 0.0
        try:
            return self.equations.factorise(self.solver, shift * self.equations.node_stiffness)
        except SingularMatrix:
            return None

    def relative_flexibility(self) -> tuple[float, FloatArray]:
        """The least stiffness of an active row, and that divided by the stiffness of each."""
        stiffness = self.equations.assembly.stiffness[self.equations.active_rows]
        least = float(stiffness.min()) if len(stiffness) else 1.0
        return least, least / stiffness

    @cached_property
    def mixed_factor(self) -> "LUFactor | None":
        """Of compatibility and equilibrium side by side, for forces and displacements together."""
        B, flexibility = self.equations.reduced_B(), self.relative_flexibility()[1]
        shift = np.full(B.shape[1], SHIFT if self.mechanisms.least_count else 0.0)
        compatibility = sparse.hstack([sparse.diags_array(flexibility).tocsr(), -B])
        equilibrium = sparse.hstack([B.T.tocsr(), sparse.diags_array(shift).tocsr()])
        try:
            return lower_upper(sparse.vstack([compatibility, equilibrium]).tocsc())
        except SingularMatrix:
            return None

    def elongations(self, displacements: FloatArray) -> FloatArray:
        """B u, for each column of displacements."""
        if self.least_eigenvalue > _NEEDS_TWICE_THE_PRECISION:
            return self.equations.assembly.B @ displacements
        model = self.equations.structure.model
        of_supports = self.equations.assembly.B[len(model.member_ids) :] @ displacements
        return np.vstack([precise_elongations(model, displacements), of_supports])


def factorise_equations(equations: Equations, solver: str, solves_are_few: bool = False) -> System:
    """Factorises K, and looks for mechanisms only if the factor gives reason to.

    If `solves_are_few`, a rougher factor and more steps of refinement may be quicker.
    """
    roughly = solves_are_few and equations.unknowns > _LARGE and is_stocky(equations.structure)
    try:
        factor = equations.factorise(solver, roughly=roughly)
    except SingularMatrix:
        least_eigenvalue = 0.0
    else:
        least_eigenvalue = estimate_least_eigenvalue(factor, equations.node_stiffness)
        if factor.precision > max(EPSILON, _SLOWEST_REFINEMENT * least_eigenvalue):
            del factor
            return factorise_equations(equations, solver)
        if least_eigenvalue >= _MAY_BE_A_MECHANISM:
            no_mechanisms = NullSpace.empty(equations.unknowns)
            return System(equations, factor.solver, least_eigenvalue, no_mechanisms, factor)
        del factor  # the search needs its memory
    return System(equations, solver, least_eigenvalue, find_mechanisms(equations, solver), None)
