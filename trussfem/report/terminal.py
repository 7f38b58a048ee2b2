"""Sets a document for a terminal. Nothing is ever cut short: a wide table becomes several."""

import codecs
import io
import textwrap
from collections.abc import Iterable, Iterator
from functools import partial
from typing import TYPE_CHECKING

from rich.cells import cell_len
from rich.console import Console, RenderableType
from rich.segment import Segment, Segments
from rich.style import Style
from rich.text import Text

from trussfem.report.document import (
    Block,
    Cell,
    Equation,
    Grid,
    Heading,
    Paragraph,
    without_drawings,
)
from trussfem.report.maths.formulas import greek_name
from trussfem.report.maths.tree import Number
from trussfem.wording import printable

if TYPE_CHECKING:
    from trussfem.report.maths.text import TextSetter

PIPE_WIDTH = 80

_GAP = 2
_BOLD = Style(bold=True)
_STYLES = {
    "tension": Style(color="blue"),
    "compression": Style(color="red"),
    **dict.fromkeys(("slack", "none", "skipped"), Style(dim=True)),
    **dict.fromkeys(("ok", "solved", "passed"), Style(color="green")),
    **dict.fromkeys(("FAILED", "failed", "invalid", "unstable"), Style(color="red", bold=True)),
}
_IN_ASCII = {"²": "^2", "·": "*", "×": "x", "→": "->", "–": "-", "−": "-", "ᵀ": "^T", "Σ": "sum "}
_IN_ASCII |= {"⁴": "^4", "°": "deg", "⇒": "=>", "′": "'", "∞": "oo", "ℓ": "l", "≠": "/="}
_INDENT = "  "
_UNBROKEN_SPACE = "\ufdd0"  # no character at all, since rich breaks at every kind of space


