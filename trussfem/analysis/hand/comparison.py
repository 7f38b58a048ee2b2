"""Holds a hand method's answer to that of the stiffness solve."""

from collections.abc import Mapping, Sequence

import numpy as np

from trussfem.analysis.hand.case import WorkedCase
from trussfem.analysis.hand.statics import Statics
from trussfem.arrays import Value
from trussfem.diagnostics import refusal
from trussfem.wording import rounded

_AGREEMENT = 1e-6


def compare_forces(statics: Statics, values: Mapping[int, Value]) -> float:
    """The largest difference in a member force or a reaction, as a share of the largest force."""
    response = statics.case.response
    differences, left = [], response.reactions.copy()
    has_all_reactions = np.ones(len(left), bool)
    for number, force in enumerate(statics.forces):
        _, node, direction = force.actions[0]
        if force.member is not None and number in values:
            differences.append(values[number] - response.mean_force[force.member])
        elif force.kind == "reaction" and number in values:
            left[node] -= direction * values[number]
        elif force.kind == "reaction":
            has_all_reactions[node] = False
    differences += left[has_all_reactions].ravel().tolist()
    return agreement(statics.case, differences, statics.case.force_scale)


def agreement(case: WorkedCase, differences: Sequence[Value], scale: float) -> float:
    share = max((abs(float(each)) for each in differences), default=0.0) / (scale or 1.0)
    is_another_formula = case.algebra.is_exact and any(differences)
    if not share <= _AGREEMENT or is_another_formula:
        message = (
            f"the hand method and the stiffness solve differ by {rounded(share, 2)} of the largest "
            "value, so the working is not shown"
        )
        if is_another_formula:
            message = "the hand method holds only at the deck's own values, so it is not shown"
        help = "use `--method stiffness`; a truss that is nearly a mechanism can do this"
        raise refusal("working-mismatch", message, case.model.place, help)
    return share
