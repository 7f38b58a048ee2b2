"""What a user should know of an equilibrium that was found on the deformed shape."""

from collections.abc import Iterator

import numpy as np

from trussfem.analysis.nonlinear.configuration import Configuration
from trussfem.analysis.static.instability import unstable
from trussfem.analysis.static.mechanism_causes import likely_causes
from trussfem.analysis.static.mechanisms import mechanisms_of
from trussfem.analysis.static.motion_words import main_motion_words, unit_shape
from trussfem.arrays import FloatArray, any_nonzero
from trussfem.diagnostics import Diagnostic
from trussfem.fem.loads import distributed_load
from trussfem.fem.members import magnitudes
from trussfem.fem.system import System
from trussfem.model.members import TENSION_ONLY
from trussfem.results.result_set import Mechanisms
from trussfem.wording import named, rounded

_SWING = 0.5  # radians
_LARGE_MISFIT = 0.01  # of a bar's length


def check_free_motions(
    linear: System, name: str, end: Configuration, diagnostics: list[Diagnostic]
) -> None:
    """Raises `MechanismError` if the loaded structure still has a motion that nothing resists."""
    model, motion = end.problem.model, _softest_motion(end)
    if motion is None or not end.tangent.is_neutral(motion):
        return
    shape = unit_shape(motion)
    words = (
        f"{model.in_case(name)}nothing resists a motion in which {main_motion_words(model, shape)}"
    )
    slack = ~end.state.is_active
    moves = magnitudes(shape) > 1e-6
    touches_slack = moves[model.members.ends[slack[: len(model.member_ids)]]].any()
    touches_slack |= moves[model.supports.contacts.nodes[slack[end.problem.is_contact]]].any()
    stretches_slack = np.abs(end.B[np.flatnonzero(slack)] @ shape.ravel()).max(initial=0) > 1e-6
    is_slack_cable = _moves_only_cables(end, shape) and touches_slack
    if stretches_slack or is_slack_cable or not linear.mechanisms.least_count:
        message = (
            f"{words}. The forces are unique; the displacements are one position within that play"
        )
        diagnostics.append(Diagnostic("note", "free-play", message, model.place))
        return
    causes = likely_causes(linear, mechanisms_of(linear, is_driven=False).shapes)
    if model.analysis.allow_mechanisms:
        message = f"{words}. The displacements are one position along it"
        diagnostics.append(
            Diagnostic("warning", "mechanism", message, model.place, "\n".join(causes))
        )
        return
    causes.append("to solve for this load all the same, use `--allow-mechanisms`")
    mechanisms = Mechanisms(1, at_least=True, shapes=shape[None], driven=False)
    message = f"{words}, even on the deformed shape, so the structure is unstable"
    raise unstable(linear.equations.structure, mechanisms, message, "\n".join(causes), diagnostics)


def _softest_motion(end: Configuration) -> FloatArray | None:
    equations = end.tangent.equations
    if not end.problem.may_be_singular or not equations.unknowns:
        return None
    factor, scale = end.factorise(), equations.node_stiffness[:, None]
    vector = np.random.default_rng(0).standard_normal(scale.shape)
    for _ in range(8):
        vector = factor.solve(scale * vector)
        vector /= np.abs(vector).max()
    return (equations.T @ vector).reshape(end.state.displacements.shape)


def _moves_only_cables(end: Configuration, shapes: FloatArray) -> bool:
    model = end.problem.model
    moves = np.abs(shapes).reshape(-1, *model.coordinates.shape).max(axis=(0, 2)) > 1e-6
    return bool((model.members.only[moves[model.members.ends].any(axis=1)] == TENSION_ONLY).all())


def mechanism_as_drawn(
    linear: System, mechanisms: Mechanisms, name: str, end: Configuration
) -> Iterator[Diagnostic]:
    """Cables and chains hang in tension. Any other mechanism is more likely a missing bar."""
    problem, model = end.problem, end.problem.model
    if _moves_only_cables(end, mechanisms.shapes):
        return
    moves = np.abs(mechanisms.shapes).max(axis=(0, 2)) > 0
    members = problem.turning_members
    is_suspect = moves[model.members.ends[members]].any(axis=1)
    is_suspect &= model.members.only[members] != TENSION_ONLY
    pushes = end.state.forces[members] < -1e-6 * end.force_scale
    if (problem.imposed.any() or problem.built_in.any()) and model.members.only.any():
        pushes[:] = False  # the struts of a prestressed net or a tensegrity are meant to push
    swings = problem.rotations(end.state)[: len(members)] > _SWING
    is_doubtful = (is_suspect & (pushes | (swings & model.members.is_bar[members]))).any()
    largest = model.units.amount(magnitudes(end.state.displacements).max(), "displacement", 3)
    message = (
        f"{model.in_case(name)}as it is drawn, the structure has {mechanisms.count_in_words()}. "
        f"It stands only because of its forces and its change of shape, of up to {largest}"
    )
    if is_doubtful:
        help = "\n".join(likely_causes(linear, mechanisms.shapes))
        yield Diagnostic("warning", "mechanism", message, model.place, help)
    else:
        yield Diagnostic("note", "mechanism", message, model.place)


def leaning(name: str, end: Configuration) -> Diagnostic:
    model = end.problem.model
    message = (
        f"{model.in_case(name)}the structure cannot balance where it is drawn, and moves aside "
        "until something holds it. These results are for one of the ways that it can go"
    )
    help = "a small sideways load decides which"
    return Diagnostic("warning", "free-play", message, model.place, help)


def large_misfits(name: str, end: Configuration) -> Iterator[Diagnostic]:
    model, case, length = end.problem.model, end.problem.case, end.problem.structure.geometry.length
    is_large = model.members.is_bar & (case.misfit > _LARGE_MISFIT * length)
    if is_large.any() and any_nonzero(distributed_load(model, case)[is_large]):
        bars = named("bar", model.ids_of_members(is_large))
        share = rounded(100 * (case.misfit[is_large] / length[is_large]).max(), 2)
        message = (
            f"{model.in_case(name)}a misfit lengthens {bars} "
            f"by up to {share}%, but the added length has no weight or load"
        )
        help = "give the cable its unstretched `length` in place of the misfit"
        yield Diagnostic("warning", "large-misfit", message, model.place, help)


def unstable_end(name: str, end: Configuration) -> Diagnostic:
    model = end.problem.model
    message = (
        f"{model.in_case(name)}the path ends at an unstable equilibrium, so the structure would "
        "not stay as its tables show it"
    )
    return Diagnostic("note", "unstable-state", message, model.place)
