"""The method of joints, written out."""

from collections.abc import Iterator
from functools import partial

from trussfem.analysis.hand.free_body import FreeBody, Stage
from trussfem.analysis.hand.joints import JointsWorking, Together
from trussfem.analysis.hand.zero_force import ZeroForce
from trussfem.arrays import any_nonzero
from trussfem.report.document import Block, Drawing, Heading, equation, joined, sentence
from trussfem.report.maths.building import ZERO, equal
from trussfem.report.steps.free_bodies import StaticsWriter
from trussfem.report.steps.sketches import joint_sketch, section_sketch
from trussfem.wording import listed

MOST_JOINTS = 40  # that are all written out
_FIRST_JOINTS = 6
_MOST_SIMULTANEOUS = 36  # equations


class JointsSteps(StaticsWriter):
    def __init__(self, working: JointsWorking) -> None:
        super().__init__(working.statics)
        self.working = working

    def blocks(self) -> Iterator[Block]:
        working, loading = self.working, self.case.loading
        yield from self.introduction("The method of joints")
        if any_nonzero(loading.free_elongation) or loading.case.moves_supports:
            yield sentence("Heat, misfit and settlement cause no force in a determinate truss.")
        if self.is_drawn:
            yield from self.inclined_members(range(len(self.forces)))
        yield Heading("Step 1. Reactions")
        yield from self.whole_body(working.reactions)
        if left := [
            force for force in working.reactions.sought if force not in working.reactions.found
        ]:
            symbols = joined([self.symbol(force) for force in left[:8]], " and ")
            more = f" and {len(left) - 8:,} more" if len(left) > 8 else ""
            yield sentence(
                "Its equations cannot separate ", *symbols, f"{more}. They are found below."
            )
        yield Heading("Step 2. Zero-force members")
        yield from self._zero_force()
        yield Heading("Step 3. Joint by joint")
        yield from self._stages()
        yield Heading("Step 4. Results and check")
        yield from self._spare_joint()
        yield from self.table_of_forces(working.values)
        yield self.comparison("forces and reactions", working.difference)

    def _zero_force(self) -> Iterator[Block]:
        found = self.working.zero_force
        if not found:
            yield sentence("Inspection of the joints shows none.")
        for each in found[:MOST_JOINTS]:
            zero = equal(*map(self.symbol, each.forces), ZERO)
            yield sentence(
                f"Joint {self.model.node_ids[each.node]}: {self._rule(each)}. So ", zero, "."
            )
        if len(found) > MOST_JOINTS:
            yield sentence(
                f"The same rules find more at {len(found) - MOST_JOINTS:,} other joints."
            )

        if nearly := self.working.nearly_zero:
            yield sentence(
                f"The rules nearly hold for {self.names(nearly, 12)} too, but the members beside "
                "them are not quite in line. If that is only because the coordinates are rounded, "
                "give more digits, and the small forces found in them become zero."
            )

    def _rule(self, found: ZeroForce) -> str:
        names, is_one = self.names(found.forces), len(found.forces) == 1
        if found.spread == 0 and is_one:
            return f"{names} is the only member left, and there is no load"
        if found.spread == 0:
            shape = "line" if len(found.forces) == 2 else "plane"
            return f"only {names} can act, they are not in one {shape}, and there is no load"
        rest = [self.forces[force].label for force in found.others]
        rest += ["the external force"] if found.is_loaded else []
        where = "in one line" if found.spread == 1 else "in one plane"
        no_load = "" if found.is_loaded else ", there is no load,"
        if len(rest) == 1:
            return (
                f"{rest[0]} is the only other force, and {names} {'is' if is_one else 'are'} "
                "not in line with it"
            )
        return (
            f"{listed(rest, 12)} lie {where}{no_load} and {names} "
            f"{'does' if is_one else 'do'} not lie in it"
        )

    def _stages(self) -> Iterator[Block]:
        stages = self.working.stages
        count = ("one", "two", "three")[max(len(self.statics.axes), 1) - 1]
        if not stages:
            yield sentence("No force is left to find.")
            return
        yield sentence(
            f"Each joint is taken when it has no more than {count} unknown "
            f"{'force' if count == 'one' else 'forces'}. Every member is drawn in tension, so a "
            "negative answer is compression."
        )
        shown = stages if len(stages) <= MOST_JOINTS else stages[:_FIRST_JOINTS]
        for stage in shown:
            if isinstance(stage, Together):
                yield Heading("Simultaneous equations", 3)
                yield sentence("No such joint is left, so the remaining ones are solved together.")
                yield from self._together(stage)
            elif stage in self.working.sections:
                yield Heading("A section", 3)
                yield sentence("No such joint is left, so a section must give the next force.")
                yield from self.section(stage)
            else:
                yield from self._joint(stage)
        if len(shown) < len(stages):
            yield sentence(
                f"The other {len(stages) - len(shown):,} go the same way. Up to {MOST_JOINTS} "
                "joints are all written out, and --format json lists any number."
            )

    def _title(self, body: FreeBody) -> str:
        (part,) = body.parts
        return f"{'joint' if body.is_joint else 'rigid body'} {self.statics.part_name(part)}"

    def _joint(self, stage: Stage) -> Iterator[Block]:
        title = self._title(stage.body)
        yield Heading(title[0].upper() + title[1:], 3)
        if len(stage.found) < len(stage.sought):
            yield sentence(
                "No such joint is left, but here a direction is perpendicular to all but one force."
            )
        pulls, others = self.arrows_on(stage)
        equations = list(self.deductions(stage, explains=not stage.body.is_joint))
        if not self.is_drawn:
            yield from equations
        elif stage.body.is_joint:
            name = self.model.node_ids[stage.body.nodes[0]]
            draw = partial(joint_sketch, self.case.numeric, name, list(pulls.values()), others)
            yield Drawing(draw, beside=equations)
        else:
            draw = partial(section_sketch, self.case.numeric, stage.body.nodes, pulls, others, [])
            yield Drawing(draw, f"The free body of {title}.")
            yield from equations

    def _together(self, stage: Together) -> Iterator[Block]:
        count = sum(map(len, stage.balances))
        if count > _MOST_SIMULTANEOUS:
            yield sentence(
                f"There are {count:,} equations; up to {_MOST_SIMULTANEOUS} are written out."
            )
            return
        for body, balances in zip(stage.bodies, stage.balances, strict=True):
            yield sentence(f"At {self._title(body)}:")
            yield from (equation(self.balance(each)) for each in balances)
        yield sentence("Their solution is")
        yield from (equation(self.found(force, value)) for force, value in stage.found.items())

    def _spare_joint(self) -> Iterator[Block]:
        if self.working.check is None:
            return
        body, balances = self.working.check
        yield sentence(
            f"The equations of {self._title(body)} were not needed, so they are a check:"
        )
        yield from (equation(self.balance(each)) for each in balances)