def _spelled_out(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    letter = error.object[error.start]
    return _IN_ASCII.get(letter) or greek_name(letter) or ascii(letter)[1:-1], error.start + 1


codecs.register_error("trussfem", _spelled_out)


def showable(cell: Cell, encoding: str) -> str:
    """A cell in the characters that a terminal has, with no power over it."""
    if not isinstance(cell, str):
        return _text_setter(encoding).inline(cell)
    text = printable(cell)
    return text if text.isascii() else text.encode(encoding, "trussfem").decode(encoding)


def _text_setter(encoding: str) -> "TextSetter":
    from trussfem.report.maths.text import TextSetter

    return TextSetter(encoding.startswith("utf"), partial(showable, encoding=encoding))


def _in_sentence(cell: Cell, encoding: str) -> str:
    """A short formula is kept on one line."""
    text = showable(cell, encoding)
    return text if isinstance(cell, str) or len(text) > 32 else text.replace(" ", _UNBROKEN_SPACE)


def _in_table(cell: Cell, encoding: str) -> str:
    """A number stays as a program would read it, since tables are copied from."""
    return str(cell) if isinstance(cell, Number) else showable(cell, encoding)


def rendered_lines(console: Console, lines: Iterable[tuple[RenderableType, bool]]) -> str:
    """What the console would print, without touching its file. The flag lets a line run on."""
    console.begin_capture()
    for renderable, runs_on in lines:
        console.print(renderable, crop=False, soft_wrap=runs_on)
    file, console.file = console.file, io.StringIO()  # ending a capture flushes the file
    text = console.end_capture()
    console.file = file
    return "".join(line.rstrip(" ") + "\n" for line in text.split("\n")[:-1])


def terminal_text(console: Console, blocks: Iterable[Block]) -> str:
    lines = []
    for part in renderables(blocks, console.width, console.encoding):
        # An indented line has been broken already, wherever that was possible.
        lines.append((part, isinstance(part, Text) and part.plain.startswith("  ")))
    return rendered_lines(console, lines).replace(_UNBROKEN_SPACE, " ")


def plain_text(blocks: Iterable[Block]) -> str:
    return terminal_text(Console(file=io.StringIO(), width=PIPE_WIDTH, color_system=None), blocks)


def renderables(blocks: Iterable[Block], width: int, encoding: str) -> Iterator[RenderableType]:
    previous: Block | None = None
    was_tall = False
    for block in without_drawings(blocks):
        displays = _displays(block, width, encoding) if isinstance(block, Equation) else []
        is_tall = isinstance(block, Grid) or (isinstance(block, Equation) and block.has_matrix)
        is_apart = is_tall or was_tall or isinstance(block, Heading)
        if previous is not None and not isinstance(previous, Heading) and is_apart:
            yield Text()
        if isinstance(block, Heading):
            style = "bold" if block.level > 1 else "bold underline"
            yield Text(showable(block.text, encoding), style)
        elif isinstance(block, Paragraph):
            yield Text("".join(_in_sentence(part, encoding) for part in block.parts))
        elif isinstance(block, Equation):
            for number, lines in enumerate(displays):
                if number and is_tall:
                    yield Text()
                yield from (Text(_INDENT + line) for line in lines)
        else:
            yield from _grid(block, width, encoding)
        previous, was_tall = block, is_tall


def _displays(block: Equation, width: int, encoding: str) -> list[list[str]]:
    """The lines of text of each piece of an equation."""
    from trussfem.report.maths.lines import Page

    setter, room = _text_setter(encoding), width - 2 * len(_INDENT)
    displays = []
    for display in Page(setter.width, room, room).displays(block.formulas):
        lines = setter.lines(display[0])
        for line in display[1:]:
            more = [_INDENT + each for each in setter.lines(line)]
            lines += ["", *more] if len(more) > 1 else more
        displays.append(lines)
    return displays


def _grid(grid: Grid, width: int, encoding: str) -> Iterator[RenderableType]:
    head = [[showable(heading, encoding) for heading in grid.headings]]
    if any(grid.units):
        head.append([unit and showable(f"[{unit}]", encoding) for unit in grid.units])
    rows = [[_in_table(cell, encoding) for cell in row] for row in grid.rows]
    widths = [max(map(cell_len, column)) + _GAP for column in zip(*head, *rows, strict=True)]
    if grid.runs_on and sum(widths) > width + _GAP:
        yield _table_lines(grid, head, rows, list(range(len(widths))), widths, rule="")
        return
    pieces = grid.cut(widths, width + _GAP)
    if any(sum(widths[column] for column in piece) > width + _GAP for piece in pieces):
        yield from _entries(grid, head, rows, width)
        return
    for number, piece in enumerate(pieces):
        if number:
            yield Text()
        has_head = any(head[0][column] for column in piece[grid.keys :])
        rule = "─" if encoding.startswith("utf") else "-"
        yield _table_lines(grid, head if has_head else [], rows, piece, widths, rule)


def _table_lines(
    grid: Grid,
    head: list[list[str]],
    rows: list[list[str]],
    piece: list[int],
    widths: list[int],
    rule: str,
) -> Segments:
    """Rich's own tables look the same, but take many times as long."""
    is_right = {column: grid.is_numeric(column) for column in piece}
    has_verdicts = {column: grid.headings[column] in ("", "status", "verdict") for column in piece}

    def line(cells: list[str], style: Style | None = None) -> Iterator[Segment]:
        for column in piece:
            text = cells[column]
            padding = " " * (widths[column] - _GAP - cell_len(text))
            before, after = (padding, "") if is_right[column] else ("", padding)
            own_style = _STYLES.get(text) if has_verdicts[column] else None
            yield from (
                Segment(before),
                Segment(text, style or own_style),
                Segment(after + " " * _GAP),
            )
        yield Segment.line()

    segments = [segment for cells in head for segment in line(cells, _BOLD)]
    if head and rule:
        segments += [
            Segment(rule * (sum(widths[column] for column in piece) - _GAP)),
            Segment.line(),
        ]
    return Segments([*segments, *(segment for cells in rows for segment in line(cells))])


def _entries(
    grid: Grid, head: list[list[str]], rows: list[list[str]], width: int
) -> Iterator[Text]:
    """A line for each value, where even one column is too wide, as a long formula is."""
    names = [" ".join(filter(None, lines)) for lines in zip(*head, strict=True)]

    def wrapped(entry: str) -> Iterator[Text]:
        lines = textwrap.wrap(
            entry, width - 2 * len(_INDENT), break_long_words=False, break_on_hyphens=False
        )
        return (Text(_INDENT * (2 if number else 1) + line) for number, line in enumerate(lines))

    for row in rows:
        if grid.keys == 1 and not any(names[2:]):  # one value, and perhaps a word after it
            name = row[0] if names[1] in ("", "value") else f"{names[0]} {row[0]}: {names[1]}"
            yield from wrapped(f"{name} = {'  '.join(row[1:])}")
            continue
        keys = (
            f"{name} {cell}".strip() for name, cell in zip(names, row[: grid.keys], strict=False)
        )
        yield Text(", ".join(keys), "bold")
        for name, cell in zip(names[grid.keys :], row[grid.keys :], strict=True):
            if cell:
                yield from wrapped(f"{name} = {cell}" if name else cell)
