"""Solves for load cases by correcting displacements and forces until they balance the loads.

The forces are carried along, N ← N + k B δu, and never taken from the final displacements, in
which a stiff member's elongation is lost to round-off. Arrays here have a column for each case.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from trussfem.arrays import EPSILON, BoolArray, FloatArray, any_nonzero
from trussfem.fem.loads import Loading
from trussfem.fem.mechanisms import part_along_mechanisms
from trussfem.fem.system import System

_SMALL = 5_000  # unknowns, up to which results are refined to the last digit
_ENOUGH = 1e-10  # the estimated error at which a larger model stops
_ROUGH = 1e-4
_MOST_STEPS = 40
_BATCH = 8_000_000  # members × cases held at once
# By dimension, the members past which solving for the forces too would take too long.
_MOST_MIXED = {1: 1_000_000, 2: 1_000_000, 3: 100_000}


@dataclass(frozen=True, eq=False)
class State:
    """The solution of one case."""

    displacements: FloatArray  # (node, axis)
    forces: FloatArray  # the mean force in each row of B
    error: float  # an estimate, relative to the largest value
    slack: BoolArray | None = None  # of each row, where some act only one way
    is_mixed: bool = False  # whether it took the mixed formulation


class Actions(NamedTuple):
    """What acts on the structure, with a column for each case."""

    loads: FloatArray  # f
    imposed: FloatArray  # g
    free_elongations: FloatArray  # e₀, for each row of B


class _Estimate(NamedTuple):
    displacements: FloatArray
    forces: FloatArray
    errors: FloatArray


# From the unbalanced loads and the estimate so far, to corrections of displacements and forces.
_Step = Callable[[FloatArray, _Estimate], tuple[FloatArray, FloatArray]]


def solve_cases(system: System, loadings: Sequence[Loading]) -> list[State]:
    """Where there are mechanisms, gives the displacements that have no part along them."""
    size = max(1, _BATCH // max(len(system.equations.assembly.stiffness), 1))
    batches = (loadings[first : first + size] for first in range(0, len(loadings), size))
    return [
        state for batch in batches for state in solve_actions(system, actions_of(system, batch))
    ]


def actions_of(system: System, loadings: Sequence[Loading]) -> Actions:
    equations = system.equations
    constraints = equations.structure.constraints
    rows = len(equations.assembly.stiffness)
    actions = Actions(
        loads=np.column_stack([each.nodal.ravel() for each in loadings]),
        imposed=np.column_stack([constraints.imposed(each.case) for each in loadings]),
        free_elongations=np.zeros((rows, len(loadings))),
    )
    for column, loading in enumerate(loadings):
        if any_nonzero(loading.free_elongation) or any_nonzero(loading.support_offsets):
            actions.free_elongations[:, column] = loading.row_free_elongations
    return actions


def solve_actions(
    system: System, actions: Actions, roughly: bool = False, mixed_first: bool = False
) -> list[State]:
    """`roughly` stops at a few correct digits. `mixed_first` spares a K that is likely to fail."""
    equations = system.equations
    model = equations.structure.model
    enough = _ROUGH if roughly else _ENOUGH
    can_mix = len(equations.assembly.stiffness) <= _MOST_MIXED[model.dimension]
    is_mixed = mixed_first and can_mix
    best = _refine(system, actions, is_mixed, roughly)
    if best.errors.max() > enough and can_mix:
        other = _refine(system, actions, not is_mixed, roughly)
        if other.errors.max() < best.errors.max():
            best, is_mixed = other, not is_mixed
    displacements = best.displacements
    if system.mechanisms.least_count:
        displacements = displacements - part_along_mechanisms(
            equations, system.mechanisms, displacements
        )
    # Rounded direction cosines are magnified by a geometry that is close to a mechanism.
    errors = np.maximum(best.errors, EPSILON / system.mechanisms.least_residual)
    nodal = displacements.T.copy().reshape(-1, *model.coordinates.shape)
    return [
        State(*of_case, is_mixed=is_mixed)
        for of_case in zip(nodal, best.forces.T.copy(), errors, strict=True)
    ]


def _refine(system: System, actions: Actions, is_mixed: bool, roughly: bool) -> _Estimate:
    step = _mixed_formulation(system, actions) if is_mixed else _stiffness_formulation(system)
    loads, imposed, free_elongations = actions
    equations = system.equations
    B = equations.assembly.B
    stiffness = equations.assembly.stiffness[:, None]
    to_free = equations.T.T
    is_strained = imposed.any() or free_elongations.any()
    forces = np.zeros_like(free_elongations)
    if is_strained:
        forces = stiffness * (system.elongations(imposed) - free_elongations)
    estimate = _Estimate(imposed, forces, np.full(loads.shape[1], np.inf))
    if step is None:
        return estimate
    largest_load, largest_free_elongation = _largest(to_free @ loads), _largest(free_elongations)
    # A tie's force comes from one of its nodes, and so magnifies any error left there.
    has_ties = bool(equations.structure.constraints.dependent)
    if (equations.unknowns <= _SMALL or has_ties) and not roughly:
        gain, enough = 1.0, 4 * EPSILON
    else:  # each step shrinks the error by about `gain`, so a sound model needs just one
        precision = system.sound_factor.precision if system.sound_factor else EPSILON
        gain = precision / max(system.least_eigenvalue, precision)
        enough = _ROUGH if roughly else _ENOUGH
    for count in range(_MOST_STEPS):
        movement, change = step(to_free @ (loads - B.T @ forces), estimate)
        displacements = estimate.displacements + movement
        forces += change
        largest_movement = np.maximum(_largest(displacements), largest_free_elongation)
        if is_strained:  # a structure that is free to expand or settle has no force at all
            is_noise = np.abs(forces) <= 32 * EPSILON * stiffness * largest_movement
            is_unstressed = is_noise.all(axis=0) & (largest_load == 0)
            forces[:, is_unstressed] = change[:, is_unstressed] = 0
        force_error = _ratio(_largest(change), np.maximum(_largest(forces), largest_load))
        errors = gain * np.maximum(force_error, _ratio(_largest(movement), largest_movement))
        errors[np.isnan(errors)] = np.inf
        has_stalled = (count > 2) & (errors >= 0.7 * estimate.errors)
        estimate = _Estimate(displacements, forces, errors)
        if (has_stalled | (errors <= enough)).all():
            break
    return estimate


def _stiffness_formulation(system: System) -> _Step | None:
    """K δu = the unbalanced loads."""
    equations, factor = system.equations, system.factor
    without_mechanisms = system.mechanisms.removed_from
    if factor is None:
        return None

    def step(unbalanced: FloatArray, estimate: _Estimate) -> tuple[FloatArray, FloatArray]:
        movement = equations.T @ without_mechanisms(factor.solve(without_mechanisms(unbalanced)))
        return movement, equations.assembly.stiffness[:, None] * system.elongations(movement)

    return step


def _mixed_formulation(system: System, actions: Actions) -> _Step | None:
    """Forces and displacements as unknowns together, for stiffnesses too unlike to be added."""
    equations, without_mechanisms = system.equations, system.mechanisms.removed_from
    rows, factor = equations.active_rows, system.mixed_factor
    least, flexibility = system.relative_flexibility()
    if factor is None:
        return None

    def step(unbalanced: FloatArray, estimate: _Estimate) -> tuple[FloatArray, FloatArray]:
        stretch = system.elongations(estimate.displacements) - actions.free_elongations
        incompatibility = least * stretch[rows] - flexibility[:, None] * estimate.forces[rows]
        solution = factor.solve(np.vstack([incompatibility, without_mechanisms(unbalanced)]))
        change = np.zeros_like(estimate.forces)
        change[rows], free = np.split(solution, [len(rows)])
        return equations.T @ without_mechanisms(free) / least, change

    return step


def _largest(columns: FloatArray) -> FloatArray:
    return np.maximum(columns.max(axis=0, initial=0), -columns.min(axis=0, initial=0))


def _ratio(part: FloatArray, whole: FloatArray) -> FloatArray:
    return part / np.where(whole == 0, 1.0, whole)
