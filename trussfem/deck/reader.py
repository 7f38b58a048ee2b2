"""From a parsed deck to a valid model, or to all of its faults."""

from collections.abc import Mapping

import numpy as np

from trussfem.deck.faults import Faults
from trussfem.deck.files import collector_paused
from trussfem.deck.keys import read_mapping
from trussfem.deck.parts.all_cases import read_all_cases
from trussfem.deck.parts.analysis import AnalysisReader, requested_analyses, with_what_limits_need
from trussfem.deck.parts.cases import without_imposed_strains
from trussfem.deck.parts.design import read_design
from trussfem.deck.parts.expectations import in_result_units, read_expectations
from trussfem.deck.parts.likely_mistakes import (
    warn_of_empty_cases,
    warn_of_likely_mistakes,
    warn_of_masses_given_as_loads,
)
from trussfem.deck.parts.limits import LimitReader, read_ignored
from trussfem.deck.parts.loads.reader import LoadReader
from trussfem.deck.parts.masses import read_masses
from trussfem.deck.parts.names import check_groups
from trussfem.deck.parts.unlikely_values import (
    warn_of_unlikely_moving_loads,
    warn_of_unlikely_sections,
)
from trussfem.deck.structure import read_structure, table_of
from trussfem.deck.top_level import top_level
from trussfem.deck.values.arithmetic import Arithmetic
from trussfem.deck.values.reader import Values
from trussfem.deck.values.unit_system import UnitSystem
from trussfem.model.model import Model
from trussfem.model.requests import Options
from trussfem.model.source import Source, Tree


@collector_paused()
@np.errstate(all="ignore")
def read_model(
    source: Source,
    overrides: Mapping[str, str] | None = None,
    exact: Arithmetic | None = None,
    symbolic: bool = False,
    options: Options | None = None,
) -> Model:
    """Reads a deck with `overrides` for its parameters, in floats or in `exact` arithmetic.

    With `symbolic`, a name that has no value is a free symbol.
    """
    faults = Faults(source)
    deck = top_level(faults)
    faults.ignored = read_ignored(faults, deck.get("ignore"))
    values = read_parameters(faults, deck, overrides or {}, exact or Arithmetic(), symbolic)
    asked, options = requested_analyses(faults, deck.get("analysis")), options or Options()
    is_nonlinear = options.nonlinear or "nonlinear" in asked or "path" in asked
    nodes, rows, restraints = read_structure(values, deck, is_nonlinear)
    masses = read_masses(values, table_of(values, deck, "masses"), nodes)
    loads = LoadReader(values, nodes, rows, restraints, masses)
    all_cases = read_all_cases(loads, deck)
    cases, combinations = all_cases.cases, all_cases.combinations
    design = read_design(values, deck.get("design"), [*cases, *combinations], all_cases.parts)
    limits = LimitReader(values, nodes, rows, cases, combinations, design).read(deck.get("limits"))
    analysis = AnalysisReader(values, nodes, cases, combinations).read(asked)
    analysis = with_what_limits_need(analysis.with_options(options), limits)
    free_symbols = tuple(values.free_symbols)
    expectations, tolerance = read_expectations(values, None if exact else deck.get("expect"))
    check_groups(faults, nodes.names, rows.names["member"])
    if exact is None:
        values.report_unused_overrides()

    if not values.system.is_physical:
        _refuse_standard_gravity(faults, loads)
    units = values.system.finish()
    faults.stop_on_errors()
    if exact is None and not free_symbols:
        warn_of_likely_mistakes(faults, nodes, rows, restraints.supports, units)
        if analysis.modes:
            warn_of_masses_given_as_loads(faults, loads.given_as_mass)
        warn_of_empty_cases(faults, rows, all_cases.typed, analysis)
        warn_of_unlikely_moving_loads(faults, all_cases, restraints.supports, units)
        if design or rows.sizing:
            warn_of_unlikely_sections(faults, nodes, rows)
    cases = cases | combinations
    if not rows.has_stiffness:
        cases = without_imposed_strains(faults, cases)
    return Model(
        name=source.name,
        title=str(deck.get("title", "")).strip(),
        units=units,
        node_ids=nodes.ids,
        coordinates=nodes.coordinates,
        has_coordinates=nodes.has_coordinates,
        is_drawn=nodes.are_drawn,
        members=rows.members,
        divided=rows.elements,
        has_stiffness=rows.has_stiffness,
        supports=restraints.supports,
        masses=masses,
        cases=cases,
        combinations=all_cases.parts,
        moving=all_cases.moving,
        extremes=all_cases.extremes,
        analysis=analysis,
        design=design,
        limits=limits,
        sizing=rows.sizing,
        unsized=rows.unsized,
        ignored=faults.ignored,
        expectations=tuple(in_result_units(expectation, units) for expectation in expectations),
        tolerance=tolerance,
        diagnostics=faults.diagnostics(),
        source=source,
        overrides=dict(overrides or {}),
        free_symbols=free_symbols,
    )


def _refuse_standard_gravity(faults: Faults, loads: LoadReader) -> None:
    for subject, at in loads.uses_gravity:
        message = f"{subject} uses standard gravity, which needs units"
        help = (
            "add `units`, or give the acceleration in the deck's own unit of length: "
            "`gravity: [0, -9.81]` for metres, -9810 for millimetres, -386.1 for inches"
        )
        if (subject, at) in loads.given_as_mass:
            help = "add `units`, or give its weight as a force"
        faults.error("missing-unit", message, at, help)


def read_parameters(
    faults: Faults,
    deck: dict[str, Tree],
    overrides: Mapping[str, str],
    arithmetic: Arithmetic,
    symbolic: bool,
) -> Values:
    values = Values(faults, UnitSystem(faults, deck.get("units")), arithmetic, symbolic)
    faults.fits = values.fits
    parameters = read_mapping(faults, deck.get("parameters"), "`parameters`", ("parameters",))
    values.define(parameters, overrides)
    return values


def open_values(
    source: Source, arithmetic: Arithmetic | None = None, symbolic: bool = False
) -> Values:
    """A reader of values in a deck's units and parameters, for those given on a command line."""
    faults = Faults(source)
    return read_parameters(faults, top_level(faults), {}, arithmetic or Arithmetic(), symbolic)
