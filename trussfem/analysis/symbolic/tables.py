"""The tables in closed form, each answer checked against the numeric solve before it is shown."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache, partial

import numpy as np

from trussfem.analysis.envelope import add_envelope
from trussfem.analysis.static.solution import Solution
from trussfem.analysis.static.tables import add_static_tables
from trussfem.analysis.static.views import members_view
from trussfem.analysis.symbolic.parameter_limits import Approach, is_unbounded, read_limit
from trussfem.analysis.symbolic.solve import ExactProblem
from trussfem.arrays import Value
from trussfem.diagnostics import Diagnostic, Place, refusal
from trussfem.model.model import Model
from trussfem.results.result_set import Premises, ResultSet
from trussfem.results.table import Table
from trussfem.wording import listed, quoted

_AGREEMENT = 1e-7  # of the largest value of the column or of its kind


def in_closed_form(
    numeric: ResultSet, problem: ExactProblem, closed: Solution, limits: Mapping[str, str]
) -> ResultSet:
    approaches = [read_limit(problem, name, typed) for name, typed in limits.items()]
    exact = add_static_tables(ResultSet(closed.model), closed)
    cases = {
        case: {name: _written(tables[name], numeric.cases[case][name], problem) for name in tables}
        for case, tables in exact.cases.items()
    }
    symbolic = _symbols_and_assumptions(problem)
    run_tables = dict(numeric.run_tables)
    run_tables.pop("design", None)  # it has figures at the deck's values, and no formulas
    if "free_symbols" in symbolic:
        for tables in cases.values():
            tables["members"] = replace(tables["members"], view=partial(members_view, None))
    if approaches:  # what governs the envelope at the deck's values may not in the limit
        run_tables.pop("envelope", None)
        cases = _in_the_limit(cases, approaches)
        symbolic["limits"] = [
            {"name": str(at.symbol), "value": str(at.target), "from": at.side_in_words}
            for at in approaches
        ]
        symbolic["unbounded"] = _unbounded(cases)
    else:
        for name, table in add_envelope(exact, closed).run_tables.items():
            run_tables[name] = _written(table, numeric.run_tables[name], problem)
    # The most used bar is a figure at the deck's values, which the formulas do not share.
    overview = {key: words for key, words in numeric.overview.items() if key != "most_used"}
    premises = Premises(
        _assumed_positive(problem), [(at.symbol, at.target, at.side_in_words) for at in approaches]
    )
    if "free_symbols" in symbolic:
        numeric = numeric.with_diagnostics(
            *_free_symbols_note(numeric.model, symbolic["free_symbols"])
        )
    return replace(
        numeric,
        cases=cases,
        run_tables=run_tables,
        symbolic=symbolic,
        overview=overview,
        premises=premises,
    )


def _free_symbols_note(model: Model, names: list[str]) -> Iterator[Diagnostic]:
    if "free-symbols" not in model.ignored:
        message = (
            f"{listed(map(quoted, names), 30)} {'has' if len(names) == 1 else 'have'} no value. "
            "Each is taken as a positive symbol, and as an acute angle inside sin, cos or tan"
        )
        help = "to settle a sign or an assumption, give a symbol a value under `parameters`"
        yield Diagnostic("note", "free-symbols", message, model.place, help)


def _formula_columns(table: Table) -> list[str]:
    return [name for name in table.columns if table.is_number(name) and table[name].dtype == object]


def _converted(table: Table, convert: Callable[[Value], Value]) -> Table:
    columns = {
        name: np.fromiter((None if cell is None else convert(cell) for cell in table[name]), object)
        for name in _formula_columns(table)
    }
    return replace(table, columns=table.columns | columns)


def _written(exact: Table, floats: Table, problem: ExactProblem) -> Table:
    table = _converted(exact, problem.write)
    _compare(table, floats, problem)
    return replace(floats, columns=table.columns)


def _cell_name(table: Table, row: int, column: str) -> str:
    return f"{table.name}.{table.row_ids()[row]}.{column}" if table.description.keys else column


def _compare(table: Table, floats: Table, problem: ExactProblem) -> None:
    for name in _formula_columns(table):
        expected = np.nan_to_num(floats[name])
        scale = max(np.abs(expected).max(initial=0), floats.scales.get(table.kind(name), 0))
        for row, formula in enumerate(table[name]):
            found = 0.0 if formula is None else problem.arithmetic.approximate(formula)
            # Where a whole column is zero, its floats are round-off with nothing to measure it by.
            is_zero = found == 0 and table.kind(name) not in floats.scales
            if not abs(found - expected[row]) <= _AGREEMENT * scale and not is_zero:
                raise refusal(
                    "symbolic-mismatch",
                    f"the closed form of {_cell_name(table, row, name)} gives {found:.9g} at the "
                    f"deck's values, but the numeric solve gives {expected[row]:.9g}",
                    Place(problem.source.name),
                    "if the numeric solve warns of lost digits, choose milder values for the deck",
                )


def _in_the_limit(
    cases: Mapping[str, Mapping[str, Table]], approaches: Sequence[Approach]
) -> dict[str, dict[str, Table]]:
    limit_takers = [cache(limit.of) for limit in approaches]

    def limited(table: Table) -> Table:
        if table.name == "members":  # what governs at the deck's values may not in the limit
            kept = {k: v for k, v in table.columns.items() if k not in ("utilisation", "mode")}
            table = replace(table, columns=kept, view=partial(members_view, None))
        for take_limit in limit_takers:
            table = _converted(table, take_limit)
        return table

    return {
        case: {name: limited(table) for name, table in tables.items()}
        for case, tables in cases.items()
    }


def _unbounded(cases: Mapping[str, Mapping[str, Table]]) -> list[str]:
    """The chief results that are infinite: strains, stresses and energies follow from them."""
    names = []
    for case, tables in cases.items():
        ending = f" in {case}" if len(cases) > 1 else ""
        for table in tables.values():
            chief = [c for c in _formula_columns(table) if table.description.column(c).ranks]
            names += [
                _cell_name(table, row, column) + ending
                for row in range(len(table))
                for column in chief
                if table[column][row] is not None and is_unbounded(table[column][row])
            ]
    return names


def _assumed_positive(problem: ExactProblem) -> list[Value]:
    return sorted(problem.arithmetic.positive, key=lambda value: (len(str(value)), str(value)))


def _symbols_and_assumptions(problem: ExactProblem) -> dict[str, Value]:
    arithmetic = problem.arithmetic
    used = [symbol for symbol in arithmetic.values if symbol in problem.symbols]
    free = [name for name in problem.structure.model.free_symbols if name in map(str, used)]
    symbolic: dict[str, Value] = {
        "symbols": {str(s): None if str(s) in free else arithmetic.approximate(s) for s in used},
        "assumptions": [f"{value} > 0" for value in _assumed_positive(problem)],
    }
    return symbolic | {"free_symbols": free} if free else symbolic
