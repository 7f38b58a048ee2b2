"""Sets the blocks of a document as HTML, with maths as MathML."""

from dataclasses import replace

from trussfem.notebook import html_text
from trussfem.report.document import Block, Cell, Drawing, Equation, Grid, Heading, Paragraph
from trussfem.report.maths.lines import PAPER, Display, Page
from trussfem.report.maths.mathml import display_mathml, mathml
from trussfem.report.maths.tree import Number

_WORDS = ("tension", "compression", "slack", "FAILED", "ok")
_POINTS_PER_EM = 11


def _inline(cell: Cell) -> str:
    if isinstance(cell, str):
        return html_text(cell)
    return f"<math>{mathml(cell)}</math>"


def _displayed(lines: Display) -> str:
    return f'<math displaystyle="true">{display_mathml(lines)}</math>'


def block_html(block: Block, page: Page = PAPER) -> str:
    if isinstance(block, Heading):
        return f"<h{block.level}>{html_text(block.text)}</h{block.level}>"
    if isinstance(block, Paragraph):
        return f"<p>{''.join(map(_inline, block.parts))}</p>"
    if isinstance(block, Equation):
        return "\n".join(
            f'<div class="scroll equation">{_displayed(lines)}</div>'
            for lines in page.displays(block.formulas)
        )
    if isinstance(block, Drawing):
        return _drawing(block)
    return _table(block)


def _drawing(block: Drawing) -> str:
    from trussfem.report.html.svg import svg

    sketch = block.draw()
    if not block.beside:
        caption = f"<figcaption>{html_text(block.caption)}</figcaption>"
        return f'<figure class="sketch">{svg(sketch)}{caption}</figure>'
    page = replace(PAPER, room=PAPER.room - sketch.size[0] / _POINTS_PER_EM)
    beside = "\n".join(block_html(each, page) for each in block.beside)
    return f'<div class="beside">{svg(sketch)}<div>{beside}</div></div>'


def _number(number: Number) -> str:
    mantissa, exponent = (part.replace("-", "−") for part in number.mantissa_and_exponent())
    if not exponent:
        return mantissa
    return f"{mantissa}{' × ' if mantissa else ''}10<sup>{exponent}</sup>"


def _table(grid: Grid) -> str:
    columns = range(len(grid.headings))
    numeric = [' class="number"' if grid.is_numeric(column) else "" for column in columns]

    def data(cell: Cell, column: int) -> str:
        if isinstance(cell, Number):
            return f'<td{numeric[column]} data-value="{cell.value!r}">{_number(cell)}</td>'
        if not isinstance(cell, str):
            return f"<td>{_displayed(PAPER.lines(cell))}</td>"
        is_verdict = cell in _WORDS and grid.headings[column] in ("", "verdict") and column > 0
        return f'<td class="{cell}">{cell}</td>' if is_verdict else f"<td>{html_text(cell)}</td>"

    head = "".join(
        f"<th{numeric[column]}>{''.join(map(_inline, grid.heading_parts(column)))}</th>"
        for column in columns
    )
    rows = [f"<tr>{''.join(map(data, row, columns))}</tr>" for row in grid.rows]
    foot = f"<tfoot>{rows.pop()}</tfoot>" if grid.has_total else ""
    body = "\n".join(rows)
    content = f"<thead><tr>{head}</tr></thead>\n<tbody>\n{body}\n</tbody>{foot}"
    return f'<div class="scroll"><table class="sortable">\n{content}</table></div>'
