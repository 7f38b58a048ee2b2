"""Follows a branch of equilibria by arc length, with steps that adapt, until it reaches a goal."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from trussfem.analysis.nonlinear.configuration import Configuration, with_active_rows
from trussfem.analysis.nonlinear.critical_points import (
    CriticalPoint,
    critical_shape,
    pass_critical_points,
)
from trussfem.analysis.nonlinear.newton import Control, Equilibrium, find_equilibrium
from trussfem.analysis.nonlinear.state import Change, State
from trussfem.analysis.nonlinear.step_control import Metric, has_switched, roughness
from trussfem.linalg.factor import SingularMatrix

_LONGEST_STEP = 0.1  # a turn or a strain
_SHORTEST_STEP = 1e-10  # in the metric
_PAST_A_CORNER = 1e-7
_STEPS_OF_A_PATH = 40  # at the least, so that its graph is smooth
_MOST_STEPS = 3000
_FAR = 1000  # times the goal, or the structure: a path that gets there has missed its goal
_FAR_BEHIND = 3  # likewise, where the watched displacement has the wrong sign


@dataclass(frozen=True)
class Goal:
    """A value of the load factor, or of one displacement."""

    value: float
    dof: int | None = None

    def measure(self, point: State | Change) -> float:
        return point.load_factor if self.dof is None else float(point.displacements.flat[self.dof])

    def left(self, state: State) -> float:
        return self.value - self.measure(state)

    def behind(self, state: State) -> float:
        """How far it has gone from the start, away from the goal."""
        return max(-float(np.sign(self.value)) * self.measure(state), 0.0)


class Stuck(Exception):
    """No step leads on from this equilibrium; or it `wanders` on without reaching the goal."""

    def __init__(self, last: Equilibrium, wanders: bool) -> None:
        self.last, self.wanders = last, wanders


@dataclass(frozen=True, eq=False)
class _Taken:
    reached: Equilibrium
    passed: list[CriticalPoint]
    sense: float  # of the load factor there: 1 as it rises, −1 as it falls
    length: float  # of the next step, in the metric


class Tracer:
    def __init__(self, start: Equilibrium, goal: Goal) -> None:
        self.here, self.goal, self.problem = start, goal, start.configuration.problem
        self.sense, self.metric, self.reference_force = 1.0, Metric(), 0.0

    def follow(self) -> Iterator[Equilibrium | CriticalPoint]:
        """Each in its order along the path. The last is at the goal. Raises `Stuck`."""
        size = np.inf  # of the next step, as the change of the load factor along the tangent
        for _ in range(_MOST_STEPS):
            here, direction = self.here, self.here.rate * self.sense
            if abs(self.goal.left(here.state)) <= 1e-13 * abs(self.goal.value):
                return
            self._take_stock()
            size, to_goal = min(size, self._longest(direction)), self._to_goal(direction)
            lands = to_goal <= 1.05 * size
            size = to_goal if lands else size
            step = direction * size
            reach = float(np.linalg.norm((here.state + step).displacements))
            metric = self.metric.reaching(reach, here.state.load_factor + step.load_factor)
            if metric.size(step) < _SHORTEST_STEP and not lands:
                taken: _Taken | None = self._round_a_corner(metric)
            else:
                taken = self._try(step, metric, lands)
            if taken is None:
                size /= 2
                continue
            self.here, self.sense = taken.reached, taken.sense
            size = taken.length / metric.size(self.here.rate)
            yield from taken.passed
            yield self.here
        raise Stuck(self.here, wanders=True)

    def _take_stock(self) -> None:
        state, coordinates = self.here.state, self.problem.model.coordinates
        self.metric = self.metric.reaching(
            float(np.linalg.norm(state.displacements)), state.load_factor
        )
        self.reference_force = max(self.reference_force, 1e-3 * self.here.configuration.force_scale)
        if self.goal.dof is None:
            return
        goal, size = abs(self.goal.value), np.ptp(coordinates, axis=0).max()
        is_far = np.abs(state.displacements).max() > _FAR * max(goal, size / 100)
        # Against a rigid stop, only the load grows.
        crushing = _FAR * self.problem.stiffness.max(initial=0) * max(goal, size)
        if is_far or self.here.configuration.force_scale > crushing:
            raise Stuck(self.here, wanders=True)
        if self.goal.behind(state) > _FAR_BEHIND * max(goal, size):
            raise Stuck(self.here, wanders=True)

    def _to_goal(self, direction: Change) -> float:
        left, rate = self.goal.left(self.here.state), self.goal.measure(direction)
        return left / rate if left * rate > 0 else np.inf

    def _longest(self, direction: Change) -> float:
        state, goal = self.here.state, self.goal
        turning = self.problem.relative_movement(state, direction.displacements).max(initial=0)
        rates = [turning / _LONGEST_STEP]
        if goal.dof is not None:
            watched = max(abs(goal.value) / _STEPS_OF_A_PATH, goal.behind(state) / 8)
            rates = [2 * rates[0], abs(goal.measure(direction)) / watched]
            # Where nothing else bounds a step, it must not leap far past a gap's closing.
            rates.append(
                np.abs(direction.displacements).max()
                / max(abs(goal.value), self.metric.displacement)
            )
        if self.problem.model.analysis.strain == "green":  # its law bends in 1D too
            model, count = self.problem.model, len(self.problem.model.member_ids)
            strains = direction.forces[:count] / model.members.axial_rigidity
            rates.append(np.nanmax(np.abs(strains), initial=0) / _LONGEST_STEP)
        return 1 / max(rates) if max(rates) else max(abs(state.load_factor), 1.0)

    def _try(self, step: Change, metric: Metric, lands: bool) -> _Taken | None:
        here, goal = self.here, self.goal
        control: Control = goal.measure if lands else partial(metric.dot, step)
        there = find_equilibrium(here.configuration.after(step), control, self.reference_force)
        if there is None or not (rough := roughness(here, there, metric)) <= 1:
            return None
        taken, sense = there.state - here.state, self.sense
        passed: list[CriticalPoint] = []
        if not has_switched(here, there):
            sense = float(np.sign(metric.dot(there.rate, taken)))
        if there.unstable_modes == here.unstable_modes:
            if (
                sense != self.sense
                or sense * taken.load_factor < -_SHORTEST_STEP * metric.load_factor
            ):
                return None
        elif has_switched(here, there):  # shorter steps lead up to the corner
            return None
        elif found := pass_critical_points(here, there, metric, self.reference_force):
            passed, there = found
            sense = float(np.sign(metric.dot(there.rate, taken)))
        else:
            return None
        reached = [there.state, *(point.state for point in passed)]
        side = np.sign(goal.left(here.state))
        if any(side * goal.left(state) < -1e-13 * abs(goal.value) for state in reached):
            return None
        growth = min(0.8 / rough if rough else np.inf, 2.0 if goal.dof is not None else 10.0)
        if has_switched(here, there):
            growth = max(growth, 1.5)
        return _Taken(there, passed, sense, growth * metric.size(taken))

    def _round_a_corner(self, metric: Metric) -> _Taken:
        """A member goes slack here, or a gap closes, and the path turns sharply."""
        here = self.here
        nudge = here.rate * (self.sense * _PAST_A_CORNER / metric.size(here.rate))
        is_active = here.configuration.after(nudge).state.is_active
        if (is_active == here.state.is_active).all():
            raise Stuck(here, wanders=False)
        try:
            turned = Equilibrium.at(
                Configuration(self.problem, with_active_rows(here.state, is_active))
            )
        except SingularMatrix:
            raise Stuck(here, wanders=False) from None
        for sense in (self.sense, -self.sense):
            step = turned.rate * (sense * 10 * _PAST_A_CORNER / metric.size(turned.rate))
            guess = turned.configuration.after(step + turned.correction)
            there = find_equilibrium(guess, partial(metric.dot, step), self.reference_force)
            if there and not has_switched(turned, there):
                passed = []
                if sense != self.sense or there.unstable_modes != here.unstable_modes:
                    passed.append(self._corner(there, sense, step))
                return _Taken(there, passed, sense, 1e-3)
        raise Stuck(here, wanders=False)

    def _corner(self, there: Equilibrium, sense: float, step: Change) -> CriticalPoint:
        if sense != self.sense:
            return CriticalPoint(self.here.state, "limit", step.displacements)
        shape = critical_shape(self.here.configuration, there.configuration)
        return CriticalPoint(self.here.state, "bifurcation", shape)
