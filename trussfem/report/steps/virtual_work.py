"""What the unit-load method and the force method share: a table with a row for each force."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from trussfem.analysis.hand.force_method import flexibilities_and_initial, working_forces
from trussfem.analysis.hand.statics import Statics
from trussfem.arrays import ValueArray, any_nonzero
from trussfem.report.document import Block, Cell, Grid, sentence
from trussfem.report.maths.building import equal, notation
from trussfem.report.maths.tree import Math, Quotient, Symbol
from trussfem.report.steps.free_bodies import StaticsWriter
from trussfem.report.steps.writer import MOST_MEMBERS, MOST_ROWS, prose


class TableColumn(NamedTuple):
    heading: Cell
    unit: str
    cells: Sequence[Cell]
    total: Cell = ""


class VirtualWorkWriter(StaticsWriter):
    def __init__(self, statics: Statics) -> None:
        super().__init__(statics)
        self.rows = working_forces(statics)
        self.flexibilities, self.initial = flexibilities_and_initial(statics)
        self.has_initial = any_nonzero(self.initial)
        members = [self.forces[row].member for row in self.rows]
        is_bar = [member is not None and self.model.members.is_bar[member] for member in members]
        self.has_bars = any(is_bar)
        self.has_springs = any(
            self.flexibilities[row] != 0 and not bar
            for row, bar in zip(self.rows, is_bar, strict=True)
        )

    def flexible_term(self, forces: str) -> Math:
        """Such as n N L/EA; with springs beside the bars, n N/k."""
        if self.has_springs:
            return Quotient(notation(forces), Symbol("k"))
        return Quotient(notation(f"{forces} L"), notation("E A"))

    def what_deforms(self) -> Iterator[Block]:
        if self.has_springs and self.has_bars:
            yield sentence(
                "A bar has ", equal(Symbol("k"), Quotient(notation("E A"), Symbol("L"))), "."
            )
        others = [row for row in self.rows if self.forces[row].member is None]
        if others:
            yield prose(
                "A support that gives way or settles has a row too, with its reaction for the "
                "force and minus its settlement for $e_0$."
            )
        strained = [self.forces[row].member for row in self.rows if self.initial[row] != 0]
        if members := [member for member in strained if member is not None]:
            yield self.meaning_of_initial_elongation()
            for member in members[:MOST_MEMBERS]:
                yield from self.initial_elongation(member)

    def force_column(self, heading: str, values: ValueArray, rows: Sequence[int]) -> TableColumn:
        cells = [self.force(values[row]) for row in rows[:MOST_ROWS]]
        return TableColumn(notation(heading), self.unit("force"), cells)

    def unit_column(self, heading: str, values: ValueArray, rows: Sequence[int]) -> TableColumn:
        return TableColumn(
            notation(heading), "", [self.value(values[row], 10) for row in rows[:MOST_ROWS]]
        )

    def summed_column(self, heading: Math, kind: str, terms: ValueArray) -> TableColumn:
        scale = self.scale_of(terms, kind)
        cells = [self.value(terms[row], scale) for row in self.rows[:MOST_ROWS]]
        return TableColumn(heading, self.unit(kind), cells, self.value(terms.sum(), scale))

    def scale_of(self, terms: ValueArray, kind: str) -> float:
        if self.algebra.is_exact:
            return 0.0
        if kind == "flexibility":
            return float(np.abs(self.flexibilities).max(initial=0)) * 1e-2
        return max(float(np.abs(terms).max(initial=0)), self.case.displacement_scale)

    def property_columns(self, rows: Sequence[int]) -> list[TableColumn]:
        members, rigidities = self.model.members, self.model.members.axial_rigidity
        lengths: list[Cell] = []
        rigidity: list[Cell] = []
        stiffness: list[Cell] = []
        for row in rows[:MOST_ROWS]:
            member, flexibility = self.forces[row].member, self.flexibilities[row]
            is_bar = member is not None and members.is_bar[member]
            lengths.append(self.value(self.geometry.length[member]) if is_bar else "")
            rigidity.append(self.value(rigidities[member]) if is_bar else "")
            stiffness.append(self.value(1 / flexibility) if flexibility != 0 else "")
        columns = []
        if self.has_bars:
            columns.append(TableColumn(Symbol("L"), self.unit("length"), lengths))
            columns.append(TableColumn(notation("E A"), self.unit("force"), rigidity))
        if self.has_springs:
            columns.append(TableColumn(Symbol("k"), self.unit("stiffness"), stiffness))
        if self.has_initial:
            cells = [self.value(self.initial[row]) for row in rows[:MOST_ROWS]]
            columns.append(TableColumn(notation("e_0"), self.unit("length"), cells))
        return columns

    def table(self, rows: Sequence[int], columns: Sequence[TableColumn]) -> Iterator[Block]:
        is_mixed = any(self.forces[row].kind != "member" for row in rows)
        labels = [self.forces[row].label for row in rows[:MOST_ROWS]]
        headings, units, cells, totals = zip(
            TableColumn("force" if is_mixed else "member", "", labels, "sum"), *columns, strict=True
        )
        has_total = any(total != "" for total in totals[1:])
        lines = list(zip(*cells, strict=True)) + ([totals] if has_total else [])
        yield Grid(headings, lines, units, has_total=has_total)
        if len(rows) > MOST_ROWS:
            ending = " The sums are of all." if has_total else ""
            yield sentence(f"These are the first {MOST_ROWS} of {len(rows):,} rows.{ending}")
