"""What the steps of the stiffness method share: the names of the degrees of freedom."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from trussfem.analysis.hand.stiffness import StiffnessWorking
from trussfem.model.model import AXES
from trussfem.report.maths.tree import Matrix, Symbol
from trussfem.report.steps.writer import StepWriter, at_node, column_vector

MOST_DOFS = 30  # for which K is shown
DIGITS_OF_K = 4


class StiffnessWriter(StepWriter):
    names_angles = True

    def __init__(self, working: StiffnessWorking) -> None:
        super().__init__(working.case)
        self.working, self.constraints = working, working.structure.constraints
        axes = self.constraints.held % self.model.dimension
        self.held = self.constraints.held[~np.isin(axes, self.constraints.unused_axes)]
        self.is_small = self.constraints.size <= MOST_DOFS

    def labels(self, dofs: Iterable[int]) -> list[str]:
        return [self.model.dof_label(dof) for dof in dofs]

    def symbol(self, letter: str, dof: int) -> Symbol:
        node, axis = divmod(dof, self.model.dimension)
        return at_node(
            letter, self.model.node_ids[node], AXES[axis] if self.model.dimension > 1 else ""
        )

    def symbols(self, name: str, letter: str, dofs: Iterable[int]) -> Matrix:
        return column_vector(name, [self.symbol(letter, dof) for dof in dofs])

    def labelled(self, matrix: Matrix, rows: Iterable[int], columns: Iterable[int]) -> Matrix:
        return replace(matrix, row_labels=self.labels(rows), column_labels=self.labels(columns))

    def member_name(self, member: int) -> str:
        return f"{self.model.member_type(member)} {self.ids[member]}"
