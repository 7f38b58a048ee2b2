"""The sparse matrices: B, whose rows give elongations, and K = Bᵀ diag(k) B.

The rows of B are the members, then the elastic supports, then the supports that only push. A
support's row is that of a spring from the ground to its node.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy import sparse

from trussfem.arrays import BoolArray, FloatArray, IndexArray, ValueArray
from trussfem.fem.members import Geometry, elongation_rows, member_dofs
from trussfem.linalg.factor import SparseMatrix
from trussfem.linalg.gram import gram_matrix
from trussfem.model.members import BOTH_WAYS, COMPRESSION_ONLY
from trussfem.model.model import Model

_CONTACT_STIFFNESS = 1e4  # times the stiffest member's. The solve takes up its give, exactly.


@dataclass(frozen=True, eq=False)
class Assembly:
    """The structure before any support holds it. K is kept as its two factors."""

    B: SparseMatrix  # (row, degree of freedom)
    stiffness: FloatArray  # k of each row

    def without(self, slack: BoolArray) -> "Assembly":
        """With no stiffness in the `slack` rows."""
        return replace(self, stiffness=np.where(slack, 0.0, self.stiffness))


def assemble(model: Model, geometry: Geometry) -> Assembly:
    return Assembly(elongation_matrix(model, geometry), row_stiffness(model, geometry))


def elastic_dofs(model: Model) -> IndexArray:
    return np.flatnonzero(model.supports.stiffness != 0)


class RowValues(NamedTuple):
    """A value for each row of B."""

    members: ValueArray
    elastic_supports: ValueArray
    contacts: ValueArray


def split_rows(model: Model, values: ValueArray) -> RowValues:
    first_contact = len(values) - len(model.supports.contacts.ids)
    return RowValues(*np.split(values, [len(model.member_ids), first_contact]))


def row_stiffness(model: Model, geometry: Geometry) -> ValueArray:
    elastic = model.supports.stiffness.flat[elastic_dofs(model)]
    stiffness = np.concatenate(
        [geometry.stiffness, elastic if model.has_stiffness else 0 * elastic + 1]
    )
    if contacts := len(model.supports.contacts.ids):
        stiffest = stiffness.max(initial=0) or 1.0
        return np.append(stiffness, np.full(contacts, _CONTACT_STIFFNESS * stiffest))
    return stiffness


def row_senses(model: Model) -> IndexArray:
    """Which way each row acts: TENSION_ONLY, COMPRESSION_ONLY or BOTH_WAYS."""
    elastic = np.full(len(elastic_dofs(model)), BOTH_WAYS)
    contacts = np.full(len(model.supports.contacts.ids), COMPRESSION_ONLY)
    return np.concatenate([model.members.only, elastic, contacts])


def elongation_matrix(model: Model, geometry: Geometry) -> SparseMatrix:
    contacts, elastic = model.supports.contacts, elastic_dofs(model)[:, None]
    contact_dofs = contacts.nodes[:, None] * model.dimension + np.arange(model.dimension)
    dofs = member_dofs(model), elastic, contact_dofs
    entries = elongation_rows(geometry), np.ones(elastic.shape), contacts.normals
    index_type: type[np.signedinteger] = (
        np.int32 if sum(part.size for part in dofs) + model.coordinates.size < 2**31 else np.int64
    )
    values = np.concatenate([part.ravel() for part in entries], dtype=float)
    columns = np.concatenate([part.ravel() for part in dofs], dtype=index_type)
    widths = np.concatenate([[0], *(np.full(*part.shape) for part in dofs)])
    row_starts = np.cumsum(widths, dtype=index_type)
    shape = (len(widths) - 1, model.coordinates.size)
    matrix: SparseMatrix = sparse.csr_array((values, columns, row_starts), shape=shape)
    matrix.eliminate_zeros()
    return matrix


def members_stiffness_matrix(model: Model, geometry: Geometry) -> SparseMatrix:
    """K of the members alone, without the elastic supports."""
    B = elongation_matrix(model, geometry)
    return gram_matrix(B[: len(model.members.ids)], geometry.stiffness)


def isotropic_matrix(model: Model, weights: FloatArray) -> SparseMatrix:
    """The sum over the members of w [I −I; −I I], as if each were a spring along every axis."""
    start, end = model.members.ends.T.astype(np.int32)
    places = np.concatenate([start, end, start, end]), np.concatenate([start, end, end, start])
    values = np.concatenate([weights, weights, -weights, -weights])
    by_node = sparse.csr_array((values, places), shape=(len(model.node_ids),) * 2)
    blocks = by_node.data[:, None, None] * np.eye(model.dimension)
    shape = (model.coordinates.size,) * 2
    matrix = sparse.bsr_array((blocks, by_node.indices, by_node.indptr), shape).tocsr()
    matrix.eliminate_zeros()
    return matrix
