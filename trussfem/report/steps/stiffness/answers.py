"""Steps 5 and 6: the displacements, the reactions and the member forces."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from trussfem.analysis.hand.case import entries_of
from trussfem.arrays import any_nonzero, is_known
from trussfem.fem.members import member_dofs
from trussfem.report.document import Block, Grid, Heading, equation, sentence
from trussfem.report.maths.building import (
    difference,
    equal,
    is_zero,
    multiplied,
    notation,
    side_by_side,
    summed_terms,
    times,
)
from trussfem.report.maths.tree import MINUS, Brackets, Math, Quotient, Symbol
from trussfem.report.steps.stiffness.writer import MOST_DOFS, StiffnessWriter
from trussfem.report.steps.writer import MOST_MEMBERS, MOST_ROWS, column_vector, prose

_MOST_INVERTED = 4  # unknowns


class AnswerSteps(StiffnessWriter):
    def displacements_and_reactions(self) -> Iterator[Block]:
        yield Heading("Step 5. Displacements and reactions")
        constraints, moved = self.constraints, self.case.response.displacements.ravel()
        if len(constraints.free):
            yield from self._inverse()
        found = [*constraints.free.tolist(), *sorted(constraints.dependent)]
        for dof in found[:MOST_DOFS]:
            result = self.result(moved[dof], "displacement", self.case.displacement_scale)
            yield equation(equal(self.symbol("u", dof), *result))
        supported = np.flatnonzero(
            self.model.supports.rigid_directions() | (self.model.supports.stiffness != 0)
        ).tolist()
        supported = [
            dof for dof in supported if dof % self.model.dimension not in constraints.unused_axes
        ]
        yield prose("A support supplies what its row of the equation lacks, $R = Σ K u − f$:")
        for dof in supported[:MOST_DOFS]:
            reaction = self.with_unit(self.force(self.case.response.reactions.flat[dof]), "force")
            yield equation(equal(self.symbol("R", dof), *self._reaction_sides(dof), reaction))
        if max(len(found), len(supported)) > MOST_DOFS:
            yield sentence(f"Only the first {MOST_DOFS} displacements and reactions are shown.")

    def _inverse(self) -> Iterator[Block]:
        free, matrix = self.constraints.free, self.working.reduced_matrix if self.is_small else None
        most = 2 if self.algebra.is_exact else _MOST_INVERTED
        if matrix is None or len(free) > most:
            yield sentence("Solving the reduced equation gives")
        elif np.linalg.cond(matrix.astype(float)) > 1e12:
            yield sentence("The reduced matrix is singular, or nearly so. One solution is")
        else:
            identity = np.eye(len(free), dtype=matrix.dtype)
            inverse = self.matrix(
                "[K_FF]⁻¹", self.algebra.solve(entries_of(matrix), identity, len(free))
            )
            loads = column_vector("{f_F}", list(map(self.force, self.working.reduced_loads)))
            yield sentence("The inverse of the reduced matrix gives")
            yield equation(equal(self.symbols("{u_F}", "u", free), side_by_side(inverse, loads)))

    def _reaction_sides(self, dof: int) -> list[Math]:
        supports, response, working = self.model.supports, self.case.response, self.working
        moved, elastic = response.displacements.ravel(), supports.stiffness.flat[dof]
        ground = self.case.loading.case.ground.flat[dof]
        if not supports.rigid_directions().flat[dof]:  # an elastic support pushes back
            stretch: Math = self.symbol("u", dof)
            if ground != 0:
                stretch = Brackets(difference(stretch, self.value(ground)))
            numbers = multiplied(self.value(elastic), self.displacement(moved[dof] - ground))
            return [side_by_side(MINUS, Symbol("k"), stretch), side_by_side(MINUS, numbers)]
        if not self.is_small:
            return []
        row = working.matrix[dof].copy()
        row[dof] -= elastic
        entries, moves = self.values(row), list(map(self.displacement, moved))
        terms = [
            multiplied(entry, move)
            for entry, move in zip(entries, moves, strict=True)
            if not is_zero(entry) and not is_zero(move)
        ]
        side = summed_terms(terms)
        for other in (working.loads[dof] - elastic * ground, response.tie_forces.flat[dof]):
            if not is_zero(shown := self.force(other)):
                side = difference(side, shown)
        return [side]

    def member_forces(self) -> Iterator[Block]:
        has_initial = any_nonzero(self.case.loading.free_elongation)
        yield Heading("Step 6. Member forces")
        yield sentence(
            "A member's elongation ",
            Symbol("e"),
            " is the movement of its end less that of its start, taken along it. Its force is ",
            notation("N = k (e − e_0)" if has_initial else "N = k e"),
            ". Tension is marked T, and compression C." if not self.model.free_symbols else ".",
        )
        if len(self.ids) <= MOST_MEMBERS:
            for member in range(len(self.ids)):
                yield from self._force_in(member)
        else:
            response = self.case.response
            columns = {
                "e": map(self.displacement, response.elongation),
                "N": map(self.force, response.mean_force),
            }
            yield from self._table(columns, [self.unit("length"), self.unit("force")])
        if self.case.loading.acts_along_bars:
            yield from self._exact_forces()

    def _force_in(self, member: int) -> Iterator[Block]:
        response, name, scale = self.case.response, self.ids[member], self.case.displacement_scale
        start, end = response.displacements[self.model.members.ends[member]]
        dofs = member_dofs(self.model)[member].reshape(2, -1)
        first, last = (self.model.node_ids[node] for node in self.model.members.ends[member])
        yield sentence(f"For {self.member_name(member)}, from {first} to {last}:")
        symbols, numbers = [], []
        for axis, cosine in enumerate(self.geometry.cosines[member]):
            names = difference(self.symbol("u", dofs[1, axis]), self.symbol("u", dofs[0, axis]))
            moves = difference(self.displacement(end[axis]), self.displacement(start[axis]))
            symbols.append(times(self.value(cosine, 1), names))
            numbers.append(times(self.value(cosine, 1), moves))
        sides = (
            [summed_terms(symbols)]
            if self.algebra.is_exact
            else [summed_terms(symbols), summed_terms(numbers)]
        )
        elongation = self.displacement(response.elongation[member])
        yield equation(equal(Symbol("e", name), *sides, self.with_unit(elongation, "length")))
        if response.slack[member]:
            yield sentence(f"So {self.member_name(member)} is slack, and carries nothing.")
            return
        stretch: Math = Symbol("e", name)
        if (initial := self.case.loading.free_elongation[member]) != 0:
            stretch = Brackets(difference(stretch, Symbol("e", f"0,{name}")))
            elongation = difference(elongation, self.value(initial, scale))
        sides = [side_by_side(Symbol("k", name), stretch)]
        if not self.algebra.is_exact:
            sides.append(multiplied(self.value(self.geometry.stiffness[member]), elongation))
        force = equal(Symbol("N", name), *sides, self.member_force(response.mean_force[member]))
        yield equation(force, *self._stress(member))

    def _stress(self, member: int) -> list[Math]:
        areas, force = self.model.members.area, self.case.response.mean_force[member]
        if not is_known(areas)[member] or is_zero(self.force(force)) or self.algebra.is_exact:
            return []
        numbers = Quotient(self.force(force), self.value(areas[member]))
        result = self.result(force / areas[member], "stress")
        return [
            equal(
                Symbol("σ", self.ids[member]), Quotient(Symbol("N"), Symbol("A")), numbers, *result
            )
        ]

    def _exact_forces(self) -> Iterator[Block]:
        response = self.case.response
        yield sentence(
            "Those are the element's values, which are the means over its length. Under a load "
            "along it the true force varies. Adding the force that the bar would have with both "
            "ends held gives the exact values below. The table of members has the force and the "
            "stress at mid-length."
        )
        forces = {
            "N_start": response.force_start,
            "N_middle": response.force,
            "N_end": response.force_end,
        }
        columns = {name: map(self.force, values) for name, values in forces.items()}
        yield from self._table(columns, [self.unit("force")] * 3)

    def _table(
        self, columns: Mapping[str, Iterator[Math]], units: Sequence[str]
    ) -> Iterator[Block]:
        rows = list(zip(self.ids[:MOST_ROWS], *columns.values(), strict=False))
        yield Grid(["member", *map(notation, columns)], rows, ["", *units])
        if len(self.ids) > MOST_ROWS:
            yield sentence(f"These are the first {MOST_ROWS} of {len(self.ids):,} members.")
