"""The whole page: a document with its figures, and the deck itself."""

import json
import re
from collections.abc import Iterator, Sequence
from html import escape
from importlib.resources import files
from itertools import islice
from pathlib import PurePath

from trussfem.analysis.static.instability import MechanismError
from trussfem.deck.syntax.named_files import BINARY_ENDINGS
from trussfem.deck.syntax.text import read_text
from trussfem.model.model import Model
from trussfem.notebook import html_text
from trussfem.report.content import Content
from trussfem.report.document import (
    Block,
    Heading,
    value_cell,
)
from trussfem.report.html.blocks import block_html
from trussfem.report.layout import case_heading
from trussfem.report.pictures.figures import analysis_panels, case_panels, failure_sheet, sheet_of
from trussfem.report.pictures.sheet import Sheet
from trussfem.report.pictures.style import rendered
from trussfem.report.terminal import showable
from trussfem.results.table import Table
from trussfem.wording import printable

_MOST_POINTED_AT = 3000  # members
_MOST_FIGURES = 20
_MOST_INPUT_LINES = 2000


def html_page(blocks: Sequence[Block], content: Content) -> str:
    assert isinstance(blocks[0], Heading) and content.model is not None
    pending = dict(_figures(content))
    body = []
    for block in blocks:
        if isinstance(block, Heading) and block.level == 2 and None in pending:
            body.append(pending.pop(None))
        body.append(block_html(block))
        if isinstance(block, Heading) and block in pending:
            body.append(pending.pop(block))
    style, script = (
        files(__package__).joinpath(name).read_text("utf-8") for name in ("page.css", "page.js")
    )
    return "\n".join(
        [
            '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            f'<link rel="icon" href="data:,">\n<title>{escape(printable(blocks[0].text))}</title>',
            f"<style>\n{style}</style>\n</head>\n<body>",
            *body,
            *pending.values(),
            *_input(content.model),
            f'<div id="tip" hidden></div>\n<script>\n{script}</script>\n</body>\n</html>\n',
        ]
    )


def _figures(content: Content) -> Iterator[tuple[Heading | None, str]]:
    """Each figure, with the heading that it follows; None is before the first section."""
    if content.model is None or content.model.free_symbols:  # a drawing would need their values
        return
    if isinstance(content.outcome, MechanismError):
        yield None, _figure(failure_sheet(content.outcome), [])
    elif content.results and content.solution:
        results, solution = content.results, content.solution
        for name, tables in islice(results.cases.items(), _MOST_FIGURES):
            sheet = sheet_of(results, solution, case_panels(results), [name])
            heading = None if results.only_vibrates else case_heading(results, name)
            yield heading, _figure(sheet, _tips(tables["members"]))
        for panel in analysis_panels(results):
            table = results.run_tables["design" if panel == "utilisation" else panel]
            heading = Heading(table.description.title)
            yield heading, _figure(sheet_of(results, solution, [panel], []), [])


def _tips(table: Table) -> list[str]:
    """What pointing at each member shows."""
    if len(table) > _MOST_POINTED_AT:
        return []
    tips = []
    for row in table:
        lines = [f"{row.pop('type')} {row.pop('member')}: {row.pop('start')} → {row.pop('end')}"]
        for name, value in row.items():
            if value is not None and not (name.startswith("force_") and value == row["force"]):
                cell = value_cell(value, table.scales.get(table.kind(name), 0))
                lines.append(f"{name}: {showable(cell, 'utf-8')} {table.unit(name)}")
        tips.append(
            escape(json.dumps([printable(line.strip()) for line in lines], ensure_ascii=False))
        )
    return tips


def _figure(sheet: Sheet, tips: list[str]) -> str:
    svg = rendered(sheet.figure, "svg").decode()
    svg = re.sub(
        r"<(metadata|style)\b.*?</\1>",
        "",
        svg[svg.index("<svg") : svg.rindex("</svg>")],
        flags=re.DOTALL,
    )
    top = sheet.size[1]
    targets = (
        f'<path class="member" d="M{a[0]:.1f} {top - a[1]:.1f}L{b[0]:.1f} {top - b[1]:.1f}"'
        f' data-tip="{tip}"/>'
        for drawing in sheet.members
        for (a, b), tip in zip(drawing, tips, strict=False)
    )
    return f"<figure>{svg}{''.join(targets)}</svg></figure>"


def _input(model: Model) -> Iterator[str]:
    source, overrides = model.source, model.overrides
    if source is None or not source.text:
        return
    yield "<h2>Input</h2>"
    if overrides:
        settings = ", ".join(f"{name} = {value}" for name, value in overrides.items())
        yield f"<p>With {html_text(settings)}.</p>"
    texts = {PurePath(source.name).name: source.text}
    kept = {file.path: file.text for file in source.named_files.values()}
    for path in source.files:
        if path.suffix.lower() in BINARY_ENDINGS:
            texts[path.name] = "This file is not shown."
        elif str(path) != source.name:
            texts[path.name] = kept.get(str(path)) or read_text(path)
    for name, text in texts.items():
        lines = text.rstrip().expandtabs().split("\n", _MOST_INPUT_LINES)
        if len(lines) > _MOST_INPUT_LINES:
            lines[-1] = f"... and {lines[-1].count(chr(10)) + 1:,} more lines"
        listing = "\n".join(map(html_text, lines))
        yield f"<h3>{html_text(name)}</h3>\n<pre>{listing}</pre>"
