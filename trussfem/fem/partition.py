"""The equations of the free displacements: (TᵀKT) q = Tᵀ(f − K g)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from trussfem.arrays import FloatArray, IndexArray
from trussfem.fem.assembly import Assembly
from trussfem.fem.structure import Structure
from trussfem.linalg.blocks import Layout
from trussfem.linalg.factor import Inverse, SparseMatrix
from trussfem.linalg.gram import factorise_gram


@dataclass(frozen=True, eq=False)
class Equations:
    structure: Structure
    assembly: Assembly
    T: SparseMatrix  # from the free displacements q to all of u

    @property
    def unknowns(self) -> int:
        return self.T.shape[1]

    @property
    def layout(self) -> Layout:
        model = self.structure.model
        return Layout(self.structure.constraints.free // model.dimension, model.coordinates)

    @cached_property
    def active_rows(self) -> IndexArray:
        """The rows of B that have stiffness, which a slack member's has not."""
        return np.flatnonzero(self.assembly.stiffness)

    def reduced_B(self) -> SparseMatrix:
        """B T, for the active rows. It is quick to form, and large to keep."""
        B = self.assembly.B
        if len(self.active_rows) < B.shape[0]:
            B = B[self.active_rows]
        return B @ self.T

    def factorise(
        self, solver: str, shift: FloatArray | None = None, roughly: bool = False
    ) -> Inverse:
        """Of TᵀKT, which with plain supports is K_FF. Raises `SingularMatrix`."""
        stiffness = self.assembly.stiffness[self.active_rows]
        return factorise_gram(self.reduced_B(), stiffness, self.layout, solver, shift, roughly)

    @cached_property
    def node_stiffness(self) -> FloatArray:
        """For each unknown, the stiffness of all that meets at its node."""
        dimension, stiffness = self.structure.model.dimension, self.assembly.stiffness
        diagonal = self.assembly.B.power(2).T @ stiffness
        by_node = diagonal.reshape(-1, dimension).sum(axis=1)
        by_unknown = self.T.power(2).T @ np.repeat(by_node, dimension)
        return np.where(by_unknown > 0, by_unknown, stiffness.max(initial=0) or 1.0)


def partition(structure: Structure, assembly: Assembly) -> Equations:
    return Equations(structure, assembly, structure.constraints.transformation())
