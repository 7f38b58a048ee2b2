"""The `sizing` table, and why no design passes where none does."""

from dataclasses import replace

import numpy as np

from trussfem.analysis.design.codes import calculation
from trussfem.analysis.sizing.own_forces import OwnForces, determinacy_of
from trussfem.analysis.sizing.problem import UNCHECKED, Problem, Trial
from trussfem.analysis.sizing.resizing import SHARED_ROWS
from trussfem.arrays import Value, is_known, texts
from trussfem.diagnostics import Diagnostic, TrussError
from trussfem.model.requests import LOWER_BOUNDS
from trussfem.results.descriptions import SIZING
from trussfem.results.result_set import ResultSet
from trussfem.results.table import Table
from trussfem.wording import named, quoted, rounded

_MOST_ROWS = 5000
_EASE = "allow larger sizes, or ease the limit"


class NoDesign(TrussError):
    status = "failed"


def add_sizing(
    results: ResultSet, problem: Problem, before: float | None, is_finished: bool
) -> ResultSet:
    """`before` is the mass that the deck had, if it had sizes."""
    best, units = problem.best, problem.model.units
    assert best is not None
    analyses = problem.analyses + 1  # with the last solve
    mass = f"The mass of the bars is {rounded(results.summary['mass'])} {units.label('mass')}"
    mass = mass.strip()
    if before is not None:
        mass += f", and was {units.amount(before, 'mass')}"
    remark = f"{mass}. {_claim(problem, is_finished)} It took {analyses:,} analyses."
    columns = {
        "bars": texts([group.name for group in problem.groups]),
        "A": best.areas,
        "section": texts([size.section or None for size in best.sizes]),
        "mass": problem.mass_per_area * best.areas,
        "governs": texts(_what_governs(problem, best)),
    }
    table = Table.in_deck_units(replace(SIZING, remark=remark), columns, units, {})
    summary: dict[str, Value] = {
        "analyses": analyses,
        "is_interrupted": not is_finished,
        "is_optimum": is_finished and problem.forces_are_fixed,
        "mass_before": None if before is None else units.shown(before, "mass"),
    }
    return replace(results.with_run_table(table), summary={**results.summary, **summary})


def _claim(problem: Problem, is_finished: bool) -> str:
    if not is_finished:
        claim = "The search was interrupted, and this is the best design so far."
    elif problem.forces_are_fixed:
        claim = "No design from the sizes allowed is lighter, since they do not change the forces."
    else:
        claim = "This is the lightest design found, and is not proved the lightest."
    if any(group.keeps_its_shape for group in problem.groups):
        claim += " Each area keeps the shape of the deck's section, so I follows A squared."
    return claim


def _what_governs(problem: Problem, best: Trial) -> list[str]:
    """What is expected to fail if a group alone is made a step lighter."""
    lighter = [g.lighter_than(size) for g, size in zip(problem.groups, best.sizes, strict=True)]
    sizes = [new or old for new, old in zip(lighter, best.sizes, strict=True)]
    capacities = problem.capacities(sizes)
    # Beside a group's own forces, the rows whose change with its area is followed.
    if problem.forces_are_fixed:
        followed = np.zeros(0, np.intp)
    elif problem.is_large:
        followed = problem.worst_shared_rows(best, SHARED_ROWS)
    else:
        followed = np.argsort(-best.ratios, kind="stable")[:_MOST_ROWS]
    areas = np.array([size.area for size in sizes])
    added = best.slopes(followed) * (1 - best.areas / areas)
    attracted = OwnForces(problem, best, determinacy_of(problem, best)).attracted(areas)
    words = []
    for number, size in enumerate(lighter):
        if size is None:
            words.append("the least size allowed")
            continue
        rows = np.union1d(followed, np.flatnonzero(problem.owner == number))
        if not len(rows):
            words.append("no limit covers it")
            continue
        is_own, values = problem.owner[rows] == number, best.values[rows]
        values[np.searchsorted(rows, followed)] += added[:, number]
        values[is_own] = attracted[number] * best.values[rows[is_own]]
        resisted = np.where(is_own, capacities[rows], best.capacities[rows])
        worst = np.argmax(values / resisted)
        if resisted[worst] <= UNCHECKED:
            words.append("a lighter one is outside the rules")
        else:
            words.append(_in_words(problem, best, int(rows[worst])))
    return words


