"""The method of the hand calculation: size each group for its forces, solve again, and repeat.

A limit that the groups share, such as one on a deflection, adds area where it does the most good.
"""

import numpy as np

from trussfem.analysis.sizing.optimality_criteria import Approximation
from trussfem.analysis.sizing.own_forces import OwnForces
from trussfem.analysis.sizing.problem import PASSING, Problem, Trial
from trussfem.arrays import FloatArray, IndexArray
from trussfem.deck.sized import as_written
from trussfem.model.sizing import Size

MARGIN = 1.5e-6  # for the rounding of an area as it is written
SHARED_ROWS = 40  # that are taken up in each round, beside those that governed the last
_ROUGHLY, _EXACTLY = 1e-4, 1e-9  # how closely an area is fitted to its forces
_SETTLED = 1e-4  # the change in mass over a round, and the excess, at which resizing ends
_FIRST_REACH = 2.0


def written(problem: Problem, number: int, area: float) -> Size:
    """The size of this area that a deck can hold."""
    group = problem.groups[number]
    for bound in group.choices:
        if abs(area / bound.area - 1) < MARGIN / 3:
            return bound
    return group.of_area(as_written(problem.model.units, area))


def fully_stressed(problem: Problem) -> None:
    """The optimum, where the sizes do not change the forces."""
    forces = OwnForces(problem, problem.heaviest)
    areas = forces.areas_that_carry(problem.least, _EXACTLY)
    choices = forces.choices_that_carry(problem.least).argmax(axis=0)
    is_rounded_down = forces.ratios(_sizes(problem, areas, choices)) > PASSING
    areas = np.where(is_rounded_down, areas * (1 + MARGIN), areas).clip(max=problem.greatest)
    problem.keep(problem.analyse(_sizes(problem, areas, choices)))


def resize(
    problem: Problem, trial: Trial, rounds: int, determinacy: FloatArray | None = None
) -> Trial:
    """Towards a light design, which may still fail by a little."""
    reach = np.full(len(problem.groups), _FIRST_REACH)  # the most that a round multiplies an area
    governing, last_growth = np.zeros(0, np.intp), np.ones(len(problem.groups))
    for _ in range(rounds):
        floor, ceiling = trial.areas / reach, trial.areas * reach
        if trial is problem.heaviest:  # which may be far too heavy
            floor = problem.least
        forces = OwnForces(problem, trial, determinacy)
        sizes, governing = _next_sizes(forces, floor, ceiling, 1 - MARGIN, governing)
        if _same(sizes, trial):
            break
        last, trial = trial, problem.keep(problem.analyse(sizes))
        if abs(trial.mass / last.mass - 1) < _SETTLED and trial.ratios.max() < 1 + 10 * _SETTLED:
            break
        growth = trial.areas / last.areas
        has_turned = (growth - 1) * (last_growth - 1) < 0
        reach = np.where(has_turned, reach**0.5, reach**1.2).clip(1.01, _FIRST_REACH)
        last_growth = growth
    return trial


def grow_until_it_passes(problem: Problem, trial: Trial) -> Trial:
    """No area falls, and each round aims a little further inside the limits."""
    governing = np.zeros(0, np.intp)
    for margin in np.geomspace(2 * MARGIN, 0.1, 16):
        if trial.passes:
            break
        forces = OwnForces(problem, trial)
        sizes, governing = _next_sizes(forces, trial.areas, problem.greatest, 1 - margin, governing)
        if not _same(sizes, trial):
            trial = problem.keep(problem.analyse(sizes))
    return trial


def rounded_up(problem: Problem, trial: Trial) -> Trial:
    """For a design whose areas lie between those of the lists."""
    choices = OwnForces(problem, trial).choices_that_carry(trial.areas).argmax(axis=0)
    return problem.keep(problem.analyse(_sizes(problem, trial.areas, choices)))


def _next_sizes(
    forces: OwnForces,
    floor: FloatArray,
    ceiling: FloatArray,
    target: float,
    governing: IndexArray,
) -> tuple[list[Size], IndexArray]:
    """With the shared rows that then govern. `target` is the ratio to aim at."""
    problem, trial = forces.problem, forces.trial
    is_allowed = forces.choices_that_carry(floor)
    choices = is_allowed.argmax(axis=0)
    areas = np.where(
        problem.is_continuous,
        forces.areas_that_carry(floor, _ROUGHLY, target),
        problem.areas_by_choice[choices, np.arange(len(choices))],
    )
    rows = np.union1d(problem.worst_shared_rows(trial, SHARED_ROWS), governing)
    if len(rows):
        ceiling = np.where(problem.is_continuous, ceiling, problem.greatest)
        shared = Approximation(problem, trial, rows, areas, ceiling.clip(areas, problem.greatest))
        multipliers = shared.multipliers(target)
        areas, choices = shared.design(multipliers, is_allowed, target)
        rows = rows[multipliers > 0]
    return _sizes(problem, areas, choices), rows


def _same(sizes: list[Size], trial: Trial) -> bool:
    pairs = zip(sizes, trial.sizes, strict=True)
    return all(new.area == old.area and new.section == old.section for new, old in pairs)


def _sizes(problem: Problem, areas: FloatArray, choices: IndexArray) -> list[Size]:
    """A continuous group takes its area, and one with a list its choice."""
    sizes = []
    for number, group in enumerate(problem.groups):
        if group.is_continuous:
            sizes.append(written(problem, number, areas[number]))
        else:
            sizes.append(group.choices[min(choices[number], len(group.choices) - 1)])
    return sizes
