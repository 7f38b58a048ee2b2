"""A document as plain blocks, which the terminal, Markdown, LaTeX and HTML each set their way."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from trussfem.report.maths.tree import Math, Matrix, Number, Row, parts_of
from trussfem.results.table import ROUND_OFF
from trussfem.wording import DIGITS

if TYPE_CHECKING:
    from trussfem.report.sketch import Sketch

Cell = str | Math  # a `str` is text, and is escaped by whoever sets it


def value_cell(value: Any, scale: float = 0.0, digits: int = DIGITS) -> Cell:
    """A result as a cell. A float that is round-off beside `scale` shows as 0."""
    if value is None or isinstance(value, str):
        return value or ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if not isinstance(value, int | float):
        from trussfem.report.maths.formulas import formula

        return formula(value)
    if value != value:
        return ""
    return Number(0.0 if abs(value) < ROUND_OFF * scale else float(value), digits)


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 2


@dataclass(frozen=True)
class Paragraph:
    parts: Sequence[Cell]


@dataclass(frozen=True)
class Grid:
    """A table. If it is too wide it is cut into several, each with the first `keys` columns."""

    headings: Sequence[Cell]
    rows: Sequence[Sequence[Cell]]
    units: Sequence[str] = field(default_factory=tuple)
    keys: int = 1
    runs_on: bool = False  # a row stays on one line however long, for a last column of remarks
    has_total: bool = False  # its last row sums those above

    def is_numeric(self, column: int) -> bool:
        cells = [row[column] for row in self.rows if not isinstance(row[column], str)]
        return bool(cells) and all(isinstance(cell, Number) for cell in cells)

    def heading_parts(self, column: int) -> list[Cell]:
        """A heading with its unit."""
        unit = self.units[column] if self.units else ""
        return [self.headings[column], f" [{unit}]"] if unit else [self.headings[column]]

    def cut(self, widths: Sequence[float], room: float) -> list[list[int]]:
        """The columns of each piece, given every column's width."""
        keys = list(range(self.keys))
        pieces = [keys.copy()]
        for column in range(self.keys, len(widths)):
            if len(pieces[-1]) > self.keys and sum(widths[c] for c in [*pieces[-1], column]) > room:
                pieces.append(keys.copy())
            pieces[-1].append(column)
        return pieces


@dataclass(frozen=True)
class Equation:
    """Mathematics on a line of its own. Several formulas share the line if there is room."""

    formulas: Sequence[Math]

    @property
    def has_matrix(self) -> bool:
        return any(isinstance(part, Matrix) for part in parts_of(Row(self.formulas)))


@dataclass(frozen=True)
class Drawing:
    """A figure, with any blocks that stand beside it. Only HTML and LaTeX call `draw`."""

    draw: "Callable[[], Sketch]"
    caption: str = ""
    beside: Sequence[Paragraph | Equation] = ()


Block = Heading | Paragraph | Grid | Equation | Drawing


def sentence(*parts: Cell) -> Paragraph:
    return Paragraph(parts)


def equation(*formulas: Math) -> Equation:
    return Equation(formulas)


def without_drawings(blocks: Iterable[Block]) -> Iterator[Heading | Paragraph | Grid | Equation]:
    for block in blocks:
        if isinstance(block, Drawing):
            yield from block.beside
        else:
            yield block


def joined(cells: Sequence[Cell], last: str = ", ") -> list[Cell]:
    """With commas between them, and `last` before the last."""
    parts: list[Cell] = []
    for number, cell in enumerate(cells, 1):
        parts += [last if number == len(cells) else ", ", cell]
    return parts[1:]
