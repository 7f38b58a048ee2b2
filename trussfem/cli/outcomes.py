"""Shows how the decks of a `check` or a `batch` fared."""

from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress

from trussfem.cli import console
from trussfem.cli.exits import EXIT_CODES, INTERRUPTED
from trussfem.diagnostics import TrussError, count_warnings, refusal
from trussfem.report.document import Block, Grid, sentence
from trussfem.runs.checking import Outcome
from trussfem.wording import counted, listed

_MOST_ROWS = 200
_MOST_ERRORS = 20  # of one deck
_MOST_WARNINGS = 2


def gather(outcomes: Iterable[Outcome], total: int) -> tuple[list[Outcome], TrussError | None]:
    """The outcomes in order of name, up to any Ctrl-C; and the error if a cluster was lost."""
    finished, stop = [], None
    try:
        with suppress(KeyboardInterrupt):
            for outcome in console.with_progress(outcomes, total, "solving"):
                finished.append(outcome)
    except TrussError as error:
        stop = error
    return sorted(finished, key=lambda outcome: outcome.deck), stop


def conclude(
    outcomes: Sequence[Outcome], total: int, paths: Sequence[str], stop: TrussError | None
) -> int:
    """Shows each failure and the closing table, and returns the exit code."""
    for outcome in outcomes:
        console.show_diagnostics(
            (*outcome.errors[:_MOST_ERRORS], *outcome.warnings[:_MOST_WARNINGS])
        )
    shown = outcomes if len(outcomes) <= _MOST_ROWS else [o for o in outcomes if o.status != "ok"]
    rows = [[outcome.deck.path, outcome.status, _remark(outcome)] for outcome in shown]
    blocks: list[Block] = [Grid(["deck", "status", "remark"], rows, runs_on=True)] if rows else []
    counts = Counter(o.status if o.passed else "failed" for o in outcomes)
    tally = f"{counts['ok']:,} passed, {counts['failed']:,} failed, {counts['skipped']:,} skipped"
    if warnings := sum(count_warnings(outcome.warnings) for outcome in outcomes):
        tally += f"; {counted(warnings, 'warning')}"
    is_interrupted = len(outcomes) < total
    if is_interrupted:
        tally += f"; interrupted with {counted(total - len(outcomes), 'file')} not run"
    console.show([*blocks, sentence(tally)])
    if stop:
        raise stop
    if is_interrupted:
        return INTERRUPTED
    if counts["skipped"] == total:
        help = "a deck is a .yaml, .yml, .toml, .json, .bdf, .nas, .dat or .inp file"
        raise refusal(
            "no-decks", f"there is no deck in {listed(f'`{p}`' for p in paths)}", None, help
        )
    return EXIT_CODES["failed" if counts["failed"] else "ok"]


def _remark(outcome: Outcome) -> str:
    if outcome.errors:
        codes = Counter(fault.code for fault in outcome.errors)
        return ", ".join(f"{code} ({n})" if n > 1 else code for code, n in codes.items())
    if outcome.warnings:
        return f"{outcome.remark}; {counted(count_warnings(outcome.warnings), 'warning')}"
    return outcome.remark
