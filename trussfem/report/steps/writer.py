"""What every method's steps share: values as mathematics, with their units, and the size limits."""

from collections.abc import Iterator, Sequence

import numpy as np

from trussfem.analysis.hand.case import WorkedCase
from trussfem.arrays import Value, ValueArray, is_known
from trussfem.model.units import Units
from trussfem.report.document import Block, Paragraph, equation, joined, sentence
from trussfem.report.maths.building import (
    equal,
    is_zero,
    multiplied,
    notation,
    side_by_side,
    summed_terms,
)
from trussfem.report.maths.formulas import formula
from trussfem.report.maths.tree import EQUALS, Math, Matrix, Number, Symbol, Words
from trussfem.results.table import ROUND_OFF
from trussfem.wording import listed

MOST_MEMBERS = 30  # that are worked one by one
MOST_DRAWN = 60  # members or nodes
MOST_ROWS = 60  # of a table
WORKING_DIGITS = 5


def prose(text: str) -> Paragraph:
    """A sentence of our own, with notation between `$` signs. It never holds a user's words."""
    parts = text.split("$")
    return sentence(
        *(notation(part) if place % 2 else part for place, part in enumerate(parts) if part)
    )


def at_node(letter: str, node: str, axis: str) -> Symbol:
    """Such as u₁ₓ. A comma keeps the axis apart from an id that is a word."""
    return Symbol(letter, f"{node},{axis}" if axis and node[-1:].islower() else node + axis)


