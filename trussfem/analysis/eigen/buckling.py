"""Linear buckling: the factors λ of a case's forces at which K + λ K_G is singular."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from trussfem.analysis.eigen.base_state import solve_alone, stressed
from trussfem.analysis.eigen.buckling_warnings import (
    WHOLE_TRUSS,
    at_once,
    fewer_factors,
    first_euler_load,
    snap_through,
)
from trussfem.analysis.eigen.massless_mechanisms import (
    find_massless_mechanisms,
    no_massless_mechanisms,
)
from trussfem.analysis.eigen.shapes import (
    along_the_axes,
    least_eigenpairs,
    lost_digits,
    shape_columns,
)
from trussfem.analysis.static.instability import MechanismError, past_limit
from trussfem.analysis.static.solution import CaseSolution, PathPoint, Solution
from trussfem.analysis.static.solve import solve_static
from trussfem.arrays import UNKNOWN, FloatArray, any_nonzero, texts
from trussfem.diagnostics import Diagnostic, TrussError, refusal
from trussfem.fem.system import factorise_equations
from trussfem.fem.tangent import Tangent
from trussfem.linalg.eigenpairs import Pencil
from trussfem.linalg.factor import SingularMatrix
from trussfem.model.loads import DEFAULT_CASE, LoadCase
from trussfem.model.requests import Buckling, Preload
from trussfem.results.descriptions import BUCKLING, BUCKLING_SHAPES
from trussfem.results.result_set import ResultSet
from trussfem.results.table import Table
from trussfem.wording import quoted, rounded

# As multiples of the factor at which K_G first grows as large as K at some node.
_INFINITE = 1e8
_SHIFTS = (1e-5, 1e-8, 1e-11, 1e-13)


def add_buckling(results: ResultSet, solution: Solution, asked: Buckling) -> ResultSet:
    model, diagnostics = solution.model, list(results.diagnostics)
    linear = _linear_solution(solution) if model.analysis.nonlinear else solution
    steady = _steady_case(linear, asked.preload, diagnostics)
    names = [name for name in linear.cases if name in solution.cases]
    names = [name for name in names if asked.cases is None or name in asked.cases]
    factor_parts, shape_parts, least, first_bars = [], [], {}, {}
    for name in names:
        if asked.preload and name == asked.preload.name:
            continue
        factors, shapes, (euler_factor, bar) = _of_case(linear, name, steady, asked, diagnostics)
        count = len(shapes)
        least[name] = float(factors[0]) if count else None
        if bar is not None:
            first_bars[name] = {"bar": bar, "factor": euler_factor}
        factor_columns = {
            "factor": factors,
            "euler_factor": np.full(count, euler_factor),
            "euler_bar": texts([bar]).repeat(count),
        }
        columns = {"case": texts([name]).repeat(count), "mode": np.arange(1, count + 1)}
        factor_parts.append(Table(BUCKLING, columns | factor_columns, model.units))
        of_shapes = {"case": columns["case"].repeat(len(model.node_ids))}
        of_shapes |= shape_columns(model, columns["mode"], shapes)
        shape_parts.append(
            Table.in_deck_units(BUCKLING_SHAPES, of_shapes, model.units, {"ratio": 10.0})
        )
    if not factor_parts:  # `--case` has chosen another
        return results
    if not linear.structure.free_to_turn().constraints.unused_axes:
        diagnostics = [each for each in diagnostics if each.code != "reduced-dimension"]
    table, remark = Table.joined(factor_parts), WHOLE_TRUSS
    if asked.preload:
        remark += f" Case {asked.preload.name} acts too, and is not multiplied."
    results = results.with_run_table(replace(table, description=replace(BUCKLING, remark=remark)))
    results = results.with_run_table(Table.joined(shape_parts))
    summary = {**results.summary, "buckling": remark, "least_buckling_factors": least}
    summary["first_euler_loads"] = first_bars
    return replace(results, summary=summary, diagnostics=tuple(diagnostics))


def _linear_solution(solution: Solution) -> Solution:
    model = solution.model
    try:
        return solve_static(model, solution.solver)
    except MechanismError:
        message = (
            "`buckling` starts from the linear forces, and to linear theory this is a mechanism"
        )
        help = "remove `buckling`: `nonlinear` tests the stability, and `path` finds where it ends"
        raise refusal("conflicting-fields", message, model.place, help) from None


def _steady_case(
    linear: Solution, preload: Preload | None, diagnostics: list[Diagnostic]
) -> CaseSolution | None:
    """What the factor does not multiply: the preload, and the forces of natural lengths."""
    if preload:
        return solve_alone(linear, preload.name, preload.loads, False, diagnostics)
    if not any_nonzero(linear.structure.geometry.built_in):
        return None
    no_loads = next(iter(linear.model.cases.values())).times(0.0)
    return solve_alone(linear, DEFAULT_CASE, no_loads, False, diagnostics)


def _of_case(
    linear: Solution,
    name: str,
    steady: CaseSolution | None,
    asked: Buckling,
    diagnostics: list[Diagnostic],
) -> tuple[FloatArray, FloatArray, tuple[float, str | None]]:
    """Its factors, their shapes, and the factor at which a single bar buckles, with that bar."""
    model, structure, case = linear.model, linear.structure.free_to_turn(), linear.cases[name]
    if asked.preload:
        together = LoadCase.combined([(1.0, asked.preload.loads), (1.0, model.cases[name])])
        case = solve_alone(linear, name, together, False, diagnostics)
    whole = stressed(structure, case)
    base = whole.with_forces(0 * whole.forces, 0 * whole.constraint_forces)
    if steady:
        base = whole.with_forces(steady.response.mean_force, steady.response.constraint_forces)
    forces = whole.forces - base.forces
    forces[np.abs(forces) <= case.negligible_force] = 0
    growing = whole.with_forces(forces, whole.constraint_forces - base.constraint_forces)
    is_sound = structure is linear.structure and not (linear.mechanisms or model.acts_one_way)
    try:
        factors, shapes = _least_factors(
            base, growing, asked.count, linear.solver, is_sound, diagnostics
        )
    except SingularMatrix:
        raise buckled_by_preload(base, asked.preload, linear.solver, diagnostics) from None
    euler = first_euler_load(structure, name, case, steady, diagnostics)
    if len(factors) and factors[0] == 0:
        diagnostics.append(at_once(model, name, case, shapes[0]))
    else:
        diagnostics += fewer_factors(growing, name, len(factors), asked.count, euler)
        # Where a bar gives way long before, no one will rely on the factor.
        if len(factors) and not euler[0] < factors[0] / 10:
            diagnostics += snap_through(growing, name, linear.cases[name], factors[0], shapes[0])
    return factors, shapes, euler


def _least_factors(
    base: Tangent,
    growing: Tangent,
    count: int,
    solver: str,
    is_sound: bool,
    diagnostics: list[Diagnostic],
) -> tuple[FloatArray, FloatArray]:
    """A mechanism that the forces topple gives the one factor 0. None is known if `is_sound`."""
    model, equations = base.structure.model, base.equations
    geometric = growing.geometric_matrix()
    sizes = equations.T.power(2).T @ abs(geometric).sum(axis=1)
    if not sizes.any() or not ((growing.sideways < 0).any() or growing.body_geometric_matrix.nnz):
        return np.zeros(0), np.zeros((0, *model.coordinates.shape))
    scale = 1 / (sizes / equations.node_stiffness).max()
    K, softening = base.reduced(base.matrix()), -base.reduced(geometric)
    massless, shift = no_massless_mechanisms(base), 0.0
    if not is_sound and factorise_equations(equations, solver).mechanisms.least_count:
        massless = find_massless_mechanisms(
            [base, growing], np.zeros(model.coordinates.size, bool), solver
        )
        pencil = Pencil((K + massless.springs()).tocsr(), softening, equations.layout, solver)
        # Tension may stiffen the mechanisms, and a little of the load then makes K definite.
        shift = next((s * scale for s in _SHIFTS if pencil.definite_factor(s * scale)), 0.0)
        if not shift:
            pencil.A = (pencil.A + sparse.diags_array(1e-10 * equations.node_stiffness)).tocsr()
            return np.zeros(1), massless.shapes(least_eigenpairs(model, pencil, 1).vectors[:, :1])
        K = (pencil.A - shift * softening).tocsr()
    pencil = Pencil(K, softening, equations.layout, solver)
    count = min(count, pencil.count_below(_INFINITE * scale))
    values, vectors = least_eigenpairs(model, pencil, count)
    is_finite = values < _INFINITE * scale
    values, shapes = values[is_finite], massless.shapes(vectors[:, is_finite])
    resisting = np.array([base.elastic_work(x) + base.geometric_work(x) for x in shapes])
    factors = -resisting / [growing.geometric_work(shape) for shape in shapes]
    diagnostics += lost_digits(
        model, "the buckling factors", values[:count] + shift, factors[:count]
    )
    order = np.argsort(factors, kind="stable")
    shapes = along_the_axes(factors[order], shapes[order], shapes[order].sum(axis=1))
    return factors[order][:count], shapes[:count]


def buckled_by_preload(
    tangent: Tangent, preload: Preload | None, solver: str, diagnostics: list[Diagnostic]
) -> TrussError:
    """The error for a stiffness matrix that should be positive definite, and is not."""
    model = tangent.structure.model
    base = tangent.with_forces(0 * tangent.forces, 0 * tangent.constraint_forces)
    try:
        factors, shapes = _least_factors(base, tangent, 1, solver, False, [])
    except SingularMatrix:
        factors = shapes = np.zeros(0)
    if not len(factors) or factors[0] > 1 + 1e-6:
        message = "the stiffnesses differ too much in size to find modes in floating point"
        help = "make a stand-in for a rigid part less stiff, or use `rigid`"
        return refusal("out-of-range", message, model.place, help)
    name = preload.name if preload else next(iter(model.cases))
    subject = f"the preload {quoted(name)}" if preload else "the force of its natural lengths"
    message = f"the structure buckles at {rounded(factors[0])} times {subject}, so it cannot stand"
    point = PathPoint(float(factors[0]), UNKNOWN, is_stable=False, type="bifurcation")
    help = "brace it against this motion, or lessen the load"
    return past_limit(tangent.structure, name, point, shapes[0], message, help, diagnostics)
