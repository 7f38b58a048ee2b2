"""Members that carry only tension or only compression, and supports that only push.

The answer minimises the potential energy, Σ k s²/2 − f·u, where a one-way member's stretch s
counts only on its taut side. That function is convex and piecewise quadratic, so Newton's
method with an exact line search ends at its least value, whatever the order in which members go
slack or come back. If it has no least value, a direction of endless descent proves that no set
of members carries the load.
"""

from collections import Counter
from dataclasses import replace

import numpy as np

from trussfem.analysis.static.instability import MechanismError, unstable
from trussfem.analysis.static.interior_point import approach_from_inside
from trussfem.analysis.static.mechanisms import shapes_of
from trussfem.analysis.static.motion_words import motion_words, unit_shape
from trussfem.arrays import EPSILON, BoolArray, FloatArray
from trussfem.diagnostics import Diagnostic
from trussfem.fem.assembly import row_senses, split_rows
from trussfem.fem.loads import Loading
from trussfem.fem.mechanisms import driven_motion, part_along_mechanisms
from trussfem.fem.refinement import State, solve_cases
from trussfem.fem.system import System, factorise_equations
from trussfem.results.result_set import Mechanisms
from trussfem.wording import named

_STEPS_BEFORE_A_FRESH_START = 8
_MOST_VISITS = 8  # to one set of slack members, which bounds the work


def solve_with_slack(
    all_taut: System,
    name: str,
    loading: Loading,
    start: tuple[State, System],
    diagnostics: list[Diagnostic],
) -> tuple[State, System]:
    """The state, and the system of its taut members.

    `start` is the state with all members taut, or the answer to a problem that differs little.
    """
    problem = _Problem(all_taut, name, loading, diagnostics)
    structure, assembly = all_taut.equations.structure, all_taut.equations.assembly
    state, system = start
    displacements = state.displacements
    taut = np.ones(len(problem.sense), bool) if state.slack is None else ~state.slack
    visits: Counter[bytes] = Counter()
    while (visit := visits[taut.tobytes()]) < _MOST_VISITS:
        visits[taut.tobytes()] += 1
        direction = driven_motion(system.equations, system.mechanisms, loading.nodal)
        if not direction.any():
            if state.slack is not None or visits.total() > 1:
                (state,) = solve_cases(system, [loading])
            # Within any free play, the middle is tried first, and then the place reached so far.
            offset = (displacements - state.displacements).reshape(-1, 1)
            play = part_along_mechanisms(system.equations, system.mechanisms, offset)
            kept = state.displacements + play.reshape(displacements.shape)
            for candidate in (state, replace(state, displacements=kept)):
                # Only round-off leads back to a set again and again, so it is then given room.
                if problem.is_met(candidate, taut, leeway=100 if visit > 2 else 1):
                    return problem.finish(system, candidate, taut), system
            direction = kept - displacements
        displacements = displacements + problem.best_step(displacements, direction) * direction
        now_taut = problem.taut_at(displacements, direction)
        if visits.total() == _STEPS_BEFORE_A_FRESH_START:
            displacements, now_taut = approach_from_inside(all_taut, loading, start[0])
        if (now_taut != taut).any():
            taut = now_taut
            equations = replace(all_taut.equations, assembly=assembly.without(~taut))
            system = factorise_equations(equations, all_taut.solver)
    message = f"{problem.opening}round-off keeps the set of slack members from settling"
    help = "look for stiffnesses of very different size"
    diagnostics.append(Diagnostic("error", "check-failed", message, structure.model.place, help))
    return replace(state, slack=~taut), system


