"""The forces and displacements of each case, and how they change with the area of each group.

A slope is a derivative by the logarithm of an area. Since N = k (e − e₀), a bar that grows acts as
one with the misfit −N / k, under its own weight. So the slopes for one group are one more load case
on the same factor. Where the groups are many, virtual work gives the slopes of one effect for all
of them from one unit load.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from trussfem.analysis.moving.crossing import Crossing
from trussfem.analysis.moving.solve import unit_cases
from trussfem.analysis.static.solution import CaseSolution, Solution
from trussfem.analysis.static.solve import slack_members, solve
from trussfem.arrays import FloatArray, IndexArray, any_nonzero
from trussfem.fem.assembly import assemble
from trussfem.fem.checks import check
from trussfem.fem.loads import Loading
from trussfem.fem.mass import member_masses
from trussfem.fem.members import member_geometry
from trussfem.fem.partition import partition
from trussfem.fem.recovery import recover
from trussfem.fem.refinement import Actions, State, solve_actions
from trussfem.fem.system import System, factorise_equations
from trussfem.linalg.factor import SparseMatrix
from trussfem.model.model import Model


@dataclass(frozen=True, eq=False)
class _Solved:
    loading: Loading
    state: State
    system: System  # of the members that are taut


class Effects:
    """Of one design, from one factorisation. The mean forces come before the displacements."""

    def __init__(
        self, model: Model, first: Solution, group_of: IndexArray, by_virtual_work: bool
    ) -> None:
        """`first` is the solution of another design, which has found the model to be sound."""
        self.model, self.group_of, self._first = model, group_of, first
        self._by_virtual_work = by_virtual_work
        self.structure = replace(first.structure, model=model, geometry=member_geometry(model))
        moving = {load for each in model.extremes.values() for load in each.factors}
        self._unit_loads = {
            name: unit_cases(model, name) for name in model.moving if name in moving
        }
        cases = dict(model.cases)
        for unit_loads in self._unit_loads.values():
            cases |= unit_loads
        loaded = replace(self.structure, model=replace(model, cases=cases))
        equations = partition(loaded, assemble(model, loaded.geometry))
        system = factorise_equations(equations, first.solver)
        self._solved = {
            name: _Solved(loading, state, taut) for name, loading, state, taut in solve(system, [])
        }
        self._crossings = {name: Crossing(model.moving[name]) for name in self._unit_loads}
        self._all_slopes: dict[str, FloatArray] = {}

    @cached_property
    def solution(self) -> Solution:
        """Without the moving loads."""
        cases = {}
        for name in self.model.cases:
            if name not in self._solved:  # it acts only in combinations
                continue
            loading, state = self._solved[name].loading, self._solved[name].state
            slack = slack_members(self.model, state)
            response = recover(self.structure, loading, state.displacements, state.forces, slack)
            cases[name] = CaseSolution(loading, response, check(self.structure, loading, response))
        return replace(self._first, structure=self.structure, cases=cases, diagnostics=())

    def values(self, case: str, sense: int) -> FloatArray:
        """With any moving loads where they make each greatest, or for a `sense` of −1 least."""
        values = self._effects_of(self._solved[case].state)
        for label, sizes in self._placed(case, sense).items():
            values = values + sizes * self._effects_of(self._solved[label].state)
        return values

    def slopes(self, case: str, sense: int, effects: IndexArray) -> FloatArray:
        """(effect, group). A small change leaves the worst position of a load where it is."""
        count = len(self.model.member_ids) + self.model.coordinates.size
        picked = sparse.csr_array(
            (np.ones(len(effects)), (np.arange(len(effects)), effects)), (len(effects), count)
        )
        sizes = {label: each[effects, None] for label, each in self._placed(case, sense).items()}
        own, *of_unit_loads = self._slopes_of_sums([case, *sizes], picked)
        for size, slopes in zip(sizes.values(), of_unit_loads, strict=True):
            own = own + size * slopes
        return own

    def slopes_of_forces(self, case: str, weights: FloatArray) -> FloatArray:
        """By group, of one weighted sum of the forces in a case that has no moving load."""
        row = np.pad(weights, (0, self.model.coordinates.size))
        return self._slopes_of_sums([case], sparse.csr_array(row[None, :]))[0][0]

    def _effects_of(self, state: State) -> FloatArray:
        forces = state.forces[: len(self.model.member_ids)]
        return np.concatenate([forces, state.displacements.ravel()])

    def _placed(self, case: str, sense: int) -> dict[str, FloatArray]:
        """By unit load, how many times it acts for the extreme of each effect."""
        if case not in self.model.extremes:
            return {}
        placed: dict[str, FloatArray] = {}
        for name, factor in self.model.extremes[case].factors.items():
            greatest, least = self._worst_loads[name]
            sizes = factor * (greatest if sense * factor >= 0 else least)
            placed |= dict(zip(self._unit_loads[name], sizes, strict=True))
        return placed

    @cached_property
    def _worst_loads(self) -> dict[str, list[FloatArray]]:
        found = {}
        for name, crossing in self._crossings.items():
            states = (self._solved[label].state for label in self._unit_loads[name])
            lines = np.array([self._effects_of(state) for state in states])
            found[name] = [
                crossing.nodal_loads[worst.placing].toarray().T
                + crossing.load.lane * crossing.lane_shares(sense * lines)
                for worst, sense in zip(crossing.extremes(lines), (1, -1), strict=True)
            ]
        return found

    def _slopes_of_sums(self, cases: list[str], weights: SparseMatrix) -> list[FloatArray]:
        """For each of some cases that share a stiffness, (sum of effects, group)."""
        if not self._by_virtual_work:
            return [weights @ self._slopes_by_load_cases(case) for case in cases]
        forces, displacements = self._virtual_states(self._solved[cases[0]], weights)
        growths = (self._growth(self._solved[case]) for case in cases)
        return [forces.T @ misfits + displacements.T @ loads for loads, misfits in growths]

    def _slopes_by_load_cases(self, case: str) -> FloatArray:
        if case not in self._all_slopes:
            solved = self._solved[case]
            loads, misfits = (each.toarray() for each in self._growth(solved))
            states = solve_actions(solved.system, Actions(loads, np.zeros_like(loads), misfits))
            self._all_slopes[case] = np.column_stack([self._effects_of(each) for each in states])
        return self._all_slopes[case]

    def _virtual_states(
        self, solved: _Solved, weights: SparseMatrix
    ) -> tuple[FloatArray, FloatArray]:
        """A unit load stands for a displacement, and a unit misfit for a force."""
        members, columns = len(self.model.member_ids), weights.toarray().T
        misfits = np.zeros((len(solved.state.forces), columns.shape[1]))
        misfits[:members] = columns[:members]
        loads = columns[members:]
        states = solve_actions(solved.system, Actions(loads, np.zeros_like(loads), misfits))
        forces = np.column_stack([state.forces for state in states])
        return forces, np.column_stack([state.displacements.ravel() for state in states])

    def _growth(self, solved: _Solved) -> tuple[SparseMatrix, SparseMatrix]:
        """The loads and the misfits that stand for a growth, with a column for each group."""
        model, geometry, forces = self.model, self.structure.geometry, solved.state.forces
        count, bars = len(model.sizing), np.flatnonzero(self.group_of >= 0)
        groups, gravity = self.group_of[bars], solved.loading.case.gravity
        misfits = sparse.csr_array(
            (-forces[bars] / geometry.stiffness[bars], (bars, groups)), (len(forces), count)
        )
        if not any_nonzero(gravity):
            return sparse.csr_array((model.coordinates.size, count)), misfits
        halves = np.repeat(member_masses(model, geometry)[bars] / 2, 2)
        at_nodes = model.members.ends[bars].ravel(), np.repeat(groups, 2)
        masses = sparse.csr_array((halves, at_nodes), (len(model.node_ids), count))
        return sparse.csr_array(sparse.kron(masses, gravity[:, None])), misfits
