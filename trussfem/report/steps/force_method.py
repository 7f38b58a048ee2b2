"""The force method, written out."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations_with_replacement

from trussfem.analysis.hand.force_method import ForceWorking
from trussfem.report.document import Block, Drawing, Heading, equation, sentence
from trussfem.report.maths.building import (
    ZERO,
    equal,
    negated,
    notation,
    side_by_side,
    summed_terms,
)
from trussfem.report.maths.tree import PLUS, Math, Matrix, Quotient, Sign, Symbol
from trussfem.report.pictures.palette import HIGHLIGHT
from trussfem.report.sketch import Sketch
from trussfem.report.steps.json_steps import MOST_IN_JSON
from trussfem.report.steps.released_sketches import released_sketch
from trussfem.report.steps.sketches import Arrow
from trussfem.report.steps.virtual_work import TableColumn, VirtualWorkWriter
from trussfem.report.steps.writer import MOST_ROWS, column_vector, defined, prose

MOST_REDUNDANTS = 8  # for which the forces and the matrix are shown
_MOST_IN_PRODUCTS = 3


class ForceSteps(VirtualWorkWriter):
    def __init__(self, working: ForceWorking) -> None:
        super().__init__(working.statics)
        self.working, self.count = working, len(working.redundants)
        self.numbers = range(1, self.count + 1)

    def blocks(self) -> Iterator[Block]:
        working = self.working
        yield from self.introduction("The force method")
        yield Heading("Step 1. The redundants")
        yield from self._redundants()
        if self.count <= MOST_REDUNDANTS:
            yield Heading("Step 2. The released truss")
            yield from self._released()
            yield Heading("Step 3. Flexibility")
            yield from self._flexibility()
            yield Heading("Step 4. Compatibility")
            yield from self._compatibility()
        else:
            yield Heading("Steps 2 to 4. The released truss, flexibility and compatibility")
            yield sentence(
                f"They are written out for up to {MOST_REDUNDANTS} redundants. With --format json, "
                f"the flexibility matrix is given for up to {MOST_IN_JSON}."
            )
        yield Heading("Step 5. Final forces and check")
        yield from self._final_forces()
        yield self.comparison("forces and reactions", working.difference)

    def _redundants(self) -> Iterator[Block]:
        redundants, total = self.working.redundants, len(self.forces)
        yield sentence(
            f"There are {total:,} unknown forces and {total - self.count:,} independent equations "
            f"of equilibrium, so the truss is indeterminate to degree {self.count:,}. Without "
            f"{self.names(redundants, MOST_REDUNDANTS)} it is determinate and still stands. ",
            "The redundant is" if self.count == 1 else "The redundants are",
        )
        shown = redundants[:MOST_REDUNDANTS]
        yield equation(
            *(equal(Symbol("X", str(n)), self.symbol(f)) for n, f in enumerate(shown, 1))
        )
        if self.is_drawn and self.count <= MOST_REDUNDANTS:
            yield Drawing(
                self._figure,
                "The released truss, with the redundants in place of what was released.",
            )

    def _figure(self) -> Sketch:
        arrows = [
            Arrow(node, direction.astype(float), Symbol("X", str(number)), HIGHLIGHT)
            for number, redundant in enumerate(self.working.redundants, 1)
            for _, node, direction in self.forces[redundant].actions
        ]
        return released_sketch(self.statics, self.working.redundants, arrows)

    def _released(self) -> Iterator[Block]:
        working, every = self.working, range(len(self.forces))
        yield prose(
            "Equilibrium of its joints gives the forces $N_0$ under the loads, and $n_i$ under "
            "$X_i = 1$ alone."
        )
        yield from self.what_deforms()
        columns = [*self.property_columns(every), self.force_column("N_0", working.released, every)]
        columns += [self.unit_column(f"n_{n}", working.unit[:, n - 1], every) for n in self.numbers]
        yield from self.table(every, columns)

    def _flexibility(self) -> Iterator[Block]:
        working, unit = self.working, self.working.unit
        sums = [side_by_side(Sign("Σ"), self.flexible_term("n_i N_0"))]
        sums += [notation("Σ n_i e_0")] if self.has_initial else []
        yield prose(
            "By virtual work, release i opens by $δ_i0$ in the direction of $X_i$ under the "
            "loads, and by $f_ij$ under $X_j = 1$:"
        )
        yield equation(
            equal(notation("δ_i0"), summed_terms(sums)),
            equal(notation("f_ij"), side_by_side(Sign("Σ"), self.flexible_term("n_i n_j"))),
        )
        if self.count <= _MOST_IN_PRODUCTS:
            columns = []
            for i in self.numbers:
                terms = unit[:, i - 1] * self.flexibilities * working.released
                columns.append(
                    self.summed_column(self.flexible_term(f"n_{i} N_0"), "length", terms)
                )
                if self.has_initial:
                    terms = unit[:, i - 1] * self.initial
                    columns.append(self.summed_column(notation(f"n_{i} e_0"), "length", terms))
            for i, j in combinations_with_replacement(self.numbers, 2):
                terms = unit[:, i - 1] * self.flexibilities * unit[:, j - 1]
                heading = self.flexible_term(f"n_{i}²" if i == j else f"n_{i} n_{j}")
                columns.append(self.summed_column(heading, "flexibility", terms))
            yield from self.table(self.rows, columns)
        if self.count == 1:
            flexibility = self.with_unit(self.value(working.flexibility[0, 0]), "flexibility")
            opening = self.with_unit(self._openings().entries[0][0], "length")
            yield equation(equal(notation("δ_10"), opening), equal(notation("f_11"), flexibility))
        else:
            flexibilities = self.with_unit(defined(self._matrix()), "flexibility")
            yield equation(flexibilities, self.with_unit(defined(self._openings()), "length"))

    def _matrix(self) -> Matrix:
        labels = [self.forces[force].label for force in self.working.redundants]
        return replace(self.matrix("[f]", self.working.flexibility), column_labels=labels)

    def _openings(self) -> Matrix:
        scale = self.scale_of(self.working.openings, "length")
        return column_vector("{δ_0}", [self.value(each, scale) for each in self.working.openings])

    def _compatibility(self) -> Iterator[Block]:
        working = self.working
        condition = "f_11 X_1 + δ_10 = 0" if self.count == 1 else "[f]{X} + {δ_0} = 0"
        yield sentence(
            "The redundants must close every release again, so ", notation(condition), ":"
        )
        names = [Symbol("X", str(number)) for number in self.numbers]
        sides: list[Math] = []
        if self.count == 1:
            flexibility = self.value(working.flexibility[0, 0])
            opening = self._openings().entries[0][0]
            sides = [
                negated(Quotient(notation("δ_10"), notation("f_11"))),
                negated(Quotient(opening, flexibility)),
            ]
        else:
            matrix = replace(self._matrix(), is_known=True)
            left = side_by_side(matrix, column_vector("{X}", names), PLUS, self._openings())
            yield equation(equal(left, ZERO))
        for name, force in zip(names, working.redundants, strict=True):
            steps = [] if self.algebra.is_exact else sides
            yield equation(
                equal(name, self.symbol(force), *steps, self.size_of(force, working.values[force]))
            )

    def _final_forces(self) -> Iterator[Block]:
        working, every = self.working, range(len(self.forces))
        yield prose("By superposition, $N = N_0 + Σ n_i X_i$:")
        columns = [self.force_column("N_0", working.released, every)]
        if self.count <= _MOST_IN_PRODUCTS:
            for number, force in enumerate(working.redundants, 1):
                shares = working.unit[:, number - 1] * working.values[force]
                columns.append(self.force_column(f"n_{number} X_{number}", shares, every))
        else:
            columns.append(self.force_column("Σ n_i X_i", working.values - working.released, every))
        columns.append(self.force_column("N", working.values, every))
        senses = [
            self.sense(value) if force.kind == "member" else ""
            for force, value in zip(self.forces[:MOST_ROWS], working.values, strict=False)
        ]
        yield from self.table(every, [*columns, TableColumn("", "", senses)])
