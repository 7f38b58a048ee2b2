"""The state of the structure about which it vibrates or buckles."""

from dataclasses import replace

import numpy as np

from trussfem.analysis.static.solution import CaseSolution, Solution
from trussfem.analysis.static.solve import solve_static
from trussfem.arrays import BoolArray, FloatArray
from trussfem.diagnostics import Diagnostic
from trussfem.fem.assembly import elongation_matrix, row_stiffness, split_rows
from trussfem.fem.structure import Structure
from trussfem.fem.tangent import Tangent, with_closed_contacts
from trussfem.model.loads import LoadCase


def solve_alone(
    solution: Solution,
    name: str,
    loads: LoadCase,
    is_nonlinear: bool,
    diagnostics: list[Diagnostic],
) -> CaseSolution:
    """A case that the `solution` need not have. Only its errors join the `diagnostics`."""
    analysis = replace(solution.model.analysis, path=None)
    model = replace(solution.model, cases={name: loads}, analysis=analysis)
    if is_nonlinear:
        from trussfem.analysis.nonlinear.solve import solve_nonlinear

        alone = solve_nonlinear(model, solution.solver)
    else:
        alone = solve_static(model, solution.solver)
    diagnostics += [each for each in alone.diagnostics if each.severity == "error"]
    return alone.cases[name]


def unstressed(structure: Structure) -> Tangent:
    """As it is drawn: a gap is open, and whatever else acts one way is taken as acting."""
    members, supports = structure.model.members, structure.model.supports
    slack = members.only * structure.geometry.built_in > 0
    forces = np.zeros(len(members.ids)), np.zeros(len(supports.multi_point))
    return _tangent(structure, slack, supports.contacts.gaps == 0, *forces)


def stressed(structure: Structure, case: CaseSolution) -> Tangent:
    """With the forces of a case, and only the members and supports that act in it."""
    if case.tangent:
        deformed = case.tangent.structure.without_axes(structure.constraints.unused_axes)
        return replace(case.tangent, structure=deformed)
    response, negligible = case.response, case.negligible_force
    forces = np.where(np.abs(response.mean_force) > negligible, response.mean_force, 0.0)
    closed = response.contact_forces > 0
    return _tangent(structure, response.slack, closed, forces, response.constraint_forces)


def _tangent(
    structure: Structure,
    slack: BoolArray,
    closed: BoolArray,
    forces: FloatArray,
    constraint_forces: FloatArray,
) -> Tangent:
    model = structure.model
    members, elastic, contacts = split_rows(model, row_stiffness(model, structure.geometry))
    stiffness = np.concatenate([np.where(slack, 0.0, members), elastic, 0 * contacts])
    held = replace(structure, constraints=with_closed_contacts(structure, closed))
    B = elongation_matrix(model, structure.geometry)
    return Tangent(held, B, stiffness, forces, constraint_forces)
