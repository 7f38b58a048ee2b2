"""Solves for a unit load at each node that a vehicle passes, and adds its extremes to the cases."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from trussfem.analysis.moving.crossing import Crossing, Worst
from trussfem.analysis.static.solution import CaseSolution, Influence, MovingLoadDetails, Solution
from trussfem.analysis.static.solve import Progress, solve_static
from trussfem.arrays import UNKNOWN, FloatArray
from trussfem.diagnostics import refusal
from trussfem.fem.checks import Checks
from trussfem.fem.members import along, member_geometry
from trussfem.fem.recovery import Response
from trussfem.model.loads import LoadCase
from trussfem.model.model import Model
from trussfem.model.moving import Extreme, MovingLoad
from trussfem.wording import named

_MOST_VALUES = 100_000_000  # in all the influence lines
_FORCES = ("mean_force", "force", "force_start", "force_end", "lowest_force", "highest_force")

Quantities = dict[str, FloatArray]


def solve_moving(model: Model, solver: str, progress: Progress) -> Solution:
    """One factorisation serves the deck's own cases and all the unit loads."""
    extremes = {name: model.extremes[name] for name in model.cases if name in model.extremes}
    loads = {name: model.moving[name] for each in extremes.values() for name in each.factors}
    _refuse_what_does_not_add(model, loads)
    unit_loads = {name: unit_cases(model, name) for name in loads}
    probes = {label: case for cases in unit_loads.values() for label, case in cases.items()}
    whole = {f"{name} at mid-length": _whole_load(model, load) for name, load in loads.items()}
    solved = solve_static(
        replace(model, cases={**model.cases, **probes, **whole}), solver, progress, probes
    )
    progress("finding the extremes of the moving loads")
    lines, worst, crossings = {}, {}, {name: Crossing(load) for name, load in loads.items()}
    for name, labels in unit_loads.items():
        each = [_quantities(model, solved.cases[label].response) for label in labels]
        lines[name] = {key: np.array([row[key] for row in each]) for key in each[0]}
        worst[name] = {key: crossings[name].extremes(line) for key, line in lines[name].items()}
    cases = {name: solved.cases[name] for name in model.cases}
    for name, extreme in extremes.items():
        checked = [
            solved.cases[label].checks for load in extreme.factors for label in unit_loads[load]
        ]
        cases[name] = _extreme_case(model, cases[name], extreme, worst, crossings, checked)
    influence = {name: Influence(each["force"], each["reactions"]) for name, each in lines.items()}
    structure = replace(solved.structure, model=model)
    return replace(solved, structure=structure, cases=cases, influence=influence)


def _refuse_what_does_not_add(model: Model, loads: dict[str, MovingLoad]) -> None:
    subject, analysis = named("moving load", list(loads)), model.analysis
    help = "give the vehicle's loads at the positions that matter, each as a case of its own"
    if model.acts_one_way or analysis.nonlinear:
        cause = "`nonlinear`" if analysis.nonlinear else "members that go slack, or with gaps"
        message = f"{subject} cannot be solved with {cause}, where loads do not add"
        raise refusal("conflicting-fields", message, model.place, help)
    named_cases = [
        each.preload.name for each in (analysis.modes, analysis.buckling) if each and each.preload
    ]
    if analysis.buckling:
        named_cases += analysis.buckling.cases or model.cases
    if not model.extremes.keys().isdisjoint(named_cases):
        message = f"the extremes of {subject} are no one state that could buckle or be a preload"
        help = f"name the other cases, as in `buckling: {{cases: [dead]}}`; or {help}"
        raise refusal("conflicting-fields", message, model.place, help)
    passed = sum(len(load.nodes) for load in loads.values())
    if passed * (len(model.member_ids) + 4 * model.coordinates.size) > _MOST_VALUES:
        message = f"the influence lines of {subject} are too many to hold"
        raise refusal("too-large", message, model.place, "let it pass fewer nodes")


def _at_nodes(model: Model, nodes: Sequence[int], forces: FloatArray) -> LoadCase:
    nodal = np.zeros(model.coordinates.shape)
    np.add.at(nodal, nodes, forces)
    return replace(next(iter(model.cases.values())).without_loads(), forces=nodal)


