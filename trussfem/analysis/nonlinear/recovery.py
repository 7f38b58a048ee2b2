"""From an equilibrium to the forces, reactions and checks of its case, on the deformed shape."""

from dataclasses import replace

import numpy as np

from trussfem.analysis.nonlinear.configuration import Configuration
from trussfem.analysis.nonlinear.newton import (
    CONVERGENCE_TOLERANCE,
    Control,
    Equilibrium,
    controlled_step,
)
from trussfem.analysis.static.solution import CaseSolution
from trussfem.fem import refinement
from trussfem.fem.checks import check_deformed
from trussfem.fem.large_displacements import strain_energy, strain_factor
from trussfem.fem.loads import loading_of
from trussfem.fem.recovery import recover
from trussfem.fem.rigid_turning import turned

_ROUND_OFF = 1e-9  # of `reference_force`


def after_one_more_iteration(
    end: Equilibrium, control: Control, reference_force: float
) -> tuple[Configuration, float]:
    """With the relative size of what that changed."""
    change = controlled_step(end.correction, end.rate, control)
    problem, state = end.configuration.problem, end.state + change
    last = Configuration(problem, state)
    if not last.is_in_equilibrium(CONVERGENCE_TOLERANCE, reference_force):
        last, state = end.configuration, end.state
    if last.is_unstressed or last.force_scale < _ROUND_OFF * reference_force:
        factor = 0.0 if problem.loads.any() else state.load_factor  # a path may end where none acts
        return Configuration(
            problem, replace(state, load_factor=factor, forces=0 * state.forces)
        ), 0.0
    forces = np.where(problem.sense * state.forces < 0, 0.0, state.forces)  # round-off
    error = float(np.abs(change.forces).max(initial=0)) / last.force_scale
    return Configuration(problem, replace(state, forces=forces)), error


def case_solution(end: Configuration) -> tuple[CaseSolution, refinement.State]:
    problem, state, count = end.problem, end.state, len(end.problem.model.member_ids)
    drawn, u, slack = problem.structure, state.displacements, ~state.is_active[:count]
    case = problem.case if state.load_factor == 1 else problem.case.times(state.load_factor)
    loading = loading_of(problem.model, drawn.geometry, case, slack, end.members.cosines)
    # The contacts act as rows of B here, as they do in the linear solve.
    rows = tuple(turned(each, u) for each in drawn.constraints.multi_point)
    deformed = replace(end.structure, constraints=drawn.constraints.with_rows(rows))
    forces = state.forces - np.maximum(end.contact_forces, 0)
    response = recover(deformed, loading, u, forces, slack)

    elongation, stiffness = end.members.elongation, drawn.geometry.stiffness
    stretch = response.mean_force / (stiffness * strain_factor(drawn, elongation)[0])
    in_span = response.energy - response.mean_force**2 / (2 * stiffness)
    response = replace(
        response,
        elongation=np.where(slack, elongation, stretch + loading.free_elongation),
        energy=strain_energy(drawn, elongation, stretch)
        + (in_span if loading.acts_along_bars else 0),
    )
    checks = check_deformed(deformed, loading, response, elongation)
    rows_state = refinement.State(u, forces, 0.0, ~state.is_active)
    return CaseSolution(loading, response, checks, end.tangent), rows_state