class _Problem:
    def __init__(
        self, all_taut: System, name: str, loading: Loading, diagnostics: list[Diagnostic]
    ) -> None:
        self.all_taut, self.loading, self.diagnostics = all_taut, loading, diagnostics
        self.structure = all_taut.equations.structure
        self.stiffness = all_taut.equations.assembly.stiffness
        self.model = self.structure.model
        self.sense = row_senses(self.model)
        self.free_elongation = loading.row_free_elongations
        self.opening = self.model.in_case(name)

    def _stretch(self, displacements: FloatArray, is_direction: bool = False) -> FloatArray:
        """Of every row of B."""
        stretch = self.all_taut.elongations(displacements.reshape(-1, 1))[:, 0]
        return stretch if is_direction else stretch - self.free_elongation

    def _noise(self, displacements: FloatArray) -> float:
        sizes = np.abs(displacements).max(), np.abs(self.free_elongation).max()
        return 64 * EPSILON * float(max(sizes))

    def taut_at(self, displacements: FloatArray, direction: FloatArray) -> BoolArray:
        """A member on the point of going slack counts as what it is about to be."""
        stretch = self.sense * self._stretch(displacements)
        rate = self.sense * self._stretch(direction, is_direction=True)
        is_poised = np.abs(stretch) <= self._noise(displacements)
        return np.where(is_poised, rate >= -64 * EPSILON * np.abs(direction).max(), stretch > 0)

    def is_met(self, state: State, taut: BoolArray, leeway: float) -> bool:
        """No taut member pushes the wrong way, and no slack one is stretched."""
        negligible = (
            1e-11 * leeway * max(np.abs(state.forces).max(), np.abs(self.loading.nodal).max())
        )
        stretch = self.sense * self._stretch(state.displacements)
        allowance = negligible / self.stiffness
        is_loose = stretch <= allowance + leeway * self._noise(state.displacements)
        is_sound = self.sense * state.forces >= -negligible
        return bool(np.where(taut, is_sound, is_loose).all())

    def best_step(self, displacements: FloatArray, direction: FloatArray) -> float:
        """Where the energy is least along a direction. Its slope is piecewise linear."""
        stretch, rate = self._stretch(displacements), self._stretch(direction, is_direction=True)
        tolerance = self.structure.stretch_tolerance()
        rate[np.abs(rate) <= tolerance * np.abs(direction).max() / 100] = 0
        sense = self.sense
        work = float((self.loading.nodal * direction).sum())

        def slope(step: float) -> float:
            reached = stretch + step * rate
            forces = np.where(sense * reached >= 0, self.stiffness * reached, 0.0)
            return float(forces @ rate) - work

        changes = (sense != 0) & (rate != 0)
        kinks = -stretch[changes] / rate[changes]
        kinks = np.unique(np.append(kinks[kinks > 0], 0.0))
        low, high = 0, len(kinks)  # the slope is negative at kinks[low], and not at kinks[high]
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if slope(kinks[middle]) < 0 else (low, middle)
        if high < len(kinks):
            acts = sense * (stretch + (kinks[low] + kinks[high]) / 2 * rate) >= 0
        else:
            acts = sense * rate >= 0
        resisting = np.abs(rate[acts]).max(initial=0)
        if resisting <= tolerance * np.linalg.norm(direction):
            if high == len(kinks) and self._is_driven(work, direction):
                raise self._collapse(direction, ~acts)
            return float(kinks[min(high, len(kinks) - 1)] if work > 0 else kinks[low])
        curvature = self.stiffness[acts] @ rate[acts] ** 2
        return float(max(kinks[low] - slope(kinks[low]) / curvature, 0.0))

    def _is_driven(self, work: float, direction: FloatArray) -> bool:
        return work > 1e-10 * np.linalg.norm(self.loading.nodal) * np.linalg.norm(direction)

    def _giving_way(self, rows: BoolArray, goes: str, leaves: str) -> str:
        members, _, contacts = split_rows(self.model, rows)
        nodes = [self.model.node_ids[node] for node in self.model.supports.contacts.nodes[contacts]]
        parts = []
        if members.any():
            parts.append(f"{named('member', self.model.ids_of_members(members))} {goes}")
        if nodes:
            support = "its support" if len(nodes) == 1 else "their supports"
            parts.append(f"{named('node', nodes)} {leaves} {support}")
        return ", and ".join(parts)

    def _collapse(self, direction: FloatArray, gives_way: BoolArray) -> MechanismError:
        shape = unit_shape(direction)
        message = (
            f"{self.opening}no set of members can carry the load: it drives a mechanism in which "
            f"{self._giving_way(gives_way, 'would go slack', 'would leave')}"
            f"\n1. {motion_words(self.model, shape)}"
        )
        help = (
            "check the direction of the load, and each `only` and `pushes`. If they are right, "
            "the structure needs another member or support against this motion"
        )
        mechanisms = Mechanisms(1, at_least=True, shapes=shape[None], driven=True)
        return unstable(self.structure, mechanisms, message, help, self.diagnostics)

    def finish(self, system: System, state: State, taut: BoolArray) -> State:
        if (ways := system.mechanisms.least_count - self.all_taut.mechanisms.least_count) > 0:
            example = "" if ways == 1 else f" in {ways:,} ways, such as"
            message = (
                f"{self.opening}with {self._giving_way(~taut, 'slack', 'off')}, "
                f"the structure has free play{example}: "
                f"{motion_words(self.model, shapes_of(system)[-1])}. The forces are unique; the "
                "displacements are one position within that play"
            )
            self.diagnostics.append(Diagnostic("note", "free-play", message, self.model.place))
        forces = state.forces.copy()
        forces[self.sense * forces < 0] = 0  # round-off
        return replace(state, forces=forces, slack=~taut)
