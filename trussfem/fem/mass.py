"""The mass matrix M.

Lumping puts half of a bar's mass m at each end. The other matrices move a share of it off the
diagonal: `consistent` is m/6 [2 1; 1 2] on every axis, and `coupled` is m/12 [5 1; 1 5] along
the bar and lumped across it.
"""

import numpy as np
from scipy import sparse

from trussfem.arrays import FloatArray
from trussfem.fem.assembly import elongation_matrix, isotropic_matrix
from trussfem.fem.members import Geometry, along, end_less_start
from trussfem.linalg.factor import SparseMatrix
from trussfem.linalg.gram import gram_matrix
from trussfem.model.model import Model

_CONSISTENT, _COUPLED = 1 / 6, 1 / 12  # the shares off the diagonal


def member_masses(model: Model, geometry: Geometry) -> FloatArray:
    """Unknown for a bar that lacks a density or an area. A spring has no mass."""
    return np.where(model.members.is_bar, model.members.mass_per_length * geometry.length, 0.0)


def mass_matrix(model: Model, geometry: Geometry, masses: FloatArray, kind: str) -> SparseMatrix:
    """Of the point masses, and of members that have these `masses`."""
    ends = model.members.ends
    at_nodes = np.bincount(ends.ravel(), np.repeat(masses / 2, 2), len(model.node_ids))
    lumped = sparse.diags_array((model.masses + at_nodes[:, None]).ravel()).tocsr()
    if kind == "consistent":
        return lumped - isotropic_matrix(model, _CONSISTENT * masses)
    if kind == "coupled":
        B = elongation_matrix(model, geometry)[: len(ends)]
        return lumped - gram_matrix(B, _COUPLED * masses)
    return lumped


def mass_work_by_member(
    model: Model, geometry: Geometry, masses: FloatArray, kind: str, motion: FloatArray
) -> FloatArray:
    """Each member's part in xᵀ M x, for a motion by node and axis."""
    ends = model.members.ends
    squares, moved = (motion[ends] ** 2).sum(axis=(1, 2)) / 2, end_less_start(ends, motion)
    if kind == "consistent":
        squares -= _CONSISTENT * along(moved, moved)
    if kind == "coupled":
        squares -= _COUPLED * along(geometry.cosines, moved) ** 2
    return masses * squares
