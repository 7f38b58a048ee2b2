"""Solves one deck of many and judges it. This runs in a worker."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from trussfem import api
from trussfem.analysis.verdict import with_unmet_expectations
from trussfem.api.results import result_set
from trussfem.deck.parts.expectations import expected_error
from trussfem.deck.recognition import open_if_deck
from trussfem.diagnostics import DeckError, Diagnostic, Place, TrussError
from trussfem.model.source import Source
from trussfem.report.content import Content
from trussfem.report.csv_output import csv_tables
from trussfem.report.formats import FORMATS
from trussfem.results.extremes import extremes
from trussfem.results.result_set import ResultSet
from trussfem.runs.discovery import Found
from trussfem.runs.expectations import unmet_expectations
from trussfem.wording import counted, quoted


@dataclass(frozen=True)
class Outcome:
    deck: Found
    status: str  # ok, failed, invalid, unstable or skipped
    remark: str = ""
    errors: tuple[Diagnostic, ...] = ()
    warnings: tuple[Diagnostic, ...] = ()
    summary: Mapping[str, float | str] = field(default_factory=dict)
    files: Mapping[str, bytes] = field(default_factory=dict)  # results, by the end of their name

    @property
    def passed(self) -> bool:
        return self.status in ("ok", "skipped")

    @property
    def message(self) -> str:
        return self.errors[0].message.split("\n")[0] if self.errors else self.remark


@dataclass(frozen=True)
class Task:
    deck: Found
    opened: Source | Outcome | None = None  # for a worker that cannot open the file itself


def unforeseen(error: BaseException | None, deck: str) -> DeckError:
    """A failure that is not the deck's fault. None is a worker that died."""
    if isinstance(error, MemoryError):
        code, message = "out-of-memory", "there is not enough memory to solve this deck"
    elif error is None:
        code, message = "crashed", "the process solving this deck died, perhaps for lack of memory"
    else:
        code, message = "crashed", f"trussfem itself failed: {type(error).__name__}: {error}"
    return DeckError([Diagnostic("error", code, message, Place(deck))])


def open_found(deck: Found, format: str | None) -> Source | Outcome:
    """The parsed deck, or the outcome of a file that is none or does not parse."""
    try:
        source = open_if_deck(Path(deck.path))
    except TrussError as error:
        return failed(deck, error, format)
    except Exception as error:  # one deck must not end the run
        return failed(deck, unforeseen(error, deck.path), format)
    return Outcome(deck, "skipped", source) if isinstance(source, str) else source


def check_deck(task: Task, options: Mapping[str, Any], format: str | None) -> Outcome:
    """`options` are for `solve`, and `format` is that of the result files to make, if any."""
    deck, source = task.deck, task.opened or open_found(task.deck, format)
    if isinstance(source, Outcome):
        return source
    wanted = None  # the code of the error that the deck expects
    try:
        wanted = expected_error(source.tree)
        results = result_set(api.solve(source, **options))
        return _solved(deck, results, unmet_expectations(results, source), wanted, format)
    except TrussError as error:
        return failed(deck, error, format, wanted)
    except Exception as error:  # one deck must not end the run
        return failed(deck, unforeseen(error, deck.path), format)


def failed(
    deck: Found, error: TrussError, format: str | None, wanted: str | None = None
) -> Outcome:
    files = _result_files(error, format)
    errors = tuple(fault for fault in error.diagnostics if fault.severity == "error")
    if wanted in {fault.code for fault in errors}:
        return Outcome(deck, "ok", f"fails with `{wanted}`, as expected", files=files)
    if wanted:
        errors += (_wrong_error(deck, wanted, quoted(errors[0].code)),)
    return Outcome(deck, error.status, errors=errors, files=files)


def _wrong_error(deck: Found, wanted: str, found: str) -> Diagnostic:
    message = f"expected the error {quoted(wanted)}, found {found}"
    return Diagnostic("error", "expectation", message, Place(deck.path))


def _solved(
    deck: Found,
    results: ResultSet,
    misses: list[Diagnostic],
    wanted: str | None,
    format: str | None,
) -> Outcome:
    is_as_wanted = any(d.code == wanted and d.severity == "error" for d in results.diagnostics)
    if wanted and not is_as_wanted:
        misses.append(_wrong_error(deck, wanted, "that the deck solves"))
    results = with_unmet_expectations(results, misses)
    errors = tuple(d for d in results.diagnostics if d.severity == "error" and d.code != wanted)
    if wanted:
        remark = f"fails with `{wanted}`, as expected"
    elif count := len(results.model.expectations):
        remark = f"{counted(count, 'expected value')} met"
    else:
        remark = "solved only: no `expect`"
    warnings = tuple(d for d in results.diagnostics if d.severity == "warning")
    status = "failed" if errors else "ok"
    files = _result_files(results, format)
    return Outcome(deck, status, remark, errors, warnings, _summary(results), files)


def _result_files(outcome: ResultSet | TrussError, format: str | None) -> dict[str, bytes]:
    if format == "json":
        return {".json": b"".join(FORMATS["json"].write(Content(outcome)))}
    if format == "csv" and isinstance(outcome, ResultSet):
        return {f".{name}.csv": b"".join(chunks) for name, chunks in csv_tables(outcome).items()}
    return {}


def _summary(results: ResultSet) -> dict[str, float | str]:
    model, summary = results.model, extremes(results, results.cases)
    return {
        "nodes": len(model.node_ids),
        "members": len(model.members.ids),
        **{name: value for name, value in summary.items() if not math.isnan(value)},
        "displacement_unit": model.units.label("displacement"),
        "force_unit": model.units.label("force"),
    }
