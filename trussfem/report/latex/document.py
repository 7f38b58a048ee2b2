"""Sets the blocks of a document."""

from collections.abc import Iterable
from dataclasses import replace
from importlib.resources import files

from trussfem.report.document import Block, Cell, Drawing, Equation, Grid, Heading, Paragraph
from trussfem.report.latex.picture import picture
from trussfem.report.latex.text import TEX, latex_text
from trussfem.report.maths.lines import PAPER, Page, width_in_ems
from trussfem.report.maths.tree import Number, Symbol, Words

_LINE = 58.0  # ems: a table may shrink a little to fit across the page
_PAGE = 32  # rows that are kept on one page
_POINTS_PER_EM = 10
_IN_A_CELL = Page(width_in_ems, room=34, room_for_matrices=34)


def latex(blocks: Iterable[Block]) -> str:
    text = files(__package__).joinpath("preamble.tex").read_text("ascii") + "\\begin{document}\n"
    previous: Block | None = None
    for block in blocks:
        if isinstance(previous, Paragraph) and isinstance(block, Equation | Grid | Drawing):
            text += "\\nopagebreak\n"
        text += f"\n{_block(block, PAPER)}\n"
        previous = block
    return text + "\\end{document}\n"


def _cell(cell: Cell) -> str:
    return latex_text(cell) if isinstance(cell, str) else f"${TEX.inline(cell)}$"


def _block(block: Block, page: Page) -> str:
    if isinstance(block, Heading):
        return f"\\{'sub' * (block.level - 1)}section*{{{_cell(block.text)}}}"
    if isinstance(block, Paragraph):
        return "".join(map(_cell, block.parts))
    if isinstance(block, Equation):
        return "\n".join(
            rf"\eqn{{{TEX.display(lines)}}}" for lines in page.displays(block.formulas)
        )
    if isinstance(block, Drawing):
        return _drawing(block)
    return "\n\n\\smallskip\n".join(_tables(block)) + "\\medskip"


def _drawing(block: Drawing) -> str:
    sketch = block.draw()
    if not block.beside:
        caption = rf"\par{{\small {latex_text(block.caption)}}}"
        return rf"\medskip\parbox{{\linewidth}}{{\centering {picture(sketch)}{caption}}}\medskip"
    taken = sketch.size[0] + 8
    page = replace(PAPER, room=PAPER.room - taken / _POINTS_PER_EM)
    beside = "\n\n".join(_block(each, page) for each in block.beside)
    return (
        rf"\parbox[c]{{{taken:.0f}bp}}{{{picture(sketch)}}}%" + "\n"
        rf"\begin{{minipage}}[c]{{\dimexpr\linewidth-{taken:.0f}bp\relax}}" + f"\n{beside}\n"
        r"\end{minipage}"
    )


def _width(cell: Cell) -> float:
    """In ems. A long formula goes on to further lines."""
    return min(width_in_ems(Words(cell) if isinstance(cell, str) else cell), _IN_A_CELL.room)


def _in_table(cell: Cell) -> str:
    if isinstance(cell, str | Number | Symbol):
        shown = _cell(cell)
    else:
        shown = rf"$\displaystyle {TEX.display(_IN_A_CELL.lines(cell))}$"
        if r"\frac" in shown:  # keeps it off the rows above and below
            shown = rf"\raisebox{{0pt}}[\dimexpr\height+3pt][\dimexpr\depth+3pt]{{{shown}}}"
    return rf"\fit{{{_IN_A_CELL.room}em}}{{{shown}}}" if _width(cell) > 25 else shown


def _tables(grid: Grid) -> list[str]:
    columns = range(len(grid.headings))
    units = [unit and f"[{unit}]" for unit in grid.units]
    head = [grid.headings, units] if any(units) else [grid.headings]
    widths = [max(_width(row[column]) for row in (*head, *grid.rows)) + 1.2 for column in columns]
    is_long = len(grid.rows) > (_PAGE if max(widths) < 25 else 4)
    tables = []
    for piece in grid.cut(widths, PAPER.room if is_long else _LINE):
        alignment = "".join("r" if grid.is_numeric(column) else "l" for column in piece)
        lines = [
            " & ".join(_in_table(row[column]) for column in piece) + r" \\"
            for row in (*head, *grid.rows)
        ]
        if grid.has_total:
            lines.insert(-1, r"\midrule")
        lines.insert(len(head), r"\midrule\endhead" if is_long else r"\midrule")
        kind = "longtable" if is_long else "tabular"
        table = "\n".join(
            [rf"\begin{{{kind}}}{{{alignment}}}\toprule", *lines, rf"\bottomrule\end{{{kind}}}"]
        )
        tables.append(table if is_long else rf"\fit{{\linewidth}}{{{table}}}")
    return tables
