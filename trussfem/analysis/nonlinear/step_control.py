"""The measure of a step along the path, and the test that it has stayed on one branch.

Newton's method may converge on the far side of a snap-through. But a step along one smooth branch
lies close to the tangent at each of its ends, and a jump does not: across a cubic it is off by a
factor of three or more. The test is made member by member, so that a small part cannot snap
unseen within a large structure.
"""

from dataclasses import dataclass

import numpy as np

from trussfem.analysis.nonlinear.newton import Equilibrium
from trussfem.analysis.nonlinear.state import Change

_ANGLE = 0.2  # radians, between a step and a tangent
_SHARE = 0.3  # of a member's own change, by which a tangent may miss it
_OF_THE_LARGEST = 0.05  # and of the largest change, for a member that hardly changes
_OF_ITS_FORCE = 1e-3  # since every force may pass its peak at once
_SMALL_TURN = 1e-3
_NO_TURN = 1e-7


@dataclass(frozen=True)
class Metric:
    """Displacements and the load factor, each relative to the largest that it has been."""

    displacement: float = 0.0
    load_factor: float = 0.0

    def reaching(self, displacement: float, factor: float) -> "Metric":
        return Metric(max(self.displacement, displacement), max(self.load_factor, abs(factor)))

    def dot(self, one: Change, other: Change) -> float:
        moved = np.vdot(one.displacements, other.displacements) / (self.displacement**2 or 1.0)
        return float(moved + one.load_factor * other.load_factor / (self.load_factor**2 or 1.0))

    def size(self, change: Change) -> float:
        return float(np.sqrt(self.dot(change, change)))

    def along(self, direction: Change, change: Change) -> Change:
        """The part of a `change` that lies along a direction."""
        return direction * (self.dot(direction, change) / self.dot(direction, direction))


def has_switched(start: Equilibrium, end: Equilibrium) -> bool:
    """Whether something has gone slack or begun to act between them."""
    return bool((start.state.is_active != end.state.is_active).any())


def roughness(start: Equilibrium, end: Equilibrium, metric: Metric) -> float:
    """How far a step departs from the tangents at its ends. Up to 1, it is on one branch."""
    problem, step = start.configuration.problem, end.state - start.state
    has_corner = has_switched(start, end)
    moved = problem.relative_movement(start.state, step.displacements)
    room = _SMALL_TURN
    if not has_corner:
        room = min(room, _OF_THE_LARGEST * moved.max(initial=0)) + _NO_TURN
    changed = np.abs(step.forces[problem.turning_members])
    noise = 1e3 * problem.stiffness[problem.turning_members] * end.configuration.stretch_noise
    noise += 1e-7 * end.configuration.force_scale
    noise += _OF_ITS_FORCE * np.abs(end.state.forces[problem.turning_members])
    force_room = _SHARE * changed + _OF_THE_LARGEST * changed.max(initial=0) + noise
    ratios = []
    for rate in (start.rate, end.rate):
        miss = step + metric.along(rate, step) * -1
        missed = problem.relative_movement(start.state, miss.displacements)
        ratios.append((missed / (_SHARE * moved + room)).max(initial=0))
        if not has_corner:
            ratios.append(metric.size(miss) / (_ANGLE * metric.size(step) or 1.0))
            missed = np.abs(miss.forces[problem.turning_members])
            ratios.append((missed / np.where(force_room > 0, force_room, 1)).max(initial=0))
    return float(np.max(ratios))
