"""Step 3: K and f, and which members add into each entry."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

import numpy as np

from trussfem.arrays import Value, any_nonzero
from trussfem.fem.assembly import elastic_dofs
from trussfem.fem.members import member_dofs
from trussfem.model.model import AXES
from trussfem.report.document import Block, Cell, Grid, Heading, equation, sentence
from trussfem.report.maths.building import equal, is_zero, notation, summed_terms
from trussfem.report.maths.tree import Math, Matrix, Words
from trussfem.report.steps.json_steps import MOST_IN_JSON
from trussfem.report.steps.stiffness.writer import DIGITS_OF_K, MOST_DOFS, StiffnessWriter
from trussfem.report.steps.writer import column_vector, defined
from trussfem.wording import listed

_MOST_SUMS = 24


class AssemblySteps(StiffnessWriter):
    def assembly(self) -> Iterator[Block]:
        size, matrix = self.constraints.size, notation("[K]")
        yield Heading("Step 3. Assembly")
        yield sentence(
            "Each ", notation("[k]"), " adds into ", matrix, " at its own rows and columns."
        )
        if any_nonzero(self.model.supports.stiffness):
            yield sentence("An elastic support adds its stiffness on the diagonal.")
        if not self.is_small:
            yield sentence(
                matrix,
                f" is {size:,} × {size:,}. Matrices are shown for up to {MOST_DOFS} degrees "
                f"of freedom, and with --format json for up to {MOST_IN_JSON}.",
            )
            return
        working, every = self.working, range(size)
        factor = self.algebra.common_factor(working.matrix)
        yield from self._who_adds()
        yield from self._sums(factor)
        whole = self.labelled(self.matrix("[K]", working.matrix, factor, DIGITS_OF_K), every, every)
        unit = self.unit("stiffness")
        yield sentence(f"The whole matrix{f', in {unit},' if unit else ''} is")
        yield equation(defined(whole))
        for dof in np.flatnonzero(~(working.matrix != 0).any(axis=1)).tolist():
            if dof % self.model.dimension not in self.constraints.unused_axes:
                label = self.model.dof_label(dof)
                yield sentence(f"Row and column {label} are zero: {self._why_zero(dof)}.")
        yield from self._loads()

    def _who_adds(self) -> Iterator[Block]:
        """Node by node, since a member adds to all the directions of its two nodes."""
        model, names = self.model, self.model.node_ids
        adding: list[list[list[str]]] = [[[] for _ in names] for _ in names]
        for member in np.flatnonzero(self.working.stiffness != 0).tolist():
            for row, column in product(model.members.ends[member].tolist(), repeat=2):
                adding[row][column].append(self.ids[member])
        for node in np.flatnonzero((model.supports.stiffness != 0).any(axis=1)).tolist():
            adding[node][node].append("support")
        entries = [[Words(",".join(ids) or "·") for ids in row] for row in adding]
        where = (
            "entry"
            if model.dimension == 1
            else f"block of {model.dimension} × {model.dimension} entries"
        )
        yield sentence(f"By node, these are the members that add into each {where}:")
        yield equation(defined(Matrix(Words("members"), entries, None, list(names), list(names))))

    def _sums(self, factor: Value) -> Iterator[Block]:
        """Each entry on or above the diagonal into which more than one member adds."""
        model, working = self.model, self.working
        shares: dict[tuple[int, int], list[tuple[str, Math]]] = {}
        scale = 0.0 if self.algebra.is_exact else float(np.abs(working.matrix).max() / factor)
        for member, dofs in enumerate(member_dofs(model).tolist()):
            for (row, column), entry in np.ndenumerate(working.member_matrices[member]):
                shown = self.value(entry / factor, scale, DIGITS_OF_K)
                if dofs[row] <= dofs[column] and not is_zero(shown):
                    shares.setdefault((dofs[row], dofs[column]), []).append(
                        (self.ids[member], shown)
                    )
        for dof in elastic_dofs(model).tolist():
            shown = self.value(model.supports.stiffness.flat[dof] / factor, scale, DIGITS_OF_K)
            shares.setdefault((dof, dof), []).append(("support", shown))
        rows: list[list[Cell]] = []
        for place in sorted(place for place in shares if len(shares[place]) > 1):
            ids, terms = zip(*shares[place], strict=True)
            total = self.value(working.matrix[place] / factor, scale, DIGITS_OF_K)
            rows.append(
                [", ".join(self.labels(place)), ", ".join(ids), equal(summed_terms(terms), total)]
            )
        if not rows:
            return
        scaled: list[Cell] = (
            [] if factor == 1 else [", with the factor ", self.value(factor), " taken out"]
        )
        yield sentence("Where several add into one entry", *scaled, ":")
        yield Grid(["row, column", "members", "sum"], rows[:_MOST_SUMS])
        if len(rows) > _MOST_SUMS:
            yield sentence(f"These are the first {_MOST_SUMS} of {len(rows)} such entries.")

    def _why_zero(self, dof: int) -> str:
        node, axis = divmod(dof, self.model.dimension)
        meets = (self.model.members.ends == node).any(axis=1) & (self.working.stiffness != 0)
        names = [self.member_name(member) for member in np.flatnonzero(meets).tolist()]
        if not names:
            return f"no member stiffens node {self.model.node_ids[node]}"
        return (
            f"only {listed(names)} {'meets' if len(names) == 1 else 'meet'} node "
            f"{self.model.node_ids[node]}, at right angles to {AXES[axis]}"
        )

    def _loads(self) -> Iterator[Block]:
        working, case = self.working, self.case.loading.case
        of_ground = (self.model.supports.stiffness * case.ground).ravel()
        parts = {
            "the point loads": case.forces.ravel(),
            "the loads on the members": working.loads - of_ground - case.forces.ravel(),
            "the stiffness of each elastic support times its settlement": of_ground,
        }
        shown = {words: [self.force(each) for each in values] for words, values in parts.items()}
        shown = {
            words: entries for words, entries in shown.items() if not all(map(is_zero, entries))
        }
        if list(shown) in ([], ["the point loads"]):
            return
        yield sentence(notation("{f}"), f" holds {listed(shown)}:")
        total = column_vector("{f}", list(map(self.force, working.loads)))
        total = replace(total, row_labels=self.labels(range(self.constraints.size)))
        vectors = [
            column_vector(f"{{f_{number}}}", each) for number, each in enumerate(shown.values(), 1)
        ]
        steps = [summed_terms(vectors)] if len(vectors) > 1 else []
        yield equation(equal(total.name, *steps, self.with_unit(total, "force")))
