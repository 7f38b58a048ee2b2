"""The sizes with which each group carries its own forces, while the others stay as they are."""

from collections.abc import Sequence

import numpy as np

from trussfem.analysis.sizing.problem import PASSING, Problem, Trial
from trussfem.arrays import BoolArray, FloatArray
from trussfem.model.sizing import Size

_MOST_GROUPS = 3000  # past which each force is taken as fixed, since a group takes a solve
_ROWS_AT_ONCE = 100
_SAME_AREA = 1e-6


def determinacy_of(problem: Problem, trial: Trial) -> FloatArray:
    """Of each group: 1 if statics alone gives its force, and 0 if that follows its stiffness.

    It is one less the mean of d ln N / d ln A, weighted by N².
    """
    count = len(problem.groups)
    if problem.first.indeterminacy == 0 or count > _MOST_GROUPS:
        return np.ones(count)
    rows = np.argsort(-trial.ratios, kind="stable")
    rows = rows[(problem.owner[rows] >= 0) & (trial.values[rows] > 0)]
    batches = [rows]
    if problem.is_large:  # each row then takes a solve, so a group's worst stands for it
        rows = rows[np.unique(problem.owner[rows], return_index=True)[1]]
        batches = np.array_split(rows, len(rows) // _ROWS_AT_ONCE + 1)
    own_slopes = np.concatenate(
        [trial.slopes(batch)[np.arange(len(batch)), problem.owner[batch]] for batch in batches]
    )
    groups, forces = problem.owner[rows], trial.values[rows]
    squares = np.bincount(groups, forces**2, count)
    attracted = np.bincount(groups, forces * own_slopes, count) / np.where(squares > 0, squares, 1)
    return (1 - attracted).clip(0, 1)


class OwnForces:
    def __init__(
        self, problem: Problem, trial: Trial, determinacy: FloatArray | None = None
    ) -> None:
        """With no `determinacy`, the forces stay those of the trial."""
        self.problem, self.trial = problem, trial
        self.determinacy = np.ones(len(problem.groups)) if determinacy is None else determinacy

    def attracted(self, areas: FloatArray) -> FloatArray:
        """By group, what its forces are multiplied by if it takes that area."""
        growth = areas / self.trial.areas
        return growth / (self.determinacy * growth + (1 - self.determinacy))

    def ratios(self, sizes: Sequence[Size]) -> FloatArray:
        """By group, the worst."""
        return self._ratios(np.array([size.area for size in sizes]), self.problem.capacities(sizes))

    def _ratios(self, areas: FloatArray, capacities: FloatArray) -> FloatArray:
        return self.attracted(areas) * self.problem.worst_by_group(self.trial.values / capacities)

    def choices_that_carry(self, floor: FloatArray) -> BoolArray:
        """(choice, group): from `floor` up. Where none carries the forces, the nearest."""
        areas, capacities = self.problem.areas_by_choice, self.problem.capacities_by_choice
        worst = np.array([self._ratios(*each) for each in zip(areas, capacities, strict=True)])
        carries = (worst <= PASSING) & (areas >= floor * (1 - _SAME_AREA))
        lacking = np.flatnonzero(~carries.any(axis=0))
        heaviest_of_the_best = len(worst) - 1 - worst[::-1].argmin(axis=0)
        carries[heaviest_of_the_best[lacking], lacking] = True
        return carries

    def areas_that_carry(
        self, floor: FloatArray, precision: float, target: float = 1
    ) -> FloatArray:
        """By bisection, the least area of each continuous group, from `floor` up."""
        problem, sizes = self.problem, list(self.trial.sizes)

        def fail(areas: FloatArray) -> BoolArray:
            for number in np.flatnonzero(problem.is_continuous).tolist():
                sizes[number] = problem.groups[number].of_area(areas[number])
            return self.ratios(sizes) > target

        low = floor.clip(problem.least, problem.greatest)
        high = np.where(problem.is_continuous & fail(low), problem.greatest, low)
        while (high > low * (1 + precision)).any():
            middle = np.sqrt(low * high)
            fails = fail(middle)
            low, high = np.where(fails, middle, low), np.where(fails, high, middle)
        return high
