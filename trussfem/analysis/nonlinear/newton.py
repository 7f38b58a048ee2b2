"""Newton's method on the exact tangent, from a guess to an equilibrium."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from trussfem.analysis.nonlinear.configuration import Configuration
from trussfem.analysis.nonlinear.state import Change, State
from trussfem.linalg.factor import SingularMatrix

CONVERGENCE_TOLERANCE = 1e-11
CRUSHED = 0.99  # of a member's length

_MOST_ITERATIONS = 12  # with one set of slack members
_MOST_IN_ALL = 60
_MOST_RETURNS = 3  # to one set of slack members
_DIVERGED = 1.0  # a turn or a strain in one iteration

# A linear measure of a change, which the corrections leave as the guess has it.
Control = Callable[[Change], float]


def load_control(change: Change) -> float:
    return change.load_factor


@dataclass(frozen=True, eq=False)
class Equilibrium:
    configuration: Configuration
    correction: Change  # what one more iteration would do
    rate: Change  # per unit of the load factor
    unstable_modes: int  # the number of negative eigenvalues of the tangent

    @property
    def state(self) -> State:
        return self.configuration.state

    @staticmethod
    def at(configuration: Configuration) -> "Equilibrium":
        factor = configuration.factorise()
        return Equilibrium(configuration, *configuration.changes(factor), factor.negative_pivots())


def controlled_step(correction: Change, rate: Change, control: Control) -> Change:
    """The correction, with as much change of load as keeps the controlled quantity as it is."""
    return correction + rate * (-control(correction) / control(rate))


def find_equilibrium(
    guess: Configuration,
    control: Control = load_control,
    reference_force: float = 0.0,
    tolerance: float = CONVERGENCE_TOLERANCE,
    least_iterations: int = 0,
) -> Equilibrium | None:
    """None if the iterations do not converge."""
    try:
        found = _iterate(guess, control, reference_force, tolerance, least_iterations)
        return Equilibrium.at(found) if found else None
    except SingularMatrix:
        return None


def _iterate(
    trial: Configuration,
    control: Control,
    reference_force: float,
    tolerance: float,
    least_iterations: int,
) -> Configuration | None:
    problem, unswitched = trial.problem, 0
    visits: Counter[bytes] = Counter()
    for done in range(_MOST_IN_ALL):
        if problem.shortening(trial.state).max(initial=0) > CRUSHED:
            return None
        if done >= least_iterations and trial.is_in_equilibrium(tolerance, reference_force):
            return trial
        correction, rate = trial.changes(trial.factorise())
        if control(rate) == 0 or unswitched == _MOST_ITERATIONS:
            return None
        change = controlled_step(correction, rate, control)
        movement = problem.relative_movement(trial.state, change.displacements)
        if not np.isfinite(change.displacements).all() or movement.max(initial=0) > _DIVERGED:
            return None
        before, trial = trial, trial.after(change)
        unswitched += 1
        if (trial.state.is_active != before.state.is_active).any():
            unswitched, active_set = 0, trial.state.is_active.tobytes()
            visits[active_set] += 1
            if visits[active_set] > _MOST_RETURNS:
                return None
    return None
