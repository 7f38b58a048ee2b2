"""Sends the table and the graph of a sweep where they were asked for."""

from pathlib import Path

from trussfem.cli import console
from trussfem.report.destination import Destination
from trussfem.report.files import write_files
from trussfem.report.pictures import picture_format
from trussfem.report.sweep import sweep_chunks, sweep_grid
from trussfem.runs.sweep import SweepResults


def write_sweep(results: SweepResults, destination: Destination, plot: Path | None) -> None:
    chunks = sweep_chunks(results.table, results.units, results.status, destination.format.name)
    if destination.path:
        write_files({destination.path: chunks})
    elif destination.format.name == "table":
        console.show([sweep_grid(results.table, results.units)])
    else:
        console.write(chunks)
    if plot:
        from trussfem.report.pictures.sweep import sweep_picture

        table = results.table
        varied = len(table.description.keys)
        write_files({plot: [sweep_picture(table, results.units, varied, picture_format(plot))]})
