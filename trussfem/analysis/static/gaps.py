"""Which gaps are open in a case, and by how much."""

import numpy as np

from trussfem.analysis.static.contacts import openings
from trussfem.analysis.static.solution import CaseSolution
from trussfem.arrays import UNKNOWN, ValueArray, is_known, texts
from trussfem.model.model import Model
from trussfem.results.table import ROUND_OFF


def gap_columns(model: Model, case: CaseSolution) -> dict[str, ValueArray]:
    """A row for each member with a `gap`, and then for each support that only pushes."""
    members, contacts, response = model.members, model.supports.contacts, case.response
    gapped = np.flatnonzero(is_known(members.gap))
    if not len(gapped) and not contacts.ids:
        return {}
    play = members.only * (case.loading.free_elongation - response.elongation)
    opening = np.append(play[gapped], openings(model, case.loading, response.displacements))
    force = np.append(np.abs(response.mean_force[gapped]), response.contact_forces)
    gap = np.append(members.gap[gapped], contacts.gaps)
    negligible = ROUND_OFF * max(np.abs(response.displacements).max(), gap.max())
    is_open = (force == 0) & (opening > negligible)
    if not model.has_stiffness:  # only a force can then show that a gap has closed
        is_open = (force <= case.negligible_force) & (gap > 0)
    return {
        "contact": texts([*(members.ids[member] for member in gapped.tolist()), *contacts.ids]),
        "gap": gap,
        "open": is_open,
        "opening": np.where(is_open, opening if model.has_stiffness else UNKNOWN, 0.0),
        "force": force,
    }
