"""The order in which the methods are tried."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from trussfem.analysis.sizing.continuous import Relaxed
from trussfem.analysis.sizing.discrete import improve
from trussfem.analysis.sizing.own_forces import determinacy_of
from trussfem.analysis.sizing.problem import Problem, Trial
from trussfem.analysis.sizing.resizing import (
    fully_stressed,
    grow_until_it_passes,
    resize,
    rounded_up,
)
from trussfem.arrays import FloatArray

_STARTS, _FEW_STARTS = 20, 2
_ENOUGH_ANALYSES = 220  # after which no new start is made
_FEW_ROUNDS, _MANY_ROUNDS = 4, 60  # of resizing
_REFINEMENTS = 5
_MANY_GROUPS = 60  # past which integer programs, and many starts, take too long


def search(problem: Problem) -> None:
    """Leaves what it finds in `problem.best`."""
    if problem.forces_are_fixed:
        fully_stressed(problem)
    elif problem.is_large or np.count_nonzero(~problem.is_continuous) > _MANY_GROUPS:
        _resize_many_groups(problem)
    elif problem.is_continuous.all():
        _search_areas(problem)
    else:
        _search_lists(problem)


def _resize_many_groups(problem: Problem) -> None:
    """First as if the forces were fixed, and then allowing for those that a lighter bar sheds."""
    grow_until_it_passes(problem, resize(problem, problem.heaviest, _MANY_ROUNDS))
    for _ in range(_REFINEMENTS):
        start = problem.best or problem.nearest
        determinacy = determinacy_of(problem, start)
        grow_until_it_passes(problem, resize(problem, start, _FEW_ROUNDS, determinacy))
        if (problem.best or problem.nearest) is start:
            return


def _search_areas(problem: Problem) -> None:
    if len(problem.groups) > _MANY_GROUPS:
        resized = grow_until_it_passes(problem, resize(problem, problem.heaviest, _MANY_ROUNDS))
        starts = _FEW_STARTS
    else:
        resized, starts = resize(problem, problem.heaviest, _FEW_ROUNDS), _STARTS
    relaxed = Relaxed(problem, resized, problem.greatest > problem.least)
    for optimum in _local_optima(problem, relaxed, starts):
        _settle(problem, relaxed, optimum)


def _search_lists(problem: Problem) -> None:
    resized = grow_until_it_passes(problem, resize(problem, problem.heaviest, 3 * _FEW_ROUNDS))
    # The strength of a section is no smooth function of its area, so sections stay as resized.
    has_areas = np.array([not group.has_sections for group in problem.groups])
    relaxed = Relaxed(problem, resized, has_areas & (problem.greatest > problem.least))
    for optimum in _best_two(list(_local_optima(problem, relaxed, _FEW_STARTS))):
        if problem.is_continuous.any():  # the integer programs keep these areas as they are
            optimum = grow_until_it_passes(problem, rounded_up(problem, optimum))
        improve(problem, optimum)
    improve(problem, problem.best or problem.nearest)
    if problem.is_continuous.any():
        _fit_the_areas(problem, problem.best or problem.nearest)
        _try_neighbours(problem)


def _local_optima(problem: Problem, relaxed: Relaxed, most: int) -> Iterator[Trial]:
    if not len(relaxed.free):
        return
    for areas in islice(_starts(problem, relaxed.start), most):
        yield relaxed.optimum(areas)
        if problem.analyses > _ENOUGH_ANALYSES:
            return


def _fit_the_areas(problem: Problem, chosen: Trial) -> None:
    """To the choices that have been made from lists."""
    relaxed = Relaxed(problem, chosen, problem.is_continuous)
    _settle(problem, relaxed, relaxed.optimum(chosen.areas))


def _try_neighbours(problem: Problem) -> None:
    """A lighter choice may fail alone, and yet pay once the continuous areas have grown."""
    last_analysis = problem.analyses + _ENOUGH_ANALYSES
    for number in np.flatnonzero(~problem.is_continuous).tolist():
        if (best := problem.best) is None or problem.analyses > last_analysis:
            return
        if size := problem.groups[number].lighter_than(best.sizes[number]):
            trial = problem.analyse([*best.sizes[:number], size, *best.sizes[number + 1 :]])
            if trial.ratios[problem.owner == number].max(initial=0) < 1.1:
                _fit_the_areas(problem, trial)


def _settle(problem: Problem, relaxed: Relaxed, trial: Trial) -> None:
    """An optimiser that has stopped short may leave a design that just fails."""
    if problem.best is None or trial.mass < problem.best.mass * (1 - 1e-6):
        grow_until_it_passes(problem, problem.keep(problem.analyse(relaxed.rounded(trial))))


def _starts(problem: Problem, resized: Trial) -> Iterator[FloatArray]:
    """The resized design; equal areas; then, from a fixed seed, near the best and far."""
    yield resized.areas
    typical = resized.areas.max()
    yield np.full(len(problem.groups), typical).clip(problem.least, problem.greatest)
    random = np.random.default_rng(0)
    while True:
        around = (problem.best or resized).areas * random.lognormal(0, 1, len(problem.groups))
        yield around.clip(problem.least, problem.greatest)
        areas = typical * np.exp(random.uniform(-3, 0, len(problem.groups)))
        yield areas.clip(problem.least, problem.greatest)


def _best_two(optima: list[Trial]) -> list[Trial]:
    """That differ in mass."""
    ranked = sorted(optima, key=lambda each: (max(each.ratios.max(), 1.001), each.mass))
    return ranked[:1] + [each for each in ranked if each.mass > ranked[0].mass * 1.0001][:1]
