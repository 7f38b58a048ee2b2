"""The problem that every search works on: its designs, their masses, and how well they pass."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from trussfem.analysis.sizing.demands import Demands, static_demands
from trussfem.analysis.sizing.effects import Effects
from trussfem.analysis.sizing.eigenvalues import buckling_demands, frequency_demands
from trussfem.analysis.static.solution import Solution
from trussfem.analysis.static.solve import Progress
from trussfem.analysis.static.utilisation import resistances
from trussfem.arrays import FloatArray, IndexArray, any_nonzero
from trussfem.fem.checks import TOLERANCE
from trussfem.fem.mass import member_masses
from trussfem.fem.structure import Structure
from trussfem.model.model import Model
from trussfem.model.sizing import Size, with_sizes

PASSING = 1 + TOLERANCE / 10  # the greatest ratio of demand to capacity that passes
UNCHECKED = 1e-30  # the resistance of a bar that cannot be checked, which so fails any force
# Past either of these, the slopes of every effect for every group would take too long to find.
_MOST_GROUPS, _MOST_SLOPES = 300, 100_000_000


@dataclass(frozen=True, eq=False)
class Trial:
    """A design that has been analysed. Its arrays have a row for each of all its demands."""

    sizes: tuple[Size, ...]
    mass: float
    demands: list[Demands]
    capacities: FloatArray

    @cached_property
    def areas(self) -> FloatArray:
        return np.array([size.area for size in self.sizes])

    @cached_property
    def values(self) -> FloatArray:
        return np.concatenate([each.values for each in self.demands])

    @cached_property
    def ratios(self) -> FloatArray:
        return self.values / self.capacities

    @property
    def passes(self) -> bool:
        return bool(self.ratios.max() <= PASSING)

    @cached_property
    def _first_rows(self) -> IndexArray:
        return np.cumsum([0, *(len(each.places) for each in self.demands)])

    def slopes(self, rows: IndexArray) -> FloatArray:
        """(row, group): of the values, by the logarithm of each area."""
        found = np.zeros((len(rows), len(self.sizes)))
        numbers = np.searchsorted(self._first_rows, rows, "right") - 1
        for number in np.unique(numbers).tolist():
            own = numbers == number
            found[own] = self.demands[number].slopes(rows[own] - self._first_rows[number])
        return found

    def row(self, row: int) -> tuple[Demands, int]:
        """Its demands, and its bar, node or mode."""
        number = np.searchsorted(self._first_rows, row, "right") - 1
        demands = self.demands[number]
        return demands, int(demands.places[row - self._first_rows[number]])


class Problem:
    def __init__(self, first: Solution, progress: Progress) -> None:
        """`first` is the solution of the heaviest design."""
        self.first, self.model, self.progress = first, first.model, progress
        self.groups = first.model.sizing
        self.group_of = np.full(len(self.model.member_ids), -1)
        for number, group in enumerate(self.groups):
            self.group_of[group.bars] = number
        self.is_continuous = np.array([group.is_continuous for group in self.groups])
        self.least = np.array([group.choices[0].area for group in self.groups])
        self.greatest = np.array([group.choices[-1].area for group in self.groups])
        masses = member_masses(self.model, first.structure.geometry)
        self.other_mass = masses[self.group_of < 0].sum()
        self.mass_per_area = np.array([masses[g.bars].sum() for g in self.groups]) / self.greatest
        self.analyses = 1
        self.best: Trial | None = None  # the lightest that passes, and that a deck can hold

        sizes = [group.choices[-1] for group in self.groups]
        demands = list(self._demands(sizes))
        # By row: its sense and its bar if it is a force, and the group that sets its capacity.
        self.sense = np.concatenate([np.full(len(each.places), each.sense) for each in demands])
        self._bar = np.where(self.sense, np.concatenate([each.places for each in demands]), 0)
        self.owner = np.where(self.sense, self.group_of[self._bar], -1)
        self.heaviest = self.nearest = self._trial(sizes, demands)
        self.keep(self.heaviest)

    @cached_property
    def forces_are_fixed(self) -> bool:
        """Whether each group can be sized alone, so that resizing gives the optimum."""
        return (
            self.first.indeterminacy == 0
            and all(limit.quantity == "utilisation" for limit in self.model.limits)
            and not any(any_nonzero(case.gravity) for case in self.model.cases.values())
        )

    @cached_property
    def is_large(self) -> bool:
        model = self.model
        cases = len(model.cases) + sum(len(load.nodes) for load in model.moving.values())
        effects = cases * (len(model.member_ids) + model.coordinates.size)
        return len(self.groups) > _MOST_GROUPS or len(self.groups) * effects > _MOST_SLOPES

    def analyse(self, sizes: Sequence[Size]) -> Trial:
        return self._trial(sizes, list(self._demands(sizes)))

    def _demands(self, sizes: Sequence[Size]) -> Iterator[Demands]:
        self.analyses += 1
        stage = f"sizing: analysis {self.analyses}"
        if self.best:
            stage += f"; the best so far is {self.model.units.amount(self.best.mass, 'mass')}"
        self.progress(stage)
        effects = Effects(self._with_sizes(sizes), self.first, self.group_of, self.is_large)
        yield from static_demands(effects)
        if on_frequency := [each for each in self.model.limits if each.quantity == "frequency"]:
            yield from frequency_demands(effects, on_frequency)
        for limit in self.model.limits:
            if limit.quantity == "buckling":
                yield from buckling_demands(effects, limit)

    def _trial(self, sizes: Sequence[Size], demands: list[Demands]) -> Trial:
        mass = self.other_mass + self.mass_per_area @ [size.area for size in sizes]
        return Trial(tuple(sizes), float(mass), demands, self.capacities(sizes))

    def _with_sizes(self, sizes: Sequence[Size]) -> Model:
        return replace(self.model, members=with_sizes(self.model.members, self.groups, sizes))

    def structure_with(self, sizes: Sequence[Size]) -> Structure:
        """For its resistances. Its stiffnesses are still those of the heaviest design."""
        return replace(self.first.structure, model=self._with_sizes(sizes))

    def capacities(self, sizes: Sequence[Size]) -> FloatArray:
        """These need no analysis. That of a row which is no force is 1."""
        tension, compression = resistances(self.structure_with(sizes))
        senses = [self.sense > 0, self.sense < 0]
        found = np.select(senses, [tension[self._bar], compression[self._bar]], 1.0)
        return np.nan_to_num(found, nan=UNCHECKED, posinf=1 / UNCHECKED)

    @cached_property
    def _designs_by_choice(self) -> list[list[Size]]:
        """Every group's first choice, then its second. A group with fewer repeats its last."""
        most = max(len(group.choices) for group in self.groups)
        return [
            [group.choices[min(choice, len(group.choices) - 1)] for group in self.groups]
            for choice in range(most)
        ]

    @cached_property
    def areas_by_choice(self) -> FloatArray:
        """(choice, group)."""
        return np.array([[size.area for size in sizes] for sizes in self._designs_by_choice])

    @cached_property
    def capacities_by_choice(self) -> FloatArray:
        """(choice, row)."""
        return np.array([self.capacities(sizes) for sizes in self._designs_by_choice])

    def keep(self, trial: Trial) -> Trial:
        """For a design whose sizes a deck can hold just as they are."""
        if trial.passes and (self.best is None or trial.mass < self.best.mass):
            self.best = trial
        if trial.ratios.max() < self.nearest.ratios.max():
            self.nearest = trial
        return trial

    def worst_by_group(self, ratios: FloatArray) -> FloatArray:
        """Of the rows for the forces in each group's own bars."""
        worst, is_owned = np.zeros(len(self.groups)), self.owner >= 0
        np.maximum.at(worst, self.owner[is_owned], ratios[is_owned])
        return worst

    def worst_shared_rows(self, trial: Trial, count: int) -> IndexArray:
        """Of those that no group answers for alone, such as a displacement."""
        rows = np.flatnonzero((self.owner < 0) & (trial.capacities > UNCHECKED))
        return rows[np.argsort(-trial.ratios[rows], kind="stable")[:count]]