def _in_words(problem: Problem, trial: Trial, row: int) -> str:
    model = problem.model
    demands, place = trial.row(row)
    case = f" in {demands.case}" if demands.case and len(model.cases) > 1 else ""
    if demands.sense:
        sense = "tension" if demands.sense > 0 else "compression"
        return f"{sense} in bar {model.member_ids[place]}{case}"
    if any(limit.mode > 1 for limit in model.limits) and demands.limit.quantity == "frequency":
        return f"the frequency of mode {place}"
    if demands.limit.quantity in LOWER_BOUNDS:
        return demands.limit.quantity + case
    return f"{demands.limit.quantity} at node {model.node_ids[place]}{case}"


def no_design(problem: Problem) -> NoDesign:
    trial = problem.nearest
    row = int(np.argmax(trial.ratios))
    demands, _ = trial.row(row)
    if demands.sense:
        reason, help = _bar_that_fails(problem, trial, row)
    else:
        reason, help = _shared_limit_that_fails(problem, trial, row), _EASE
    message = f"no design was found that meets the limit on {demands.limit.label}: {reason}"
    return NoDesign([Diagnostic("error", "no-design", message, problem.model.place, help)])


def _shared_limit_that_fails(problem: Problem, trial: Trial, row: int) -> str:
    limit, ratio = trial.row(row)[0].limit, trial.ratios[row]
    reached = limit.bound / ratio if limit.quantity in LOWER_BOUNDS else limit.bound * ratio
    amount = problem.model.units.amount(reached, limit.kind, 4)
    reason = f"at best, {_in_words(problem, trial, row)} is {amount}"
    is_greatest = trial.areas >= problem.greatest
    if names := [problem.groups[number].name for number in np.flatnonzero(is_greatest).tolist()]:
        reason += f", with {named('group', names)} at the greatest size allowed"
    return reason


def _bar_that_fails(problem: Problem, trial: Trial, row: int) -> tuple[str, str]:
    """With what to do about it."""
    model, owner = problem.model, problem.owner[row]
    demands, place = trial.row(row)
    bar = f"{model.in_case(demands.case or '')}bar {quoted(model.member_ids[place])}"
    if owner < 0:
        bar += ", which is not sized,"
    elif problem.groups[owner].name != model.member_ids[place]:
        bar += f" of group {quoted(problem.groups[owner].name)}"
    if trial.capacities[row] <= UNCHECKED:
        reason, help = _why_unchecked(problem, trial, place, demands.sense)
        return f"{bar} cannot be checked, since {reason}", help
    reached = rounded(trial.ratios[row] * demands.limit.bound, 3)
    help = _EASE if owner >= 0 else "give it a larger size, or add it to `sizing`"
    return f"{bar} reaches {reached} at best", help


def _why_unchecked(problem: Problem, trial: Trial, bar: int, sense: int) -> tuple[str, str]:
    """With what to do about it."""
    if not is_known(problem.model.members.strength)[bar] or not problem.model.design_code:
        return "it has no `strength`", "give it one in its row, its material or `defaults`"
    outside = calculation(problem.structure_with(trial.sizes)).outside
    reason = next(why for (own, why), bars in outside.items() if own == sense and bars[bar])
    owner = problem.group_of[bar]
    if owner >= 0 and not problem.groups[owner].has_sections:
        help = "size it `from` sections; or, to keep to areas, give it a shape and a `curve`"
        return reason.words.format("it"), help
    return reason.words.format("it"), reason.help or "name a standard section"
