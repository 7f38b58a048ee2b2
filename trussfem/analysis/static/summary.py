"""The figures and sentences that open the results."""

from dataclasses import replace

import numpy as np

from trussfem.analysis.static.solution import Solution
from trussfem.arrays import FloatArray, Value, is_known
from trussfem.fem.mass import member_masses
from trussfem.model.model import Model
from trussfem.results.result_set import ResultSet
from trussfem.wording import listed


def add_summary(results: ResultSet, solution: Solution) -> ResultSet:
    model = solution.model
    unknowns, degree = len(solution.structure.constraints.free), solution.indeterminacy
    summary: dict[str, Value] = {**model.counts(), "unknowns": unknowns, "indeterminacy": degree}
    summary["solver"] = solution.solver
    statics = f"indeterminate to degree {degree:,}" if degree else "determinate"
    if solution.mechanisms and model.analysis.nonlinear:
        statics += f", with {solution.mechanisms.count_in_words()} as drawn"
    elif solution.mechanisms:
        statics += f", with {solution.mechanisms.count_in_words()}"
    overview = {"indeterminacy": f"Statically {statics}."}
    if not model.has_stiffness:
        summary["statics_alone"] = True
        overview["statics_alone"] = (
            "No bar has a stiffness, so these are the forces of statics alone. "
            "For displacements, give E and A."
        )
    if any(case.loading.acts_along_bars for case in solution.cases.values()):
        overview["varies"] = (
            "Where the force varies along a bar, force and stress are those at its middle."
        )

    if not model.free_symbols:
        _add_masses(solution, summary, overview)
    return replace(results, summary=summary, overview=overview)


def _add_masses(solution: Solution, summary: dict[str, Value], overview: dict[str, str]) -> None:
    model, units = solution.model, solution.model.units
    masses = member_masses(model, solution.structure.geometry)
    if not (is_known(masses).all() and masses.any()):
        return
    summary["mass"] = units.shown(float(masses.sum()), "mass")
    overview["mass"] = f"Mass of the bars: {units.amount(masses.sum(), 'mass')}."
    if model.members.details.section_names:
        by_section = _mass_by_section(model, masses)
        summary["mass_by_section"] = {name: units.shown(mass, "mass") for name, mass in by_section}
        words = (f"{name} {units.amount(mass, 'mass', 4)}" for name, mass in by_section)
        overview["mass_by_section"] = f"By section: {listed(words, 12)}."


def _mass_by_section(model: Model, masses: FloatArray) -> list[tuple[str, float]]:
    """The heaviest first."""
    details = model.members.details
    totals = np.bincount(details.section + 1, masses).tolist()  # a bar with no section has −1
    pairs = zip(["others", *details.section_names], totals, strict=False)
    return sorted(((name, mass) for name, mass in pairs if mass), key=lambda pair: -pair[1])
