"""The results as a document: a summary, the messages and the tables."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from trussfem.arrays import IndexArray, ValueArray, texts
from trussfem.diagnostics import Diagnostic
from trussfem.model.loads import DEFAULT_CASE
from trussfem.report.document import Block, Cell, Grid, Heading, Paragraph, sentence, value_cell
from trussfem.report.maths.tree import Number
from trussfem.results.descriptions import MEMBERS, TableDescription
from trussfem.results.extremes import EXTREMES, extremes
from trussfem.results.result_set import ResultSet
from trussfem.results.table import Table
from trussfem.wording import counted

_FEW_CASES = 3
_EXTREME_ROWS = 5


def case_heading(results: ResultSet, name: str) -> Heading | None:
    """None for the one case of a deck that has plain `loads`."""
    if name == DEFAULT_CASE and len(results.cases) == 1:
        return None
    return Heading(f"{'Combination' if name in results.model.combinations else 'Case'} {name}")


def summary_blocks(results: ResultSet) -> Iterator[Block]:
    unknowns = counted(results.summary["unknowns"], "unknown")
    how = "exactly" if results.symbolic else f"by {results.summary['solver']}"
    yield sentence(f"{results.model.size_in_words()}; {unknowns}, solved {how}.")
    yield from map(sentence, results.overview.values())
    if results.symbolic:
        from trussfem.report.premises import premise_blocks

        yield from premise_blocks(results)


def results_blocks(
    results: ResultSet, most_rows: int | None, with_cases: bool = True
) -> Iterator[Block]:
    """Every table, cut to its extremes where it has more than `most_rows`."""
    if with_cases and not (results.only_vibrates and results.run_tables):
        for name, tables in results.cases.items():
            heading = case_heading(results, name)
            if heading and tables:
                yield heading
            for table in tables.values():
                yield from table_blocks(table, most_rows, level=3 if heading else 2)
    for table in results.run_tables.values():
        if table.description.spans_cases and list(results.cases) == [DEFAULT_CASE]:
            table = replace(table, columns={k: v for k, v in table.columns.items() if k != "case"})
        yield from table_blocks(table, most_rows, level=2)


def calculation_blocks(results: ResultSet) -> Iterator[Block]:
    yield Heading("Calculation for the governing bar of each section")
    for check in results.worked_checks:
        case = "" if check.case == DEFAULT_CASE else f", case {check.case}"
        yield Heading(f"{check.section}: bar {check.member}{case}", 3)
        for clause, *parts in check.lines:
            yield sentence(" = ".join(filter(None, parts)) + (f"  [{clause}]" if clause else ""))


def has_many_cases(results: ResultSet) -> bool:
    """Whether the cases are given a line each. Formulas cannot be summed up in that way."""
    return len(results.cases) > _FEW_CASES and not results.symbolic


def case_lines(results: ResultSet) -> Iterator[Block]:
    rows = [extremes(results, [name]) for name in results.cases]
    columns: dict[str, ValueArray] = {"case": texts(list(results.cases))}
    columns |= {name: np.array([row[name] for row in rows]) for name in EXTREMES}
    members = [tables["members"] for tables in results.cases.values()]
    if "utilisation" in members[0].columns:
        columns["utilisation"] = np.array([np.fmax.reduce(each["utilisation"]) for each in members])
    described = EXTREMES | {"utilisation": MEMBERS.columns["utilisation"]}
    description = TableDescription("cases", "Cases", ("case",), described, per_case=False)
    scales = {kind: max(each.scales[kind] for each in members) for kind in members[0].scales}
    yield from table_blocks(Table(description, columns, results.model.units, scales), None, level=2)


def table_blocks(table: Table, most_rows: int | None, level: int) -> Iterator[Block]:
    if not len(table):
        return
    whole = table.for_reading()
    yield Heading(whole.description.title, level)
    if most_rows is not None and len(whole) > most_rows:
        rows, words = _rows_to_show(whole, most_rows)
        if len(rows):
            yield table_grid(whole.take(rows))
        if len(rows) < len(whole):
            yield sentence(f"{words} For all of them, use --table {table.name} or -o results.csv.")
    else:
        yield table_grid(whole)
    if table.description.remark:
        yield sentence(table.description.remark)


def _rows_to_show(table: Table, most: int) -> tuple[IndexArray, str]:
    """Of a long table, with a sentence that says which they are."""
    count, when_long = len(table), table.description.when_long
    if when_long == "none":
        return np.arange(0), f"It has {count:,} rows."
    if when_long == "first":
        return np.arange(most), f"These are the first {most:,} of {count:,} rows."
    if when_long == "sample":
        rows = np.linspace(0, count - 1, most // 2 + 1).round().astype(np.intp)
        return rows, f"These are {len(rows):,} of {count:,} rows, evenly spread."
    rows = _extreme_rows(table)
    return rows, f"These are the {len(rows)} extremes of {count:,} rows."


def table_grid(table: Table) -> Grid:
    columns = [
        [value_cell(cell, digits=table.description.column(name).digits) for cell in values.tolist()]
        for name, values in table.columns.items()
    ]
    units = [table.unit(name) for name in table.columns]
    rows = list(zip(*columns, strict=True))
    keys = len(table.description.keys)
    if table.description.spans_cases and "case" in table.columns:
        keys += 1
    return Grid(list(table.columns), rows, units, keys=keys)


def _extreme_rows(table: Table) -> IndexArray:
    """The rows with the greatest and least values. Formulas have no order, so all are kept."""
    ranked = [
        values for name, values in table.columns.items() if table.description.column(name).ranks
    ]
    if any(values.dtype == object for values in ranked):
        return np.arange(len(table))
    rows = []
    for values in map(np.nan_to_num, ranked):
        order = np.argsort(values, kind="stable")
        low, high = order[:_EXTREME_ROWS], order[-_EXTREME_ROWS:]
        rows += [*low[values[low] < 0], *high[values[high] > 0]]
    return np.unique(rows or [0])


def diagnostic_blocks(diagnostics: Sequence[Diagnostic]) -> Iterator[Block]:
    """Warnings and notes, for a document that is read away from the terminal."""
    if diagnostics:
        yield Heading("Messages")
    for diagnostic in diagnostics:
        first, *rest = diagnostic.message.split("\n")
        lines = [f"{diagnostic.severity.capitalize()} [{diagnostic.code}]: {first}", *rest]
        lines += [f"Help: {line}" for line in (diagnostic.help or "").splitlines()]
        yield from map(_with_powers_of_ten, lines)


def _with_powers_of_ten(line: str) -> Paragraph:
    """What stands between backticks is the user's, or is to be typed, and stays as it is."""
    parts: list[Cell] = []
    for piece in re.split(r"(`[^`]*`|(?<= )-?[1-9](?:\.\d+)?e-?\d\d?(?= |$|[.,;] ))", line):
        is_number = re.fullmatch(r"-?[1-9](\.\d+)?e-?\d\d?", piece)
        parts.append(Number(float(piece)) if is_number else piece)
    return Paragraph(parts)