def unit_cases(model: Model, name: str) -> dict[str, LoadCase]:
    load = model.moving[name]
    return {
        f"{name} at node {model.node_ids[node]}": _at_nodes(model, [node], load.direction[None])
        for node in load.nodes.tolist()
    }


def _whole_load(model: Model, load: MovingLoad) -> LoadCase:
    """A real load, by which to judge whether the displacements are small."""
    sizes = load.lane * np.gradient(load.stations)
    sizes[[0, -1]] /= 2
    sizes[len(sizes) // 2] += load.axles.sum()
    return _at_nodes(model, load.nodes.tolist(), np.outer(sizes, load.direction))


def _quantities(model: Model, response: Response) -> Quantities:
    """All that has an extreme of its own, each as a flat array."""
    constraints = zip(model.supports.multi_point, response.constraint_forces, strict=True)
    of_ties = [
        force * c for each, force in constraints if each.kind == "tie" for c in each.terms.values()
    ]
    return {
        "force": response.mean_force,
        "displacements": response.displacements.ravel(),
        "reactions": response.reactions[model.supports.nodes].ravel(),
        "normal": along(model.supports.normals, response.reactions)[model.supports.nodes],
        "ties": np.array(of_ties, float),
    }


def _extreme_case(
    model: Model,
    static: CaseSolution,
    extreme: Extreme,
    worst: dict[str, dict[str, tuple[Worst, Worst]]],
    crossings: dict[str, Crossing],
    checked: list[Checks],
) -> CaseSolution:
    def governing(load: str, key: str, sense: int) -> Worst:
        greatest, least = worst[load][key]
        return greatest if sense * extreme.factors[load] >= 0 else least

    def added(key: str, sense: int = extreme.sense) -> FloatArray:
        parts = [f * governing(load, key, sense).value for load, f in extreme.factors.items()]
        return np.sum(parts, axis=0)

    response, own, force = static.response, _quantities(model, static.response), added("force")
    shape, reactions = response.displacements.shape, response.reactions.copy()
    reactions[model.supports.nodes] += added("reactions").reshape(-1, model.dimension)
    moved = {sense: own["displacements"] + added("displacements", sense) for sense in (1, -1)}
    vehicles = [load for load in extreme.factors if len(model.moving[load].axles)]
    position, heading = np.full(len(force), UNKNOWN), np.zeros(len(force))
    if len(vehicles) == 1:
        placing = governing(vehicles[0], "force", extreme.sense).placing
        crossing = crossings[vehicles[0]]
        position, heading = crossing.positions[placing], crossing.headings[placing]
    response = replace(
        response,
        displacements=moved[extreme.sense].reshape(shape),
        reactions=reactions,
        elongation=response.elongation + force / member_geometry(model).stiffness,
        energy=np.full(len(force), UNKNOWN),
        **{name: getattr(response, name) + force for name in _FORCES},
    )
    largest = max(
        np.abs(added(key, s)).max(initial=0) for key in ("force", "reactions") for s in (1, -1)
    )
    checks = _worst_checks(static.checks, checked, float(largest))
    largest_displacements = np.maximum(np.abs(moved[1]), np.abs(moved[-1])).reshape(shape)
    others = MovingLoadDetails(
        position,
        heading,
        largest_displacements,
        own["normal"] + added("normal"),
        own["ties"] + added("ties"),
    )
    return CaseSolution(static.loading, response, checks, extremes=others)


def _worst_checks(static: Checks, of_unit_loads: list[Checks], largest_force: float) -> Checks:
    """Extremes do not occur together, so they have no energy."""
    residuals = {
        name: max(each.residuals[name] for each in [static, *of_unit_loads])
        for name in static.residuals
    }
    energies = dict.fromkeys(("strain_energy", "external_work", "imposed_strain_work"), UNKNOWN)
    force_scale = max(static.force_scale, largest_force)
    return replace(static, **residuals, **energies, force_scale=force_scale)
