"""The table of a sweep, as text, CSV or JSON."""

from collections.abc import Iterator, Mapping

import numpy as np

from trussfem.model.source import FORMAT
from trussfem.report.csv_output import csv_chunks
from trussfem.report.document import Grid, value_cell
from trussfem.report.json_output import json_chunks
from trussfem.report.terminal import plain_text
from trussfem.results.table import Table

_RANGE = 1e-4  # a column may span many orders, so round-off is judged beside this share of it


def sweep_chunks(
    table: Table, units: Mapping[str, str], status: str, format: str
) -> Iterator[bytes]:
    if format == "json":
        yield from json_chunks({"format": FORMAT, "status": status, "units": units, "rows": table})
    elif format == "csv":
        yield from csv_chunks([table])
    else:
        yield plain_text([sweep_grid(table, units)]).encode()


def sweep_grid(table: Table, units: Mapping[str, str]) -> Grid:
    columns = {}
    for name, column in table.columns.items():
        if name == "message":  # a reader is shown the code alone
            if any(column):
                columns[name] = [value_cell(cell and cell.split(":")[0]) for cell in column]
            continue
        scale = _RANGE * np.nan_to_num(np.abs(column)).max() if column.dtype == float else 0
        columns[name] = [value_cell(cell, scale) for cell in column.tolist()]
    rows = list(zip(*columns.values(), strict=True))
    labels = [units.get(name, "") for name in columns]
    return Grid(list(columns), rows, labels, keys=len(table.description.keys))
