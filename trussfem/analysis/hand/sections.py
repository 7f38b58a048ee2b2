"""The method of sections: a cut, and a sum that leaves only the wanted force unknown."""

from collections.abc import Sequence
from dataclasses import dataclass

from trussfem.analysis.hand.case import WorkedCase
from trussfem.analysis.hand.comparison import compare_forces
from trussfem.analysis.hand.cuts import CutSearch, usual_cut
from trussfem.analysis.hand.free_body import FreeBody, Known, Stage, in_order_of_ease
from trussfem.analysis.hand.statics import Statics
from trussfem.diagnostics import DeckError, refusal
from trussfem.wording import quoted

Plan = dict[int, FreeBody]  # the forces to find, in order, each with the body that gives it

_MOST_NEAR = 30  # members, through which a first cut is sought


@dataclass(frozen=True, eq=False)
class Section:
    """How one of the wanted forces is found."""

    force: int
    first: list[Stage]  # the cuts that must come before, where no single one does
    stage: Stage
    too_many: list[int]  # in that case, the forces of its own cut that are unknown at first


@dataclass(frozen=True, eq=False)
class SectionsWorking:
    case: WorkedCase
    statics: Statics
    reactions: Stage | None  # None where no cut needs them
    sections: list[Section]
    values: Known
    difference: float


def by_sections(statics: Statics, wanted: Sequence[int], is_determinate: bool) -> SectionsWorking:
    of_reactions: Known = {}
    whole = FreeBody(statics, statics.nodes_of.keys())
    reactions, cuts = whole.find(of_reactions), CutSearch(statics)
    usual, widest = usual_cut(statics), _widest_cut(statics)
    values: Known = {}
    sections: list[Section] = []
    for force in wanted:
        earlier = [section.stage.body for section in sections]
        if force in values:
            sections.append(Section(force, [], Stage(earlier[-1], [], []), []))
            continue
        # The less that a cut needs to know, the less a slip in an earlier step can spoil.
        stage = _single_cut(earlier, force, of_reactions.copy())
        for known, most_cut in (
            ({}, usual),
            (of_reactions, usual),
            (of_reactions | values, widest),
        ):
            if stage is None:
                bodies = in_order_of_ease(cuts.free_bodies(force, most_cut))
                bodies.sort(key=lambda body: -len(body.actions.keys() & wanted))
                stage = _single_cut(bodies, force, known.copy())
        if stage:
            section = Section(force, [], stage, [])
        else:
            section = _after_other_cuts(cuts, whole, force, of_reactions | values, is_determinate)
        sections.append(section)
        for each in (*section.first, section.stage):
            values |= each.found
    stages = [each for section in sections for each in (*section.first, section.stage)]
    needs_reactions = any(_uses(stage) & of_reactions.keys() for stage in stages)
    if needs_reactions:
        values |= of_reactions
    difference = compare_forces(statics, values)
    return SectionsWorking(
        statics.case, statics, reactions if needs_reactions else None, sections, values, difference
    )


def _uses(stage: Stage) -> set[int]:
    """The forces that were known before, and stand in its equations."""
    balances = [balance for each in stage.deductions for balance in each.balances]
    return {
        t.force
        for _, terms in balances
        for t in terms
        if t.force is not None and t.value is not None
    }


def _widest_cut(statics: Statics) -> int:
    return usual_cut(statics) + (1 if len(statics.axes) == 3 else 2)


def _single_cut(bodies: Sequence[FreeBody], force: int, known: Known) -> Stage | None:
    for body in bodies:
        if body.gives(force, known) and force in (stage := body.find(known, [force])).found:
            return stage
    return None


def _after_other_cuts(
    cuts: CutSearch, whole: FreeBody, force: int, known: Known, is_determinate: bool
) -> Section:
    statics, at_first = cuts.statics, known.copy()
    near = cuts.members_near(force, _MOST_NEAR if len(statics.axes) < 3 else _MOST_NEAR // 3)
    bodies = [whole]
    for member in near:
        most_cut = _widest_cut(statics)
        if member != force:
            most_cut -= 1
        bodies += in_order_of_ease(cuts.free_bodies(member, most_cut))
    stages = []
    for sought, body in _shortest_plan(bodies, force, known).items():
        if (stage := _single_cut([body], sought, known)) is None:
            break
        stages.append(stage)
    if force not in known:
        raise _no_cut(statics, force, is_determinate)
    return Section(force, stages[:-1], stages[-1], stages[-1].body.sought(at_first))


def _shortest_plan(bodies: Sequence[FreeBody], force: int, known: Known) -> Plan:
    """Round by round, each force that a body gives with what earlier rounds have given."""
    plans: dict[int, Plan] = {}
    while force not in plans:
        reached, new = known | plans, dict[int, Plan]()
        for body in bodies:
            for sought in (each for each in body.sought(reached) if body.gives(each, reached)):
                needed = sorted(body.actions.keys() & plans.keys(), key=lambda f: -len(plans[f]))
                for other in needed.copy():
                    fewer = known | {each: None for each in needed if each != other}
                    if body.gives(sought, fewer):
                        needed.remove(other)
                plan = {each: its for other in needed for each, its in plans[other].items()}
                if sought not in new or len(plan) + 1 < len(new[sought]):
                    new[sought] = plan | {sought: body}
        if not new:
            return {}
        plans |= new
    return plans[force]


def _no_cut(statics: Statics, force: int, is_determinate: bool) -> DeckError:
    name = quoted(statics.forces[force].owner)
    if is_determinate:
        message = (
            f"no cut gives the force in {name}: each one leaves more unknown forces than its "
            "equations can separate, even after the members near it are tried first"
        )
        help = "use `--method joints`, which can go on by simultaneous equations"
    else:
        message = (
            f"no cut gives the force in {name}: the truss is statically indeterminate, and "
            "equilibrium alone does not decide that force"
        )
        help = "use `--method force` or `--method stiffness`"
    return refusal("wrong-method", message, statics.model.place, help)
