"""Loads on bars and springs. A divided bar takes them as the one bar that it was typed as."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

import numpy as np

from trussfem.arrays import BoolArray, IndexArray, Value, ValueArray, is_known
from trussfem.deck import fields
from trussfem.deck.columns import Columns
from trussfem.deck.faults import Origin
from trussfem.deck.parts.loads.forces import PointForces, components, unit_direction
from trussfem.deck.parts.loads.lines import across_the_line, is_projected, share_of_length
from trussfem.deck.parts.loads.rows import Targets
from trussfem.deck.parts.members import MemberRows
from trussfem.deck.parts.nodes import Nodes
from trussfem.deck.parts.tables import InputTable
from trussfem.deck.values.reader import Values, as_list
from trussfem.deck.values.vectors import read_vector, without_round_off
from trussfem.model.loads import SpanLoads
from trussfem.wording import named, quoted


class MemberLoads:
    def __init__(
        self, values: Values, table: InputTable, nodes: Nodes, rows: MemberRows, targets: Targets
    ) -> None:
        self.values, self.table, self.nodes = values, table, nodes
        self.rows, self.members, self.targets = rows, rows.members, targets
        self.size = len(rows.members.ids)
        # By row and element: its place among the elements of a bar that the row covers whole.
        self._parts: dict[tuple[int, int], tuple[int, int]] = {}
        if rows.elements:
            pairs = set(zip(targets.rows.tolist(), targets.indices.tolist(), strict=True))
            firsts = {elements[0]: elements for elements in rows.elements.values()}
            for row, first in pairs:
                elements = firsts.get(first, ())
                if all((row, element) in pairs for element in elements):
                    self._parts |= {(row, e): (e - first, len(elements)) for e in elements}
        self._refuse_loads_on_whole_bars()

    def _refuse_loads_on_whole_bars(self) -> None:
        """A load that depends on a bar's length cannot stand for one that `geometry` has split."""
        whole, table = self.rows.bars.split_from, self.table
        if not whole:
            return
        for row, member in self._pairs("at", "misfit", "q"):
            cells, piece = table.row(row), self.members.ids[member]
            is_uniform = not cells.keys() & {"at", "misfit"} and not self.values.varies(cells["q"])
            if member in whole and not is_uniform and piece not in as_list(cells.get("bar")):
                message = f"{table.label(row)} acts on bar {quoted(whole[member])}, which is split"
                help = f"put it on one of the pieces, such as {quoted(f'{whole[member]}.1')}"
                self.values.faults.error(
                    "conflicting-fields", message, table.where(row, "bar"), help
                )

    def _pairs(self, *names: str) -> Iterator[tuple[int, int]]:
        return self.targets.pairs(np.any([self.table.given(name) for name in names], axis=0))

    def _ends(self, member: int) -> ValueArray:
        return self.nodes.coordinates[self.members.ends[member]]

    def _span(self, member: int) -> ValueArray:
        start, end = self._ends(member)
        return end - start

    def _summed(self, loads: ValueArray) -> ValueArray:
        return summed(self.values, self.size, self.targets.indices, loads)

    def axial(self) -> ValueArray:
        """(member, 2)."""
        values, table = self.values, self.table
        is_axial = table.given("q") & ~table.given("direction")
        by_row = values.zeros(table.size, 2)
        for row in np.flatnonzero(is_axial).tolist():
            if not values.depends_on_x(cell := table.columns["q"][row]):
                by_row[row] = read_vector(
                    values, cell, fields.LOADS["q"], [1, 2], table.origin(row, "q")
                )
        loads = by_row[self.targets.rows]
        for index in np.flatnonzero(is_axial[self.targets.rows]).tolist():
            row, member = int(self.targets.rows[index]), int(self.targets.indices[index])
            if values.depends_on_x(table.columns["q"][row]):
                loads[index] = self._of_x(row, member, "q")[::2]
            elif (row, member) in self._parts:
                (number, count), (q0, q1) = self._parts[row, member], by_row[row]
                shares = Fraction(number, count), Fraction(number + 1, count)
                loads[index] = [q0 + values.arithmetic.scaled(q1 - q0, share) for share in shares]
        return self._summed(loads)

    def _of_x(self, row: int, member: int, name: str) -> list[Value]:
        """A formula in `x` at the member's start, middle and end."""
        values, cell = self.values, self.table.columns[name][row]
        subject, at = origin = self.table.origin(row, name)
        if self.nodes.dimension > 1:
            help = "for a load that runs linearly along a bar, write `q: [at start, at end]`"
            values.faults.error(
                "wrong-axis", f"{subject} depends on `x`, which needs a 1D deck", at, help
            )
            return [0, 0, 0]
        start, end = self._ends(member)[:, 0]
        places = start, values.arithmetic.scaled(start + end, Fraction(1, 2)), end
        found = [values.at_position(cell, fields.LOADS[name], origin, x) for x in places]
        first, middle, last = values.arithmetic.floats(np.array(found))
        is_curved = abs(first + last - 2 * middle) > 1e-9 * (abs(first) + abs(middle) + abs(last))
        if is_curved and not any(member in elements for elements in self.rows.elements.values()):
            message = f"{subject} is not linear in `x`, which needs `divisions`"
            help = f"give bar {quoted(self.members.ids[member])} for example `divisions: 8`"
            values.faults.error("missing-field", message, at, help)
        return found

    def distributed(self) -> ValueArray:
        """(member, axis)."""
        values, dimension = self.values, self.nodes.dimension
        table = _without_rows(self.table, self.table.given("rigid"))  # a body's loads may be lists
        by_row = components(values, table, "q", dimension)
        for row in np.flatnonzero(table.given("q") & table.given("direction")).tolist():
            size = values.scalar(
                table.columns["q"][row], fields.LOADS["qx"], table.origin(row, "q")
            )
            cell, origin = table.columns["direction"][row], table.origin(row, "direction")
            by_row[row] = by_row[row] + size * unit_direction(values, cell, dimension, origin)
        loads = without_round_off(values, by_row)[self.targets.rows]
        normal = table.numbers(values, "qn")[0]
        follows_bar = table.given("qn") | table.given("projected")
        for index in np.flatnonzero(follows_bar[self.targets.rows]).tolist():
            row, member = int(self.targets.rows[index]), int(self.targets.indices[index])
            span, natural = self._span(member), self.members.natural_length[[member]]
            if is_known(natural).any() and is_projected(values, table, row):
                # A cable has more length than the line that it is drawn as, but no more plan.
                loads[index] *= values.arithmetic.norm(span) / natural[0]
            loads[index] = across_the_line(values, table, row, span, loads[index], normal[row])
        return self._summed(loads)

    def in_span(self, forces: PointForces, nodal: ValueArray) -> SpanLoads:
        """A force at a bar's very end is added to the `nodal` forces."""
        values, dtype = self.values, self.values.arithmetic.dtype
        bars, shares, vectors = [], [], []
        for row, member in self._pairs("at"):
            number, count = self._parts.get((row, member), (0, 1))
            span = self._span(member)
            share = share_of_length(values, self.table, row, span * count) * count - number
            size = round(values.arithmetic.approximate(share), 9)
            if not (0 < size <= 1 or (size == 0 and number == 0)):  # it is on another element
                continue
            (force,) = forces.at(np.array([row]), np.array([self._ends(member)[0] + share * span]))
            if size in (0, 1):
                nodal[self.members.ends[member, int(size)]] += force
            else:
                bars.append(member)
                shares.append(share)
                vectors.append(force)
        in_rows = np.array(vectors, dtype).reshape(-1, self.nodes.dimension)
        return SpanLoads(np.array(bars, np.intp), np.array(shares, dtype), in_rows)

    def thermal_strain(self) -> ValueArray:
        """With no stiffness it strains nothing, and the rise itself only shows that it is given."""
        values, (rows, bars) = self.values, self.targets
        of_x = np.array([values.depends_on_x(cell) for cell in self.table.cells("dT")], bool)
        rise = _without_rows(self.table, of_x).numbers(values, "dT")[0][rows]
        for index in np.flatnonzero(of_x[rows]).tolist():
            rise[index] = self._of_x(int(rows[index]), int(bars[index]), "dT")[1]
        if len(heated := np.flatnonzero(rise != 0)) and self.rows.has_stiffness:
            origin = self.table.origin(int(rows[heated[0]]), "dT")
            self.require("alpha", self.rows.expansion, bars[heated], "a temperature load", origin)
            rise[heated] = rise[heated] * self.rows.expansion[bars[heated]]
        return self._summed(rise)

    def misfit(self) -> ValueArray:
        values, (rows, members) = self.values, self.targets
        misfit = self.table.numbers(values, "misfit")[0][rows]
        if self._parts:  # the elements of a divided bar share its misfit
            for index, pair in enumerate(zip(rows.tolist(), members.tolist(), strict=True)):
                if pair in self._parts:
                    _, count = self._parts[pair]
                    misfit[index] = values.arithmetic.scaled(misfit[index], Fraction(1, count))
        pretension, given = self.table.numbers(values, "pretension")
        if given.any():
            rigidity = self.members.axial_rigidity
            for index in np.flatnonzero(given[rows]).tolist():
                row, member = int(rows[index]), int(members[index])
                misfit[index] -= pretension[row] * self._flexibility(row, member, rigidity[member])
        return self._summed(misfit)

    def _flexibility(self, row: int, member: int, rigidity: Value) -> Value:
        members = self.members
        for name, column in (("gap", members.gap), ("length", members.natural_length)):
            if is_known(column[[member]])[0]:
                subject, at = self.table.origin(row, "pretension")
                message = f"{subject} is for {self.rows.origin(member)[0]}, which has a `{name}`"
                self.values.faults.error("conflicting-fields", message, at, "keep one of them")
        if not self.rows.has_stiffness or self.values.faults.errors:
            return 1
        if members.is_bar[member]:
            return self.values.arithmetic.norm(self._span(member)) / rigidity
        return 1 / members.spring_stiffness[member]

    def require(
        self, name: str, column: ValueArray, bars: IndexArray, purpose: str, origin: Origin
    ) -> None:
        lacking = np.unique(bars[~is_known(column[bars]) & self.rows.was_read[bars]])
        if len(lacking):
            ids = [self.members.ids[bar] for bar in lacking]
            message = f"{purpose} needs `{name}`, which is not given for {named('bar', ids)}"
            help = f"give `{name}` in the bar, its material or section, or `defaults`"
            self.values.faults.error("missing-field", message, origin[1], help)


def summed(values: Values, size: int, targets: IndexArray, loads: ValueArray) -> ValueArray:
    """The total of the loads on each of `size` nodes or members."""
    if not (loads != 0).any():
        return values.shared_zeros(size, *loads.shape[1:])
    total = values.zeros(size, *loads.shape[1:])
    np.add.at(total, targets, loads)
    return total


def _without_rows(table: InputTable, rows: BoolArray) -> InputTable:
    """With the cells of these rows empty."""
    if not rows.any():
        return table
    columns = {
        name: [None if is_out else cell for cell, is_out in zip(cells, rows.tolist(), strict=True)]
        for name, cells in table.columns.items()
    }
    return replace(table, columns=Columns(columns))
