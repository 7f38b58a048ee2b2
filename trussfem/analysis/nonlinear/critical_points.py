"""Finds where the tangent stiffness is singular, between two equilibria of one branch.

Newton's method is at its worst close to a bifurcation, where round-off chooses among branches.
So equilibria are found only a short way to each side, and a cubic through them stands for the
path between. On that cubic the count of negative pivots is bisected.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from trussfem.analysis.nonlinear.configuration import Configuration
from trussfem.analysis.nonlinear.newton import Control, Equilibrium, find_equilibrium
from trussfem.analysis.nonlinear.state import Change, State
from trussfem.analysis.nonlinear.step_control import Metric, has_switched, roughness
from trussfem.arrays import FloatArray

_MARGIN = 2**-7  # of a step: how far to each side of a critical point an equilibrium is found
_NARROW = 2**-12  # of the way between those two


@dataclass(frozen=True, eq=False)
class CriticalPoint:
    state: State
    type: str  # `limit` or `bifurcation`
    shape: FloatArray  # (node, axis)


class Arc:
    """The cubic from one equilibrium, at 0, to another, at 1, with the tangents of both."""

    def __init__(self, start: Equilibrium, end: Equilibrium, metric: Metric) -> None:
        self.start, self.end, self.step = start, end, end.state - start.state
        square = metric.dot(self.step, self.step)
        self.tangents = [
            each.rate * (square / metric.dot(each.rate, self.step)) for each in (start, end)
        ]

    @property
    def turns_back(self) -> bool:
        """Whether the load factor passes a maximum or a minimum."""
        return self.tangents[0].load_factor * self.tangents[1].load_factor < 0

    def change(self, t: float) -> Change:
        first, last = self.tangents
        return (
            self.step * (t * t * (3 - 2 * t))
            + first * (t * (1 - t) ** 2)
            + last * (t * t * (t - 1))
        )

    def at(self, t: float) -> Configuration:
        return Configuration(self.start.configuration.problem, self.start.state + self.change(t))

    def crossings(self, width: float) -> Iterator[tuple[float, float, int]]:
        """In order, each stretch of that width in which the count changes, and by how much."""
        stretches = [(0.0, 1.0, self.start.unstable_modes, self.end.unstable_modes)]
        while stretches:
            low, high, before, after = stretches.pop()
            if before != after and high - low <= width:
                yield low, high, abs(after - before)
            elif before != after:
                middle = (low + high) / 2
                count = self.at(middle).factorise().negative_pivots()
                stretches += [(middle, high, count, after), (low, middle, before, count)]


def pass_critical_points(
    start: Equilibrium, end: Equilibrium, metric: Metric, reference_force: float
) -> tuple[list[CriticalPoint], Equilibrium] | None:
    """The first in a step, with any others close by, and an equilibrium just past them.

    None if the step is too long to tell, or has left its branch.
    """
    arc = Arc(start, end, metric)
    low, high, _ = next(arc.crossings(_MARGIN / 2))
    control = partial(metric.dot, arc.step)
    before, after = (
        _closely(arc.at(t), control, reference_force)
        for t in (max(low - _MARGIN, 0), min(high + _MARGIN, 1))
    )
    if not before or not after or has_switched(start, before) or has_switched(start, after):
        return None
    is_between = before.unstable_modes == start.unstable_modes != after.unstable_modes
    if not is_between or roughness(before, after, metric) > 0.25:
        return None
    return _points_on(Arc(before, after, metric)), after


def _closely(guess: Configuration, control: Control, reference_force: float) -> Equilibrium | None:
    """One iteration past the tolerance, since the part that gives way may carry little force."""
    found = find_equilibrium(guess, control, reference_force)
    if found is None:
        return None
    return find_equilibrium(found.configuration, control, reference_force, least_iterations=1)


def _points_on(arc: Arc) -> list[CriticalPoint]:
    found: list[tuple[float, FloatArray, int]] = []
    for low, high, modes in arc.crossings(_NARROW):
        if found and low - found[-1][0] < 4 * _NARROW:  # round-off has split a multiple point
            found[-1] = *found[-1][:2], found[-1][2] + modes
        else:
            found.append((*_singular_point(arc, low, high), modes))
    factors = [arc.tangents[0].load_factor * arc.change(t).load_factor for t, _, _ in found]
    limit = int(np.argmax(factors)) if arc.turns_back else None
    points = []
    for index, (t, shape, modes) in enumerate(found):
        state = arc.start.state + arc.change(t)
        if index == limit:
            motion = arc.step.displacements
            points.append(
                CriticalPoint(state, "limit", motion if modes > 1 else _facing(shape, motion))
            )
        if index != limit or modes > 1:
            points.append(CriticalPoint(state, "bifurcation", shape))
    return points


def _facing(shape: FloatArray, motion: FloatArray) -> FloatArray:
    return shape if np.vdot(shape, motion) >= 0 else -shape


def _singular_point(arc: Arc, low: float, high: float) -> tuple[float, FloatArray]:
    """Where the stiffness of the critical mode is zero, and that mode.

    Summed member by member, that stiffness has digits which the pivots lack.
    """
    sides = arc.at(low), arc.at(high)
    shape = critical_shape(*sides)
    stiffnesses = []
    for side in sides:
        own = _response(side, shape)
        own /= np.linalg.norm(own)
        stiffnesses.append(side.tangent.elastic_work(own) + side.tangent.geometric_work(own))
    before, after = stiffnesses
    t = low + (high - low) * before / (before - after) if before != after else low
    return (t if -1 < t < 2 else low), shape


def critical_shape(before: Configuration, after: Configuration) -> FloatArray:
    """The motion whose flexibility differs most between two states that are close together."""
    shape = np.random.default_rng(0).standard_normal(before.state.displacements.shape)
    for _ in range(3):
        shape = _response(before, shape) - _response(after, shape)
        shape /= shape.flat[np.argmax(np.abs(shape))]
    return shape


def _response(configuration: Configuration, loads: FloatArray) -> FloatArray:
    T = configuration.tangent.equations.T
    return (T @ configuration.factorise().solve(T.T @ loads.reshape(-1, 1))).reshape(loads.shape)
