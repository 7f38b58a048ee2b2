"""Steps 1 and 2: the numbering, and the matrices of the members."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from trussfem.arrays import ValueArray, any_nonzero, is_known
from trussfem.fem.members import elongation_rows, member_dofs
from trussfem.report.document import Block, Cell, Drawing, Grid, Heading, equation, joined, sentence
from trussfem.report.maths.building import (
    ZERO,
    equal,
    multiplied,
    notation,
    side_by_side,
    summed_terms,
)
from trussfem.report.maths.tree import Brackets, Math, Matrix, Number, Quotient, Symbol
from trussfem.report.pictures.palette import HIGHLIGHT, SUPPORT
from trussfem.report.pictures.sketch_canvas import paired
from trussfem.report.sketch import Sketch
from trussfem.report.steps.sketches import (
    Arrow,
    caption_of_model,
    dofs_sketch,
    load_arrows,
    model_sketch,
)
from trussfem.report.steps.stiffness.writer import DIGITS_OF_K, MOST_DOFS, StiffnessWriter
from trussfem.report.steps.writer import MOST_MEMBERS, MOST_ROWS, column_vector, defined, prose
from trussfem.wording import listed

_PATTERN = np.array([[1, -1], [-1, 1]])


class MemberSteps(StiffnessWriter):
    def numbering(self) -> Iterator[Block]:
        yield Heading("Step 1. Numbering and members")
        yield from self.opening()
        if self.is_small:
            directions = listed(self.labels(range(self.constraints.size)), MOST_DOFS)
        else:
            directions = (
                f"{', '.join(self.labels(range(6)))} and so on, {self.constraints.size:,} in all"
            )
        yield sentence(f"The degrees of freedom, as node.direction, are {directions}.")
        if self.is_drawn:
            caption = caption_of_model(self)
            if self.is_small:
                caption += " The degrees of freedom are red where they are free."
            yield Drawing(self._figure, caption)
        if self.ids:
            yield from self._table()

    def _figure(self) -> Sketch:
        model, structure = self.model, self.case.numeric
        loaded = model_sketch(structure, load_arrows(self, range(len(model.node_ids))))
        if not self.is_small:
            return loaded
        arrows = []
        for dof in range(self.constraints.size):
            node, axis = divmod(dof, model.dimension)
            colour = HIGHLIGHT if dof in self.constraints.free else SUPPORT
            arrows.append(Arrow(node, np.eye(model.dimension)[axis], self.symbol("u", dof), colour))
        return paired(loaded, dofs_sketch(structure, arrows))

    def _table(self) -> Iterator[Block]:
        model, first = self.model, slice(MOST_ROWS)
        cosines, names = self.geometry.cosines[first], model.node_ids
        ends = [f"{names[start]} → {names[end]}" for start, end in model.members.ends[first]]
        columns: list[tuple[Cell, str, Sequence[Cell]]] = [("member", "", self.ids[first])]
        columns.append(("nodes", "", ends))
        if model.has_coordinates:
            columns.append(
                (Symbol("L"), self.unit("length"), self.values(self.geometry.length[first]))
            )
        if model.dimension == 2 and not self.algebra.is_exact:
            angles = np.degrees(np.arctan2(cosines[:, 1], cosines[:, 0]))
            columns.append((Symbol("θ"), "°", self.values(angles)))
        if model.dimension > 1:
            symbols = [Symbol("λ", axis) for axis in model.axes]
            yield sentence(
                *joined(symbols, " and "), " are the cosines of a member's angles to the axes."
            )
            columns += [
                (each, "", [self.value(c, 1) for c in cosines[:, i]])
                for i, each in enumerate(symbols)
            ]
        stiffness = list(map(self.value, self.geometry.stiffness[first]))
        columns.append((Symbol("k"), self.unit("stiffness"), stiffness))
        headings, units, cells = zip(*columns, strict=True)
        yield Grid(headings, list(zip(*cells, strict=True)), units)
        if len(self.ids) > MOST_ROWS:
            yield sentence(f"These are the first {MOST_ROWS} of {len(self.ids):,} members.")

    def matrices(self) -> Iterator[Block]:
        yield Heading("Step 2. Member matrices")
        if not self.ids:
            yield sentence("There are no members.")
            return
        yield from self._in_general()
        if len(self.ids) > MOST_MEMBERS:
            yield sentence(
                f"They are shown for up to {MOST_MEMBERS} members; here are {len(self.ids):,}."
            )
            return
        for alike in self._identical_members():
            yield from self._matrices_of(alike)
        yield from self._member_loads()

    def _in_general(self) -> Iterator[Block]:
        entries = [[Number(entry) for entry in row] for row in _PATTERN.tolist()]
        yield sentence(
            "Along its own axis a member is a spring, and a bar has ", self._bar_formula(), ":"
        )
        forces, moves = (
            column_vector("{u}", [notation(f"{v}′_i"), notation(f"{v}′_j")]) for v in "fu"
        )
        yield equation(
            equal(forces, side_by_side(Matrix(notation("[k′]"), entries, Symbol("k")), moves))
        )
        if self.model.dimension > 1:
            yield prose(
                "With its own axes x′ from its start i to its end j and the others across it, "
                "that matrix grows to $[k′]$. The rotation $[T]$ turns the global displacements "
                "to those axes, so that the global matrix is $[k] = [T]ᵀ[k′][T]$."
            )

    def _bar_formula(self) -> Math:
        return equal(Symbol("k"), Quotient(notation("E A"), Symbol("L")))

    def _identical_members(self) -> list[list[int]]:
        groups: dict[tuple[Math, ...], list[int]] = {}
        for member in range(len(self.ids)):
            shown = [self.value(each, 1) for each in self.geometry.cosines[member]]
            shown += [*self._stiffness_sides(member), self.value(self.working.stiffness[member])]
            groups.setdefault(tuple(shown), []).append(member)
        return list(groups.values())

    def _stiffness_sides(self, member: int) -> list[Math]:
        members, stiffness = self.model.members, self.geometry.stiffness[member]
        result = self.with_unit(self.value(stiffness), "stiffness")
        if not members.is_bar[member]:
            return [result]
        if is_known(members.area)[member]:
            above = multiplied(
                self.value(members.modulus[member]), self.value(members.area[member])
            )
        else:
            above = self.value(members.axial_rigidity[member])
        numbers = Quotient(above, self.value(self.geometry.length[member]))
        return (
            [result]
            if self.algebra.is_exact
            else [Quotient(notation("E A"), Symbol("L")), numbers, result]
        )

    def _matrices_of(self, alike: list[int]) -> Iterator[Block]:
        model, member, working = self.model, alike[0], self.working
        stiffness, kind = working.stiffness[member], model.member_type(member).capitalize()
        names = listed((self.ids[each] for each in alike), MOST_MEMBERS)
        yield Heading(f"{kind}{'s' if len(alike) > 1 else ''} {names}", 3)
        if stiffness == 0:
            yield sentence("Slack in this case, so it adds no stiffness.")
            return
        ends = [[model.node_ids[node] for node in model.members.ends[each]] for each in alike]
        nodes = ends[0] if len(alike) == 1 else ["i", "j"]
        if len(alike) > 1:
            pairs = listed((f"{start} → {end}" for start, end in ends), MOST_MEMBERS)
            yield sentence(f"These are alike, with i → j in turn {pairs}.")
        yield equation(
            equal(*(Symbol("k", self.ids[each]) for each in alike), *self._stiffness_sides(member))
        )
        own = [f"{node}.{axis}′" for node in nodes for axis in model.axes]
        shared = [f"{node}.u{axis}" for node in nodes for axis in model.axes]
        if model.dimension > 1:
            along = np.zeros((model.dimension, model.dimension), int)
            along[0, 0] = 1
            pattern = [
                [Number(entry) for entry in row] for row in np.kron(_PATTERN, along).tolist()
            ]
            local = Matrix(notation("[k′]"), pattern, self.value(stiffness), own, own)
            rotation = Matrix(notation("[T]"), self._rotation(member), None, own, shared)
            yield equation(defined(local), defined(rotation))
        matrix = self.matrix("[k]", working.member_matrices[member], stiffness, DIGITS_OF_K)
        yield equation(defined(replace(matrix, row_labels=shared, column_labels=shared)))

    def _rotation(self, member: int) -> list[list[Math]]:
        """In 3D, y′ is level, unless the member is upright."""
        x, y, *z = map(self.algebra.shown, self.geometry.cosines[member])
        if not z:
            axes = [[x, y], [-y, x]]
        elif self.algebra.is_zero(level := self.algebra.root(x * x + y * y)):
            axes = [[x, y, z[0]], [0 * x, 0 * x + 1, 0 * x], [-z[0], 0 * x, 0 * x]]
        else:
            axes = [
                [x, y, z[0]],
                [-y / level, x / level, 0 * x],
                [-x * z[0] / level, -y * z[0] / level, level],
            ]
        rows = [[self.as_shown(entry, 1, DIGITS_OF_K) for entry in row] for row in axes]
        zeros: list[Math] = [ZERO] * len(rows)
        return [row + zeros for row in rows] + [zeros + row for row in rows]

    def _member_loads(self) -> Iterator[Block]:
        working, loading = self.working, self.case.loading
        loaded = [
            member for member in range(len(self.ids)) if any_nonzero(working.member_loads[member])
        ]
        if not loaded:
            return
        yield Heading("Loads on the members", 3)
        spread = working.member_loads - working.strain_loads
        if any_nonzero(spread):
            yield sentence(
                "A load between a bar's ends is shared between them, as ",
                notation("{f_q}"),
                ". Each end takes ",
                Quotient(notation("q L"), Number(2)),
                " of an even load, ",
                Quotient(notation("(2 q_i + q_j) L"), Number(6)),
                " at end i of one that varies, and its share by the lever rule of a point load.",
            )
        if any_nonzero(loading.free_elongation):
            yield self.meaning_of_initial_elongation()
            yield prose("Held at both ends, it pushes on its nodes with $k e_0$.")
        for member in loaded:
            yield from self.initial_elongation(member)
            yield equation(self._load_vector(member, spread[member]))

    def _load_vector(self, member: int, spread: ValueArray) -> Math:
        working, labels = self.working, self.labels(member_dofs(self.model)[member])
        parts: list[Math] = []
        if any_nonzero(spread):
            parts.append(column_vector("{f_q}", self.values(spread)))
        if any_nonzero(working.strain_loads[member]):
            cosines = [self.value(each, 1) for each in elongation_rows(self.geometry)[member]]
            initial = self.case.loading.free_elongation[member]
            factor = multiplied(self.value(working.stiffness[member]), self.value(initial))
            parts.append(replace(column_vector("{λ}", cosines), factor=factor))
        name = Brackets(Symbol("f", self.ids[member]), "{}")
        total = replace(
            column_vector("{f}", self.values(working.member_loads[member])),
            name=name,
            row_labels=labels,
        )
        steps = [summed_terms(parts)] if any_nonzero(working.strain_loads[member]) else []
        return equal(name, *steps, self.with_unit(total, "force"))
