"""The linear static solve: assemble, partition, solve, recover, check."""

from collections.abc import Callable, Container, Iterator

import numpy as np

from trussfem.analysis.static.accuracy import accuracy
from trussfem.analysis.static.contacts import solve_with_contacts
from trussfem.analysis.static.indeterminate import (
    check_surplus_supports,
    require_determinate,
    surplus_support_notes,
)
from trussfem.analysis.static.instability import MechanismError
from trussfem.analysis.static.linearity import LinearTheory
from trussfem.analysis.static.mechanisms import refuse_or_allow_mechanisms
from trussfem.analysis.static.near_mechanisms import (
    hinged_chains,
    near_mechanisms,
    reduced_dimension,
)
from trussfem.analysis.static.repeated_constraints import repeated_constraints
from trussfem.analysis.static.slack import solve_with_slack
from trussfem.analysis.static.solution import CaseSolution, Solution
from trussfem.arrays import BoolArray
from trussfem.diagnostics import Diagnostic
from trussfem.fem.assembly import assemble
from trussfem.fem.checks import check
from trussfem.fem.loads import Loading, loading_of
from trussfem.fem.partition import partition
from trussfem.fem.recovery import recover
from trussfem.fem.refinement import State, solve_cases
from trussfem.fem.structure import Structure
from trussfem.fem.system import System, factorise_equations
from trussfem.linalg.factorisation import choose_solver
from trussfem.model.model import Model
from trussfem.wording import quoted

_FEW_CASES = 8

Progress = Callable[[str], None]  # is told of each stage of a long solve


def no_progress(stage: str) -> None:
    pass


@np.errstate(all="ignore")  # a result that is not finite is refused by name
def solve_static(
    model: Model,
    solver: str = "auto",
    progress: Progress = no_progress,
    unit_loads: Container[str] = (),
) -> Solution:
    """The cases that are `unit_loads` have no real size, by which to doubt linear theory."""
    structure = Structure.of(model)
    diagnostics = [*model.diagnostics, *repeated_constraints(structure)]
    diagnostics += reduced_dimension(structure)
    has_values = not model.free_symbols
    if has_values:
        diagnostics += [*near_mechanisms(structure), *hinged_chains(structure)]

    progress("assembling and factorising")
    assembly = assemble(model, structure.geometry)
    equations = partition(structure, assembly)
    solver = choose_solver(solver, equations.unknowns, diagnostics)
    solves_are_few = len(model.cases) <= _FEW_CASES and not model.acts_one_way
    system = factorise_equations(equations, solver, solves_are_few)
    mechanisms = refuse_or_allow_mechanisms(system, diagnostics)
    if not model.has_stiffness:
        require_determinate(structure, system.mechanisms.least_count, diagnostics)

    progress("solving and checking")
    cases = {}
    linear_theory = LinearTheory(structure)
    for name, loading, state, its_system in solve(system, diagnostics):
        slack = slack_members(model, state)
        response = recover(structure, loading, state.displacements, state.forces, slack)
        checks = check(structure, loading, response)
        cases[name] = CaseSolution(loading, response, checks)
        diagnostics += accuracy(model, name, checks, state.error)
        check_surplus_supports(structure, name, cases[name], diagnostics)
        if has_values and model.has_stiffness and name not in unit_loads:
            diagnostics += linear_theory.warnings(its_system, name, cases[name])
    diagnostics += surplus_support_notes(structure)
    return Solution(structure, cases, tuple(diagnostics), mechanisms, system.solver)


def solve(
    system: System, diagnostics: list[Diagnostic]
) -> Iterator[tuple[str, Loading, State, System]]:
    """Each case with its loads, its state and the system of its taut members.

    Combinations are solved, never superposed.
    """
    structure = system.equations.structure
    model = structure.model
    loadings = [loading_of(model, structure.geometry, case) for case in model.cases.values()]
    states = solve_cases(system, loadings)
    for name, loading, state in zip(model.cases, loadings, states, strict=True):
        if not model.acts_one_way:
            yield name, loading, state, system
            continue
        try:
            if model.supports.contacts.ids:
                state, taut = solve_with_contacts(system, name, loading, state, diagnostics)
            else:
                state, taut = solve_with_slack(system, name, loading, (state, system), diagnostics)
        except MechanismError:
            if not acts_only_in_combinations(model, name):
                raise
            diagnostics.append(left_out(model, name))
        else:
            slack = slack_members(model, state)
            yield name, loading_of(model, structure.geometry, loading.case, slack), state, taut


def slack_members(model: Model, state: State) -> BoolArray | None:
    return None if state.slack is None else state.slack[: len(model.member_ids)]


def acts_only_in_combinations(model: Model, case: str) -> bool:
    """Wind may lift a bearing alone, and never does so with the dead load beside it."""
    is_combined = any(case in model.combinations.get(name, ()) for name in model.cases)
    return is_combined and not any(case in (limit.cases or ()) for limit in model.limits)


def left_out(model: Model, case: str) -> Diagnostic:
    message = f"the structure cannot carry case {quoted(case)} alone, so it has no results"
    help = f"the combinations that hold it are solved; `--case {case}` shows what gives way"
    return Diagnostic("warning", "case-left-out", message, model.place, help)
