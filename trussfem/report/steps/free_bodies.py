"""What the hand methods share: the names of the forces, and the equations of a free body."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial

import numpy as np

from trussfem.analysis.hand.free_body import Balance, FreeBody, Known, Stage, Term
from trussfem.analysis.hand.statics import Statics
from trussfem.analysis.hand.sums import Sum
from trussfem.arrays import Value, ValueArray, any_nonzero
from trussfem.model.model import AXES
from trussfem.report.document import (
    Block,
    Cell,
    Drawing,
    Equation,
    Grid,
    Heading,
    Paragraph,
    equation,
    joined,
    sentence,
)
from trussfem.report.maths.building import (
    ZERO,
    equal,
    is_one,
    is_zero,
    side_by_side,
    summed_terms,
    times,
)
from trussfem.report.maths.tree import (
    EQUALS,
    IMPLIES,
    Brackets,
    Math,
    Number,
    Sign,
    Symbol,
    Words,
    parts_of,
)
from trussfem.report.pictures.palette import HIGHLIGHT, INK, REACTION
from trussfem.report.steps.sketches import (
    Arrow,
    caption_of_model,
    load_arrows,
    model_sketch,
    section_sketch,
)
from trussfem.report.steps.writer import MOST_MEMBERS, MOST_ROWS, StepWriter, at_node
from trussfem.wording import listed

_LETTERS = {"member": "N", "reaction": "R", "hinge": "H", "tie": "Q"}
_MOST_LOADS = 8  # in one equation, past which they are added up first


class StaticsWriter(StepWriter):
    def __init__(self, statics: Statics) -> None:
        super().__init__(statics.case)
        self.statics, self.forces = statics, statics.forces

    def symbol(self, number: int) -> Symbol:
        force = self.forces[number]
        is_on_a_line = self.model.dimension == 1
        return at_node(_LETTERS[force.kind], force.owner, "" if is_on_a_line else force.axis)

    def names(self, forces: Sequence[int], most: int = 8) -> str:
        return listed((self.forces[force].label for force in forces), most)

    def node_names(self, nodes: Sequence[int]) -> str:
        names = listed((self.model.node_ids[node] for node in nodes), 8)
        return f"node {names}" if len(nodes) == 1 else f"nodes {names}"

    def size_of(self, force: int, value: Value) -> Math:
        if self.forces[force].kind == "member":
            return self.member_force(value)
        return self.with_unit(self.force(value), "force")

    def found(self, force: int, value: Value) -> Math:
        return equal(self.symbol(force), self.size_of(force, value))

    def introduction(self, title: str) -> Iterator[Block]:
        yield Heading(title)
        yield from self.opening()
        loading, response = self.case.loading, self.case.response
        if slack := self.model.ids_of_members(response.slack):
            yield sentence(
                f"The solve finds these slack, so they are left out: {listed(slack, 12)}."
            )
        if clear := [
            self.model.supports.contacts.ids[c]
            for c in np.flatnonzero(response.contact_forces == 0).tolist()
        ]:
            yield sentence(
                "The solve finds that these supports do not push, so they are left out: "
                f"{listed(clear, 12)}."
            )
        if unused := listed(AXES[axis] for axis in self.case.structure.constraints.unused_axes):
            yield sentence(
                f"Nothing acts along {unused}, so those equations and reactions are left out."
            )
        if any_nonzero(loading.nodal - loading.case.forces):
            yield sentence(
                "A load between the ends of a bar is shared between them, as on a simple beam. "
                "The force found in that bar is then the mean over its length."
            )
        meanings = {
            "hinge": (Symbol("H"), " is the force of a hinge on the later of its rigid bodies."),
            "tie": (Symbol("Q"), " is the force of a tie, on each term times its coefficient."),
        }
        kinds = {force.kind for force in self.forces}
        yield from (sentence(*meaning) for kind, meaning in meanings.items() if kind in kinds)
        if self.is_drawn:
            arrows = load_arrows(self, range(len(self.model.node_ids)))
            yield Drawing(partial(model_sketch, self.case.numeric, arrows), caption_of_model(self))
        if self.is_drawn and self.model.has_coordinates:
            places = [
                side_by_side(Words(name), self._vector(place, self.statics.size))
                for name, place in zip(self.model.node_ids, self.model.coordinates, strict=True)
            ]
            yield sentence("The nodes are at ", *joined(places, " and "), ".")

    def inclined_members(self, forces: Iterable[int]) -> Iterator[Block]:
        """Where the coefficients of the equations come from."""
        rows: list[list[Cell]] = []
        for member in (self.forces[force].member for force in forces):
            if member is None or len(rows) == MOST_MEMBERS:
                continue
            cosines = [self.value(each, 1) for each in self.geometry.cosines[member]]
            if sum(not is_zero(each) for each in cosines) > 1:
                start, end = (self.model.node_ids[node] for node in self.model.members.ends[member])
                rows.append(
                    [
                        self.ids[member],
                        f"{start} → {end}",
                        self.value(self.geometry.length[member]),
                        *cosines,
                    ]
                )
        if rows:
            symbols = [Symbol("λ", axis) for axis in self.model.axes]
            yield sentence(
                "An inclined member pulls its start along these cosines, and its end the other way:"
            )
            units = ["", "", self.unit("length"), *[""] * len(symbols)]
            yield Grid(["member", "nodes", Symbol("L"), *symbols], rows, units)

    def sum_name(self, of: Sum) -> Math:
        names = [self.model.node_ids[node] for node in of.nodes]
        if of.centre is None:
            return side_by_side(Sign("Σ"), Symbol("F", of.along or "n"))
        if len(names) == 2:
            return side_by_side(Sign("Σ"), Symbol("M", "-".join(names)))
        axis = of.along if len(self.statics.axes) == 3 else ""
        return side_by_side(Sign("Σ"), at_node("M", names[0] if names else self._other_point, axis))

    @property
    def _other_point(self) -> str:
        return "O′" if "O" in self.model.node_ids else "O"

    def _vector(self, vector: ValueArray, scale: float) -> Math:
        parts = [self.value(part, scale) for part in vector[: self.model.dimension]]
        return Brackets(side_by_side(*[each for part in parts for each in (Sign(","), part)][1:]))

    def choice_of_sum(self, body: FreeBody, of: Sum, sought: Sequence[int]) -> Paragraph | None:
        """Why this sum leaves one unknown."""
        absent = [f for f in sought if self.algebra.is_zero(body.coefficient(of, f), of.scale)]
        parts: list[Cell]
        if of.centre is None and of.along:
            parts = [f"Resolve along {of.along}"]
        elif of.centre is None:
            parts = ["Resolve along ", equal(Symbol("n"), self._vector(of.axis, 1))]
        elif len(of.nodes) == 2:
            parts = [f"Take moments about the line through {self.node_names(of.nodes)}"]
        elif not of.nodes:
            centre = self._vector(of.centre, self.statics.size)
            parts = ["Take moments about the point ", equal(Words(self._other_point), centre)]
        elif len(self.statics.axes) == 3:
            parts = [f"Take moments about the {of.along} axis through {self.node_names(of.nodes)}"]
        else:
            parts = [f"Take moments about {self.node_names(of.nodes)}"]
        if not absent:
            return None if of.along and (of.nodes or of.centre is None) else sentence(*parts, ":")
        if of.centre is None:
            reason = ", which is perpendicular to "
        else:
            reason = (
                ", which lies on the line of "
                if len(self.statics.axes) < 3
                else ", which gives no arm to "
            )
        symbols = joined([self.symbol(force) for force in absent[:8]], " and ")
        return sentence(*parts, reason, *symbols, ":")

    def balance(self, balance: Balance) -> Math:
        """The sum in symbols, then with the known values in it."""
        terms = [t for t in balance.terms if t.value is None or not is_zero(self.force(t.value))]
        loads = [term for term in terms if term.force is None]
        if len(loads) > _MOST_LOADS:
            total = sum(term.coefficient * term.value for term in loads)
            terms = [term for term in terms if term.force is not None] + [Term(1, None, total)]
        symbols, numbers = [], []
        for coefficient, force, value in terms:
            weight = self.value(coefficient)
            if value is None:
                assert force is not None
                numbers.append(times(weight, self.symbol(force)))
            elif force is None and is_one(weight):
                numbers.append(self.force(value))
            else:
                numbers.append(times(weight, self.force(value)))
            symbols.append(numbers[-1] if force is None else times(weight, self.symbol(force)))
        return equal(self.sum_name(balance.of), summed_terms(symbols), summed_terms(numbers), ZERO)

    def deductions(self, stage: Stage, explains: bool) -> Iterator[Paragraph | Equation]:
        """One that `explains` says why each sum was chosen."""
        sought = list(stage.sought)
        for balances, found in stage.deductions:
            results = [self.found(force, value) for force, value in found.items()]
            if len(balances) == 1:
                is_plain = bool(balances[0].of.along) and not explains
                if not is_plain and (
                    reason := self.choice_of_sum(stage.body, balances[0].of, sought)
                ):
                    yield reason
                balance = self.balance(balances[0])
                says_it_already = parts_of(balance)[-4:] == [EQUALS, *parts_of(results[0])]
                yield equation(
                    balance if says_it_already else side_by_side(balance, IMPLIES, results[0])
                )
            else:
                yield from (equation(self.balance(each)) for each in balances)
                yield equation(side_by_side(IMPLIES, results[0]), *results[1:])
            sought = [force for force in sought if force not in found]

    def arrows_on(self, stage: Stage) -> tuple[dict[int, Arrow], list[Arrow]]:
        """The pull of each cut member, and the other forces. What is sought is drawn in red."""
        pulls, others = {}, load_arrows(self, stage.body.loaded)
        for number, actions in stage.body.actions.items():
            force = self.forces[number]
            colour = HIGHLIGHT if number in stage.sought else INK if force.is_internal else REACTION
            for _, node, direction in actions:
                arrow = Arrow(node, direction.astype(float), self.symbol(number), colour)
                if force.member is None:
                    others.append(arrow)
                else:
                    pulls[force.member] = arrow
        return pulls, others

    def whole_body(self, stage: Stage) -> Iterator[Block]:
        moments = " Moments are positive anticlockwise." if self.model.dimension == 2 else ""
        along = "along the axes"
        if any(self.forces[force].axis == "n" for force in stage.sought):
            along += ", or along the normal n of its surface"
        yield sentence(
            f"The whole structure is a free body. Each reaction is positive {along}.{moments}"
        )
        if self.is_drawn:
            draw = partial(
                model_sketch, self.case.numeric, self.arrows_on(stage)[1], has_supports=False
            )
            yield Drawing(draw, "The free body of the whole structure.")
        yield from self.deductions(stage, explains=True)

    def section(self, stage: Stage) -> Iterator[Block]:
        body = stage.body
        if not body.cut:
            yield sentence("Go back to the whole structure.")
        else:
            yield sentence(f"Cut through {self.names(body.cut)}, and keep {self._side(body)}.")
        if self.is_drawn and body.cut:
            sums = [balance.of for each in stage.deductions for balance in each.balances]
            points = [of.centre for of in sums if of.centre is not None and not of.nodes]
            centres = [
                (self._other_point, each.astype(float)[: self.model.dimension])
                for each in points[:1]
            ]
            draw = partial(
                section_sketch, self.case.numeric, body.nodes, *self.arrows_on(stage), centres
            )
            yield Drawing(
                draw,
                "The cut, and the free body on one side of it. Each member is drawn in tension.",
            )
        yield from self.deductions(stage, explains=True)

    def _side(self, body: FreeBody) -> str:
        side = f"the side with {self.node_names(body.nodes)}"
        if len(body.actions) == len(body.cut):
            return f"{side}, which has no support and so needs no reaction"
        return f"{side}, which is the simpler"

    def table_of_forces(self, values: Known) -> Iterator[Block]:
        senses = {"T": "tension", "C": "compression", "": ""}
        members = [force for force in sorted(values) if self.forces[force].kind == "member"]
        rows: list[list[Cell]] = [
            [self.forces[f].label, self.force(values[f]), senses[self.sense(values[f])]]
            for f in members[:MOST_ROWS]
        ]
        if rows:
            yield Grid(["member", Symbol("N"), ""], rows, ["", self.unit("force"), ""])
        if len(members) > MOST_ROWS:
            yield sentence(f"These are the first {MOST_ROWS} of {len(members):,} members.")

    def comparison(self, noun: str, difference: float, of_what: str = "force") -> Paragraph:
        solve = "The stiffness method"
        if not self.model.has_stiffness:
            solve += ", with any stiffness for the bars,"
        if self.algebra.is_exact or difference == 0:
            return sentence(f"{solve} gives exactly the same {noun}.")
        return sentence(
            f"{solve} gives the same {noun}. The difference is at most ",
            Number(difference, 1),
            f" of the largest {of_what}.",
        )
