"""The symbolic solve: the numeric solve's formulas on exact values, with an exact elimination."""

from collections.abc import Callable, Iterator
from dataclasses import fields, is_dataclass, replace
from typing import Any

import numpy as np
import sympy

from trussfem.analysis.hand.stiffness import dense_transformation
from trussfem.analysis.static.solution import CaseSolution, Solution
from trussfem.analysis.symbolic import size
from trussfem.analysis.symbolic.algebra import ExactAlgebra
from trussfem.analysis.symbolic.arithmetic import ExactArithmetic, Expr
from trussfem.analysis.symbolic.elimination import ForceMethod, inverse, product
from trussfem.analysis.symbolic.exact import Exact
from trussfem.analysis.symbolic.field import Field
from trussfem.analysis.symbolic.forms import Writer
from trussfem.arrays import ValueArray, any_nonzero, is_known
from trussfem.deck.reader import read_model
from trussfem.diagnostics import DeckError, Place, refusal
from trussfem.fem.assembly import elastic_dofs, row_stiffness
from trussfem.fem.checks import check, joint_imbalance
from trussfem.fem.loads import loading_of
from trussfem.fem.members import elongation_rows, member_axes, member_dofs
from trussfem.fem.recovery import recover
from trussfem.fem.structure import Structure
from trussfem.model.model import Model
from trussfem.model.supports import MultiPointConstraint


