"""Whether linear theory holds: it writes equilibrium on the undeformed shape.

A member that turns by θ pulls its nodes sideways with N θ, and lengthens by L θ² / 2. Both are
left out of a linear solve. Here they are put on the structure, to see what they would change.
"""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from trussfem.analysis.static.solution import CaseSolution
from trussfem.arrays import FloatArray
from trussfem.diagnostics import Diagnostic
from trussfem.fem.members import end_less_start, magnitudes, rotations, sum_at_nodes
from trussfem.fem.node_stiffness import least_node_stiffness
from trussfem.fem.refinement import Actions, State, solve_actions
from trussfem.fem.structure import Structure
from trussfem.fem.system import System
from trussfem.wording import quoted, rounded

LARGE = 0.1  # a rotation in radians, a strain, or a share of the answer

_ALWAYS_TRIED = 5_000  # unknowns, past which estimates first decide whether to try
_SUSPECT = 0.01  # an estimate that is worth the trial
_NO_ROTATION = 1e-6  # radians
_NO_STRAIN = 1e-5


class LinearTheory:
    def __init__(self, structure: Structure) -> None:
        self.structure, self.model, self.geometry = structure, structure.model, structure.geometry
        self.length = np.where(self.geometry.length > 0, self.geometry.length, np.inf)

    def warnings(self, system: System, name: str, case: CaseSolution) -> Iterator[Diagnostic]:
        """`system` is that of the case's taut members."""
        if reason := self._reason(system, case):
            message = f"the displacements are too large for linear theory: {reason}"
            help = (
                "check the units of the loads and stiffnesses. If they are right, these results "
                "are not: a shallow, slender or taut structure needs `--nonlinear`, or "
                "`analysis: {nonlinear: true}`"
            )
            if np.abs(case.response.elongation / self.length).max(initial=0) > 1:
                help += (
                    "\nif the stiffness is only a stand-in, the forces hold; a larger one "
                    "ends this warning"
                )
            model = self.model
            yield Diagnostic(
                "warning", "large-displacement", model.in_case(name) + message, model.place, help
            )

    def _reason(self, system: System, case: CaseSolution) -> str | None:
        response = case.response
        if turning := self._turning_body(response.displacements):
            return turning
        moved = end_less_start(self.model.members.ends, response.displacements)
        relative = np.where(response.slack, 0.0, magnitudes(moved) / self.length)
        is_small = system.equations.unknowns <= _ALWAYS_TRIED
        if (
            not is_small
            and relative.max(initial=0) <= LARGE
            and not self._is_suspect(case, relative)
        ):
            return None
        turn = self._rotations(system, case, response.displacements)
        rotation = magnitudes(turn)
        is_strained_bar = self.model.members.is_bar & ~response.slack
        own_elongation = response.elongation - self.geometry.built_in
        strain = np.where(is_strained_bar, np.abs(own_elongation) / self.length, 0.0)
        if max(rotation.max(initial=0), strain.max(initial=0)) > LARGE:
            worst = int(np.argmax(np.maximum(rotation, strain)))
            if rotation[worst] > strain[worst]:
                return f"{self._member(worst)} turns by {rounded(rotation[worst], 2)} rad"
            return f"{self._member(worst)} has a strain of {rounded(strain[worst], 2)}"
        if rotation.max(initial=0) < _NO_ROTATION:
            return None
        return self._second_order(system, case, turn)

    def _turning_body(self, displacements: FloatArray) -> str | None:
        for body in self.model.supports.bodies:
            places, moved = self.model.coordinates[body.nodes], displacements[body.nodes]
            reach = magnitudes(places - places[0]).max()
            if (sweep := magnitudes(moved - moved[0]).max()) > LARGE * reach > 0:
                return f"rigid body {quoted(body.name)} turns by {rounded(sweep / reach, 2)} rad"
        return None

    def _is_suspect(self, case: CaseSolution, relative_movement: FloatArray) -> bool:
        """Compares N / L with the stiffness: of each node alone, and of the deflected shape."""
        force, ends = np.abs(case.response.mean_force), self.model.members.ends
        sideways = force / self.length
        at_nodes = sum(np.bincount(nodes, sideways, len(self._node_stiffness)) for nodes in ends.T)
        # The force that a member would gain if its ends could not draw together.
        gained = self.geometry.stiffness * self.geometry.length * relative_movement**2 / 2
        work = (force * self.geometry.length) @ relative_movement**2
        return bool(
            (at_nodes > _SUSPECT * self._node_stiffness).any()
            or work > _SUSPECT * 2 * case.checks.strain_energy
            or gained.max(initial=0) > LARGE * force.max(initial=0)
        )

    @cached_property
    def _node_stiffness(self) -> FloatArray:
        stiffness = self.geometry.stiffness
        return least_node_stiffness(self.structure, stiffness, self.model.supports.stiffness)

    def _second_order(self, system: System, case: CaseSolution, turn: FloatArray) -> str | None:
        force = case.response.mean_force
        lengthening = self.geometry.length * magnitudes(turn) ** 2 / 2
        change = self._response(system, force[:, None] * turn, lengthening)
        force_change = change.forces[: len(force)]
        # What the turned forces add to the motion that they cause themselves, by power iteration.
        gain, motion = 0.0, self._rotations(system, case, change.displacements)
        if magnitudes(motion).max() > _NO_ROTATION:
            for _ in range(2):
                added = self._response(system, (force + force_change)[:, None] * motion)
                before, motion = motion, self._rotations(system, case, added.displacements)
                gain = float(np.linalg.norm(motion) / (np.linalg.norm(before) or 1.0))
        if gain > LARGE:
            worst = self._member(int(np.argmax(magnitudes(motion))))
            return f"as {worst} turns, the forces would change its movement by {gain:.0%} or more"
        worst_member = int(np.argmax(np.abs(force_change)))
        most = abs(force_change[worst_member])
        strain = most / (self.geometry.stiffness[worst_member] * self.length[worst_member])
        largest = np.abs(force).max()
        if most > LARGE * largest and (largest > case.negligible_force or strain > _NO_STRAIN):
            amount = self.model.units.amount(most, "force", 2)
            member = self._member(worst_member)
            return f"on the deformed shape, the force in {member} would change by {amount}"
        return None

    def _response(
        self, system: System, sideways: FloatArray, lengthening: FloatArray | None = None
    ) -> State:
        """To members that pull their start nodes `sideways`, and lengthen as they turn."""
        loads = sum_at_nodes(self.model, sideways, -sideways).reshape(-1, 1)
        free_elongations = np.zeros((len(system.equations.assembly.stiffness), 1))
        if lengthening is not None:
            free_elongations[: len(lengthening), 0] = -lengthening
        actions = Actions(loads, np.zeros_like(loads), free_elongations)
        return solve_actions(system, actions, roughly=True)[0]

    def _rotations(
        self, system: System, case: CaseSolution, displacements: FloatArray
    ) -> FloatArray:
        """Zero for a slack member, and for one at a node that is free to be anywhere."""
        turn = rotations(self.model, self.geometry, displacements)
        turn[case.response.slack] = 0
        if system.mechanisms.local.nnz:
            loose = system.equations.layout.points[system.mechanisms.local.indices]
            turn[np.isin(self.model.members.ends, loose).any(axis=1)] = 0
        return turn

    def _member(self, member: int) -> str:
        return f"{self.model.member_type(member)} {quoted(self.model.member_ids[member])}"
