"""From a deck with `sizing` to a sized deck that has been read and solved afresh."""

from dataclasses import dataclass, replace

import numpy as np

from trussfem.analysis.pipeline import Run, run_analyses, solve_model
from trussfem.analysis.sizing.findings import add_sizing, no_design
from trussfem.analysis.sizing.problem import Problem
from trussfem.analysis.sizing.search import search
from trussfem.analysis.static.solve import Progress
from trussfem.arrays import is_known
from trussfem.deck.sized import as_written, sized_model
from trussfem.diagnostics import refusal
from trussfem.fem.mass import member_masses
from trussfem.fem.members import member_geometry
from trussfem.model.model import Model
from trussfem.model.requests import LOWER_BOUNDS
from trussfem.model.sizing import Size
from trussfem.wording import named


@dataclass(frozen=True, eq=False)
class Sized:
    model: Model
    run: Run
    is_finished: bool  # False after Ctrl-C


@np.errstate(all="ignore")
def size_model(model: Model, progress: Progress, keeps_best_so_far: bool = False) -> Sized:
    _refuse_what_cannot_be_sized(model)
    heaviest = sized_model(model, [group.choices[-1] for group in model.sizing])
    _refuse_pretension(model, heaviest)
    first = solve_model(replace(heaviest, sizing=model.sizing), "auto", progress)
    problem = Problem(first, progress)
    is_finished = True
    try:
        if own := _sizes_in_the_deck(model):  # so that the answer is never heavier than that
            problem.keep(problem.analyse(own))
        search(problem)
    except KeyboardInterrupt:
        if not (keeps_best_so_far and problem.best):
            raise
        is_finished = False
    if problem.best is None:
        raise no_design(problem)
    sized = sized_model(model, problem.best.sizes)
    run = run_analyses(sized, "auto", False, {}, False, progress)
    before = None if model.unsized else float(member_masses(model, member_geometry(model)).sum())
    results = add_sizing(run.results, problem, before, is_finished)
    return Sized(sized, replace(run, results=results), is_finished)


def _sizes_in_the_deck(model: Model) -> list[Size] | None:
    """None unless every group has one size, and it is one that `sizing` allows."""
    if model.unsized:
        return None
    members, sizes = model.members, []
    for group in model.sizing:
        areas = members.area[group.bars] / members.details.counts_of(group.bars)
        allowed = group.choices
        if group.is_continuous and allowed[0].area < areas[0] < allowed[1].area:
            allowed = (group.of_area(as_written(model.units, areas[0])),)
        same = [size for size in allowed if np.allclose(areas, size.area, rtol=1e-6, atol=0)]
        if not same:
            return None
        # A square and a rectangular tube may have one area, and then their I tells them apart.
        inertia = members.inertia[group.bars[0]]
        sizes.append(min(same, key=lambda size: abs(size.inertia - inertia)))
    return sizes


def _refuse_what_cannot_be_sized(model: Model) -> None:
    members, analysis, place = model.members, model.analysis, model.place
    if not model.sizing:
        help = "add for example `sizing: [{bars: all, each: true, from: CHS}]`"
        raise refusal("missing-field", "the deck has no `sizing`", place, help)
    if not model.limits:
        message = "there is nothing to size for, since the deck has no `limits`"
        raise refusal("missing-field", message, place, "add `limits: {utilisation: 1}`")
    if model.source is None or model.free_symbols:
        raise refusal("usage", "only a model that is just as its deck, in numbers, can be sized")
    for name, values in (("density", members.density), ("E", members.modulus)):
        if ids := model.ids_of_members(members.is_bar & ~is_known(values)):
            message = f"sizing needs the `{name}` of {named('bar', ids)}"
            raise refusal("missing-field", message, place, "give it in the material or `defaults`")
    weightless = [group.name for group in model.sizing if not members.density[group.bars].any()]
    if weightless:
        message = f"{named('group', weightless)} cannot be sized for its mass with a `density` of 0"
        raise refusal("not-positive", message, place)
    has_preload = any(each and each.preload for each in (analysis.modes, analysis.buckling))
    is_limited = any(limit.quantity in LOWER_BOUNDS for limit in model.limits)
    if analysis.nonlinear or (has_preload and is_limited):
        cause = "`nonlinear`" if analysis.nonlinear else "a `preload`"
        help = "size it without that, and then solve the sized deck with it"
        raise refusal("conflicting-fields", f"`sizing` cannot go with {cause}", place, help)


def _refuse_pretension(model: Model, heavy: Model) -> None:
    """It is read as a misfit, which then differs from one size to the next."""
    if not any(case.misfit.any() for case in model.cases.values()):
        return
    light = sized_model(model, [group.choices[0] for group in model.sizing])
    if not all(np.array_equal(light.cases[n].misfit, heavy.cases[n].misfit) for n in light.cases):
        message = "a bar with a `pretension` cannot be sized"
        raise refusal("conflicting-fields", message, model.place, "give its `misfit` in its place")
