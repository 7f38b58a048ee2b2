"""The tables of each case."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import DTypeLike

from trussfem.analysis.static.gaps import gap_columns
from trussfem.analysis.static.solution import CaseSolution, Solution
from trussfem.analysis.static.utilisation import utilisation
from trussfem.analysis.static.views import checks_view, members_view
from trussfem.arrays import UNKNOWN, BoolArray, ValueArray, any_nonzero, is_known, texts
from trussfem.fem.loads import Loading
from trussfem.fem.members import along
from trussfem.fem.structure import Structure
from trussfem.model.model import Model
from trussfem.results.descriptions import CHECKS, DISPLACEMENTS, GAPS, MEMBERS, REACTIONS, TIES
from trussfem.results.result_set import ResultSet
from trussfem.results.table import Table

Columns = dict[str, ValueArray]

_HEADINGS = {1: "forwards", -1: "backwards", 0: None}


def add_static_tables(results: ResultSet, solution: Solution) -> ResultSet:
    model = solution.model
    names = _member_names(model)
    node_ids, supported = texts(model.node_ids), model.supports.nodes
    loadings = [case.loading for case in solution.cases.values()]
    has_peaks = any(map(_peaks_between_ends, loadings))
    varies = any(loading.acts_along_bars for loading in loadings) and not model.free_symbols
    cases = {}
    for name, case in solution.cases.items():
        table = partial(Table.in_deck_units, units=model.units, scales=round_off_scales(case))
        displacements = {"node": node_ids} | _by_axis(model, "u", case.response.displacements)
        if not model.has_stiffness:
            displacements = {key: column[:0] for key, column in displacements.items()}
        members = names | _member_columns(solution.structure, case, varies, has_peaks and varies)
        tables = [
            table(DISPLACEMENTS, displacements),
            table(REACTIONS, {"node": node_ids[supported]} | _reaction_columns(model, case)),
            table(MEMBERS, members, view=partial(members_view, case)),
        ]
        if gaps := gap_columns(model, case):
            tables.append(table(GAPS, gaps))
        if ties := _tie_columns(model, case):
            tables.append(table(TIES, ties))
        tables.append(table(CHECKS, _check_columns(model, case), view=partial(checks_view, model)))
        cases[name] = {each.name: each for each in tables}
    return replace(results, cases=cases)


def _peaks_between_ends(loading: Loading) -> bool:
    if not loading.acts_along_bars:
        return False
    return bool(loading.jumps) or bool((loading.axial.astype(float).prod(axis=1) < 0).any())


def round_off_scales(case: CaseSolution) -> Mapping[str, float]:
    """For each kind of result, the size beside which round-off is judged."""
    response = case.response
    movements = response.displacements, response.elongation, case.loading.free_elongation
    return {
        "force": case.checks.force_scale,
        "displacement": max(np.abs(np.asarray(each, float)).max(initial=0) for each in movements),
        "energy": case.checks.energy_scale,
    }


def _by_axis(model: Model, prefix: str, values: ValueArray) -> Columns:
    return {prefix + axis: values[:, index] for index, axis in enumerate(model.axes)}


def _reaction_columns(model: Model, case: CaseSolution) -> Columns:
    supports = model.supports
    reactions, normals = case.response.reactions[supports.nodes], supports.normals[supports.nodes]
    columns = _by_axis(model, "r", reactions)
    if (has_normal := (normals != 0).any(axis=1)).any():
        normal = case.extremes.normal_reactions if case.extremes else along(normals, reactions)
        columns["normal"] = np.where(has_normal, normal, UNKNOWN)
    return columns


def _member_names(model: Model) -> Columns:
    members, node_ids = model.members, texts(model.node_ids)
    return {
        "member": texts(members.ids),
        "type": texts(["spring", "bar"])[members.is_bar.astype(int)],
        "start": node_ids[members.ends[:, 0]],
        "end": node_ids[members.ends[:, 1]],
    }


def _quotient(values: ValueArray, divisor: ValueArray, applies: BoolArray) -> ValueArray:
    if applies.all():
        return values / divisor
    column = np.full(len(values), UNKNOWN, values.dtype)
    column[applies] = values[applies] / divisor[applies]
    return column


def _member_columns(
    structure: Structure, case: CaseSolution, varies: bool, has_peaks: bool
) -> Columns:
    """In some case a force `varies` along its bar, and it `has_peaks` between the ends."""
    model, response, length = structure.model, case.response, structure.geometry.length
    members = model.members
    columns = {
        "length": length if model.has_coordinates else np.full_like(length, UNKNOWN),
        "force": response.force,
        "force_start": response.force_start,
        "force_end": response.force_end,
    }
    if has_peaks:
        columns |= {"force_min": response.lowest_force, "force_max": response.highest_force}
    own_elongation = response.elongation
    is_cable = members.is_bar & is_known(members.natural_length)  # it grows from its own length
    if any_nonzero(structure.geometry.built_in):  # closing a gap strains nothing
        own_elongation = own_elongation - np.where(response.slack, 0, structure.geometry.built_in)
    columns |= {
        "elongation": np.where(is_cable, own_elongation, response.elongation),
        "strain": _quotient(own_elongation, length, members.is_bar),
        "stress": _quotient(response.force, members.area, is_known(members.area)),
    }
    if varies:
        lowest, highest = response.lowest_force, response.highest_force
        pulls_more = np.asarray(highest, float) >= -np.asarray(lowest, float) * (1 - 1e-9)
        peak = np.where(pulls_more, highest, lowest)
        columns["peak_stress"] = _quotient(peak, members.area, is_known(members.area))
    columns["energy"] = response.energy
    if not model.has_stiffness:
        columns |= dict.fromkeys(("elongation", "strain", "energy"), np.full_like(length, UNKNOWN))
    if members.only.any():
        columns["slack"] = response.slack
    if used := utilisation(structure, case):
        columns["utilisation"] = used.ratio
        columns["mode"] = used.mode.copy()
        ratio = np.asarray(used.ratio, float)
        columns["mode"][np.isnan(ratio) | (ratio == 0)] = None
    if model.has_moving_loads:
        nowhere = np.full(len(length), UNKNOWN), np.zeros(len(length))
        position, heading = (
            (case.extremes.position, case.extremes.heading) if case.extremes else nowhere
        )
        columns["position"] = position
        columns["heading"] = texts([_HEADINGS[each] for each in heading.astype(int).tolist()])
    return columns


def _tie_columns(model: Model, case: CaseSolution) -> Columns:
    constraints = zip(model.supports.multi_point, case.response.constraint_forces, strict=True)
    ties = [(constraint, force) for constraint, force in constraints if constraint.kind == "tie"]
    rows = [
        (str(number), model.dof_label(dof), coefficient, coefficient * force)
        for number, (tie, force) in enumerate(ties, 1)
        for dof, coefficient in tie.terms.items()
    ]
    if not rows:
        return {}
    numbers, terms, coefficients, forces = zip(*rows, strict=True)
    return {
        "tie": texts(numbers),
        "term": texts(terms),
        "coefficient": np.array(coefficients, model.coordinates.dtype),
        "force": np.array(
            case.extremes.tie_forces if case.extremes else forces, model.coordinates.dtype
        ),
    }


def _check_columns(model: Model, case: CaseSolution) -> Columns:
    types: dict[str, DTypeLike] = {
        "flag": bool,
        "residual": float,
        "energy": model.coordinates.dtype,
    }
    columns = {}
    for name, column in CHECKS.columns.items():
        needs_stiffness = column.kind == "energy" or name == "energy_residual"
        is_unknown = needs_stiffness and not model.has_stiffness
        value = UNKNOWN if is_unknown else getattr(case.checks, name)
        columns[name] = np.array([value], types[column.kind])
    return columns
