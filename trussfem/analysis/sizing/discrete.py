"""Choices from lists, by a series of integer programs.

When one bar's area is multiplied by 1 + x, every force and displacement changes by its slope times
x / (1 + d x). Here d is the bar's determinacy: 1 if statics alone gives its force, and 0 if its
force follows its stiffness. These changes are added up over the groups. The lightest choice that is
then expected to pass is analysed, and is the next design.
"""

import os
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from trussfem.analysis.sizing.own_forces import determinacy_of
from trussfem.analysis.sizing.problem import Problem, Trial
from trussfem.arrays import FloatArray, IndexArray
from trussfem.model.sizing import Size

_REACH = 2.0  # the most that an area is multiplied or divided by in one step
_ROUNDS = 15
_MOST_ROWS = 60
_MOST_NODES = 100  # of branch and bound; a limit on time would make the answer vary


def improve(problem: Problem, trial: Trial) -> None:
    """Continuous groups keep the sizes of the trial."""
    tried: list[tuple[Size, ...]] = []
    reach = _REACH
    for _ in range(_ROUNDS):
        if (sizes := _Step(problem, trial, reach).lightest(tried)) is None:
            return
        tried.append(sizes)
        trial = problem.keep(problem.analyse(sizes))
        if not trial.passes:  # the step was too long to foresee
            reach **= 0.7


class _Step:
    """An option is one size for one group."""

    def __init__(self, problem: Problem, trial: Trial, reach: float) -> None:
        self.problem, self.trial, self.reach = problem, trial, reach
        options = [(n, choice) for n in range(len(problem.groups)) for choice in self._near(n)]
        self.groups, self.choices = np.array(options).T
        self.sizes = [
            trial.sizes[n] if choice < 0 else problem.groups[n].choices[choice]
            for n, choice in options
        ]
        self.areas = np.array([size.area for size in self.sizes])

    def _near(self, number: int) -> list[int]:
        """The choices of a group that are within reach. −1 stands for the size that it has."""
        problem, trial, group = self.problem, self.trial, self.problem.groups[number]
        if group.is_continuous:
            return [-1]
        steps = np.log([size.area / trial.areas[number] for size in group.choices])
        rows = problem.owner == number
        ratios = trial.values[rows] / problem.capacities_by_choice[: len(steps), rows]
        is_possible = ratios.max(axis=1, initial=0) < _REACH
        is_near = np.abs(steps) <= np.log(self.reach)
        neighbours = np.searchsorted(steps, [-1e-9, 1e-9]) + np.array([-1, 0])
        is_near[neighbours.clip(0, len(steps) - 1)] = True
        return np.flatnonzero(is_near & is_possible).tolist() or [len(steps) - 1]

    def _changes(self, rows: IndexArray) -> FloatArray:
        """(row, option): what each option is expected to add to a demand."""
        growth = self.areas / self.trial.areas[self.groups] - 1
        determinacy = determinacy_of(self.problem, self.trial)[self.groups]
        return self.trial.slopes(rows)[:, self.groups] * growth / (1 + determinacy * growth)

    def _limits(self) -> LinearConstraint:
        """For the rows that are nearest to failing."""
        problem, trial = self.problem, self.trial
        order = np.argsort(-trial.ratios, kind="stable")
        groups_and_senses = np.column_stack([problem.owner[order], problem.sense[order]])
        worst_of_each = order[np.unique(groups_and_senses, return_index=True, axis=0)[1]]
        rows = np.union1d(order[:_MOST_ROWS], worst_of_each)
        rows = rows[trial.values[rows] > 0]
        is_own = (problem.owner[rows, None] == self.groups) & (self.choices >= 0)
        capacities = problem.capacities_by_choice[np.ix_(self.choices, rows)].T
        # Each row is scaled to about 1, and what is far larger or smaller is cut off.
        values = trial.values[rows]
        scale = trial.capacities[rows].clip(values, 10 * values)
        own = np.minimum(capacities / scale[:, None], 100)
        matrix = self._changes(rows) / scale[:, None] - is_own * own
        fixed = np.where(is_own.any(axis=1), 0, trial.capacities[rows])
        matrix[np.abs(matrix) < 1e-8] = 0
        return LinearConstraint(matrix, ub=np.minimum((fixed - values) / scale, 1e6))

    def lightest(self, tried: list[tuple[Size, ...]]) -> tuple[Size, ...] | None:
        """None if no design that is new, and lighter than the best, is expected to pass."""
        problem, count = self.problem, len(self.problem.groups)
        masses = problem.mass_per_area[self.groups] * self.areas / self.trial.mass
        options = np.arange(len(masses))
        one_each = sparse.csr_array((np.ones(len(masses)), (self.groups, options)))
        limits = [LinearConstraint(one_each, 1, 1), self._limits()]
        if problem.best:
            lighter = (problem.best.mass - problem.other_mass) / self.trial.mass - 2e-6
            limits.append(LinearConstraint(masses, ub=lighter))
        for sizes in tried:
            same = [
                float(sizes[n] is size) for n, size in zip(self.groups, self.sizes, strict=True)
            ]
            limits.append(LinearConstraint(np.array(same), ub=count - 1))
        with _silence():
            found = milp(
                masses,
                constraints=limits,
                integrality=np.ones(len(masses), int),
                bounds=Bounds(0, 1),
                options={"node_limit": _MOST_NODES, "mip_rel_gap": 3e-4},
            )
        if found.x is None:
            return None
        return tuple(self.sizes[option] for option in np.flatnonzero(found.x > 0.5).tolist())


@contextmanager
def _silence() -> Iterator[None]:
    """HiGHS prints some notes of its own to standard output, where the results go."""
    kept, nowhere = os.dup(1), os.open(os.devnull, os.O_WRONLY)
    try:
        os.dup2(nowhere, 1)
        yield
    finally:
        os.dup2(kept, 1)
        os.close(kept)
        os.close(nowhere)
