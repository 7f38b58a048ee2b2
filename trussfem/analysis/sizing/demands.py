"""Each limit, in each case, as rows of a demand that must stay within a capacity."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from trussfem.analysis.sizing.effects import Effects
from trussfem.arrays import FloatArray, IndexArray
from trussfem.fem.mass import member_masses
from trussfem.fem.members import along
from trussfem.model.model import AXES
from trussfem.model.requests import LOWER_BOUNDS, Limit
from trussfem.results.table import ROUND_OFF


@dataclass(frozen=True, eq=False)
class Demands:
    """They are divided by the limit's bound. A force is then held to its bar's resistance."""

    limit: Limit
    case: str | None
    places: IndexArray  # its bars, its nodes or its modes
    values: FloatArray
    slopes: Callable[[IndexArray], FloatArray]  # (row, group), for some of its rows
    sense: int = 0  # 1 for tension, −1 for compression, and 0 for what is no force


def static_demands(effects: Effects) -> Iterator[Demands]:
    for limit in effects.model.limits:
        if limit.quantity in LOWER_BOUNDS:
            continue
        for case in effects.solution.cases:
            if limit.cases is not None and case not in limit.cases:
                continue
            if limit.quantity == "utilisation":
                yield _forces(effects, limit, case, 1)
                yield _forces(effects, limit, case, -1)
            else:
                yield _displacements(effects, limit, case)


def _sense_of(effects: Effects, case: str) -> int:
    extreme = effects.model.extremes.get(case)
    return extreme.sense if extreme else 1


def _forces(effects: Effects, limit: Limit, case: str, sense: int) -> Demands:
    model, geometry = effects.model, effects.structure.geometry
    solved, extreme = effects.solution.cases[case], _sense_of(effects, case)
    bars = np.flatnonzero(model.members.is_bar) if limit.where is None else limit.where
    response = solved.response
    peak = response.highest_force if sense > 0 else response.lowest_force
    forces = sense * ((peak - response.mean_force)[bars] + effects.values(case, extreme)[bars])
    forces[np.abs(forces) <= ROUND_OFF * max(solved.checks.force_scale, np.abs(forces).max())] = 0

    def slopes(rows: IndexArray) -> FloatArray:
        found = sense * effects.slopes(case, extreme, bars[rows])
        # Half of the weight along a bar adds to the force at one end.
        sized = np.flatnonzero(effects.group_of[bars[rows]] >= 0)
        own = bars[rows][sized]
        gravity = np.tile(solved.loading.case.gravity, (len(own), 1))
        weights = (
            np.abs(along(geometry.cosines[own], gravity)) * member_masses(model, geometry)[own]
        )
        found[sized, effects.group_of[own]] += weights / 2
        return found / limit.bound

    return Demands(limit, case, bars, forces / limit.bound, slopes, sense)


def _displacements(effects: Effects, limit: Limit, case: str) -> Demands:
    model, extreme = effects.model, _sense_of(effects, case)
    nodes = np.arange(len(model.node_ids)) if limit.where is None else limit.where
    if limit.quantity == "displacement":
        axes = np.arange(model.dimension)
    else:
        axes = np.array([AXES.index(limit.quantity[1])])
    components = len(model.member_ids) + nodes[:, None] * model.dimension + axes  # (node, axis)
    # The length of a movement takes each component from the extreme in which it is larger.
    own, opposite = (effects.values(case, sense)[components] for sense in (extreme, -extreme))
    is_opposite = (np.abs(opposite) > np.abs(own)) & (limit.quantity == "displacement")
    moved = np.where(is_opposite, opposite, own)
    distances = np.linalg.norm(moved, axis=1)
    directions = moved / np.where(distances > 0, distances, 1)[:, None]

    def slopes(rows: IndexArray) -> FloatArray:
        found = np.zeros((len(rows), len(axes), len(model.sizing)))
        for sense, which in ((extreme, ~is_opposite[rows]), (-extreme, is_opposite[rows])):
            if which.any():
                found[which] = effects.slopes(case, sense, components[rows][which])
        return np.einsum("na,nag->ng", directions[rows], found) / limit.bound

    return Demands(limit, case, nodes, distances / limit.bound, slopes)
