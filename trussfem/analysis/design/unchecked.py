"""What a check to a code leaves out, and the bars that its rules do not cover."""

from collections.abc import Iterator

import numpy as np

from trussfem.analysis.design.calculation import COMPRESSION, TENSION, Exclusion
from trussfem.analysis.design.codes import calculation
from trussfem.analysis.static.solution import Solution
from trussfem.analysis.static.utilisation import senses_of
from trussfem.arrays import BoolArray, is_known
from trussfem.diagnostics import Diagnostic
from trussfem.fem.members import across, magnitudes
from trussfem.wording import listed, named


def _loaded(solution: Solution, names: list[str]) -> dict[int, BoolArray]:
    pulls, pushes = np.any([senses_of(solution.model, solution.cases[n]) for n in names], axis=0)
    return {TENSION: pulls, COMPRESSION: pushes}


def not_checked(solution: Solution, names: list[str]) -> str:
    model, loaded = solution.model, _loaded(solution, names)
    details, omitted = model.members.details, ["bending", "connections", "torsional buckling"]
    for mask, what in (
        (loaded[COMPRESSION] & ~is_known(details.shape), "local buckling of {}, with only A and I"),
        (loaded[TENSION] & ~is_known(details.ultimate), "rupture of {}, with no ultimate strength"),
    ):
        if ids := model.ids_of_members(mask):
            omitted.append(what.format(f"{'bar' if len(ids) == 1 else 'bars'} {listed(ids, 4)}"))
    return f"Not checked: {'; '.join(omitted)}."


def outside_the_rules(solution: Solution, names: list[str]) -> Iterator[Diagnostic]:
    """Of the bars that are loaded in a way that the code cannot check."""
    model, loaded = solution.model, _loaded(solution, names)
    by_reason: dict[Exclusion, BoolArray] = {}
    for (sense, reason), bars in calculation(solution.structure).outside.items():
        by_reason[reason] = by_reason.get(reason, False) | (bars & loaded[sense])
    for reason, bars in by_reason.items():
        if ids := model.ids_of_members(bars):
            verb, subject = ("is", "it") if len(ids) == 1 else ("are", "each")
            message = (
                f"{named('bar', ids)} {verb} not checked, since {reason.words.format(subject)}"
            )
            yield Diagnostic("warning", "unchecked", message, model.place, reason.help)


def bending_warnings(solution: Solution, names: list[str]) -> Iterator[Diagnostic]:
    """A bar's own weight is left out, since every bar has it."""
    model, cosines = solution.model, solution.structure.geometry.cosines
    bends = np.zeros(len(cosines), bool)
    for case in (solution.cases[name].loading.case for name in names):
        for bars, loads in (
            (np.arange(len(bends)), case.distributed),
            (case.in_span.bars, case.in_span.forces),
        ):
            bends[bars[magnitudes(across(cosines[bars], loads)) > 1e-9 * magnitudes(loads)]] = True
    if ids := model.ids_of_members(bends):
        message = f"a load acts across {named('bar', ids)}, whose bending is not checked"
        help = "check it for bending with its axial force, or carry the load to the nodes"
        yield Diagnostic("warning", "bending", message, model.place, help)
