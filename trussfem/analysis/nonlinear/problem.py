"""One case of a structure, with all that stays the same as its load factor changes."""

from contextlib import suppress

import numpy as np

from trussfem.analysis.nonlinear.state import State
from trussfem.arrays import BoolArray, FloatArray
from trussfem.fem.assembly import row_senses, row_stiffness
from trussfem.fem.constraints import Constraints
from trussfem.fem.loads import loading_of
from trussfem.fem.members import along, end_less_start, magnitudes
from trussfem.fem.rigid_turning import turned
from trussfem.fem.structure import Structure
from trussfem.fem.tangent import turning_lengths, with_closed_contacts
from trussfem.linalg.blocks import Layout
from trussfem.linalg.factor import Factor, SingularMatrix, SolverFailure, SparseMatrix
from trussfem.linalg.factorisation import factorise
from trussfem.model.loads import LoadCase
from trussfem.model.members import TENSION_ONLY


class Problem:
    def __init__(
        self, structure: Structure, case: LoadCase, solver: str, may_be_singular: bool
    ) -> None:
        """It `may_be_singular` if it has mechanisms as drawn, or members that could go slack."""
        model, geometry = structure.model, structure.geometry
        self.structure, self.model, self.case = structure, model, case
        self.solver, self.may_be_singular = solver, may_be_singular
        self.sense = row_senses(model)
        first_contact = len(self.sense) - len(model.supports.contacts.ids)
        self.is_contact = np.arange(len(self.sense)) >= first_contact
        self.stiffness = np.where(self.is_contact, 0.0, row_stiffness(model, geometry))

        at_full_load = loading_of(model, geometry, case)
        self.loads = at_full_load.nodal
        self.settlement = np.where(structure.constraints.is_held, case.settlement, 0.0)
        # A row is at rest at e₀ = built_in + factor · imposed.
        self.built_in = loading_of(model, geometry, case.times(0.0)).row_free_elongations
        self.imposed = at_full_load.row_free_elongations - self.built_in

        self.turning_members = np.flatnonzero(np.isfinite(turning_lengths(structure)))
        of_bodies = [
            np.reshape(constraint.second_order.nodes, (2, 2))
            for constraint in model.supports.multi_point
            if constraint.second_order
        ]
        self.has_turning_bodies = bool(of_bodies)
        # The pairs of nodes whose line can turn: members first, and then those in rigid bodies.
        self.lines = np.vstack([model.members.ends[self.turning_members], *of_bodies])
        self._spans = end_less_start(self.lines, model.coordinates)

        self._closed: tuple[bytes, Constraints] | None = None
        self._factor: tuple[Layout, Factor] | None = None

    @property
    def is_convex(self) -> bool:
        """Where only cables turn, there is one equilibrium, however it is reached."""
        only = self.model.members.only[self.turning_members]
        is_linear = self.model.analysis.strain == "engineering"
        return is_linear and not self.has_turning_bodies and bool((only == TENSION_ONLY).all())

    def acting_lines(self, state: State) -> BoolArray:
        is_active = np.ones(len(self.lines), bool)
        is_active[: len(self.turning_members)] = state.is_active[self.turning_members]
        return is_active

    def spans(self, state: State) -> FloatArray:
        return self._spans + end_less_start(self.lines, state.displacements)

    def relative_movement(self, state: State, movement: FloatArray) -> FloatArray:
        """For each line that acts: its turn and its strain together. Zero for a slack one."""
        lengths = np.where(self.acting_lines(state), magnitudes(self.spans(state)), np.inf)
        return magnitudes(end_less_start(self.lines, movement)) / lengths

    def shortening(self, state: State) -> FloatArray:
        """For each line that acts, the share of its length that it has lost."""
        shares = 1 - magnitudes(self.spans(state)) / magnitudes(self._spans)
        return np.where(self.acting_lines(state), shares, 0.0)

    def rotations(self, state: State) -> FloatArray:
        """Of each line that acts, in radians."""
        spans = self.spans(state)
        cosines = along(spans, self._spans) / (magnitudes(spans) * magnitudes(self._spans))
        return np.where(self.acting_lines(state), np.arccos(cosines.clip(-1, 1)), 0.0)

    def constraints(self, state: State) -> Constraints:
        """Those that small motions from this state obey."""
        closed = state.is_active[self.is_contact]
        if self._closed is None or self._closed[0] != closed.tobytes():
            self._closed = closed.tobytes(), with_closed_contacts(self.structure, closed)
        constraints = self._closed[1]
        if not self.has_turning_bodies:
            return constraints
        rows = (turned(each, state.displacements) for each in constraints.multi_point)
        return constraints.with_rows(tuple(rows))

    def factorise(self, matrix: SparseMatrix, layout: Layout) -> Factor:
        """It keeps the ordering of the last factor, and so that one is of no further use."""
        if self._factor and np.array_equal(self._factor[0].points, layout.points):
            with suppress(SingularMatrix, SolverFailure):
                self._factor[1].renew(matrix)
                return self._factor[1]
        self._factor = None
        self._factor = layout, factorise(matrix, layout, self.solver, is_definite=False)
        return self._factor[1]
