"""The unit-load method, written out."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from trussfem.analysis.hand.unit_load import UnitLoadWorking
from trussfem.model.model import AXES
from trussfem.report.document import Block, Drawing, Heading, equation, sentence
from trussfem.report.maths.building import ONE, equal, is_zero, notation, side_by_side, summed_terms
from trussfem.report.maths.tree import Sign, Symbol
from trussfem.report.pictures.palette import HIGHLIGHT
from trussfem.report.steps.released_sketches import forces_sketch
from trussfem.report.steps.sketches import Arrow
from trussfem.report.steps.virtual_work import VirtualWorkWriter
from trussfem.report.steps.writer import at_node


class UnitLoadSteps(VirtualWorkWriter):
    def __init__(self, working: UnitLoadWorking) -> None:
        super().__init__(working.statics)
        self.working = working
        self.node, self.axis = self.model.node_ids[working.node], AXES[working.axis]

    def blocks(self) -> Iterator[Block]:
        yield from self.introduction("The unit-load method")
        yield Heading("Step 1. The real and the virtual forces")
        yield from self._forces()
        yield Heading("Step 2. The virtual work")
        yield from self.what_deforms()
        yield from self._table()
        yield Heading("Step 3. Result and check")
        yield from self._result()

    def _forces(self) -> Iterator[Block]:
        working = self.working
        if working.redundants:
            yield sentence(
                "The truss is indeterminate, so the real forces ",
                Symbol("N"),
                " come from the "
                "force method, which --method force writes out. Any forces that balance the unit "
                "load will do for it, so it acts on the truss without "
                f"{self.names(working.redundants)}.",
            )
        else:
            yield sentence(
                "The real forces ",
                Symbol("N"),
                " come from the equilibrium of the joints, which --method joints writes out.",
            )
        yield sentence(
            f"In place of all the loads, put a force of 1 on node {self.node} along +{self.axis}. ",
            "Equilibrium of the joints then gives the virtual forces ",
            Symbol("n"),
            ".",
        )
        if self.is_drawn:
            arrow = Arrow(working.node, np.eye(self.model.dimension)[working.axis], ONE, HIGHLIGHT)
            labels = {
                force.member: self.value(value, 10, digits=3)
                for force, value in zip(self.forces, working.virtual, strict=True)
                if force.member is not None
            }
            draw = partial(forces_sketch, self.statics, working.redundants, [arrow], labels)
            yield Drawing(draw, "The unit load, and the virtual force in each member.")

    def _table(self) -> Iterator[Block]:
        working, rows = self.working, self.rows
        columns = [
            self.unit_column("n", working.virtual, rows),
            self.force_column("N", working.real, rows),
            *self.property_columns(rows),
            self.summed_column(self.flexible_term("n N"), "length", working.elastic_terms),
        ]
        if self.has_initial:
            columns.append(self.summed_column(notation("n e_0"), "length", working.initial_terms))
        yield from self.table(rows, columns)

    def _result(self) -> Iterator[Block]:
        working, scale = self.working, self.scale_of(self.working.elastic_terms, "length")
        symbols = [side_by_side(Sign("Σ"), self.flexible_term("n N"))]
        numbers = [self.value(working.elastic_terms.sum(), scale)]
        if self.has_initial:
            symbols.append(notation("Σ n e_0"))
            numbers.append(self.value(working.initial_terms.sum(), scale))
        name = at_node("u", self.node, self.axis if self.model.dimension > 1 else "")
        result = self.result(working.value, "displacement", scale)
        yield sentence("The work of the unit load equals that of the virtual forces:")
        yield equation(equal(name, summed_terms(symbols), summed_terms(numbers), *result))
        if not is_zero(result[0]) and not self.model.free_symbols:
            way = "with" if float(working.value) > 0 else "against"
            sign = "+" if way == "with" else "−"
            yield sentence(
                f"So node {self.node} moves {way} the unit load, along {sign}{self.axis}."
            )
        yield self.comparison("displacement", working.difference, "displacement")
