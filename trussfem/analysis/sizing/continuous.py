"""Continuous areas, by SciPy's SLSQP."""

from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np
from scipy.optimize import Bounds, minimize

from trussfem.analysis.sizing.problem import UNCHECKED, Problem, Trial
from trussfem.analysis.sizing.resizing import MARGIN, written
from trussfem.arrays import BoolArray, FloatArray, IndexArray
from trussfem.model.sizing import Size

_MOST_ROWS = 1200  # that are taken up at once; the others wait until they fail
_ROUNDS = 5
_EXACTLY, _ROUGHLY = {"maxiter": 100, "ftol": 1e-7}, {"maxiter": 20, "ftol": 1e-4}
_STEP = 1e-6  # for the slope of a resistance, which is a formula that needs no analysis


class Relaxed:
    """The `free` groups take any area within their range, and the others keep the start's size."""

    def __init__(self, problem: Problem, start: Trial, free: BoolArray) -> None:
        self.problem, self.start, self.free = problem, start, np.flatnonzero(free)
        self.has_lists = not problem.is_continuous[self.free].all()
        self.trial = lru_cache(maxsize=2)(self._trial)

    def _sizes(self, areas: FloatArray) -> list[Size]:
        sizes = list(self.start.sizes)
        for number, area in zip(self.free.tolist(), areas.tolist(), strict=True):
            sizes[number] = self.problem.groups[number].of_area(area)
        return sizes

    def _trial(self, areas: tuple[float, ...]) -> Trial:
        trial = self.problem.analyse(self._sizes(np.array(areas)))
        if not self.has_lists and trial.ratios.max() < 1 - MARGIN / 2:  # it passes once rounded
            self.problem.keep(replace(trial, sizes=tuple(self.rounded(trial))))
        return trial

    def rounded(self, trial: Trial) -> list[Size]:
        sizes = list(trial.sizes)
        for number in self.free.tolist():
            sizes[number] = written(self.problem, number, sizes[number].area)
        return sizes

    def _slopes(self, areas: FloatArray, rows: IndexArray) -> FloatArray:
        """Of the ratios, in which a bar's own capacity grows too."""
        trial, owners = self.trial(tuple(areas)), self.problem.owner[rows]
        slopes = trial.slopes(rows) / trial.capacities[rows, None]
        more = self.problem.capacities(self._sizes(areas * (1 + _STEP)))[rows]
        less = self.problem.capacities(self._sizes(areas * (1 - _STEP)))[rows]
        own = np.flatnonzero(owners >= 0)
        slopes[own, owners[own]] -= (trial.ratios[rows] * np.log(more / less))[own] / (2 * _STEP)
        return slopes[:, self.free]

    def optimum(self, areas: FloatArray) -> Trial:
        """The local one that is reached from these areas."""
        areas, rows = areas[self.free], np.zeros(0, np.intp)
        trial = self.trial(tuple(areas))
        for _ in range(_ROUNDS):
            order = np.argsort(-trial.ratios, kind="stable")
            rows = np.union1d(rows, order[trial.capacities[order] > UNCHECKED][:_MOST_ROWS])
            areas = self._minimise(areas, rows, trial.mass)
            trial = self.trial(tuple(areas))
            worst_left_out = np.delete(trial.ratios, rows).max(initial=0)
            if worst_left_out <= trial.ratios[rows].max(initial=1):
                break
        return trial

    def _minimise(self, areas: FloatArray, rows: IndexArray, mass: float) -> FloatArray:
        """The unknowns and the mass are scaled to about 1, which the optimiser expects."""
        problem, unit = self.problem, areas.max()
        weights = problem.mass_per_area[self.free] * unit / mass
        least, greatest = problem.least[self.free], problem.greatest[self.free]

        def at(x: FloatArray) -> FloatArray:
            return np.nan_to_num(x * unit).clip(least, greatest)

        def relative_mass(x: FloatArray) -> tuple[float, FloatArray]:
            return float(weights @ x), weights

        limits: Any = {
            "type": "ineq",
            "fun": lambda x: 1 - MARGIN - self.trial(tuple(at(x))).ratios[rows],
            "jac": lambda x: -self._slopes(at(x), rows) * unit / at(x),
        }
        options: Any = _ROUGHLY if self.has_lists else _EXACTLY  # for a list, it is only a start
        found = minimize(
            relative_mass,
            areas / unit,
            jac=True,
            method="SLSQP",
            bounds=Bounds(least / unit, greatest / unit),
            constraints=[limits] if len(rows) else [],
            options=options,
        )
        return at(found.x)
