"""Many decks: their outcomes, their result files and their summary."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from trussfem.arrays import ValueArray, texts
from trussfem.deck.syntax.named_files import packed
from trussfem.diagnostics import TrussError, count_warnings
from trussfem.report.files import refuse_unless_results, remove_results, write_files
from trussfem.results.descriptions import TABLES, TEXT, Column, TableDescription
from trussfem.results.extremes import EXTREMES
from trussfem.results.table import Table
from trussfem.runs.checking import Outcome, Task, check_deck, failed, open_found, unforeseen
from trussfem.runs.discovery import Found
from trussfem.runs.workers import Workers

_ENDINGS = (".json", *(f".{name}.csv" for name in TABLES))
_COLUMNS = {
    "nodes": Column("count"),
    "members": Column("count"),
    **EXTREMES,
    "displacement_unit": TEXT,
    "force_unit": TEXT,
}
_SUMMARY = TableDescription("summary", "Summary", ("deck",), _COLUMNS, per_case=False)


def check_all(
    decks: Sequence[Found], workers: Workers, options: Mapping[str, Any], format: str | None = None
) -> Iterator[Outcome]:
    work = partial(check_deck, options=options, format=format)
    tasks = (Task(deck) if workers.share_the_disk else _packed_task(deck, format) for deck in decks)
    for task, outcome in workers.run_all(work, tasks, len(decks)):
        yield outcome or failed(task.deck, unforeseen(None, task.deck.path), format)


def _packed_task(deck: Found, format: str | None) -> Task:
    opened = open_found(deck, format)
    return Task(deck, opened if isinstance(opened, Outcome) else packed(opened))


def save_outcome(outcome: Outcome, folder: Path) -> Outcome:
    """Writes a deck's results in place of any older ones, and lets go of their bytes."""
    paths = {ending: folder / (outcome.deck.name + ending) for ending in _ENDINGS}
    written: dict[Path, list[bytes]] = {paths[end]: [data] for end, data in outcome.files.items()}
    try:
        refuse_unless_results(written)
        write_files(written)
    except TrussError as error:
        outcome, written = failed(outcome.deck, error, None), {}
    remove_results(path for path in paths.values() if path not in written)
    return replace(outcome, files={})


def summary_table(outcomes: Sequence[Outcome]) -> Table:
    columns: dict[str, ValueArray] = {
        "deck": texts([outcome.deck.name for outcome in outcomes]),
        "status": texts([outcome.status for outcome in outcomes]),
    }
    for name, column in _COLUMNS.items():
        cells = [outcome.summary.get(name) for outcome in outcomes]
        columns[name] = np.array(cells, object if column.kind in ("text", "count") else float)
    columns["warnings"] = np.array([count_warnings(outcome.warnings) for outcome in outcomes], int)
    columns["message"] = texts([outcome.message for outcome in outcomes])
    return Table(_SUMMARY, columns)
