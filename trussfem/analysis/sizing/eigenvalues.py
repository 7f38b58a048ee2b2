"""Limits on frequency and on buckling. The slopes are those of Rayleigh's quotient at its mode."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np

from trussfem.analysis.eigen.base_state import stressed
from trussfem.analysis.eigen.buckling import add_buckling
from trussfem.analysis.eigen.modes import add_modes
from trussfem.analysis.sizing.demands import Demands
from trussfem.analysis.sizing.effects import Effects
from trussfem.arrays import FloatArray, IndexArray
from trussfem.fem.mass import mass_work_by_member, member_masses
from trussfem.fem.members import along, end_less_start
from trussfem.fem.tangent import turning_lengths
from trussfem.model.requests import Buckling, Limit, Modes
from trussfem.results.result_set import ResultSet

_MODES = 4  # that each limit watches, since neighbours draw together as a design gets lighter


def frequency_demands(effects: Effects, limits: Sequence[Limit]) -> Iterator[Demands]:
    asked = effects.model.analysis.modes
    assert asked is not None  # the limit asks for it
    count = max(limit.mode for limit in limits) + _MODES - 1
    found = add_modes(ResultSet(effects.model), effects.solution, Modes(count, asked.mass))
    frequencies = found.run_tables["modes"]["frequency"]
    shapes = list(found.shapes("mode_shapes").values())
    for limit in limits:
        watched = slice(limit.mode - 1, limit.mode - 1 + _MODES)
        slopes = [partial(_of_frequency, effects, asked.mass, shape) for shape in shapes[watched]]
        yield _demands(effects, limit, None, frequencies[watched], slopes)


def buckling_demands(effects: Effects, limit: Limit) -> Iterator[Demands]:
    for case in effects.solution.cases:
        if limit.cases is not None and case not in limit.cases:
            continue
        found = add_buckling(ResultSet(effects.model), effects.solution, Buckling(_MODES, (case,)))
        factors, shapes = found.run_tables["buckling"]["factor"], found.shapes("buckling_shapes")
        slopes = [
            partial(_of_buckling_factor, effects, case, factor, shape)
            for factor, shape in zip(factors, shapes.values(), strict=False)
        ]
        yield _demands(effects, limit, case, factors, slopes)


def _demands(
    effects: Effects,
    limit: Limit,
    case: str | None,
    values: FloatArray,
    slopes_of_logarithms: Sequence[Callable[[], FloatArray]],
) -> Demands:
    """Every design must have the same rows, so a mode that it lacks demands nothing."""
    ratios = np.zeros(_MODES)
    ratios[: len(values)] = limit.bound / np.maximum(values, 1e-12)

    def slopes(rows: IndexArray) -> FloatArray:
        found = np.zeros((len(rows), len(effects.model.sizing)))
        for place, row in enumerate(rows.tolist()):
            if row < len(slopes_of_logarithms):
                found[place] = -ratios[row] * slopes_of_logarithms[row]()
        return found

    return Demands(limit, case, limit.mode + np.arange(_MODES), ratios, slopes)


def _by_group(effects: Effects, of_members: FloatArray) -> FloatArray:
    is_sized = effects.group_of >= 0
    return np.asarray(np.bincount(effects.group_of[is_sized], of_members[is_sized]), float)


def _elastic_work_by_group(effects: Effects, shape: FloatArray) -> FloatArray:
    geometry, moved = effects.structure.geometry, end_less_start(effects.model.members.ends, shape)
    return _by_group(effects, geometry.stiffness * along(geometry.cosines, moved) ** 2)


def _of_frequency(effects: Effects, kind: str, shape: FloatArray) -> FloatArray:
    """ω² = xᵀKx / xᵀMx, and a group's part in each is proportional to its area."""
    model, geometry = effects.model, effects.structure.geometry
    any_case = next(iter(effects.solution.cases.values()))
    elastic_work = stressed(effects.structure, any_case).elastic_work(shape)
    of_members = mass_work_by_member(model, geometry, member_masses(model, geometry), kind, shape)
    mass_work = of_members.sum() + (model.masses * shape**2).sum()
    stiffer = _elastic_work_by_group(effects, shape) / elastic_work
    heavier = _by_group(effects, of_members) / mass_work
    return (stiffer - heavier) / 2


def _of_buckling_factor(
    effects: Effects, case: str, factor: float, shape: FloatArray
) -> FloatArray:
    """λ = −xᵀKx / xᵀK_G x, where K_G changes with the forces."""
    tangent = stressed(effects.structure, effects.solution.cases[case])
    across = tangent.across(shape)
    per_force = along(across, across) / turning_lengths(effects.structure)
    of_forces = factor * effects.slopes_of_forces(case, per_force)
    return (_elastic_work_by_group(effects, shape) + of_forces) / tangent.elastic_work(shape)
