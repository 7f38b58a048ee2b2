"""The one way from a model to its results."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

from trussfem.analysis.cables import check_cables
from trussfem.analysis.envelope import add_envelope
from trussfem.analysis.limits import judge_limits
from trussfem.analysis.member_checks import report_member_checks
from trussfem.analysis.static.instability import MechanismError, structure_of
from trussfem.analysis.static.solution import Solution
from trussfem.analysis.static.solve import Progress, solve_static
from trussfem.analysis.static.summary import add_summary
from trussfem.analysis.static.tables import add_static_tables
from trussfem.analysis.verdict import give_verdict
from trussfem.diagnostics import refusal, require_extra
from trussfem.model.model import Model
from trussfem.results.result_set import ResultSet
from trussfem.wording import listed, named

if TYPE_CHECKING:
    from trussfem.analysis.hand.case import WorkedCase
    from trussfem.analysis.symbolic.solve import ExactProblem


# These are imported only where a deck asks for them, so that a plain one starts as quickly.
def _add_nonlinear_tables(results: ResultSet, solution: Solution) -> ResultSet:
    if not solution.model.analysis.nonlinear:
        return results
    from trussfem.analysis.nonlinear.tables import add_nonlinear_tables

    return add_nonlinear_tables(results, solution)


def _add_modes(results: ResultSet, solution: Solution) -> ResultSet:
    if not (asked := solution.model.analysis.modes):
        return results
    from trussfem.analysis.eigen.modes import add_modes

    return add_modes(results, solution, asked)


def _add_buckling(results: ResultSet, solution: Solution) -> ResultSet:
    if not (asked := solution.model.analysis.buckling):
        return results
    from trussfem.analysis.eigen.buckling import add_buckling

    return add_buckling(results, solution, asked)


def _add_design(results: ResultSet, solution: Solution) -> ResultSet:
    has_utilisation = "most_used" in results.summary
    if not (has_utilisation and (solution.model.design or len(solution.cases) > 1)):
        return results
    from trussfem.analysis.design.table import add_design

    return add_design(results, solution)


def _add_influence_lines(results: ResultSet, solution: Solution) -> ResultSet:
    if not solution.influence:
        return results
    from trussfem.analysis.moving.tables import add_influence_lines

    return add_influence_lines(results, solution)


# Each takes the results so far and the static solution, and returns them with its own added.
# One that the deck does not ask for returns them as they are.
ANALYSES: tuple[Callable[[ResultSet, Solution], ResultSet], ...] = (
    add_static_tables,
    add_envelope,
    add_summary,
    report_member_checks,
    _add_design,
    _add_influence_lines,
    check_cables,
    _add_nonlinear_tables,
    _add_modes,
    _add_buckling,
    judge_limits,
)
_NEED_NO_VALUES = (add_static_tables, add_summary)


@dataclass(frozen=True, eq=False)
class Run:
    """The results, with the solutions behind them that pictures and the working need."""

    results: ResultSet
    solution: Solution  # in floats, even where the tables hold formulas
    closed_form: "tuple[ExactProblem, Solution] | None" = None

    def worked_case(self) -> "WorkedCase":
        """The first case, for its working."""
        from trussfem.analysis.hand.case import Algebra, WorkedCase

        model = self.results.model
        if model.analysis.nonlinear:
            message = "`--steps` shows the working of a linear solve, and this one is `nonlinear`"
            raise refusal("wrong-method", message, model.place, "leave out one of them")
        name, solution, algebra = next(iter(self.results.cases)), self.solution, Algebra()
        if solution.cases[name].extremes:
            message = f"`--steps` shows the working of one load, and case `{name}` has no one load"
            raise refusal(
                "wrong-method", message, solution.model.place, "pick another with `--case`"
            )
        if self.closed_form:
            problem, solution = self.closed_form
            algebra = problem.algebra
        numeric = self.solution.structure
        return WorkedCase(solution.structure, name, solution.cases[name], numeric, algebra)


def run_analyses(
    model: Model,
    solver: str,
    symbolic: bool,
    limit: Mapping[str, str],
    strict: bool,
    progress: Progress,
) -> Run:
    if model.unsized:
        message = f"no size has been found yet for {named('bar', model.unsized)}"
        help = "run `trussfem size DECK -o sized.yaml`, and solve that; or give `A` or a `section`"
        raise refusal("missing-field", message, model.place, help)
    # A deck that can have no closed form is refused before any work is done.
    is_exact = bool(symbolic or limit or model.free_symbols)
    _refuse_what_needs_numbers(model, is_exact)
    problem = _exact_problem(model) if is_exact else None
    solution = solve_model(model, solver, progress)
    results = ResultSet(model, diagnostics=solution.diagnostics, mechanisms=solution.mechanisms)
    if others := [name for name in ("modes", "buckling") if getattr(model.analysis, name)]:
        progress(f"solving for {listed(others)}")
    for add_analysis in _NEED_NO_VALUES if model.free_symbols else ANALYSES:
        results = add_analysis(results, solution)
    results = give_verdict(results, strict)
    if problem is None:
        return Run(results, solution)
    from trussfem.analysis.symbolic.tables import in_closed_form

    progress("solving in closed form")
    closed = problem.solve(solution)
    return Run(in_closed_form(results, problem, closed, limit), solution, (problem, closed))


def solve_model(model: Model, solver: str, progress: Progress) -> Solution:
    if model.has_moving_loads:
        from trussfem.analysis.moving.solve import solve_moving

        return solve_moving(model, solver, progress)
    if model.analysis.nonlinear:
        from trussfem.analysis.nonlinear.solve import solve_nonlinear

        return solve_nonlinear(model, solver, progress)
    return solve_static(model, solver, progress)


def _refuse_what_needs_numbers(model: Model, is_exact: bool) -> None:
    for name, is_asked in (("moving", model.has_moving_loads), ("design", model.design_code)):
        if is_exact and is_asked:
            help = f"leave out `--symbolic` or `{name}`"
            raise refusal("no-closed-form", f"`{name}` has no closed form here", model.place, help)
    for name in model.analysis.beyond_linear_statics:
        if is_exact:
            help = (
                f"leave out `--symbolic` or `{name}`; `sweep` shows how a result depends on a value"
            )
            raise refusal("no-closed-form", f"`{name}` has no closed form here", model.place, help)
        if not model.has_stiffness:
            message = f"`{name}` needs the stiffness of the bars, and none has one"
            raise refusal("missing-field", message, model.place, "give the bars `E` and `A`")


def case_of_mechanism(error: MechanismError, symbolic: bool) -> "WorkedCase":
    """The first case of an unstable structure, whose working ends at its singular matrix."""
    from trussfem.analysis.hand.case import Algebra, WorkedCase

    structure = structure_of(error)
    name = next(iter(structure.model.cases))
    if symbolic or structure.model.free_symbols:
        problem = _exact_problem(structure.model)
        return WorkedCase(problem.structure, name, None, structure, problem.algebra)
    return WorkedCase(structure, name, None, structure, Algebra())


def _exact_problem(model: Model) -> "ExactProblem":
    require_extra("sympy", "symbolic", "`--symbolic`")
    from trussfem.analysis.symbolic.solve import ExactProblem

    return ExactProblem(model)
