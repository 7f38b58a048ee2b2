"""Chooses the method, and refuses one that does not apply by naming one that does."""

from collections.abc import Sequence
from dataclasses import dataclass

from trussfem.analysis.hand import METHODS
from trussfem.analysis.hand.case import WorkedCase
from trussfem.analysis.hand.force_method import ForceWorking, by_force_method
from trussfem.analysis.hand.joints import JointsWorking, by_joints
from trussfem.analysis.hand.redundants import degree_of_indeterminacy
from trussfem.analysis.hand.sections import SectionsWorking, by_sections
from trussfem.analysis.hand.statics import MOST_TO_RELEASE, Statics
from trussfem.analysis.hand.stiffness import StiffnessWorking, by_stiffness
from trussfem.analysis.hand.targets import (
    is_displacement,
    read_displacement,
    read_force,
    split_targets,
)
from trussfem.analysis.hand.unit_load import UnitLoadWorking, by_unit_load
from trussfem.diagnostics import DeckError, refusal
from trussfem.model.model import Model
from trussfem.wording import listed, quoted, suggestion


@dataclass(frozen=True, eq=False)
class TooLarge:
    """An indeterminate truss with too many forces to choose redundants among."""

    case: WorkedCase
    method: str
    forces: int
    degree: int


Working = (
    StiffnessWorking | JointsWorking | SectionsWorking | UnitLoadWorking | ForceWorking | TooLarge
)


def work(
    case: WorkedCase, mechanisms: int, method: str | None = None, find: Sequence[str] = ()
) -> Working:
    model, targets = case.model, split_targets(case.model, find)
    method = method or usual_method(model, targets)
    _check_request(model, method, targets)
    if method == "stiffness":
        return by_stiffness(case)
    statics = Statics(case)
    degree = degree_of_indeterminacy(statics, mechanisms)
    if method == "sections":
        wanted = dict.fromkeys(read_force(statics, each) for each in targets)
        return by_sections(statics, list(wanted), is_determinate=not degree)
    if method == "joints":
        if degree:
            message = (
                f"the method of joints needs a determinate truss, and this one is indeterminate to "
                f"degree {degree:,}: it has more unknown forces than equilibrium can give"
            )
            help = "use `--method force` or `--method stiffness`"
            raise refusal("wrong-method", message, model.place, help)
        return by_joints(statics)
    if degree and len(statics.forces) > MOST_TO_RELEASE:
        return TooLarge(case, method, len(statics.forces), degree)
    if method == "unit-load":
        return by_unit_load(
            statics, *read_displacement(model, targets[0]), is_determinate=not degree
        )
    if not degree:
        inactive = model.ids_of_members(case.response.slack)
        inactive += [
            id
            for id, force in zip(
                model.supports.contacts.ids, case.response.contact_forces, strict=True
            )
            if not force
        ]
        raise _no_redundant(model, inactive)
    wanted = dict.fromkeys(read_force(statics, each, may_be_reaction=True) for each in targets)
    return by_force_method(statics, list(wanted))


def usual_method(model: Model, targets: Sequence[str]) -> str:
    if targets:
        return "unit-load" if is_displacement(model, targets[0]) else "sections"
    return "stiffness" if model.has_stiffness else "joints"


def _no_redundant(model: Model, inactive: Sequence[str] = ()) -> DeckError:
    message = "the force method needs a redundant, and this truss is statically determinate"
    if inactive:
        message += f" without what is slack or open in this case: {listed(map(quoted, inactive))}"
    help = "use `--method joints`, or `--method sections --find` with a member"
    return refusal("wrong-method", message, model.place, help)


def _check_request(model: Model, method: str, targets: Sequence[str]) -> None:
    if method not in METHODS:
        raise refusal(
            "usage", f"there is no method {quoted(method)}", None, suggestion(method, METHODS)
        )
    if method == "force" and not model.has_stiffness:
        raise _no_redundant(model)
    if method in ("stiffness", "unit-load") and not model.has_stiffness:
        message = f"the {method} method needs the stiffness of the bars, and none has one"
        help = (
            "give `E` and `A`; for the forces alone, use `--method joints` or `--method sections`"
        )
        raise refusal("wrong-method", message, model.place, help)
    if targets and method in ("stiffness", "joints"):
        help = "leave out `--find`, or use `--method sections` or `--method unit-load`"
        raise refusal(
            "usage", f"`--method {method}` finds every force, and takes no `--find`", None, help
        )
    if method == "sections" and not targets:
        help = f"add for example `--find {next(iter(model.member_ids), 'AB')}`"
        raise refusal("usage", "`--method sections` needs the member to cut", None, help)
    if method == "unit-load" and len(targets) != 1:
        help = f"give one, for example `--find {model.node_ids[-1]}.u{model.axes[-1]}`"
        raise refusal("usage", "`--method unit-load` finds one displacement", None, help)
