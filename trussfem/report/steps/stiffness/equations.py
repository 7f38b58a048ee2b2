"""Step 4: [K]{u} = {f} with what is known in its place, its partition, and what is left."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from trussfem.arrays import any_nonzero
from trussfem.model.model import AXES
from trussfem.report.document import Block, Cell, Heading, equation, sentence
from trussfem.report.maths.building import equal, notation, side_by_side, summed_terms, times
from trussfem.report.maths.tree import MINUS, Math, Matrix, Symbol
from trussfem.report.steps.stiffness.writer import DIGITS_OF_K, MOST_DOFS, StiffnessWriter
from trussfem.report.steps.writer import column_vector, defined, prose
from trussfem.wording import listed

_MOST_REPEATED = 16  # degrees of freedom, for which K is written out again in its equation


class EquationSteps(StiffnessWriter):
    def partition(self) -> Iterator[Block]:
        constraints = self.constraints
        held, free = self.labels(self.held), self.labels(constraints.free)
        yield Heading("Step 4. The equations and their partition")
        if constraints.unused_axes:
            unused = listed(AXES[axis] for axis in constraints.unused_axes)
            yield sentence(f"Nothing acts along {unused}, so those directions are left out.")
        if self.is_small:
            yield from self._whole_equation()
        yield sentence(f"Free (F): {listed(free, MOST_DOFS) or 'none'}.")
        yield sentence(f"Held (E): {listed(held, MOST_DOFS) or 'none'}.")
        if constraints.dependent:
            yield from self._by_substitution()
        elif free:
            yield from self._by_partition()
        if not self.case.solved:
            yield prose(
                "$[K_FF]$ is singular, or becomes so as members go slack: some motion stretches "
                "no member, so the equations have no single solution."
            )

    def _system(self, dofs: Sequence[int], rule: int = 0) -> Math:
        """The equation for these degrees of freedom, in this order."""
        working = self.working
        matrix = self.matrix("[K]", working.matrix[np.ix_(dofs, dofs)], None, DIGITS_OF_K)
        matrix = replace(matrix, column_labels=self.labels(dofs), is_known=not rule)
        held = set(self.held.tolist())
        moves = [self.value(working.imposed[d]) if d in held else self.symbol("u", d) for d in dofs]
        forces = [
            summed_terms([*self._unknown_forces(d), self.force(working.loads[d])]) for d in dofs
        ]
        vectors = [
            replace(column_vector(name, entries), rule_after_row=rule)
            for name, entries in (("{u}", moves), ("{f}", forces))
        ]
        stiffness: Math = replace(matrix, rule_after_row=rule, rule_after_column=rule)
        if len(dofs) > _MOST_REPEATED:
            stiffness = matrix.name
        return equal(side_by_side(stiffness, vectors[0]), vectors[1])

    def _unknown_forces(self, dof: int) -> list[Math]:
        kinds = {each.kind for each in self.constraints.multi_point if dof in each.terms}
        forces: list[Math] = []
        if dof in self.held or "roller" in kinds:
            forces.append(self.symbol("R", dof))
        if kinds - {"roller"}:
            forces.append(self.symbol("Q", dof))
        return forces

    def _whole_equation(self) -> Iterator[Block]:
        constraints = self.constraints
        dofs = sorted([*constraints.free.tolist(), *self.held.tolist(), *constraints.dependent])
        parts: list[Cell] = ["With the known displacements and the unknown reactions ", Symbol("R")]
        if any(each.kind != "roller" for each in constraints.multi_point):
            parts += [", and the forces ", Symbol("Q"), " of ties and rigid bodies,"]
        yield sentence(*parts, " in their places, ", notation("[K]{u} = {f}"), " is")
        if dofs:
            yield equation(self._system(dofs))

    def _by_partition(self) -> Iterator[Block]:
        working, free, held = self.working, self.constraints.free, self.held
        if len(held):
            yield sentence("With the free ones first, the equation parts into blocks:")
            names = [[notation(f"K_{row}{column}") for column in "FE"] for row in "FE"]
            blocks = Matrix(notation("[K]"), names, rule_after_row=1, rule_after_column=1)
            moves = column_vector("{u}", [notation("u_F"), notation("u_E")])
            forces = column_vector("{f}", [notation("f_F"), notation("R + f_E")])
            moves, forces = (replace(each, rule_after_row=1) for each in (moves, forces))
            yield equation(equal(side_by_side(blocks, moves), forces))
        if len(held) and len(free) + len(held) <= _MOST_REPEATED:
            yield equation(self._system([*free.tolist(), *held.tolist()], rule=len(free)))
        settles = any_nonzero(working.imposed)
        right = "{f_F} − [K_FE]{u_E}" if settles else "{f_F}"
        since: list[Cell] = [] if settles or not len(held) else [", since ", notation("{u_E} = 0")]
        yield sentence("The reduced equation is ", notation("[K_FF]{u_F} = " + right), *since, ".")
        if not self.is_small:
            return
        steps = []
        if settles:
            moved = held[working.imposed[held] != 0]
            coupling = self.matrix("[K_FE]", working.matrix[np.ix_(free, moved)])
            coupling = replace(coupling, column_labels=self.labels(moved))
            loads = column_vector("{f_F}", list(map(self.force, working.loads[free])))
            settlement = column_vector("{u_E}", self.values(working.imposed[moved]))
            steps = [side_by_side(loads, MINUS, coupling, settlement)]
        yield equation(self._reduced(steps))

    def _reduced(self, steps: list[Math]) -> Math:
        working, free = self.working, self.constraints.free
        matrix = replace(
            self.matrix("[K_FF]", working.reduced_matrix), column_labels=self.labels(free)
        )
        loads = column_vector("{f_F}", list(map(self.force, working.reduced_loads)))
        left = side_by_side(matrix, self.symbols("{u_F}", "u", free))
        return equal(left, *steps, self.with_unit(loads, "force"))

    def _by_substitution(self) -> Iterator[Block]:
        working, constraints = self.working, self.constraints
        kinds = {"roller": "the inclined rollers", "tie": "the ties", "rigid": "the rigid bodies"}
        causes = listed(dict.fromkeys(kinds[each.kind] for each in constraints.multi_point))
        dependent = sorted(constraints.dependent)
        yield sentence(
            f"Because of {causes}, the others follow from those: {listed(self.labels(dependent))}."
        )
        if self.is_small:
            for dof in dependent:
                sources = sorted(constraints.dependent[dof].items())
                terms = [
                    times(self.value(share, 1), self.symbol("u", source))
                    for source, share in sources
                ]
                follows = summed_terms(
                    [*terms, self.value(working.imposed[dof], self.case.displacement_scale)]
                )
                yield equation(equal(self.symbol("u", dof), follows))
        if not len(constraints.free):
            return
        yield prose(
            "Together, ${u} = [C]{u_F} + {g}$. The unknown forces do no work in such a motion, so "
            "multiplying by $[C]ᵀ$ removes them. With $[K_FF] = [C]ᵀ[K][C]$, the reduced equation "
            "is $[K_FF]{u_F} = [C]ᵀ({f} − [K]{g})$."
        )
        if self.is_small:
            every = range(constraints.size)
            follows = defined(
                self.labelled(
                    self.matrix("[C]", working.transformation, 1), every, constraints.free
                )
            )
            imposed = column_vector("{g}", self.values(working.imposed))
            yield equation(
                follows, defined(imposed) if any_nonzero(working.imposed) else notation("{g} = 0")
            )
            yield equation(self._reduced([]))
