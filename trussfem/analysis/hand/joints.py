"""The method of joints: reactions, zero-force members, and then one joint after another."""

import heapq
from collections.abc import Iterator
from dataclasses import dataclass

from trussfem.analysis.hand.case import WorkedCase
from trussfem.analysis.hand.comparison import compare_forces
from trussfem.analysis.hand.cuts import CutSearch, usual_cut
from trussfem.analysis.hand.free_body import (
    Balance,
    FreeBody,
    Known,
    Stage,
    in_order_of_ease,
    solve_together,
)
from trussfem.analysis.hand.statics import Statics
from trussfem.analysis.hand.zero_force import ZeroForce, inspect_joints

_WELL_CONDITIONED = 0.02  # two members that are nearly in line make a poor joint to solve
_MOST_FOR_A_SECTION = 80  # forces still unknown


@dataclass(frozen=True, eq=False)
class Together:
    """Parts whose equations could only be solved at once."""

    bodies: list[FreeBody]
    balances: list[list[Balance]]  # of each
    found: Known


@dataclass(frozen=True, eq=False)
class JointsWorking:
    case: WorkedCase
    statics: Statics
    reactions: Stage
    zero_force: list[ZeroForce]
    nearly_zero: list[int]  # they would carry nothing if rounded coordinates put others in line
    stages: list[Stage | Together]
    sections: list[Stage]  # those of the stages that were needed because no joint would do
    check: tuple[FreeBody, list[Balance]] | None  # a joint whose equations were not needed
    values: Known
    difference: float


def by_joints(statics: Statics) -> JointsWorking:
    known: Known = {}
    reactions = FreeBody(statics, statics.nodes_of.keys()).find(known)
    zero_force = inspect_joints(statics, known)
    nearly_zero = [
        f for each in inspect_joints(statics, known.copy(), roughly=True) for f in each.forces
    ]
    bodies = {part: FreeBody(statics, [part]) for part in statics.nodes_of}
    stages: list[Stage | Together] = []
    sections, cuts = [], CutSearch(statics)
    while len(known) < len(statics.forces):
        stages += _joint_by_joint(statics, bodies, known, _WELL_CONDITIONED)
        if len(known) == len(statics.forces):
            break
        if section := _any_section(statics, cuts, reactions.body, known):
            if not section.body.is_joint:
                sections.append(section)
            stages.append(section)
        else:
            stages.append(_together(statics, list(bodies.values()), known))
    used = {tuple(stage.body.parts) for stage in (reactions, *stages) if isinstance(stage, Stage)}
    spare = [body for part, body in bodies.items() if (part,) not in used and body.actions]
    check = None
    if spare and not any(isinstance(stage, Together) for stage in stages):
        last = max(spare, key=lambda body: sum(abs(float(known[f])) > 0 for f in body.actions))
        check = last, [last.balance(of, known) for of in last.plain_sums()]
    difference = compare_forces(statics, known)
    return JointsWorking(
        statics.case,
        statics,
        reactions,
        zero_force,
        nearly_zero,
        stages,
        sections,
        check,
        known,
        difference,
    )


def _joint_by_joint(
    statics: Statics, bodies: dict[int, FreeBody], known: Known, clear: float
) -> Iterator[Stage]:
    """From left to right, as far as the joints allow."""

    def place(part: int) -> tuple[tuple[float, ...], int]:
        return tuple(statics.numeric_places[statics.nodes_of[part][0]]), part

    waiting = sorted(map(place, bodies))
    while waiting:
        body = bodies[heapq.heappop(waiting)[1]]
        if body.gives_all(known, clear):
            stage = body.find(known)
            yield stage
            for force in stage.found:
                for action in statics.forces[force].actions:
                    heapq.heappush(waiting, place(action.part))


def _any_section(statics: Statics, cuts: CutSearch, whole: FreeBody, known: Known) -> Stage | None:
    unknown = [force for force in range(len(statics.forces)) if force not in known]
    if len(unknown) > _MOST_FOR_A_SECTION:
        return None
    if (stage := whole.find(known)).deductions:
        return stage
    members = [force for force in unknown if statics.forces[force].is_internal]
    for member in members[: 12 if len(statics.axes) == 3 else None]:
        for body in in_order_of_ease(cuts.free_bodies(member, usual_cut(statics))):
            gives_any = any(body.gives(force, known) for force in body.sought(known))
            if gives_any and (stage := body.find(known)).deductions:
                return stage
    return None


def _together(statics: Statics, bodies: list[FreeBody], known: Known) -> Together:
    bodies = [body for body in bodies if body.sought(known)]
    sought = [force for force in range(len(statics.forces)) if force not in known]
    balances = [[body.balance(of, known) for of in body.plain_sums()] for body in bodies]
    balances = [[b for b in own if any(t.value is None for t in b.terms)] for own in balances]
    found = solve_together(statics, [each for own in balances for each in own], sought).found
    known |= found
    return Together(bodies, balances, found)
