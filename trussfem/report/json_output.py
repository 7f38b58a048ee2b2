"""The JSON document, written as it goes, with a table's row on each line."""

import json
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from trussfem.analysis.static.instability import LimitPointError, MechanismError
from trussfem.arrays import Value, ValueArray, texts
from trussfem.diagnostics import Diagnostic
from trussfem.model.model import Model
from trussfem.model.source import FORMAT
from trussfem.report.cells import ROWS_AT_ONCE, full_precision, sympy_syntax
from trussfem.report.content import Content
from trussfem.results.descriptions import DISPLACEMENTS
from trussfem.results.result_set import Mechanisms, ResultSet
from trussfem.results.table import Table


def json_document(content: Content) -> dict[str, Any]:
    outcome, model = content.outcome, content.model
    document = _heading(outcome.status, model, outcome.diagnostics)
    if isinstance(outcome, ResultSet):
        results = content.shown_results()
        document["summary"] = dict(results.summary)
        document["cases"] = {case: _tables(tables) for case, tables in results.cases.items()}
        document |= _tables(results.run_tables)
        if results.worked_checks and "design" in results.run_tables:
            document["calculations"] = [
                check._asdict() | {"lines": [line._asdict() for line in check.lines]}
                for check in results.worked_checks
            ]
    else:
        document["cases"] = {}
    if model and isinstance(outcome, ResultSet | MechanismError) and outcome.mechanisms:
        document["mechanisms"] = _mechanisms(model, outcome.mechanisms)
    if model and isinstance(outcome, LimitPointError):
        from trussfem.analysis.nonlinear.tables import critical_table

        table = critical_table(model, [outcome.point])
        document["critical_points"] = table.with_case_column(outcome.case)
    if isinstance(outcome, ResultSet) and outcome.symbolic:
        document["symbolic"] = outcome.symbolic
    if content.working:
        from trussfem.report.steps.json_steps import steps_document

        document["steps"] = steps_document(content.working)
    return document


def _tables(tables: Mapping[str, Table]) -> dict[str, Table | dict[str, Value]]:
    """A table is a list of rows, or one object if it can have only one row."""
    return {
        name: table if table.description.keys else table.row() for name, table in tables.items()
    }


def _heading(status: str, model: Model | None, diagnostics: Iterable[Diagnostic]) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "status": status,
        "title": model.title if model else None,
        "dimension": model.dimension if model else None,
        "units": (dict(model.units.names) or None) if model else None,
        "diagnostics": [_diagnostic(diagnostic) for diagnostic in diagnostics],
    }


def _diagnostic(diagnostic: Diagnostic) -> dict[str, Any]:
    place, also = diagnostic.place, diagnostic.also
    entry: dict[str, Any] = {
        "severity": diagnostic.severity,
        "code": diagnostic.code,
        "message": diagnostic.message,
        "file": place and place.file,
        "line": place and place.line,
        "column": place and place.line and place.column,
        "help": diagnostic.help,
    }
    if place and place.cell:
        entry["cell"] = place.cell
    if also:
        entry["also"] = {"file": also.file, "line": also.line, "column": also.column}
    return entry


def _mechanisms(model: Model, mechanisms: Mechanisms) -> dict[str, Any]:
    shapes, node_ids = [], texts(model.node_ids)
    for shape in mechanisms.shapes:
        moving = shape.any(axis=1)
        motion = {f"u{axis}": shape[moving, index] for index, axis in enumerate(model.axes)}
        shapes.append(Table(DISPLACEMENTS, {"node": node_ids[moving]} | motion))
    return vars(mechanisms) | {"shapes": shapes}


def json_chunks(document: dict[str, Any]) -> Iterator[bytes]:
    for piece in _pieces(document, ""):
        yield piece.encode(errors="backslashreplace")  # a file's name may not be valid Unicode
    yield b"\n"


def _inline(value: Any) -> str:
    def plain(item: Any) -> Any:
        return item.tolist() if isinstance(item, np.ndarray | np.generic) else sympy_syntax(item)

    text = json.dumps(value, ensure_ascii=False, default=plain)
    return re.sub("[\x7f-\x9f]", lambda found: f"\\u{ord(found[0]):04x}", text)


def _is_nested(value: Any) -> bool:
    return isinstance(value, dict | list | Table) or getattr(value, "ndim", 0) > 0


def _pieces(value: Any, indent: str) -> Iterator[str]:
    value = list(value) if getattr(value, "ndim", 0) > 1 else value
    children = value.values() if isinstance(value, dict) else value
    if isinstance(value, Table):
        yield from _rows(value, indent)
    elif isinstance(value, dict | list) and any(map(_is_nested, children)):
        opening, closing = "{}" if isinstance(value, dict) else "[]"
        keys = [f"{_inline(k)}: " for k in value] if isinstance(value, dict) else [""] * len(value)
        for index, (key, child) in enumerate(zip(keys, children, strict=True)):
            yield f"{',' if index else opening}\n{indent}  {key}"
            yield from _pieces(child, indent + "  ")
        yield f"\n{indent}{closing}"
    else:
        yield _inline(value)


def _rows(table: Table, indent: str) -> Iterator[str]:
    keys = (_inline(name).replace("%", "%%") for name in table.columns)
    template = f"\n{indent}  {{{', '.join(f'{key}: %s' for key in keys)}}}"
    yield "["
    for first in range(0, len(table), ROWS_AT_ONCE):
        columns = map(_cells, table.take(slice(first, first + ROWS_AT_ONCE)).columns.values())
        if first:
            yield ","
        yield ",".join([template % row for row in zip(*columns, strict=True)])
    yield f"\n{indent}]" if len(table) else "]"


def _cells(column: ValueArray) -> list[str]:
    if column.dtype != object:
        return full_precision(column, missing="null")
    cells = column.tolist()
    if set(map(type, cells)) == {str} and not re.search(r'["\\\x00-\x1f\x7f-\x9f]', "".join(cells)):
        return [f'"{cell}"' for cell in cells]
    known = {cell: _inline(cell) for cell in set(cells)}
    return [known[cell] for cell in cells]
