"""What one output holds: the results or the failure, and the working where it is asked for."""

import shlex
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

from trussfem.analysis.static.instability import MechanismError, structure_of
from trussfem.analysis.static.solution import Solution
from trussfem.diagnostics import TrussError
from trussfem.model.model import Model
from trussfem.report import layout
from trussfem.report.document import Block, Heading, sentence
from trussfem.results.result_set import ResultSet

if TYPE_CHECKING:
    from trussfem.analysis.hand.methods import Working


@dataclass(frozen=True, eq=False)
class Content:
    outcome: ResultSet | TrussError
    working: "Working | None" = None
    only_table: str | None = None
    solution: Solution | None = None  # for figures

    @property
    def results(self) -> ResultSet | None:
        return self.outcome if isinstance(self.outcome, ResultSet) else None

    @property
    def model(self) -> Model | None:
        if isinstance(self.outcome, MechanismError):
            return structure_of(self.outcome).model
        return self.results.model if self.results else None

    def shown_results(self) -> ResultSet:
        """The results, with only the table that was asked for if one was."""
        assert self.results is not None
        return self.results.with_only_table(self.only_table) if self.only_table else self.results

    def blocks(self, most_rows: int, on_terminal: bool = False) -> Iterator[Block]:
        """The content as a document.

        A terminal shows the messages and the verdict apart, and only a line for each of many cases.
        """
        assert self.model is not None
        results = self.results
        if not (on_terminal and self.only_table):
            yield Heading(self.model.heading, 1)
            if results:
                yield from layout.summary_blocks(results)
        messages = layout.diagnostic_blocks(() if on_terminal else self.outcome.diagnostics)
        if results:
            yield from messages
        if self.working:
            from trussfem.report.steps import steps_blocks

            yield from steps_blocks(self.working)
        if results is None:
            yield from messages
        elif self.only_table:
            yield from layout.results_blocks(self.shown_results(), None)
        else:
            yield from _all_tables(results, most_rows, on_terminal)
        if results and not on_terminal:
            yield sentence(results.verdict)


def _all_tables(results: ResultSet, most_rows: int, on_terminal: bool) -> Iterator[Block]:
    has_many = layout.has_many_cases(results)
    if has_many:
        yield from layout.case_lines(results)
    yield from layout.results_blocks(results, most_rows, with_cases=not (has_many and on_terminal))
    if results.worked_checks and on_terminal:
        yield sentence(
            "To see the calculation for each section, add -o report.html or .md or .tex."
        )
    elif results.worked_checks:
        yield from layout.calculation_blocks(results)
    if has_many and on_terminal:
        example = shlex.quote(next(reversed(list(results.cases))))
        yield sentence(f"To see the tables of one case, add --case {example}.")
        yield sentence("To see one table of every case, add --table members or the like.")
