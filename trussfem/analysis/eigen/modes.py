"""Natural frequencies and mode shapes: K φ = ω² M φ."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from trussfem.analysis.eigen.base_state import solve_alone, stressed, unstressed
from trussfem.analysis.eigen.buckling import buckled_by_preload
from trussfem.analysis.eigen.masses import effective_masses, inertia_forces, known_member_masses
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
from trussfem.analysis.static.instability import unstable
from trussfem.analysis.static.motion_words import main_motion_words, unit_shape
from trussfem.analysis.static.solution import Solution
from trussfem.arrays import UNKNOWN, FloatArray, ValueArray, is_known
from trussfem.diagnostics import Diagnostic, refusal
from trussfem.fem.mass import mass_matrix
from trussfem.fem.structure import Structure
from trussfem.fem.system import factorise_equations
from trussfem.fem.tangent import Tangent
from trussfem.linalg.eigenpairs import Pencil
from trussfem.linalg.factor import SingularMatrix, SparseMatrix
from trussfem.linalg.factorisation import estimate_least_eigenvalue
from trussfem.model.loads import DEFAULT_CASE
from trussfem.model.model import Model
from trussfem.model.requests import Modes
from trussfem.results.descriptions import MODE_SHAPES, MODES
from trussfem.results.result_set import Mechanisms, ResultSet
from trussfem.results.table import Table
from trussfem.wording import counted, quoted

_SHIFT = 1e-7  # of a typical ω². It makes K + shift · M definite where there are mechanisms.


def add_modes(results: ResultSet, solution: Solution, asked: Modes) -> ResultSet:
    model, diagnostics = solution.model, list(results.diagnostics)
    masses = known_member_masses(solution.structure, diagnostics)
    tangent = _base_state(solution, asked, diagnostics)
    M = mass_matrix(model, tangent.structure.geometry, masses, asked.mass)
    try:
        squares, shapes = _solve(tangent, M, solution, asked, diagnostics)
    except SingularMatrix:
        raise buckled_by_preload(tangent, asked.preload, solution.solver, diagnostics) from None
    if (squares == 0).any() and not model.analysis.allow_mechanisms:
        _refuse_zero_frequency(solution, shapes[squares == 0], diagnostics)

    frequencies = np.sqrt(squares) / (2 * np.pi)
    is_wanted = (frequencies >= asked.above) & (frequencies <= (asked.below or np.inf))
    wanted = np.flatnonzero(is_wanted)[: asked.count]
    diagnostics += _fewer_than_asked(model, asked, len(wanted))
    omega, shapes = np.sqrt(squares[wanted]), shapes[wanted]
    shares = effective_masses(tangent, M, shapes, solution.solver)
    columns: dict[str, ValueArray] = {
        "mode": wanted + 1,
        "frequency": frequencies[wanted],
        "period": 2 * np.pi / np.where(omega > 0, omega, UNKNOWN),
        "omega": omega,
    }
    columns |= {f"mass_{axis}": shares[:, index] for index, axis in enumerate(model.axes)}
    description = replace(MODES, remark=_remark(asked))
    for table in (
        Table.in_deck_units(description, columns, model.units, {"ratio": 1.0}),
        Table.in_deck_units(
            MODE_SHAPES, shape_columns(model, wanted + 1, shapes), model.units, {"ratio": 10.0}
        ),
    ):
        results = results.with_run_table(table)
    summary = {**results.summary, "lowest_frequency": float(frequencies[0])}
    return replace(results, summary=summary, diagnostics=tuple(diagnostics))


def _remark(asked: Modes) -> str:
    loads = "no load"
    if asked.preload:
        is_plain = asked.preload.name == DEFAULT_CASE
        loads = "the deck's loads" if is_plain else f"case {asked.preload.name}"
    return (
        f"With {asked.mass} mass, and the stiffness under {loads}. "
        "Each effective mass is a share of all that can move along its axis."
    )


def _base_state(solution: Solution, asked: Modes, diagnostics: list[Diagnostic]) -> Tangent:
    """Linear statics leaves out an axis along which no load acts, but a spring may hold it."""
    structure, model, preload = solution.structure, solution.model, asked.preload
    unused = structure.constraints.unused_axes
    sprung = structure.without_axes(
        tuple(axis for axis in unused if not model.supports.stiffness[:, axis].any())
    )
    if not preload:
        tangent = unstressed(sprung)
        diagnostics += [*_one_way_members(model), *_string_without_preload(sprung)]
    else:
        case = solution.cases.get(preload.name)
        if case is None or model.analysis.path:
            is_nonlinear = model.analysis.nonlinear
            case = solve_alone(solution, preload.name, preload.loads, is_nonlinear, diagnostics)
        tangent = stressed(structure.without_axes(()), case)  # as a taut string sways
        if unused and not _is_stable(tangent, solution.solver):
            tangent = stressed(sprung, case)
    if not tangent.structure.constraints.unused_axes:
        diagnostics[:] = [each for each in diagnostics if each.code != "reduced-dimension"]
    return tangent


def _is_stable(tangent: Tangent, solver: str) -> bool:
    K, equations = tangent.reduced(tangent.matrix()), tangent.equations
    factor = Pencil(K, K, equations.layout, solver).definite_factor()
    return factor is not None and estimate_least_eigenvalue(factor, K.diagonal()) > 1e-13


def _string_without_preload(structure: Structure) -> Iterator[Diagnostic]:
    model, unused = structure.model, structure.constraints.unused_axes
    is_loaded = not all(case.is_empty for case in model.cases.values())
    is_line = model.dimension - len(unused) == 1 and not model.supports.held[:, unused].all()
    if is_line and (is_loaded or is_known(model.members.natural_length).any()):
        message = "these are only the modes along its line, since no preload stiffens it across"
        help = "for those of a taut string or a pendulum, write `modes: {preload: true}`"
        yield Diagnostic("warning", "reduced-dimension", message, model.place, help)


def _one_way_members(model: Model) -> Iterator[Diagnostic]:
    if model.acts_one_way:
        message = (
            "for the natural frequencies, every gap is taken as open, and every other one-way "
            "member or support as acting both ways"
        )
        help = "to count only those that act under a load, write `modes: {preload: CASE}`"
        yield Diagnostic("warning", "one-way-members", message, model.place, help)


def _solve(
    tangent: Tangent,
    M: SparseMatrix,
    solution: Solution,
    asked: Modes,
    diagnostics: list[Diagnostic],
) -> tuple[FloatArray, FloatArray]:
    """ω² and the shapes of at least the modes that are asked for, and of all below them."""
    model, equations, solver = solution.model, tangent.equations, solution.solver
    K, free_M = tangent.reduced(tangent.matrix()), tangent.reduced(M)
    with_mass = int(np.count_nonzero(free_M.diagonal()))
    if not with_mass:
        message = "every mass is at a support, so nothing can vibrate"
        help = "add a mass at a node that can move, or split the bars with more nodes"
        raise refusal("no-mass", message, model.place, help)
    massless = no_massless_mechanisms(tangent)
    shift = 0.0
    mechanisms = _count_mechanisms(tangent, solution)
    if mechanisms:
        massless = find_massless_mechanisms([tangent], M.diagonal() > 0, solver)
        shift = _SHIFT * equations.node_stiffness.sum() / free_M.diagonal().sum()
        K = (K + massless.springs() + shift * free_M).tocsr()
    pencil = Pencil(K, free_M, equations.layout, solver)

    def modes_below(frequency: float) -> int:
        return pencil.count_below((2 * np.pi * frequency) ** 2 + shift) if frequency else 0

    count = modes_below(asked.above) + (asked.count or with_mass)
    if asked.below:
        count = min(count, modes_below(asked.below) + 1)
    values, vectors = least_eigenpairs(model, pencil, min(count, with_mass))
    shapes = massless.shapes(vectors)
    shapes /= np.sqrt([shape.ravel() @ (M @ shape.ravel()) for shape in shapes])[:, None, None]
    squares = np.array([tangent.elastic_work(x) + tangent.geometric_work(x) for x in shapes])
    diagnostics += lost_digits(model, "the frequencies", values[:count], squares[:count] + shift)
    if mechanisms:
        squares[[tangent.is_neutral(shape) for shape in shapes]] = 0
    if (squares < 0).any():
        raise SingularMatrix
    order = np.argsort(squares, kind="stable")
    squares, shapes = squares[order], shapes[order]
    pulls = shapes.reshape(len(shapes), -1) @ inertia_forces(tangent, M)
    return squares, along_the_axes(squares, shapes, pulls)


def _count_mechanisms(tangent: Tangent, solution: Solution) -> int:
    is_as_solved = tangent.structure.constraints is solution.structure.constraints
    if is_as_solved and not solution.model.acts_one_way:
        return solution.mechanisms.count if solution.mechanisms else 0
    return factorise_equations(tangent.equations, solution.solver).mechanisms.least_count


def _refuse_zero_frequency(
    solution: Solution, shapes: FloatArray, diagnostics: list[Diagnostic]
) -> None:
    model, shapes = solution.model, np.array([unit_shape(shape) for shape in shapes])
    message = (
        "the lowest natural frequency is zero, since nothing resists a motion in which "
        + main_motion_words(model, shapes[0])
    )
    help = (
        "a cable or a chain is stiffened only by its tension: write `modes: {preload: CASE}`, or "
        f"{quoted('preload: true')} for a deck with one case\n"
        "to count such motions as modes of zero frequency, use `--allow-mechanisms`"
    )
    mechanisms = Mechanisms(len(shapes), at_least=True, shapes=shapes, driven=False)
    raise unstable(solution.structure, mechanisms, message, help, diagnostics)


def _fewer_than_asked(model: Model, asked: Modes, count: int) -> Iterator[Diagnostic]:
    if count < (asked.count or 1):
        modes = f"only {counted(count, 'mode')}" if count else "no mode"
        message = f"the structure has {modes}: one for each way in which its masses can move"
        if asked.above or asked.below:
            message = f"the structure has {modes} in that range of frequencies"
        yield Diagnostic("note", "fewer-modes", message, model.place)
