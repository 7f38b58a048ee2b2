"""The lightest areas that are expected to meet a few limits, for any number of groups.

Let x be an area over that of the last design. A ratio is taken as linear in x where growth raises
it, and in 1 / x where growth lowers it. With a Lagrange multiplier λ for each limit, every area
then follows alone from x² = Σ λ · falling / (mass + Σ λ · rising), and the search is only for λ.
"""

import numpy as np
from scipy.optimize import Bounds, minimize

from trussfem.analysis.sizing.problem import Problem, Trial
from trussfem.arrays import BoolArray, FloatArray, IndexArray

_GREATEST_MULTIPLIER = 1e4  # that of a limit which cannot be met
_HALVINGS = 20


class Approximation:
    def __init__(
        self, problem: Problem, trial: Trial, rows: IndexArray, low: FloatArray, high: FloatArray
    ) -> None:
        """`low` and `high` bound the areas."""
        self.problem, self.areas = problem, trial.areas
        self.low, self.high = low / trial.areas, high / trial.areas
        self.options = problem.areas_by_choice / trial.areas  # x by choice and group
        self.last_ratios = trial.ratios[rows]
        slopes = trial.slopes(rows) / trial.capacities[rows, None]
        self.rising, self.falling = np.maximum(slopes, 0), np.maximum(-slopes, 0)
        masses = problem.mass_per_area * trial.areas
        self.masses = masses / masses.sum()

    def _ratios(self, x: FloatArray) -> FloatArray:
        return self.last_ratios + self.rising @ (x - 1) + self.falling @ (1 / x - 1)

    def _costs(self, multipliers: FloatArray) -> tuple[FloatArray, FloatArray]:
        """What x and 1 / x are multiplied by in the Lagrangian."""
        return self.masses + multipliers @ self.rising, multipliers @ self.falling

    def _best_x(self, multipliers: FloatArray) -> FloatArray:
        of_x, of_reciprocal = self._costs(multipliers)
        return np.sqrt(of_reciprocal / of_x).clip(self.low, self.high)

    def multipliers(self, target: float) -> FloatArray:
        """Those that maximise the dual function, with each ratio at most `target`."""

        def negative_dual(multipliers: FloatArray) -> tuple[float, FloatArray]:
            x = self._best_x(multipliers)
            excess = self._ratios(x) - target
            return -float(self.masses @ x + multipliers @ excess), -excess

        count = len(self.last_ratios)
        return minimize(
            negative_dual,
            np.full(count, 1 / count),
            jac=True,
            method="L-BFGS-B",
            bounds=Bounds(0, _GREATEST_MULTIPLIER),
            options={"ftol": 1e-15, "gtol": 1e-8, "maxiter": 500},
        ).x

    def design(
        self, multipliers: FloatArray, is_allowed: BoolArray, target: float
    ) -> tuple[FloatArray, IndexArray]:
        """The areas, and the choices from lists.

        Lists have steps, so the multipliers are scaled until the choices just meet the limits.
        """
        if self.problem.is_continuous.all():
            return self._best_x(multipliers) * self.areas, np.zeros(len(self.areas), np.intp)
        low, high = 0.25, 16.0
        for _ in range(_HALVINGS):
            middle = np.sqrt(low * high)
            x, _ = self._with_choices(middle * multipliers, is_allowed)
            if self._ratios(x).max() > target:
                low = middle
            else:
                high = middle
        x, choices = self._with_choices(high * multipliers, is_allowed)
        self._take_up_the_slack(x, choices, multipliers, is_allowed, target)
        return x * self.areas, choices

    def _with_choices(
        self, multipliers: FloatArray, is_allowed: BoolArray
    ) -> tuple[FloatArray, IndexArray]:
        of_x, of_reciprocal = self._costs(multipliers)
        costs = np.where(is_allowed, of_x * self.options + of_reciprocal / self.options, np.inf)
        choices = costs.argmin(axis=0)
        chosen = self.options[choices, np.arange(len(choices))]
        return np.where(self.problem.is_continuous, self._best_x(multipliers), chosen), choices

    def _take_up_the_slack(
        self,
        x: FloatArray,
        choices: IndexArray,
        multipliers: FloatArray,
        is_allowed: BoolArray,
        target: float,
    ) -> None:
        """Groups that are alike all step up together. Those that do the least good step back."""
        ratios, (of_x, of_reciprocal) = self._ratios(x), self._costs(multipliers)
        for group in np.argsort(of_reciprocal / (of_x * x**2), kind="stable").tolist():
            lighter = np.flatnonzero(is_allowed[:, group] & (self.options[:, group] < x[group]))
            if self.problem.is_continuous[group] or not len(lighter):
                continue
            old, new = x[group], self.options[lighter[-1], group]
            added = self.rising[:, group] * (new - old) + self.falling[:, group] * (
                1 / new - 1 / old
            )
            if (ratios + added).max() <= target:
                ratios += added
                x[group], choices[group] = new, lighter[-1]
