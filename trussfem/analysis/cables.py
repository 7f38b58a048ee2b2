"""Warns where a one-way bar or a cable is not the straight member that the solve takes it for."""

from collections.abc import Iterator

import numpy as np

from trussfem.analysis.static.solution import Solution
from trussfem.arrays import BoolArray, FloatArray, any_nonzero
from trussfem.diagnostics import Diagnostic
from trussfem.fem.checks import TOLERANCE
from trussfem.fem.loads import distributed_load
from trussfem.fem.members import across, magnitudes
from trussfem.fem.structure import Structure
from trussfem.model.loads import LoadCase
from trussfem.model.members import BOTH_WAYS, TENSION_ONLY
from trussfem.model.model import Model
from trussfem.results.result_set import ResultSet
from trussfem.results.table import ROUND_OFF
from trussfem.wording import named, quoted

_CABLE_SLENDERNESS = 1500  # L / r, past which a bar in tension hangs as a cable does
_SAG_MATTERS = 0.1  # the share of a force that the sag would add
_STRAIN_THAT_MATTERS = 1e-4  # about 20 MPa in steel


def check_cables(results: ResultSet, solution: Solution) -> ResultSet:
    if not solution.model.has_stiffness:
        return results
    return results.with_diagnostics(*_partly_slack(solution), *_sag(solution))


def _partly_slack(solution: Solution) -> Iterator[Diagnostic]:
    """A bar is taut or slack as a whole, by its mean force, which its own load may outweigh."""
    model, members = solution.model, solution.model.members
    for name, case in solution.cases.items():
        if not members.only.any() or not case.loading.acts_along_bars:
            continue
        lowest, highest = case.response.lowest_force, case.response.highest_force
        wrong_way = np.where(members.only == TENSION_ONLY, -lowest, highest)
        is_reversed = (wrong_way > TOLERANCE * case.checks.force_scale) & (
            members.only != BOTH_WAYS
        )
        if is_reversed.any():
            bars = named("bar", model.ids_of_members(is_reversed))
            message = f"a load along {bars} reverses the force over part of the length"
            help = "split the bar into several, so that each part can go slack on its own"
            yield Diagnostic(
                "warning", "partly-slack", model.in_case(name) + message, model.place, help
            )


def _sag(solution: Solution) -> Iterator[Diagnostic]:
    model, geometry = solution.model, solution.structure.geometry
    loads = {
        name: _load_per_length(solution.structure, case.loading.case)
        for name, case in solution.cases.items()
    }
    if model.dimension == 1 or not any(map(any_nonzero, loads.values())):
        return
    members = model.members
    is_thin = geometry.length**2 * members.area > _CABLE_SLENDERNESS**2 * members.inertia
    is_cable = members.is_bar & (is_thin | (members.only == TENSION_ONLY))
    if model.analysis.nonlinear:  # a cable with nodes along it does sag
        is_cable &= ~_is_part_of_a_chain(model, is_cable)
    cables = np.flatnonzero(is_cable)
    length = geometry.length[cables]
    stiffness = geometry.stiffness[cables]
    cosines = geometry.cosines[cables]
    largest = max(
        np.abs(case.response.mean_force).max(initial=0) for case in solution.cases.values()
    )
    for name, case in solution.cases.items():
        load = loads[name][cables]
        transverse = magnitudes(across(cosines, load))
        stretch = (case.response.elongation - case.loading.free_elongation)[cables]
        tension = _tension_with_sag(stiffness, length, transverse, stretch)
        added = tension - np.maximum(case.response.mean_force[cables], 0)
        is_large = (added > _SAG_MATTERS * largest) | (
            added > _STRAIN_THAT_MATTERS * stiffness * length
        )
        matters = (
            is_large
            & (added > _SAG_MATTERS * tension)
            & (transverse > ROUND_OFF * magnitudes(load))
        )
        if matters.any():
            worst = int(np.argmax(np.where(matters, added, 0)))
            ids = [members.ids[cable] for cable in cables[matters].tolist()]
            sag = transverse[worst] * length[worst] ** 2 / (8 * tension[worst])
            message = (
                f"the sag of {named('bar', ids)} matters, and is not in these results. With its "
                f"ends where they are, {quoted(members.ids[cables[worst]])} would sag by "
                f"{model.units.amount(sag, 'displacement', 3)} under the load across it, and pull "
                f"with {model.units.amount(tension[worst], 'force', 3)}"
            )
            help = (
                "a cable carries a load across it only by sagging: give it `only: tension` and "
                "`divisions: 20`, and solve with `analysis: {nonlinear: true}`"
            )
            yield Diagnostic(
                "warning", "cable-sag", model.in_case(name) + message, model.place, help
            )


def _is_part_of_a_chain(model: Model, is_cable: BoolArray) -> BoolArray:
    """(member,): whether it ends at a free node where only cables meet."""
    is_inner = np.ones(len(model.node_ids), bool)
    is_inner[model.members.ends[~is_cable]] = is_inner[model.supports.nodes] = False
    return np.asarray((is_inner & ~model.supports.on_a_body())[model.members.ends].any(axis=1))


def _load_per_length(structure: Structure, case: LoadCase) -> FloatArray:
    """With each point load as the even load that would draw the cable's ends together as much."""
    loads, in_span = distributed_load(structure.model, case), case.in_span
    if len(in_span.bars):
        loads = loads.copy()
        spread = np.sqrt(12 * in_span.shares * (1 - in_span.shares))
        length = structure.geometry.length[in_span.bars]
        np.add.at(loads, in_span.bars, in_span.forces * (spread / length)[:, None])
    return loads


def _tension_with_sag(
    stiffness: FloatArray, length: FloatArray, across: FloatArray, stretch: FloatArray
) -> FloatArray:
    """The root of T / k − w² L³ / (24 T²) = stretch, for a shallow parabola."""
    straight, sag_term = stiffness * stretch, stiffness * across**2 * length**3 / 24
    # T² (T − straight) is convex above the root, so Newton's method falls to it from this bound.
    tension = np.maximum(straight, 0) + np.cbrt(sag_term)
    for _ in range(40):
        slope = tension * (3 * tension - 2 * straight)
        excess = tension**2 * (tension - straight) - sag_term
        tension -= excess / np.where(slope > 0, slope, np.inf)
    return tension
