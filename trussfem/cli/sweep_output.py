"""The table and the graph of a sweep."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np

from trussfem.cli import console
from trussfem.model.source import FORMAT
from trussfem.report.csv_output import csv_chunks
from trussfem.report.destination import Destination
from trussfem.report.document import Grid, value_cell
from trussfem.report.files import write_files
from trussfem.report.json_output import json_chunks
from trussfem.report.pictures import picture_format
from trussfem.report.terminal import plain_text
from trussfem.runs.sweep import SweepResults


def write_sweep(results: SweepResults, destination: Destination, plot: Path | None) -> None:
    if destination.path:
        write_files({destination.path: _chunks(results, destination.format.name)})
    elif destination.format.name == "table":
        console.show([_grid(results)])
    else:
        console.write(_chunks(results, destination.format.name))
    if plot:
        from trussfem.report.pictures.sweep import sweep_picture

        table = results.table
        varied = len(table.description.keys)
        write_files({plot: [sweep_picture(table, results.units, varied, picture_format(plot))]})


def _chunks(results: SweepResults, format: str) -> Iterable[bytes]:
    if format == "json":
        document = {"format": FORMAT, "status": results.status, "units": results.units}
        return json_chunks(document | {"rows": results.table})
    if format == "csv":
        return csv_chunks([results.table])
    return [plain_text([_grid(results)]).encode()]


def _grid(results: SweepResults) -> Grid:
    columns = {}
    for name, column in results.table.columns.items():
        if name == "message":  # a reader is shown the code alone
            if any(column):
                columns[name] = [value_cell(cell and cell.split(":")[0]) for cell in column]
            continue
        scale = np.nan_to_num(np.abs(column)).max() * 1e-4 if column.dtype == float else 0
        columns[name] = [value_cell(cell, scale) for cell in column.tolist()]
    rows = list(zip(*columns.values(), strict=True))
    units = [results.units.get(name, "") for name in columns]
    return Grid(list(columns), rows, units, keys=len(results.table.description.keys))
