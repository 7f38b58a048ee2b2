"""What the member checks found, and what they could not check."""

from dataclasses import replace

import numpy as np

from trussfem.analysis.static.solution import Solution
from trussfem.analysis.static.utilisation import utilisation
from trussfem.analysis.unbraced_nodes import unbraced_nodes
from trussfem.arrays import Value, is_known
from trussfem.diagnostics import Diagnostic
from trussfem.results.result_set import ResultSet
from trussfem.wording import listed, named, rounded

_IN_PLANE = "Buckling is checked with every node taken as held out of plane."


def report_member_checks(results: ResultSet, solution: Solution) -> ResultSet:
    model = solution.model
    names = _checked_cases(solution)
    by_case = [utilisation(solution.structure, solution.cases[name]) for name in names]
    checks = [each for each in by_case if each]
    if not checks:
        return results
    is_unchecked = np.any([each.is_unchecked for each in checks], axis=0)
    lacks_inertia = np.any([each.lacks_inertia for each in checks], axis=0)
    is_strut = np.any([each.is_strut for each in checks], axis=0)
    summary, overview = dict(results.summary), dict(results.overview)
    diagnostics: list[Diagnostic] = []

    most = summary["most_used"] = _most_used(results)
    if most["utilisation"]:
        case = f" in {most['case']}" if len(results.cases) > 1 else ""
        ratio = rounded(most["utilisation"], 3)
        overview["most_used"] = (
            f"Most used: bar {most['member']}, utilisation {ratio} ({most['mode']}){case}."
        )
    if ids := model.ids_of_members(is_unchecked):
        summary["unchecked"] = ids
        overview["unchecked"] = f"Not checked, for lack of a strength: {_bars(ids)}."
        if model.design_code:
            from trussfem.analysis.design.unchecked import outside_the_rules

            overview["unchecked"] = f"Not checked, being outside the rules: {_bars(ids)}."
            diagnostics += outside_the_rules(solution, names)
    if ids := model.ids_of_members(lacks_inertia):
        summary["buckling_unchecked"] = ids
        lacking = "an I" if model.has_stiffness else "an E"
        overview["buckling_unchecked"] = (
            f"Buckling is not checked, for lack of {lacking}: {_bars(ids)}."
        )
        if model.has_stiffness and is_known(model.members.inertia).any():  # it means to check it
            message = f"buckling is unchecked in {named('bar', ids)}, in compression with no `I`"
            help = "give `I` beside the `A` of its own section, or give the section's shape"
            diagnostics.append(
                Diagnostic("warning", "buckling-unchecked", message, model.place, help)
            )
    is_plane = len(solution.structure.constraints.used_axes) <= 2
    if is_strut.any() and is_plane and model.dimension > 1:
        summary["buckling_assumption"] = overview["buckling_assumption"] = _IN_PLANE
    diagnostics += unbraced_nodes(solution.structure, is_strut)
    return replace(results, summary=summary, overview=overview).with_diagnostics(*diagnostics)


def _checked_cases(solution: Solution) -> list[str]:
    """With a code, a case that acts only in combinations puts no bar outside its rules."""
    if not solution.model.design_code:
        return list(solution.cases)
    names = set(solution.design_cases)
    for limit in solution.model.limits:
        if limit.quantity == "utilisation":
            names.update(limit.cases or solution.cases)
    return [name for name in solution.cases if name in names]


def _bars(ids: list[str]) -> str:
    return f"{'bar' if len(ids) == 1 else 'bars'} {listed(ids)}"


def _most_used(results: ResultSet) -> dict[str, Value]:
    """All of it is None where no bar can be checked."""
    most: dict[str, Value] = dict.fromkeys(("member", "utilisation", "mode", "case"))
    design = results.model.design
    checked = [name for name in results.cases if design and name in (design.cases or ())]
    for case in checked or results.cases:
        members = results.cases[case]["members"]
        if np.isnan(members["utilisation"]).all():
            continue
        row = int(np.nanargmax(members["utilisation"]))
        ratio = float(members["utilisation"][row])
        if most["utilisation"] is None or ratio > most["utilisation"]:
            mode = members["mode"][row] or "strength"
            most = {"member": members["member"][row], "utilisation": ratio, "mode": mode}
            most["case"] = case
    return most
