"""The case that is being worked, and the arithmetic that it is worked in."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from trussfem.analysis.static.solution import CaseSolution
from trussfem.analysis.static.tables import round_off_scales
from trussfem.arrays import Value, ValueArray
from trussfem.fem.loads import Loading, loading_of
from trussfem.fem.recovery import Response
from trussfem.fem.structure import Structure
from trussfem.model.model import Model

Entries = Mapping[tuple[int, int], Value]  # a sparse matrix, by row and column

NEGLIGIBLE_SHARE = 1e-10


class Algebra:
    """Floats. A symbolic solve has its own, with the same methods."""

    is_exact = False

    def shown(self, value: Value) -> Value:
        return float(value)

    def root(self, square: Value) -> Value:
        """Of a value that is `shown`."""
        return square**0.5

    def is_zero(self, value: Value, scale: float = 1.0) -> bool:
        return abs(value) <= NEGLIGIBLE_SHARE * scale

    def has_sure_sign(self, value: Value) -> bool:
        return True

    def common_factor(self, values: ValueArray) -> Value:
        """What is best pulled out of a matrix."""
        size = float(np.abs(values).max(initial=0))
        return 10.0 ** np.floor(np.log10(size)) if size and not 1e-2 <= size < 1e3 else 1

    def solve(self, entries: Entries, right_sides: ValueArray, unknowns: int) -> ValueArray:
        """For each column of right sides. Equations beyond the `unknowns` only repeat others."""
        if not unknowns:
            return right_sides[:0]
        rows, columns = np.array(list(entries)).T
        values = np.array(list(entries.values()), float)
        matrix = sparse.csc_array((values, (rows, columns)), shape=(len(right_sides), unknowns))
        if len(right_sides) == unknowns:
            return splu(matrix).solve(right_sides)
        # Least squares, written so that it does not square the matrix's condition.
        slight = sparse.diags_array(np.full(len(right_sides), 1e-3)).tocsc()
        augmented = sparse.block_array([[slight, matrix], [matrix.T.tocsc(), None]], format="csc")
        return splu(augmented).solve(np.pad(right_sides, ((0, unknowns), (0, 0))))[-unknowns:]


def entries_of(matrix: ValueArray) -> Entries:
    return {(row, column): value for (row, column), value in np.ndenumerate(matrix)}


@dataclass(frozen=True, eq=False)
class WorkedCase:
    structure: Structure
    name: str
    solved: CaseSolution | None  # by the stiffness method; None for a mechanism
    numeric: Structure  # in floats, to draw and to choose by
    algebra: Algebra

    @property
    def model(self) -> Model:
        return self.structure.model

    @cached_property
    def loading(self) -> Loading:
        if self.solved:
            return self.solved.loading
        return loading_of(self.model, self.structure.geometry, self.model.cases[self.name])

    @property
    def response(self) -> Response:
        assert self.solved is not None
        return self.solved.response

    @cached_property
    def force_scale(self) -> float:
        """The size beside which a force may be mere round-off."""
        if not self.solved:
            return float(np.abs(self.loading.nodal.astype(float)).max(initial=0))
        # Heat or settlement in a determinate truss gives forces that are all round-off.
        stiffness = self.numeric.geometry.stiffness
        if_held = self.displacement_scale * np.median(stiffness) if len(stiffness) else 0.0
        return max(self.solved.checks.force_scale, 1e-6 * float(if_held))

    @cached_property
    def displacement_scale(self) -> float:
        return round_off_scales(self.solved)["displacement"] if self.solved else 0.0