class StepWriter:
    names_angles = False

    def __init__(self, case: WorkedCase) -> None:
        self.case, self.model, self.algebra = case, case.model, case.algebra
        self.geometry, self.ids = case.structure.geometry, case.model.members.ids
        self.is_drawn = max(len(self.ids), len(self.model.node_ids)) <= MOST_DRAWN
        self.short_names = None
        if self.algebra.is_exact:
            from trussfem.report.steps.short_names import ShortNames

            self.short_names = ShortNames(case, self.names_angles)

    def value(self, value: Value, scale: float = 0.0, digits: int = WORKING_DIGITS) -> Math:
        """A float that is round-off beside `scale` shows as 0."""
        return self.as_shown(self.algebra.shown(value), scale, digits)

    def as_shown(self, shown: Value, scale: float = 0.0, digits: int = WORKING_DIGITS) -> Math:
        if self.short_names:
            return formula(self.short_names.used_in(shown))
        return Number(0.0 if abs(shown) < ROUND_OFF * scale else float(shown), digits)

    def values(self, values: ValueArray, digits: int = WORKING_DIGITS) -> list[Math]:
        scale = 0.0 if self.algebra.is_exact else float(np.abs(values).max(initial=0)) * 1e-2
        return [self.value(value, scale, digits) for value in values]

    def force(self, value: Value) -> Math:
        return self.value(value, self.case.force_scale)

    def displacement(self, value: Value) -> Math:
        return self.value(value, self.case.displacement_scale)

    def unit(self, kind: str) -> str:
        """That of the working, which keeps to the deck's length and force. A formula has none."""
        names = self.model.units.names
        if not names or self.algebra.is_exact:
            return ""
        if kind == "flexibility":
            return f"{names['length']}/{names['force']}"
        return Units({name: names[name] for name in ("length", "force")}).label(kind)

    def with_unit(self, math: Math, kind: str) -> Math:
        unit = self.unit(kind)
        return side_by_side(math, Words(unit)) if unit and not is_zero(math) else math

    def result(self, value: Value, kind: str, scale: float = 0.0) -> list[Math]:
        """In the working's unit, and again in that of the results if it is another."""
        units, shown = self.model.units, self.value(value, scale)
        sides = [self.with_unit(shown, kind)]
        if self.unit(kind) not in ("", units.label(kind)) and not is_zero(shown):
            converted = self.value(units.shown(value, kind))
            sides.append(side_by_side(converted, Words(units.label(kind))))
        return sides

    def sense(self, force: Value) -> str:
        """T or C; nothing for no force, or for one whose sign the symbols leave open."""
        if is_zero(self.force(force)):
            return ""
        if self.model.free_symbols and not self.algebra.has_sure_sign(force):
            return ""
        return "T" if float(force) > 0 else "C"

    def member_force(self, force: Value) -> Math:
        shown, sense = self.with_unit(self.force(force), "force"), self.sense(force)
        return side_by_side(shown, Words(f"({sense})")) if sense else shown

    def matrix(
        self, name: str, values: ValueArray, factor: Value = None, digits: int = WORKING_DIGITS
    ) -> Matrix:
        factor = self.algebra.common_factor(values) if factor is None else factor
        scaled = values if factor == 1 else values / factor
        if not self.algebra.is_exact and name in ("[K]", "[K_FF]"):
            # What rounded coordinates leave off the diagonal is below the digits that are shown.
            sizes = np.sqrt(np.abs(np.diag(scaled)))
            scaled = np.where(np.abs(scaled) < 10.0**-digits * np.outer(sizes, sizes), 0.0, scaled)
        entries = self.values(scaled.ravel(), digits)
        rows = [
            entries[first : first + values.shape[1]]
            for first in range(0, values.size, values.shape[1])
        ]
        return Matrix(notation(name), rows, None if factor == 1 else self.value(factor))

    def opening(self) -> Iterator[Block]:
        """Which case this is, in which units, and what its short names stand for."""
        if len(self.model.cases) > 1:
            yield sentence(f"This is the working of {self.case.name}; --case picks another.")
        if self.model.units.names:
            length, force = (self.model.units.label(kind) for kind in ("length", "force"))
            yield sentence(f"The working is in {length} and {force}. Tension is positive.")
        else:
            yield sentence("Tension is positive.")
        if self.case.loading.case.has_body_loads:
            yield sentence(
                "A load or a couple on a rigid body is replaced by forces at its two ends, which "
                "have the same resultant and the same moment."
            )
        if self.case.solved:
            yield from self._closed_gaps()
        if self.short_names and self.short_names.meanings:
            meanings = self.short_names.meanings.items()
            named = [equal(formula(name), formula(meaning)) for name, meaning in meanings]
            yield sentence("For short, ", *joined(named, " and "), ".")

    def _closed_gaps(self) -> Iterator[Block]:
        contacts, response = self.model.supports.contacts, self.case.response
        for contact in np.flatnonzero(response.contact_forces != 0)[:MOST_MEMBERS].tolist():
            node, gap = self.model.node_ids[contacts.nodes[contact]], contacts.gaps[contact]
            if gap != 0 and self.model.has_stiffness:
                yield sentence(
                    f"The solve finds that node {node} closes its gap of ",
                    self.with_unit(self.value(gap), "length"),
                    ". So it moves by just that much, as on a support that settles. The reaction "
                    "found there pushes, which shows that it would have moved further.",
                )
        if closed := self.model.ids_of_members(is_known(self.model.members.gap) & ~response.slack):
            yield sentence(f"The solve finds that the gap is taken up in {listed(closed, 12)}.")

    def initial_elongation(self, member: int) -> Iterator[Block]:
        """e₀, from heat and from being made too long, where the member has any."""
        case, length = self.case.loading.case, self.geometry.length[member]
        if (total := self.case.loading.free_elongation[member]) == 0:
            return
        strain = case.thermal_strain[member]
        misfit = case.misfit[member] + self.geometry.built_in[member]
        symbols, numbers = [], []
        if strain != 0:
            symbols.append(notation("(α Δ T) L"))
            numbers.append(multiplied(self.value(strain), self.value(length)))
        if misfit != 0:
            symbols.append(Symbol("δ"))
            numbers.append(self.value(misfit))
        name, result = Symbol("e", f"0,{self.ids[member]}"), self.result(total, "displacement")
        yield equation(equal(name, summed_terms(symbols), summed_terms(numbers), *result))

    def meaning_of_initial_elongation(self) -> Paragraph:
        return sentence(
            "With no force in it, a member is longer than the distance between its nodes by ",
            notation("e_0"),
            ". That comes from heat, ",
            notation("(α Δ T) L"),
            ", and from ",
            Symbol("δ"),
            ", which is its misfit, its pretension, its gap or its natural length.",
        )


def column_vector(name: str, entries: Sequence[Math]) -> Matrix:
    return Matrix(notation(name), [[entry] for entry in entries], pair="{}")


def defined(matrix: Matrix) -> Math:
    return side_by_side(matrix.name, EQUALS, matrix)
