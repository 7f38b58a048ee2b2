"""Rigid supports that can only push.

Each is solved as a stiff spring that goes slack. Its ground is then moved up by as much as the
spring gave, and the solve is repeated until nothing gives (the augmented Lagrangian method). The
answer is that of the rigid support, whatever the spring's stiffness.
"""

from dataclasses import replace

import numpy as np

from trussfem.analysis.static.slack import solve_with_slack
from trussfem.arrays import FloatArray
from trussfem.diagnostics import DeckError, Diagnostic, shown_diagnostics
from trussfem.fem.assembly import row_stiffness, split_rows
from trussfem.fem.checks import TOLERANCE
from trussfem.fem.constraints import contact_constraint
from trussfem.fem.elimination import Elimination
from trussfem.fem.loads import Loading
from trussfem.fem.members import along
from trussfem.fem.refinement import State
from trussfem.fem.structure import Structure
from trussfem.fem.system import System
from trussfem.model.model import Model
from trussfem.wording import named

_MOST_ROUNDS = 200
_SETTLED = 1e-13  # a change of force, as a share of the largest


def solve_with_contacts(
    all_closed: System, name: str, loading: Loading, state: State, diagnostics: list[Diagnostic]
) -> tuple[State, System]:
    """As `solve_with_slack`, from the `state` with all members taut and all gaps closed."""
    structure, system = all_closed.equations.structure, all_closed
    model = structure.model
    stiffness = split_rows(model, all_closed.equations.assembly.stiffness).contacts
    forces, change = np.zeros(len(stiffness)), np.inf
    for _ in range(_MOST_ROUNDS):
        offsets = loading.support_offsets.copy()
        offsets[-len(forces) :] -= forces / stiffness
        shifted, found = replace(loading, support_offsets=offsets), diagnostics.copy()
        state, system = solve_with_slack(all_closed, name, shifted, (state, system), found)
        earlier, forces = forces, split_rows(model, state.forces).contacts
        last_change, change = change, np.abs(forces - earlier).max()
        scale = max(np.abs(state.forces).max(), np.abs(loading.nodal).max())
        is_settled = change <= _SETTLED * scale or last_change <= change <= TOLERANCE * scale
        if is_settled:
            break
    diagnostics[:] = found
    state = _exactly_on_supports(model, loading, state)
    refuse_shared_loads(structure, name, loading, state, diagnostics)
    if not is_settled:
        message = f"{model.in_case(name)}the forces of the supports that only push do not settle"
        diagnostics.append(Diagnostic("error", "check-failed", message, model.place))
    return state, system


def openings(model: Model, loading: Loading, displacements: FloatArray) -> FloatArray:
    """(contact,): how far each node is from its support."""
    contacts = model.supports.contacts
    offsets = loading.support_offsets[len(loading.support_offsets) - len(contacts.ids) :]
    return along(contacts.normals, displacements[contacts.nodes]) - offsets


def _exactly_on_supports(model: Model, loading: Loading, state: State) -> State:
    """Takes round-off out of the displacements that a support along an axis fixes."""
    contacts, displacements = model.supports.contacts, state.displacements.copy()
    offsets = loading.support_offsets[-len(contacts.ids) :]
    is_pushing = split_rows(model, state.forces).contacts != 0
    for contact, axis in np.argwhere(is_pushing[:, None] & (np.abs(contacts.normals) == 1)):
        place = contacts.normals[contact, axis] * offsets[contact]
        displacements[contacts.nodes[contact], axis] = place
    return replace(state, displacements=displacements)


def refuse_shared_loads(
    structure: Structure, name: str, loading: Loading, state: State, diagnostics: list[Diagnostic]
) -> None:
    """Where rigid supports hold one motion together, nothing decides how they share its load."""
    model, contacts = structure.model, structure.model.supports.contacts
    is_pushing = split_rows(model, state.forces).contacts != 0
    if not is_pushing.any():
        return
    stiffest = row_stiffness(model, structure.geometry).max()
    scale = max(np.abs(state.displacements).max(), np.abs(state.forces).max() / stiffest)
    touches = openings(model, loading, state.displacements) <= TOLERANCE * scale
    # Between two stops with no play, a node touches both, and its reaction is still certain.
    closed = np.flatnonzero(
        is_pushing | touches & ~np.isin(contacts.nodes, contacts.nodes[is_pushing])
    )
    rows = [constraint.terms for constraint in model.supports.multi_point]
    first = len(rows)
    rows += [contact_constraint(model, contact).terms for contact in closed.tolist()]
    elimination = Elimination(rows, model.supports.held.ravel())
    for repeat in (number for number in elimination.repeats if number >= first):
        weights = elimination.in_given_rows([float(row == repeat) for row in range(len(rows))])
        sharing = closed[np.abs(weights[first:]) > TOLERANCE]
        if is_pushing[sharing].any():
            nodes = named("node", [model.node_ids[node] for node in contacts.nodes[sharing]])
            message = (
                f"{model.in_case(name)}the rigid supports that push at {nodes} hold a motion that "
                "is held already, so nothing decides their forces"
            )
            help = (
                "leave out a support that is not needed, or give the supports a stiffness: "
                "make each a spring with `only: compression`"
            )
            fault = Diagnostic("error", "indeterminate", message, model.place, help)
            raise DeckError([fault, *shown_diagnostics(diagnostics, model.ignored)])
