"""One member for bars and springs: a stiffness k along a unit vector c.

Its elongation is e = c · (u_end − u_start), and its mean force is N = k (e − e₀).
These formulas take floats and exact expressions alike.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from trussfem.arrays import (
    BoolArray,
    FloatArray,
    IndexArray,
    ValueArray,
    compacted,
    is_known,
    uniform,
)
from trussfem.model.members import Members
from trussfem.model.model import Model

_AS_IF_RIGID = 1e9  # times the stiffest member


@dataclass(frozen=True, eq=False)
class Geometry:
    length: ValueArray  # (member,); zero where the ends coincide, and a cable's own if it has one
    cosines: ValueArray  # (member, axis)
    stiffness: ValueArray  # (member,)
    built_in: (
        ValueArray  # (member,): the part of e₀ that no case scales, from gaps and natural lengths
    )


def magnitudes(vectors: ValueArray) -> ValueArray:
    return np.sqrt(np.einsum("ij,ij->i", vectors, vectors))


def end_less_start(ends: IndexArray, nodal: ValueArray) -> ValueArray:
    """For each member, a nodal value at its end less that at its start."""
    return nodal.take(ends[:, 1], axis=0) - nodal.take(ends[:, 0], axis=0)


def along(cosines: ValueArray, vectors: ValueArray) -> ValueArray:
    """For each member, the part of a vector along it."""
    return np.einsum("ij,ij->i", cosines, vectors)


def across(cosines: ValueArray, vectors: ValueArray) -> ValueArray:
    """(member, axis): the part of a vector that is perpendicular to each member."""
    return vectors - along(cosines, vectors)[:, None] * cosines


def member_axes(model: Model) -> tuple[ValueArray, BoolArray]:
    """A vector along each member, and which members have it given because their ends coincide."""
    members = model.members
    is_given = (members.direction != 0).any(axis=1)
    span = end_less_start(members.ends, model.coordinates)
    return np.where(is_given[:, None], members.direction, span), is_given


def member_geometry(
    model: Model, norm: Callable[[ValueArray], ValueArray] = magnitudes
) -> Geometry:
    members = model.members
    vectors, is_given = member_axes(model)
    size = norm(vectors)
    length, cosines = np.where(is_given, 0 * size, size), vectors / size[:, None]
    if not model.has_stiffness:  # any stiffness gives the forces of a determinate truss
        return Geometry(length, cosines, 0 * size + 1, uniform(0, size.shape, size.dtype))
    built_in = _built_in_elongation(members, length)
    if (is_cut := members.is_bar & is_known(members.natural_length)).any():
        length = np.where(is_cut, members.natural_length, length)
    stiffness = members.spring_stiffness.copy()
    stiffness[members.is_bar] = members.axial_rigidity[members.is_bar] / length[members.is_bar]
    if not (is_known_k := is_known(stiffness)).all():  # a gap with no `k` closes as if rigid
        others = np.append(stiffness[is_known_k], model.supports.stiffness)
        stiffness[~is_known_k] = _AS_IF_RIGID * (others.max() or 1.0)
    return Geometry(length, cosines, stiffness, built_in)


def _built_in_elongation(members: Members, length: ValueArray) -> ValueArray:
    elongation = np.zeros(len(length), length.dtype)
    has_length, has_gap = is_known(members.natural_length), is_known(members.gap)
    elongation[has_length] = members.natural_length[has_length] - length[has_length]
    elongation[has_gap] += members.only[has_gap] * members.gap[has_gap]
    return compacted(elongation)


def member_dofs(model: Model) -> IndexArray:
    """(member, 2 · dimension): the degrees of freedom of its start, then of its end."""
    dimension = model.dimension
    dofs = model.members.ends[:, :, None] * dimension + np.arange(dimension)
    return dofs.reshape(-1, 2 * dimension)


def elongation_rows(geometry: Geometry) -> ValueArray:
    """(member, 2 · dimension): the row b = [−c, c] that maps end displacements to elongation."""
    return np.hstack([-geometry.cosines, geometry.cosines])


def rotations(model: Model, geometry: Geometry, displacements: FloatArray) -> FloatArray:
    """(member, axis): how far its end moves across it, per length. Zero if it has no length."""
    moved = end_less_start(model.members.ends, displacements)
    return (
        across(geometry.cosines, moved)
        / np.where(geometry.length > 0, geometry.length, np.inf)[:, None]
    )


def sum_at_nodes(model: Model, at_start: ValueArray, at_end: ValueArray) -> ValueArray:
    """Adds up, node by node, a vector at each end of each member."""
    total = np.zeros(model.coordinates.shape, at_start.dtype)
    for nodes, vectors in zip(model.members.ends.T, (at_start, at_end), strict=True):
        for axis in range(model.dimension):
            np.add.at(total[:, axis], nodes, vectors[:, axis])
    return total
