"""What a buckling factor does not say: a single bar, or snap-through, may come first."""

from collections.abc import Iterator

import numpy as np

from trussfem.analysis.static.motion_words import main_motion_words, unit_shape
from trussfem.analysis.static.solution import CaseSolution
from trussfem.arrays import UNKNOWN, FloatArray, is_known
from trussfem.diagnostics import Diagnostic
from trussfem.fem.members import along, end_less_start
from trussfem.fem.structure import Structure
from trussfem.fem.struts import euler_loads
from trussfem.fem.tangent import Tangent, turning_lengths
from trussfem.model.members import TENSION_ONLY
from trussfem.model.model import Model
from trussfem.wording import counted, named, quoted, rounded

WHOLE_TRUSS = (
    "At these multiples of the load the whole pin-jointed truss buckles, with every bar straight. "
    "At euler_factor, the first single bar reaches its Euler load. "
    "A shallow structure snaps through sooner: check that with nonlinear or path."
)

# The share of a mode's stiffness that the deflection takes away, and the most strain at which that
# is worth a warning. A shallow arch loses all of it, long before it reaches that strain.
_DOUBTFUL = ((0.1, 0.02), (1.0, 0.4))


def first_euler_load(
    structure: Structure,
    name: str,
    case: CaseSolution,
    steady: CaseSolution | None,
    found: list[Diagnostic],
) -> tuple[float, str | None]:
    """The factor at which a bar first reaches it, and that bar. Unknown unless all have an I."""
    model, members = structure.model, structure.model.members
    start = steady.response.lowest_force if steady else np.zeros(len(members.ids))
    growth = case.response.lowest_force - start
    struts = members.is_bar & (members.only != TENSION_ONLY)
    struts &= growth < -case.negligible_force
    if lacking := model.ids_of_members(struts & ~is_known(members.inertia * members.modulus)):
        message = (
            f"the Euler load of {named('bar', lacking)} is not known, and one bar usually buckles "
            "long before the whole truss"
        )
        help = "give each bar its `E` and `I`, or the shape of its section"
        found.append(
            Diagnostic(
                "note", "buckling-unchecked", model.in_case(name) + message, model.place, help
            )
        )
    if lacking or not struts.any():
        return UNKNOWN, None
    factors = np.maximum((euler_loads(structure, struts) + start[struts]) / -growth[struts], 0)
    return float(factors.min()), model.ids_of_members(struts)[int(np.argmin(factors))]


def snap_through(
    tangent: Tangent, name: str, case: CaseSolution, factor: float, shape: FloatArray
) -> Iterator[Diagnostic]:
    """Linear buckling ignores the deflection, which turns the bars and so may weaken the mode."""
    structure, lengths = tangent.structure, turning_lengths(tangent.structure)
    model, stiffness = structure.model, tangent.stiffness[: len(lengths)]
    stretch = along(structure.geometry.cosines, end_less_start(model.members.ends, shape))
    turn = tangent.across(factor * case.response.displacements) / lengths[:, None]
    change = 2 * (stiffness * stretch) @ along(turn, tangent.across(shape))
    strain = np.abs(factor * case.response.elongation / lengths)[model.members.is_bar]
    lost, strain = -change / tangent.elastic_work(shape), strain.max(initial=0)
    if any(lost > share and strain < most for share, most in _DOUBTFUL):
        message = (
            f"the structure deflects so far before the factor {rounded(factor, 3)} that it is "
            "likely to snap through well below it"
        )
        help = "find the true limit with `analysis: {path: {watch: NODE.uy, until: ...}}`"
        yield Diagnostic(
            "warning", "snap-through", model.in_case(name) + message, model.place, help
        )


def fewer_factors(
    tangent: Tangent, name: str, count: int, asked: int, euler: tuple[float, str | None]
) -> Iterator[Diagnostic]:
    model = tangent.structure.model
    if not count:
        reason = "no member in compression is free to turn"
        if not (tangent.forces < 0).any():
            reason = "no member is in compression"
        message = f"{model.in_case(name)}{reason}, so no load factor buckles the whole truss"
        if euler[1] is not None:
            message += f". Bar {quoted(euler[1])} reaches its Euler load at {rounded(euler[0])}"
        yield Diagnostic("note", "no-buckling", message, model.place)
    elif count < asked:
        message = f"{model.in_case(name)}the truss has only {counted(count, 'buckling mode')}"
        yield Diagnostic("note", "fewer-modes", message, model.place)


def at_once(model: Model, name: str, case: CaseSolution, shape: FloatArray) -> Diagnostic:
    message = (
        f"{model.in_case(name)}the buckling factor is 0, since the least load topples a "
        f"mechanism in which {main_motion_words(model, unit_shape(shape))}"
    )
    help = "brace it against this motion"
    if case.response.slack.any():
        help = (
            "if it only leans until a slack member holds it, add a small sideways load, so that "
            "the member acts in this case"
        )
    return Diagnostic("warning", "mechanism", message, model.place, help)
