"""Says why a case has no equilibrium on its deformed shape, and where the search stopped."""

import numpy as np

from trussfem.analysis.nonlinear.arc_length import Goal, Stuck
from trussfem.analysis.nonlinear.critical_points import CriticalPoint
from trussfem.analysis.nonlinear.problem import Problem
from trussfem.analysis.nonlinear.settling import Collapse
from trussfem.analysis.static.instability import MechanismError, past_limit, unstable
from trussfem.analysis.static.mechanism_causes import likely_causes
from trussfem.analysis.static.mechanisms import mechanisms_of
from trussfem.analysis.static.motion_words import main_motion_words, unit_shape
from trussfem.analysis.static.solution import PathPoint
from trussfem.arrays import FloatArray
from trussfem.diagnostics import Diagnostic, TrussError, shown_diagnostics
from trussfem.fem.system import System
from trussfem.model.model import Model
from trussfem.results.result_set import Mechanisms
from trussfem.wording import quoted, rounded

_NEARLY_CRUSHED = 0.9  # of a member's length
_IMPERFECTION = "add a small load the way that it buckles, or draw a node a little out of line"


class NoConvergence(TrussError):
    """The search for equilibrium stopped short, so there are no results."""

    status = "failed"


def _largest_movement(model: Model, displacements: FloatArray) -> tuple[int, str]:
    dof = int(np.argmax(np.abs(displacements)))
    amount = model.units.amount(displacements.flat[dof], "displacement", 4)
    return dof, f"{quoted(model.dof_label(dof))} is {amount}"


def critical_load(
    problem: Problem, name: str, point: CriticalPoint, others: list[Diagnostic]
) -> MechanismError:
    model, state = problem.model, point.state
    dof = int(np.argmax(np.abs(point.shape)))
    if point.type == "limit":
        what = "it reaches a limit point, and snaps through or collapses"
    else:
        what = "it reaches a bifurcation, and buckles as a whole"
        if state.displacements.any():
            dof = _largest_movement(model, state.displacements)[0]
    moved = float(state.displacements.flat[dof])
    carried = rounded(state.load_factor)
    message = (
        f"{model.in_case(name)}the structure carries only {carried} times the load. "
        f"There {what}; {quoted(model.dof_label(dof))} is then "
        f"{model.units.amount(moved, 'displacement', 4)}"
    )
    help = "check the units of the loads and stiffnesses. If they are right, stiffen or brace it\n"
    if point.type == "limit" and moved:
        until = model.units.amount(3 * moved, "displacement", 2)
        help += (
            f"to see what follows, write `analysis: {{path: {{watch: {model.dof_label(dof)}, "
            f"until: {until}{f', case: {name}' if len(model.cases) > 1 else ''}}}}}`"
        )
    else:
        help += f"to see what follows, {_IMPERFECTION}"
    reached = PathPoint(state.load_factor, moved, is_stable=False, type=point.type)
    return past_limit(problem.structure, name, reached, point.shape, message, help, others)


def collapse(linear: System, name: str, fall: Collapse, others: list[Diagnostic]) -> MechanismError:
    structure = linear.equations.structure
    model, shape = structure.model, unit_shape(fall.motion)
    ending = "until part of it has turned over" if fall.turns_over else "without end"
    message = (
        f"{model.in_case(name)}the structure is unstable: the load moves it {ending}, "
        f"with no member resisting\n1. {main_motion_words(model, shape)}"
    )
    mechanisms = Mechanisms(1, at_least=True, shapes=shape[None], driven=True)
    causes = ["check the direction of the load, and each `only` and `pushes`"]
    if linear.mechanisms.least_count:
        mechanisms = mechanisms_of(linear, is_driven=True)
        causes = likely_causes(linear, mechanisms.shapes)
    if fall.turns_over:
        causes.append("if it is meant to swing so far, draw it nearer to where it comes to rest")
    return unstable(structure, mechanisms, message, "\n".join(causes), others)


def stopped(
    problem: Problem,
    name: str,
    stuck: Stuck,
    goal: Goal,
    path: list[PathPoint],
    others: list[Diagnostic],
) -> NoConvergence:
    model, state = problem.model, stuck.last.state
    where = f"at {rounded(state.load_factor)} times the load"
    dof, movement = _largest_movement(model, state.displacements)
    shortening = problem.shortening(state)
    help = "look for stiffnesses of very different size, and check the units of the loads"
    if shortening.max(initial=0) > _NEARLY_CRUSHED:
        member = int(problem.turning_members[np.argmax(shortening)])
        squashed = f"{model.member_type(member)} {quoted(model.member_ids[member])}"
        where += f", where {squashed} is squashed flat"
        help = "check the units of the loads and stiffnesses"
    elif dof != goal.dof:
        where += f", where {movement}"
    message = f"the search for equilibrium stopped {where}"
    if goal.dof is not None:
        reached, wanted = (
            model.units.amount(value, "displacement", 4)
            for value in (goal.measure(state), goal.value)
        )
        watched = quoted(model.dof_label(goal.dof))
        message = (
            f"the path did not bring {watched} to {wanted}, but to {reached}. It stopped {where}"
        )
        if passed := [point for point in path if point.type == "bifurcation"]:
            help = (
                f"it passed a bifurcation at {rounded(passed[0].factor)} times the load, and kept "
                f"to its own branch. To follow the other, {_IMPERFECTION}"
            )
        elif goal.measure(state) * goal.value <= 0:
            help = "check the sign of `until`, and that the load moves the node in that direction"
        elif stuck.wanders:
            help = "something holds the node short of `until`: ask for less"
    return no_convergence(model, name, message, help, others)


def no_convergence(
    model: Model, name: str, message: str, help: str, others: list[Diagnostic]
) -> NoConvergence:
    fault = Diagnostic("error", "no-convergence", model.in_case(name) + message, model.place, help)
    return NoConvergence([fault, *shown_diagnostics(others, model.ignored)])
