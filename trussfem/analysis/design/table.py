"""The `design` table: for each bar, what governs over all the cases that are checked."""

from dataclasses import replace

import numpy as np

from trussfem.analysis.design.codes import bars_of
from trussfem.analysis.design.unchecked import bending_warnings, not_checked
from trussfem.analysis.design.working import worked_checks
from trussfem.analysis.static.solution import Solution
from trussfem.analysis.static.utilisation import Utilisation, utilisation
from trussfem.arrays import UNKNOWN, ValueArray, texts
from trussfem.results.descriptions import DESIGN
from trussfem.results.result_set import ResultSet
from trussfem.results.table import Table
from trussfem.wording import listed

_NO_CODE = "This compares strength and the Euler load only, and is no check to a design code."


def add_design(results: ResultSet, solution: Solution) -> ResultSet:
    model, names = solution.model, solution.design_cases
    checks = [
        used for name in names if (used := utilisation(solution.structure, solution.cases[name]))
    ]
    if not checks:
        return results
    columns = _governing(solution, names, checks)
    scales = {"force": max(solution.cases[name].checks.force_scale for name in names), "ratio": 1.0}
    code = model.design_code
    remark = not_checked(solution, names) if code else _NO_CODE
    description = replace(
        DESIGN, title=f"Design to {code}" if code else DESIGN.title, remark=remark
    )
    table = Table.in_deck_units(description, columns, model.units, scales)
    results = results.with_run_table(table.take(model.members.is_bar))
    if not code:
        return results
    return replace(
        results,
        summary={
            **results.summary,
            "design": {"code": code, "cases": names, "not_checked": remark},
        },
        overview={**results.overview, "design": f"Checked to {code}, in {listed(names)}. {remark}"},
        worked_checks=worked_checks(solution, columns),
    ).with_diagnostics(*bending_warnings(solution, names))


def _governing(
    solution: Solution, names: list[str], checks: list[Utilisation]
) -> dict[str, ValueArray]:
    members, responses = solution.model.members, [solution.cases[name].response for name in names]
    ratios = np.array([each.ratio for each in checks])
    worst = np.argmax(np.nan_to_num(ratios, nan=-1), axis=0), np.arange(len(members.ids))
    is_unchecked = np.any([each.is_unchecked for each in checks], axis=0)
    ratio = np.where(is_unchecked, UNKNOWN, ratios[worst])
    with np.errstate(all="ignore"):
        slenderness = bars_of(solution.structure).slenderness
    return {
        "member": texts(members.ids),
        "section": texts([*members.details.section_names, None])[members.details.section],
        "max_force": np.max([each.highest_force for each in responses], axis=0),
        "min_force": np.min([each.lowest_force for each in responses], axis=0),
        "case": np.where(ratio > 0, texts(names)[worst[0]], texts(None)),
        "mode": np.where(ratio > 0, np.array([each.mode for each in checks])[worst], texts(None)),
        "resistance": np.where(
            ratio > 0, np.array([each.resistance for each in checks])[worst], UNKNOWN
        ),
        "slenderness": slenderness,
        "utilisation": ratio,
    }
