"""Solves one deck over a grid of parameter values."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import product
from math import prod
from typing import Any

import numpy as np

from trussfem import api
from trussfem.analysis.static.instability import MechanismError, structure_of
from trussfem.api.results import result_set
from trussfem.arrays import Value, texts
from trussfem.deck.files import open_deck
from trussfem.deck.keys import keyword
from trussfem.deck.reader import open_values
from trussfem.deck.syntax.named_files import packed
from trussfem.diagnostics import DeckError, Diagnostic, TrussError, refusal
from trussfem.model.source import Source, no_places
from trussfem.model.units import Units
from trussfem.results.descriptions import TABLES, Column, TableDescription
from trussfem.results.extremes import EXTREMES, extremes
from trussfem.results.table import NoSuchResult, Table
from trussfem.runs.checking import unforeseen
from trussfem.runs.ranges import Axis, check_size, read_axis
from trussfem.runs.workers import Workers
from trussfem.wording import quoted, suggestion


@dataclass(frozen=True)
class Watch:
    name: str
    table: str
    id: str
    column: str


@dataclass(frozen=True)
class Point:
    """What one solve gave: for each case, the watched values."""

    status: str
    diagnostics: tuple[Diagnostic, ...]
    cases: Mapping[str, Mapping[str, Value]] = field(default_factory=dict)
    units: Units | None = None
    mechanism_fails: bool = False  # a mechanism is an answer, unless limits or `--strict` judge it

    @property
    def fails(self) -> bool:
        return self.mechanism_fails if self.status == "unstable" else self.status != "ok"


@dataclass(frozen=True)
class Sweep:
    source: Source
    axes: Sequence[Axis]
    watches: Sequence[Watch]
    options: Mapping[str, Any]  # for `solve`

    @property
    def size(self) -> int:
        return prod(len(axis.values) for axis in self.axes)

    @property
    def columns(self) -> dict[str, Column]:
        return {w.name: TABLES[w.table].column(w.column) for w in self.watches} or EXTREMES

    def grid(self) -> Iterator[tuple[float, ...]]:
        return product(*(axis.values for axis in self.axes))

    def parameters(self, values: tuple[float, ...]) -> dict[str, str]:
        varied = {a.name: f"{v!r} {a.unit}".strip() for a, v in zip(self.axes, values, strict=True)}
        return {**self.options["parameters"], **varied}


@dataclass(frozen=True)
class SweepResults:
    status: str
    table: Table  # a row for each point and case
    units: dict[str, str]  # of each column that has one
    diagnostics: tuple[Diagnostic, ...]  # the first of each kind


def plan_sweep(
    deck: str, ranges: Mapping[str, str], watched: Sequence[str], options: Mapping[str, Any]
) -> Sweep:
    source = open_deck(deck, options["case"])
    with suppress(DeckError):  # finds the deck's CSV tables; its own values need not be valid
        api.load(source, parameters=options["parameters"])
    values = open_values(source)
    values.faults.stop_on_errors()
    if both := sorted(ranges.keys() & options["parameters"].keys()):
        raise refusal("usage", f"{quoted(both[0])} is both set and varied")
    axes = [read_axis(values, name, typed) for name, typed in ranges.items()]
    sweep = Sweep(source, axes, [_read_watch(typed) for typed in watched], options)
    check_size(sweep.size)
    return sweep


def _read_watch(typed: str) -> Watch:
    first, _, rest = typed.partition(".")
    id, _, last = rest.rpartition(".")
    help = "write TABLE.ID.COLUMN, as in `displacements.1.ux`, or `checks.strain_energy`"
    if name := keyword(first, TABLES):
        table = TABLES[name]
        column = keyword(last, table.columns)
        if column and bool(id) == bool(table.keys):
            return Watch(typed, name, id, column)
        if rest and not column:
            help = suggestion(last, table.columns) or help
    raise refusal("usage", f"cannot watch {quoted(typed)}", None, help)


def solve_point(sweep: Sweep, task: tuple[int, tuple[float, ...]]) -> Point:
    options = {**sweep.options, "parameters": sweep.parameters(task[1])}
    try:
        results = result_set(api.solve(sweep.source, **options))
        cases: dict[str, Mapping[str, Value]] = {}
        for case in results.cases:
            watched = {
                watch.name: results.find(watch.table, case).cell(watch.id, watch.column)
                for watch in sweep.watches
            }
            cases[case] = watched or extremes(results, [case])
    except NoSuchResult as missing:
        message = f"cannot watch: {missing.reason}"
        return Point("invalid", (Diagnostic("error", "usage", message, None, missing.help),))
    except MechanismError as error:
        mechanism_fails = options["strict"] or bool(structure_of(error).model.limits)
        return Point(error.status, error.diagnostics, mechanism_fails=mechanism_fails)
    except TrussError as error:
        return Point(error.status, error.diagnostics)
    except Exception as error:  # one point must not end the sweep
        return Point("invalid", unforeseen(error, sweep.source.name).diagnostics)
    return Point(results.status, results.diagnostics, cases, results.model.units)


def run_sweep(sweep: Sweep, workers: Workers) -> Iterator[tuple[int, Point]]:
    """Each point with its number in the grid, as they finish."""
    source = replace(sweep.source, locate=no_places, text="")
    if not workers.share_the_disk:
        source = packed(source)
    work = partial(solve_point, replace(sweep, source=source))
    for task, point in workers.run_all(work, enumerate(sweep.grid()), sweep.size):
        yield task[0], point or Point("invalid", unforeseen(None, sweep.source.name).diagnostics)


def _raise_with_places(sweep: Sweep) -> None:
    """Workers get a deck without its text, so one point is solved here to give faults a line."""
    first = sweep.parameters(next(sweep.grid()))
    api.solve(sweep.source, **{**sweep.options, "parameters": first})


def sweep_results(sweep: Sweep, finished: Mapping[int, Point]) -> SweepResults:
    points = [finished[number] for number in range(sweep.size)]
    invalid = [point for point in points if point.status == "invalid"]
    if invalid and not any(point.cases for point in points):
        if len(invalid) == len(points):
            _raise_with_places(sweep)
        raise DeckError(invalid[0].diagnostics)
    table = _table(sweep, points)
    units = {name: table.unit(name) for name in sweep.columns}
    varied = zip(table.description.keys, sweep.axes, strict=True)
    units = {name: axis.unit for name, axis in varied} | units
    first_of_each: dict[str, Diagnostic] = {}
    for diagnostic in (each for point in points for each in point.diagnostics):
        if diagnostic.severity != "note":
            first_of_each.setdefault(diagnostic.code, diagnostic)
    return SweepResults(
        "failed" if any(point.fails for point in points) else "ok",
        table,
        {name: unit for name, unit in units.items() if unit},
        tuple(first_of_each.values()),
    )


def _table(sweep: Sweep, points: Sequence[Point]) -> Table:
    rows = [
        (values, case, point, watched)
        for values, point in zip(sweep.grid(), points, strict=True)
        for case, watched in (point.cases or {"": {}}).items()
    ]
    values, cases, row_points, watched = zip(*rows, strict=True)
    # A parameter may be called `case` or `status`, and keeps its column all the same.
    taken = ("case", "status", "message", *EXTREMES)
    names = tuple(f"{axis.name}_" if axis.name in taken else axis.name for axis in sweep.axes)
    columns = dict(zip(names, np.array(values).T, strict=True))
    if any(len(point.cases) > 1 for point in points):
        columns["case"] = texts([case or None for case in cases])
    columns["status"] = texts([point.status for point in row_points])
    for name, column in sweep.columns.items():
        cells = [found.get(name) for found in watched]
        if column.kind == "flag":
            cells = [cell if cell is None else str(cell).lower() for cell in cells]
        columns[name] = np.array(cells, float if column.is_number else object)
    columns["message"] = texts([_remark(point) for point in row_points])
    described = dict.fromkeys(names, Column("ratio")) | sweep.columns
    units = next((point.units for point in points if point.units), Units())
    return Table(TableDescription("sweep", "Sweep", names, described, False), columns, units)


def _remark(point: Point) -> str | None:
    for severity in ("error", "warning"):
        for diagnostic in point.diagnostics:
            if diagnostic.severity == severity:
                return f"{diagnostic.code}: {diagnostic.message.splitlines()[0]}"
    return None
