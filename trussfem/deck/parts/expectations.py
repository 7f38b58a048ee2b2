"""The `expect` section."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace

from trussfem.deck import fields
from trussfem.deck.faults import Origin
from trussfem.deck.keys import key_for, read_flag, read_keys, read_mapping
from trussfem.deck.values.expressions import LITERAL
from trussfem.deck.values.reader import Values
from trussfem.deck.values.units import KINDS
from trussfem.model.requests import Expectation
from trussfem.model.source import Address, Tree
from trussfem.model.units import Units
from trussfem.results.descriptions import CASE_TABLES, TABLES
from trussfem.wording import quoted

EXPECT_KEYS = (*TABLES, "cases", "tolerance", "error")
DEFAULT_TOLERANCE = 1e-6


def expected_error(tree: Tree) -> str | None:
    """The code under `expect: {error: ...}`, read on its own since the deck may not load."""
    code = _entry(_entry(tree, "expect", fields.DECK), "error", EXPECT_KEYS)
    return code.strip().lower() if isinstance(code, str) else None


def _entry(tree: Tree, name: str, known: Iterable[str]) -> Tree:
    if isinstance(tree, dict) and (key := key_for(name, tree, known)):
        return tree[key]
    return None


def read_expectations(values: Values, tree: Tree) -> tuple[list[Expectation], float]:
    """The expected values, in the consistent system, and their tolerance."""
    faults, at = values.faults, ("expect",)
    entries = read_keys(faults, tree, EXPECT_KEYS, "`expect`", at)
    tolerance = DEFAULT_TOLERANCE
    if "tolerance" in entries:
        field = fields.Field("ratio", "", sign="not negative")
        origin = ("`tolerance`", (*at, "tolerance"))
        tolerance = values.arithmetic.approximate(
            values.scalar(entries["tolerance"], field, origin)
        )
    expectations = list(_of_case(values, None, entries, at))
    cases = read_mapping(faults, entries.get("cases"), "`cases`", (*at, "cases"))
    for case, tables in cases.items():
        address = (*at, "cases", case)
        tables = read_keys(faults, tables, CASE_TABLES, f"case {quoted(case)}", address)
        if not tables:
            faults.error("missing-field", f"nothing is expected of case {quoted(case)}", address)
        expectations += _of_case(values, case, tables, address)
    if "error" in entries and not isinstance(entries["error"], str):
        faults.error("wrong-type", "`error` must be one diagnostic code", (*at, "error"))
    elif "error" in entries and expectations:
        message = "`expect` has both an `error` and values, which cannot both be met"
        faults.error("conflicting-fields", message, (*at, "error"), "keep one of them")
    return expectations, tolerance


def _of_case(
    values: Values, case: str | None, tables: dict[str, Tree], at: Address
) -> Iterator[Expectation]:
    for table, description in TABLES.items():
        address = (*at, table)
        if not description.keys:
            yield from _of_row(values, case, table, None, tables.get(table), address)
            continue
        rows = read_mapping(values.faults, tables.get(table), f"`{table}`", address)
        for name, row in rows.items():
            if not row:
                message = f"nothing is expected of {quoted(name)} in `{table}`"
                values.faults.error("missing-field", message, (*address, name))
            yield from _of_row(values, case, table, name, row, (*address, name))


def _of_row(
    values: Values, case: str | None, table: str, name: str | None, row: Tree, at: Address
) -> Iterator[Expectation]:
    columns = TABLES[table].columns
    owner = f"the expected {table}" + (f" of {quoted(name)}" if name else "")
    if isinstance(row, dict):  # an empty cell is a fault here, not an absent field
        row = {key: "" if cell is None else cell for key, cell in row.items()}
    for column, cell in read_keys(values.faults, row, columns, owner, at).items():
        origin, kind = (f"`{column}` in {owner}", (*at, column)), columns[column].kind
        value: float | bool | str
        if kind == "text":
            value = str(cell).strip()
        elif kind == "flag":
            value = read_flag(values.faults, cell, origin)
        else:
            field = fields.Field(kind if kind in KINDS else "ratio", "")
            value = _number(values, cell, field, origin)
        yield Expectation(case, table, name, column, value)


def _number(values: Values, cell: Tree, field: fields.Field, origin: Origin) -> float:
    """NaN where a formula has no value at these parameters: that fails a check, not a solve."""
    if isinstance(cell, str) and values.names and not LITERAL.fullmatch(cell):
        fault = values.fault_in(cell, field, origin)
        if fault == "not-finite" or (fault == "wrong-dimension" and values.is_overridden):
            return math.nan
    return values.arithmetic.approximate(values.scalar(cell, field, origin))


def in_result_units(expectation: Expectation, units: Units) -> Expectation:
    if not isinstance(expectation.value, float):
        return expectation
    kind = TABLES[expectation.table].column(expectation.column).kind
    return replace(expectation, value=units.shown(expectation.value, kind))
