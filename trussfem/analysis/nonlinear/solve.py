"""The nonlinear solve: for each case, find a first equilibrium and follow it to the full load."""

import numpy as np

from trussfem.analysis.nonlinear import failures, warnings
from trussfem.analysis.nonlinear.arc_length import Goal, Stuck, Tracer
from trussfem.analysis.nonlinear.configuration import Configuration
from trussfem.analysis.nonlinear.critical_points import CriticalPoint
from trussfem.analysis.nonlinear.newton import Equilibrium
from trussfem.analysis.nonlinear.problem import Problem
from trussfem.analysis.nonlinear.recovery import after_one_more_iteration, case_solution
from trussfem.analysis.nonlinear.settling import Collapse, Settled, as_drawn, settle, small_factor
from trussfem.analysis.nonlinear.state import State
from trussfem.analysis.static.accuracy import accuracy
from trussfem.analysis.static.contacts import refuse_shared_loads
from trussfem.analysis.static.indeterminate import check_surplus_supports, surplus_support_notes
from trussfem.analysis.static.instability import MechanismError
from trussfem.analysis.static.mechanisms import mechanisms_of
from trussfem.analysis.static.near_mechanisms import hinged_chains, reduced_dimension
from trussfem.analysis.static.repeated_constraints import repeated_constraints
from trussfem.analysis.static.solution import CaseSolution, PathPoint, Solution
from trussfem.analysis.static.solve import (
    Progress,
    acts_only_in_combinations,
    left_out,
    no_progress,
)
from trussfem.arrays import any_nonzero
from trussfem.diagnostics import Diagnostic, refusal
from trussfem.fem.assembly import assemble
from trussfem.fem.partition import partition
from trussfem.fem.structure import Structure
from trussfem.fem.system import System, factorise_equations
from trussfem.linalg.factorisation import choose_solver
from trussfem.model.model import Model
from trussfem.results.result_set import Mechanisms
from trussfem.wording import quoted, rounded

_NEW_POINT = 1e-4  # a step of the path that is shorter than this gets no row of its own


@np.errstate(all="ignore")  # a step that is not finite is not taken
def solve_nonlinear(model: Model, solver: str, progress: Progress = no_progress) -> Solution:
    structure = Structure.of(model).free_to_turn()
    diagnostics = [*model.diagnostics, *repeated_constraints(structure)]
    diagnostics += [*reduced_dimension(structure), *hinged_chains(structure)]
    progress("assembling and factorising")
    equations = partition(structure, assemble(model, structure.geometry))
    linear = factorise_equations(equations, choose_solver(solver, equations.unknowns, diagnostics))
    mechanisms = mechanisms_of(linear, is_driven=False) if linear.mechanisms.least_count else None

    cases, path = {}, []
    for name in model.cases:
        case = _Case(linear, mechanisms, name, diagnostics.copy(), progress)
        try:
            cases[name] = case.solve()
        except MechanismError:
            if case.goal.dof is not None or not acts_only_in_combinations(model, name):
                raise
            diagnostics.append(left_out(model, name))
        else:
            diagnostics = case.diagnostics
            path += case.path
    diagnostics += surplus_support_notes(structure)
    return Solution(structure, cases, tuple(diagnostics), mechanisms, linear.solver, tuple(path))


