"""The errors for a structure that cannot stand."""

from collections.abc import Iterable

from trussfem.analysis.static.motion_words import main_motion_words, unit_shape
from trussfem.analysis.static.solution import PathPoint
from trussfem.arrays import UNKNOWN, FloatArray
from trussfem.diagnostics import Diagnostic, TrussError, shown_diagnostics
from trussfem.fem.structure import Structure
from trussfem.results.result_set import Mechanisms


class MechanismError(TrussError):
    """The structure can move with no member resisting. `mechanisms` has the count and shapes."""

    status = "unstable"

    def __init__(
        self, diagnostics: Iterable[Diagnostic], mechanisms: Mechanisms, structure: Structure
    ) -> None:
        super().__init__(diagnostics)
        self.mechanisms = mechanisms
        self._structure = structure

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self.diagnostics, self.mechanisms, None)


class LimitPointError(MechanismError):
    """The load is more than the structure can stand. Its mechanism is the way that it gives."""

    case = ""
    point = PathPoint(0.0, UNKNOWN, is_stable=False)  # the last equilibrium, if there is one

    def __reduce__(self) -> tuple[object, ...]:
        return *super().__reduce__(), {"case": self.case, "point": self.point}


def structure_of(error: MechanismError) -> Structure:
    """The structure that failed, for the reports that draw it or show its matrices."""
    return error._structure


def unstable(
    structure: Structure,
    mechanisms: Mechanisms,
    message: str,
    help: str,
    others: Iterable[Diagnostic],
) -> MechanismError:
    """The error for one fault, with the `others` that were found before it."""
    fault = Diagnostic("error", "mechanism", message, structure.model.place, help)
    shown = shown_diagnostics(others, structure.model.ignored)
    return MechanismError([fault, *shown], mechanisms, structure)


def past_limit(
    structure: Structure,
    case: str,
    point: PathPoint,
    motion: FloatArray,
    message: str,
    help: str,
    others: Iterable[Diagnostic],
) -> LimitPointError:
    model, shape = structure.model, unit_shape(motion)
    message = f"{message}\nAs it gives way, {main_motion_words(model, shape)}"
    fault = Diagnostic("error", "limit-point", message, model.place, help)
    mechanisms = Mechanisms(1, at_least=False, shapes=shape[None], driven=point.type == "limit")
    error = LimitPointError(
        [fault, *shown_diagnostics(others, model.ignored)], mechanisms, structure
    )
    error.case, error.point = case, point
    return error
