"""A first equilibrium, where the structure as drawn has no stiffness or is not at rest.

A slack cable falls, a gap closes and a pendulum swings before any of them carries load. Here the
structure relaxes with viscous damping: each step is an equilibrium with springs that pull it back
to the last, and those springs weaken until it stands without them. Its energy only ever falls.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from trussfem.analysis.nonlinear.configuration import Configuration, Damping, with_active_rows
from trussfem.analysis.nonlinear.newton import Equilibrium, find_equilibrium
from trussfem.analysis.nonlinear.problem import Problem
from trussfem.analysis.nonlinear.state import State
from trussfem.analysis.static.solve import Progress
from trussfem.arrays import FloatArray
from trussfem.fem.assembly import isotropic_matrix
from trussfem.fem.tangent import turning_lengths
from trussfem.linalg.factor import SparseMatrix
from trussfem.model.members import TENSION_ONLY

_SMALL_STRAIN = 1e-8
_LONGEST_STEP = 0.3  # a turn or a strain
_TURNED_OVER = 1.62  # radians: a little more than a right angle
_MOST_STEPS = 300


@dataclass(frozen=True, eq=False)
class Settled:
    equilibrium: Equilibrium
    leans: bool  # it was balanced, and has been tipped to one side


class Collapse(Exception):
    """The structure runs away, or turns over, before it carries the load."""

    def __init__(self, motion: FloatArray, turns_over: bool) -> None:
        self.motion, self.turns_over = motion, turns_over


def small_factor(problem: Problem) -> float:
    """A load factor so small that nothing can have snapped through below it."""
    lengths = _lengths(problem)
    rigidity = (problem.stiffness[: len(lengths)] * lengths).min(initial=np.inf)
    movements = problem.imposed, problem.settlement, problem.case.constraint_values
    movement = max(np.abs(each).max(initial=0) for each in movements)
    strain = max(np.abs(problem.loads).sum() / rigidity, movement / lengths.min(initial=np.inf))
    return _SMALL_STRAIN / strain if strain else 1.0


def as_drawn(problem: Problem, factor: float) -> State:
    rows = len(problem.sense)
    state = State(factor, np.zeros(problem.loads.shape), np.zeros(rows), np.ones(rows, bool))
    return with_active_rows(
        state, problem.sense * (problem.built_in + factor * problem.imposed) <= 0
    )


def settle(
    problem: Problem, factor: float, progress: Progress, near: State | None = None
) -> Settled | None:
    """A stable equilibrium at this load factor, or None. Raises `Collapse`.

    With `near`, only one right beside that state will do.
    """
    state = replace(near, load_factor=factor) if near else as_drawn(problem, factor)
    springs = _springs(problem)
    load = factor * np.abs(problem.loads).sum()
    force = max(load, np.abs(Configuration(problem, state).constitutive_forces).max(initial=0))
    strength = 10 * (force or problem.stiffness.max(initial=1) * _size(problem) * _SMALL_STRAIN)
    anchor, is_slow, leans = state.displacements, True, False
    for step in range(_MOST_STEPS):
        progress(f"letting the structure settle, step {step + 1}")
        if is_slow:
            free = find_equilibrium(Configuration(problem, state))
            if free and _is_a_short_step(problem, state, free.state):
                if not free.unstable_modes:
                    return None if _has_left(problem, near, free.state) else Settled(free, leans)
                if not leans and _is_balanced(state, free.state):
                    anchor, leans = _tipped(problem, state), True
        damping = Damping(strength * springs, anchor)
        # A structure that has only just been tipped is in balance to within any tolerance.
        guess = Configuration(problem, state, damping)
        found = find_equilibrium(guess, tolerance=1e-8, least_iterations=1)
        if not found or found.unstable_modes or not _is_a_short_step(problem, state, found.state):
            strength, is_slow = 3 * strength, False
            continue
        pull = np.abs(damping.force(found.state.displacements)).sum()
        is_slow = pull <= 0.1 * max(load, found.configuration.force_scale, 1e-3 * force)
        movement = problem.relative_movement(state, (found.state - state).displacements)
        strength /= 5 if movement.max(initial=0) < _LONGEST_STEP / 4 else 1.4
        state, anchor = found.state, found.state.displacements
        if _has_left(problem, near, state):
            return None
        _stop_a_collapse(problem, state, load)
    return None


def _has_left(problem: Problem, near: State | None, state: State) -> bool:
    """Whether any member has moved on by more than a small part of the way that it had come."""
    if near is None:
        return False
    so_far = problem.relative_movement(near, near.displacements)
    moved = problem.relative_movement(near, (state - near).displacements)
    return bool((moved > 0.02 * so_far + 1e-4 * so_far.max(initial=0)).any())


def _size(problem: Problem) -> float:
    return float(np.ptp(problem.model.coordinates, axis=0).max()) or 1.0


def _lengths(problem: Problem) -> FloatArray:
    return np.minimum(turning_lengths(problem.structure), 2 * _size(problem))


def _springs(problem: Problem) -> SparseMatrix:
    """Stiff as a unit tension in every member would be, and a little against the ground."""
    model = problem.model
    to_ground = sparse.eye_array(model.coordinates.size) / (len(model.node_ids) * _size(problem))
    return (isotropic_matrix(model, 1 / _lengths(problem)) + to_ground).tocsr()


def _is_a_short_step(problem: Problem, state: State, reached: State) -> bool:
    movement = (reached - state).displacements
    if np.abs(movement).max() > _reach(problem, state.load_factor * np.abs(problem.loads).sum()):
        return False
    relative = problem.relative_movement(state, movement)
    return problem.is_convex or relative.max(initial=0) <= _LONGEST_STEP


def _is_balanced(state: State, equilibrium: State) -> bool:
    change = np.abs((equilibrium - state).displacements).max()
    return bool(change <= 1e-6 * np.abs(state.displacements).max())


def _tipped(problem: Problem, state: State) -> FloatArray:
    size = 1e-3 * np.abs(state.displacements).max() or _SMALL_STRAIN * _size(problem)
    return state.displacements + size * np.random.default_rng(0).random(problem.loads.shape)


def _reach(problem: Problem, load: float) -> float:
    """Further than all its members in a row could let a node go."""
    flexibility = (1 / problem.stiffness[problem.stiffness > 0]).sum()
    offsets = problem.built_in, problem.imposed, problem.settlement
    return 10 * (_size(problem) + load * flexibility + sum(np.abs(each).sum() for each in offsets))


def _stop_a_collapse(problem: Problem, state: State, load: float) -> None:
    is_cable = np.zeros(len(problem.lines), bool)
    members = problem.turning_members
    is_cable[: len(members)] = problem.model.members.only[members] == TENSION_ONLY
    turns_over = bool((problem.rotations(state)[~is_cable] > _TURNED_OVER).any())
    if turns_over or np.abs(state.displacements).max() > _reach(problem, load):
        raise Collapse(state.displacements, turns_over)