class _Case:
    def __init__(
        self,
        linear: System,
        mechanisms: Mechanisms | None,
        name: str,
        diagnostics: list[Diagnostic],
        progress: Progress,
    ) -> None:
        structure = linear.equations.structure
        model, asked = structure.model, structure.model.analysis.path
        self.linear, self.mechanisms, self.name = linear, mechanisms, name
        self.diagnostics, self.model = diagnostics, model
        self.progress: Progress = lambda stage: progress(model.in_case(name) + stage)
        may_be_singular = model.acts_one_way or mechanisms is not None
        self.problem = Problem(structure, model.cases[name], linear.solver, may_be_singular)
        self.goal = Goal(asked.until, asked.watch) if asked and asked.case == name else Goal(1.0)
        self.path: list[PathPoint] = []

    def solve(self) -> CaseSolution:
        if self.goal.dof is not None:
            self._require_a_path()
        try:
            start = self._start()
            end, reference_force = self._follow(start.equilibrium)
        except Collapse as fall:
            raise failures.collapse(self.linear, self.name, fall, self.diagnostics) from None
        except Stuck as stuck:
            raise failures.stopped(
                self.problem, self.name, stuck, self.goal, self.path, self.diagnostics
            ) from None
        last, error = after_one_more_iteration(end, self.goal.measure, reference_force)
        if self.path:
            self.path[-1] = self.path[-1]._replace(
                factor=last.state.load_factor, displacement=self.goal.value
            )
        if end.unstable_modes:
            self.diagnostics.append(warnings.unstable_end(self.name, last))
        if start.leans:
            self.diagnostics.append(warnings.leaning(self.name, last))
        return self._checked(last, error)

    def _require_a_path(self) -> None:
        model, dof, constraints = self.model, self.goal.dof, self.problem.structure.constraints
        assert dof is not None
        if self.problem.case.is_empty:
            raise refusal(
                "missing-field",
                f"{model.in_case(self.name)}`path` has no load to follow",
                model.place,
            )
        if (
            dof not in constraints.free
            and dof not in constraints.dependent
            and not self.problem.settlement.flat[dof]
        ):
            message = f"`path` watches {quoted(model.dof_label(dof))}, which cannot move"
            raise refusal("conflicting-fields", message, model.place, "watch a free direction")

    def _start(self) -> Settled:
        problem = self.problem
        if not problem.may_be_singular and not any_nonzero(problem.built_in):
            return Settled(Equilibrium.at(Configuration(problem, as_drawn(problem, 0.0))), False)
        for factor in self._starting_factors():
            if settled := settle(problem, factor, self.progress):
                return settled
        message = (
            "the search for a first equilibrium did not converge, even at a small part of the load"
        )
        help = "draw the structure nearer to where it comes to rest, and check its stiffnesses"
        raise failures.no_convergence(self.model, self.name, message, help, self.diagnostics)

    def _starting_factors(self) -> list[float]:
        """The load factors at which to seek a first equilibrium, in order."""
        if not self.problem.may_be_singular:
            return [0.0]
        # A very stiff cable has too little stiffness across it under the smallest loads.
        rising = [small_factor(self.problem) * 100**power for power in range(4)]
        if self.goal.dof is not None:  # a path has no full load to stop at
            return rising
        below_full = [factor for factor in rising if factor < 1]
        if self.problem.is_convex:  # it has one equilibrium, so no branch need be followed
            return [1.0, *below_full]
        return below_full if below_full == rising else [*below_full, 1.0]

    def _follow(self, start: Equilibrium) -> tuple[Equilibrium, float]:
        """The equilibrium at the goal, and a small share of the largest force on the way."""
        tracer = Tracer(start, self.goal)
        self._record(start)
        try:
            for number, point in enumerate(tracer.follow(), 1):
                self.progress(
                    f"step {number}, at {rounded(point.state.load_factor, 3)} times the load"
                )
                if isinstance(point, CriticalPoint) and self.goal.dof is None:
                    if point.type == "limit" and (beyond := self._pulled_straight(point.state)):
                        return self._follow(beyond)
                    raise failures.critical_load(self.problem, self.name, point, self.diagnostics)
                self._record(point)
        except Stuck as stuck:
            if self.goal.dof is None and (beyond := self._pulled_straight(stuck.last.state)):
                return self._follow(beyond)
            raise
        return tracer.here, tracer.reference_force

    def _pulled_straight(self, state: State) -> Equilibrium | None:
        """Where a kink is pulled straight, its branch ends, but the taut one starts right there."""
        if not state.load_factor or not (
            self.problem.imposed.any() or self.problem.settlement.any()
        ):
            return None
        settled = settle(
            self.problem, min(1.0001 * state.load_factor, 1.0), self.progress, near=state
        )
        return settled.equilibrium if settled else None

    def _record(self, point: Equilibrium | CriticalPoint) -> None:
        if self.goal.dof is None:
            return
        factor, moved = point.state.load_factor, self.goal.measure(point.state)
        if isinstance(point, CriticalPoint):
            row = PathPoint(factor, moved, False, point.type)
        else:
            row = PathPoint(factor, moved, not point.unstable_modes)
        if len(self.path) > 1 and self.path[-1].type is None:
            earlier, last = self.path[-2:]
            is_close = abs(last.displacement - earlier.displacement) < _NEW_POINT * abs(
                self.goal.value
            )
            if is_close and abs(last.factor - earlier.factor) < _NEW_POINT * abs(last.factor):
                self.path.pop()
        self.path.append(row)

    def _checked(self, end: Configuration, error: float) -> CaseSolution:
        structure, name, diagnostics = self.problem.structure, self.name, self.diagnostics
        case, rows = case_solution(end)
        before = len(diagnostics)
        warnings.check_free_motions(self.linear, name, end, diagnostics)
        if self.mechanisms and len(diagnostics) == before:
            diagnostics += warnings.mechanism_as_drawn(self.linear, self.mechanisms, name, end)
        diagnostics += [
            *warnings.large_misfits(name, end),
            *accuracy(self.model, name, case.checks, error),
        ]
        check_surplus_supports(structure, name, case, diagnostics)
        refuse_shared_loads(structure, name, case.loading, rows, diagnostics)
        return case
