"""The output formats. Each writer is imported only when its format is asked for."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from trussfem.analysis.static.instability import MechanismError
from trussfem.diagnostics import TrussError, refusal, require_extra
from trussfem.report.content import Content
from trussfem.report.document import Block

_ROWS_ON_A_TERMINAL = 40
_ROWS_IN_A_DOCUMENT = 1000
_ROWS_ON_A_PAGE = 2000


@dataclass(frozen=True)
class Format:
    name: str
    suffixes: tuple[str, ...]
    write: Callable[[Content], Iterable[bytes]]
    holds_steps: bool = True
    holds_formulas: bool = True
    holds_one_table: bool = True
    failures: tuple[type[TrussError], ...] = ()  # for which the file is still written
    needs_pictures: bool = False

    def check(self, steps: bool, symbolic: bool) -> None:
        """Refuses what this format cannot hold."""
        if steps and not self.holds_steps:
            help = "show them in the terminal, or write .md, .tex, .html or .json"
            raise refusal("usage", f"{self.name.upper()} cannot hold `--steps`", None, help)
        if symbolic and not self.holds_formulas:
            raise refusal("usage", f"a {self.suffixes[0]} file holds numbers, not formulas")
        if self.needs_pictures:
            require_extra("matplotlib", "plot", f"a report in {self.name.upper()}")

    def holds(self, content: Content) -> bool:
        """Whether there is anything to write."""
        if content.results or isinstance(content.outcome, self.failures):
            return True
        return content.working is not None and self.holds_steps


def terminal_blocks(content: Content) -> Iterator[Block]:
    return content.blocks(_ROWS_ON_A_TERMINAL, on_terminal=True)


def _text(content: Content) -> Iterable[bytes]:
    from trussfem.report.terminal import plain_text

    return [plain_text(content.blocks(_ROWS_ON_A_TERMINAL)).encode()]


def _json(content: Content) -> Iterable[bytes]:
    from trussfem.report.json_output import json_chunks, json_document

    return json_chunks(json_document(content))


def _csv(content: Content) -> Iterator[bytes]:
    """The tables one after another, with a blank line between."""
    from trussfem.report.csv_output import csv_tables

    for number, chunks in enumerate(csv_tables(content.shown_results()).values()):
        if number:
            yield b"\n"
        yield from chunks


def _markdown(content: Content) -> Iterable[bytes]:
    from trussfem.report.markdown import markdown

    return [markdown(content.blocks(_ROWS_IN_A_DOCUMENT)).encode()]


def _latex(content: Content) -> Iterable[bytes]:
    from trussfem.report.latex.document import latex

    return [latex(content.blocks(_ROWS_IN_A_DOCUMENT)).encode()]


def _html(content: Content) -> Iterable[bytes]:
    from trussfem.report.html.page import html_page

    return [html_page(list(content.blocks(_ROWS_ON_A_PAGE)), content).encode()]


def _vtu(content: Content) -> Iterable[bytes]:
    from trussfem.report.vtu import vtu_chunks

    assert content.results is not None
    return vtu_chunks(content.results)


def _xlsx(content: Content) -> Iterable[bytes]:
    from trussfem.report.xlsx import workbook

    return [workbook(content.shown_results(), with_summary=not content.only_table)]


FORMATS = {
    format.name: format
    for format in (
        Format("json", (".json",), _json, failures=(TrussError,)),
        Format("csv", (".csv",), _csv, holds_steps=False),
        Format("table", (".txt",), _text),
        Format("md", (".md",), _markdown, failures=(MechanismError,)),
        Format("tex", (".tex",), _latex, failures=(MechanismError,)),
        Format("html", (".html", ".htm"), _html, failures=(MechanismError,), needs_pictures=True),
        Format("xlsx", (".xlsx",), _xlsx, holds_steps=False, holds_formulas=False),
        Format(
            "vtu", (".vtu",), _vtu, holds_steps=False, holds_formulas=False, holds_one_table=False
        ),
    )
}
