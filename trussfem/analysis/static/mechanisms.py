"""Tells the user how an unstable structure moves, and whether the load moves it."""

import numpy as np

from trussfem.analysis.static.instability import MechanismError
from trussfem.analysis.static.mechanism_causes import likely_causes
from trussfem.analysis.static.motion_words import motion_words, unit_shape
from trussfem.arrays import FloatArray
from trussfem.diagnostics import Diagnostic, Place, shown_diagnostics
from trussfem.fem.loads import loading_of
from trussfem.fem.mechanisms import driven_motion
from trussfem.fem.system import System
from trussfem.model.model import Model
from trussfem.results.result_set import Mechanisms
from trussfem.wording import named, point_in_words, quoted

_MOST_SHAPES = 24
_SHAPES_IN_WORDS = 4


def refuse_or_allow_mechanisms(system: System, diagnostics: list[Diagnostic]) -> Mechanisms | None:
    """Raises `MechanismError`, or adds a warning where they are allowed and no load drives them."""
    if not system.mechanisms.least_count:
        return None
    mechanisms, diagnostic = _explain(system)
    if diagnostic.severity == "error":
        structure = system.equations.structure
        others = shown_diagnostics(diagnostics, structure.model.ignored)
        raise MechanismError([diagnostic, *others], mechanisms, structure)
    diagnostics.append(diagnostic)
    return mechanisms


def _explain(system: System) -> tuple[Mechanisms, Diagnostic]:
    null, structure = system.mechanisms, system.equations.structure
    model, is_allowed = structure.model, structure.model.analysis.allow_mechanisms
    driving = []
    for name, case in model.cases.items():
        loads = loading_of(model, structure.geometry, case).nodal
        if driven_motion(system.equations, null, loads).any():
            driving.append(name)
    mechanisms = mechanisms_of(system, bool(driving))
    count = mechanisms.count_in_words()
    lines = [f"the structure is unstable: it has {count}, in which no member stretches"]
    shown = mechanisms.shapes[:_SHAPES_IN_WORDS]
    lines += [f"{number}. {motion_words(model, shape)}" for number, shape in enumerate(shown, 1)]
    if mechanisms.count > len(shown):
        lines.append(f"... and {mechanisms.count - len(shown):,} more")
    if model.is_drawn:
        lines += _places_in_the_drawing(model, shown)
    them = "it" if mechanisms.count == 1 else "them"
    causes = likely_causes(system, mechanisms.shapes)
    if driving:
        cases = f" of {named('case', driving)}" if len(model.cases) > 1 else ""
        lines.append(f"The load{cases} drives {them}, so there is no equilibrium.")
    elif is_allowed:
        lines.append(
            f"The load does no work on {them}, so the forces are unique. "
            f"The displacements are those with no part along {them}."
        )
    else:
        lines.append(f"The load does no work on {them}, but the slightest other load would.")
        causes.append("to solve for this load all the same, use `--allow-mechanisms`")
    if model.analysis.modes and not is_allowed:
        causes.append(
            "if tension stiffens it, as it does a taut string, write "
            "`analysis: {nonlinear: true, modes: {preload: true}}`"
        )
    is_fatal = bool(driving) or not is_allowed
    return mechanisms, Diagnostic(
        "error" if is_fatal else "warning",
        "mechanism",
        "\n".join(lines),
        Place(model.name),
        "\n".join(causes),
    )


def _places_in_the_drawing(model: Model, shapes: FloatArray) -> list[str]:
    nodes = dict.fromkeys(np.linalg.norm(shapes, axis=2).argmax(axis=1).tolist())
    return [
        f"Node {quoted(model.node_ids[node])} is at {point_in_words(model.coordinates[node])}."
        for node in nodes
    ]


def mechanisms_of(system: System, is_driven: bool) -> Mechanisms:
    null = system.mechanisms
    return Mechanisms(null.least_count, not null.is_complete, shapes_of(system), is_driven)


def shapes_of(system: System) -> FloatArray:
    """A basis of the mechanisms in which each moves as few nodes as it can."""
    null = system.mechanisms
    wide = null.wide
    if wide.shape[1] > 1:
        from scipy import linalg

        pivots = np.sort(linalg.qr(wide.T, mode="r", pivoting=True)[1][: wide.shape[1]])
        wide = wide @ np.linalg.inv(wide[pivots])
    local = null.local[:, : max(_MOST_SHAPES - wide.shape[1], _MOST_SHAPES // 2)].toarray()
    columns = system.equations.T @ np.hstack([local, wide])[:, :_MOST_SHAPES]
    shapes = []
    for column in columns.T:
        shape = unit_shape(column)
        first_that_moves = np.argmax(np.abs(shape) > 1e-3 * np.abs(shape).max())
        shapes.append(shape * np.sign(shape[first_that_moves]) + 0.0)  # with no -0.0
    return np.reshape(shapes, (-1, *system.equations.structure.model.coordinates.shape))