class ExactProblem:
    """A deck read again, in exact arithmetic. `numeric` is its model in floats."""

    def __init__(self, numeric: Model) -> None:
        size.check_model(numeric)
        if numeric.source is None:
            raise refusal(
                "no-closed-form", "the model differs from its deck, which has the symbols"
            )
        self.source, self.arithmetic = numeric.source, ExactArithmetic()
        model = read_model(self.source, numeric.overrides, self.arithmetic, symbolic=True)
        cases = {name: model.cases[name] for name in numeric.cases}
        model = replace(model, cases=cases, source=None)
        squares = [sum(sympy.sympify(part) ** 2 for part in row) for row in member_axes(model)[0]]
        roots = {square: self.arithmetic.root(square) for square in dict.fromkeys(squares)}
        pi = [sympy.pi] if is_known(model.members.inertia).any() else []  # for Euler loads
        self.field = field = Field([*_values_in(model), *roots.values(), *pi], self.arithmetic)

        def symbols(*parts: Any) -> set[Expr]:
            return {symbol for value in _values_in(parts) for symbol in value.free_symbols}

        self.symbols = symbols(model)
        self.shape_symbols = symbols(
            model.coordinates, model.members.direction, model.supports.multi_point
        )
        stiffness_symbols = symbols(
            model.members.axial_rigidity, model.members.spring_stiffness, model.supports.stiffness
        )
        self.write = Writer(field, self.symbols - self.shape_symbols - stiffness_symbols)
        lengths = np.array([Exact.of(field, roots[square]) for square in squares], object)
        exact_model = _mapped(model, lambda value: Exact.of(field, value))
        self.structure = Structure.of(exact_model, norm=lambda vectors: lengths)
        if pi:
            self.structure = replace(self.structure, pi=Exact.of(field, sympy.pi))

    @property
    def algebra(self) -> ExactAlgebra:
        return ExactAlgebra(self.field, self.write)

    def solve(self, numeric: Solution) -> Solution:
        structure, field = self.structure, self.field
        model, constraints = structure.model, structure.constraints
        repeats = constraints.elimination.repeats
        if len(constraints.free) != len(numeric.structure.constraints.free) or any(
            repeats.values()
        ):
            raise self._special_values()
        stiffness, zero = row_stiffness(model, structure.geometry), Exact(field, 0)
        size.check_growth(
            model, numeric.indeterminacy, self.shape_symbols, self._varying(stiffness)
        )
        B, transformation = self._elongation_matrix(), dense_transformation(structure) + zero
        mechanisms = numeric.mechanisms.count if numeric.mechanisms else 0
        method = ForceMethod(field, product(field, B, transformation), stiffness, mechanisms)

        loadings = [loading_of(model, structure.geometry, case) for case in model.cases.values()]
        loads = np.column_stack([each.nodal.ravel() for each in loadings]) + zero
        imposed = np.column_stack([constraints.imposed(each.case) for each in loadings]) + zero
        free_elongations = np.column_stack([each.row_free_elongations for each in loadings])
        free_elongations = free_elongations - product(field, B, imposed)
        free, forces = method.solve(product(field, transformation.T, loads), free_elongations)
        displacements = product(field, transformation, free) + imposed
        if mechanisms:
            shapes = product(field, transformation, method.mechanisms())
            if any_nonzero(product(field, B, shapes)):
                raise self._special_values()
            weights = product(field, inverse(field, product(field, shapes.T, shapes)), shapes.T)
            displacements -= product(field, shapes, product(field, weights, displacements))

        cases = {}
        for column, (name, loading) in enumerate(zip(model.cases, loadings, strict=True)):
            nodal = displacements[:, column].reshape(model.coordinates.shape)
            response = recover(structure, loading, nodal, forces[:, column])
            case = cases[name] = CaseSolution(
                loading, response, check(structure, loading, response)
            )
            sums = [sum(terms) for terms in constraints.right_sides(loading.case)]
            values = constraints.elimination.applied_to(sums)
            conflicts = any(values[number] for number in repeats)
            if conflicts or any_nonzero(joint_imbalance(structure, loading, case.response)):
                raise self._special_values()
        return replace(numeric, structure=structure, cases=cases)

    def _elongation_matrix(self) -> ValueArray:
        """B, dense."""
        model = self.structure.model
        dofs, elastic = member_dofs(model), elastic_dofs(model)
        B = np.full(
            (len(dofs) + len(elastic), model.coordinates.size), Exact(self.field, 0), object
        )
        B[np.arange(len(dofs))[:, None], dofs] = elongation_rows(self.structure.geometry)
        B[len(dofs) + np.arange(len(elastic)), elastic] += 1
        return B

    def _varying(self, stiffness: ValueArray) -> list[Expr]:
        """The variables in which the members differ from each other."""
        geometry = self.structure.geometry
        values = [*(stiffness / stiffness[:1]), *geometry.cosines.ravel()]
        degrees = [base.degrees() for value in values for base in value.powers]
        return [v for i, v in enumerate(self.field.variables) if any(d[i] for d in degrees)]

    def _special_values(self) -> DeckError:
        return refusal(
            "no-closed-form",
            "the deck solves only because of its particular values: at others it would be "
            "unstable, or its constraints would differ",
            Place(self.structure.model.name),
            "fix with `--set` the parameters that make it so, such as a load or an offset of zero",
        )


def _values_in(part: Any) -> Iterator[Expr]:
    found: list[Expr] = []
    _mapped(part, lambda value: found.append(sympy.sympify(value)))
    return iter(dict.fromkeys(found))


def _mapped(part: Any, convert: Callable[[Any], Any]) -> Any:
    """A model, or a part of one, with each of its exact values converted."""
    if isinstance(part, np.ndarray):
        if part.dtype != object:
            return part
        known, converted = is_known(part), part.copy()
        converted[known] = np.frompyfunc(convert, 1, 1)(part[known])
        return converted
    if isinstance(part, MultiPointConstraint):
        return replace(part, terms={dof: convert(value) for dof, value in part.terms.items()})
    if isinstance(part, tuple):
        return tuple(_mapped(item, convert) for item in part)
    if isinstance(part, dict):
        return {name: _mapped(item, convert) for name, item in part.items()}
    if is_dataclass(part) and not isinstance(part, type):
        return replace(
            part, **{f.name: _mapped(getattr(part, f.name), convert) for f in fields(part)}
        )
    return part
