"""What has mass, and how much of it each mode moves."""

import numpy as np
from scipy import sparse

from trussfem.arrays import UNKNOWN, FloatArray, any_nonzero, is_known
from trussfem.diagnostics import Diagnostic, refusal
from trussfem.fem.mass import member_masses
from trussfem.fem.structure import Structure
from trussfem.fem.tangent import Tangent
from trussfem.linalg.factor import SparseMatrix
from trussfem.linalg.factorisation import factorise
from trussfem.wording import named


def known_member_masses(structure: Structure, diagnostics: list[Diagnostic]) -> FloatArray:
    """Bars have no mass only where none has a density, so that a forgotten one is an error."""
    model, masses = structure.model, member_masses(structure.model, structure.geometry)
    if is_known(model.members.density).any():
        masses = np.where(model.members.density == 0, 0.0, masses)
        if ids := model.ids_of_members(~is_known(masses)):
            message = f"natural frequencies need the mass of {named('bar', ids)}"
            help = "give `density` and `A`; for a bar with no mass, write `density: 0`"
            raise refusal("missing-field", message, model.place, help)
    else:
        masses = np.zeros(len(masses))
        if model.members.is_bar.any():
            message = "no bar has a `density`, so only the point masses vibrate"
            diagnostics.append(Diagnostic("note", "massless-bars", message, model.place))
    if not masses.any() and not any_nonzero(model.masses):
        message = "the structure has no mass, so it has no natural frequency"
        help = "give the bars a `density`, or add point masses, as in `masses: {2: 50 kg}`"
        raise refusal("no-mass", message, model.place, help)
    return masses


def inertia_forces(tangent: Tangent, M: SparseMatrix) -> FloatArray:
    """(degree of freedom, axis): for a unit acceleration of all that is not held."""
    is_held = tangent.structure.constraints.is_held
    return M @ (np.tile(np.eye(is_held.shape[1]), (len(is_held), 1)) * ~is_held.reshape(-1, 1))


def effective_masses(
    tangent: Tangent, M: SparseMatrix, shapes: FloatArray, solver: str
) -> FloatArray:
    """(mode, axis), as shares that add up to 1 over all modes. Unknown where no mass can move."""
    equations, forces = tangent.equations, inertia_forces(tangent, M)
    flat = shapes.reshape(len(shapes), len(forces))
    moved = (flat @ forces) ** 2 / np.einsum("ij,ji->i", flat, M @ flat.T)[:, None]
    free_forces, dimension = equations.T.T @ forces, forces.shape[1]
    if equations.structure.constraints.dependent:
        reduced = tangent.reduced(M)
        diagonal = reduced.diagonal()
        stand_in = sparse.diags_array(np.where(diagonal > 0, 1e-13 * diagonal, 1.0))
        factor = factorise((reduced + stand_in).tocsr(), equations.layout, solver)
        totals = (free_forces * factor.solve(free_forces)).sum(axis=0)
    else:
        axes = equations.structure.constraints.free % dimension
        totals = (free_forces * np.eye(dimension)[axes]).sum(axis=0)
    can_move = totals > 1e-14 * M.diagonal().sum()
    return np.where(can_move, moved / np.where(can_move, totals, 1.0), UNKNOWN)
