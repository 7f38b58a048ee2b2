"""CSV tables as spreadsheets save them."""

import csv
import io
import re
from collections.abc import Sequence
from functools import partial
from itertools import islice

from trussfem.deck.columns import split_tidy
from trussfem.deck.faults import Faults
from trussfem.deck.syntax.headings import Headings
from trussfem.deck.syntax.sheet import LINES_BEFORE_HEADER, Sheet
from trussfem.diagnostics import Place, refusal
from trussfem.model.source import NamedFile

_DELIMITERS = ",;\t|"


def read_csv(faults: Faults, file: NamedFile, meanings: Headings) -> Sheet:
    try:
        sheet, body = _find_header(file, meanings)
        _split(faults, sheet, body)
    except csv.Error as error:
        help = "close every quote, and double a quote inside a quoted cell"
        raise refusal("syntax", f"this is not valid CSV: {error}", Place(file.path), help) from None
    return sheet


def _place(file: NamedFile, delimiter: str, line: int, position: int | None) -> Place:
    text = file.text.split("\n", line)[line - 1]
    cell = rf'(?:^|(?<=[{delimiter}]))(?: *"(?:[^"]|"")*"|[^{delimiter}]*)'
    found = next(islice(re.finditer(cell, text), position or 0, None), None)
    if position is None or found is None:
        return Place(file.path, line, 1, len(text), text)
    return Place(file.path, line, found.start() + 1, max(len(found[0]), 1), text)


def _first_row(lines: Sequence[str], delimiter: str) -> tuple[list[str], int]:
    """Its cells, and the number of lines that it takes: a quoted heading may have a line break."""
    reader = csv.reader(
        (line[:10_000] + "\n" for line in lines), delimiter=delimiter, skipinitialspace=True
    )
    return next(reader, []), reader.line_num


def _find_header(file: NamedFile, meanings: Headings) -> tuple[Sheet, str]:
    """A sheet with no rows yet, and their text. The header is the line that names most fields."""
    lines = file.text.split("\n", LINES_BEFORE_HEADER + 6)
    declared = re.match(r'"?sep=([,;\t|])', lines[0], re.IGNORECASE)
    most, first, delimiter = 0, 0, ","
    for number, line in enumerate(lines[:LINES_BEFORE_HEADER]):
        if line.lstrip().startswith("```"):
            message = "the table is inside a Markdown fence"
            place = _place(file, ",", number + 1, None)
            raise refusal("syntax", message, place, "delete the ``` lines")
        for option in declared[1] if declared else _DELIMITERS:
            count = meanings.count_fields(_first_row(lines[number : number + 4], option)[0])
            if count > most:
                most, first, delimiter = count, number, option
        if most > 1:
            break
    place_of = partial(_place, file, delimiter)
    if not most:
        meanings.refuse_no_header(place_of(1, None))
    meanings.refuse_rows_above(
        [
            (lines[n].split(delimiter), Place(file.path, n + 1, 1, len(lines[n]), lines[n]))
            for n in range(first)
        ]
    )
    headings, taken = _first_row(lines[first : first + 4], delimiter)
    units = _first_row(lines[first + taken : first + taken + 1], delimiter)[0]
    if not meanings.is_row_of_units(headings, units):
        units = []
    above = first + taken + bool(units)
    sheet = Sheet(headings, units, first + 1, range(above + 1, above + 1), [], place_of, delimiter)
    sheet.upper_headings = _first_row(lines[max(first - 1, 0) : first], delimiter)[0]
    sheet.remarks = [
        (lines[n][:200].strip(f' "{delimiter}'), place_of(n + 1, None)) for n in range(first)
    ]
    return sheet, "\n".join(lines[above:]).rstrip("\n")


def _split(faults: Faults, sheet: Sheet, body: str) -> None:
    assert isinstance(sheet.lines, range)
    first, width = sheet.lines.start, len(sheet.headings)
    if columns := split_tidy(body, sheet.delimiter, width):
        sheet.lines, sheet.cells = range(first, first + len(columns[0])), columns
        return
    text = io.StringIO(re.sub(rf'" +(?=[{sheet.delimiter}\n]|$)', '"', body))
    reader = csv.reader(text, delimiter=sheet.delimiter, skipinitialspace=True, strict=True)
    rows, lines = [], []
    for typed in reader:
        cells = [cell.strip() or None for cell in typed]
        is_comment = bool(cells) and (cells[0] or "").startswith("#") and not any(cells[1:])
        line = first - 1 + reader.line_num
        if is_comment and len(sheet.remarks) < 2 * LINES_BEFORE_HEADER:
            sheet.remarks.append((typed[0][:200], sheet.place(line, None)))
        if not any(cells) or is_comment:
            continue
        if any(cells[width:]):
            faults.error(
                "wrong-length",
                f"row {line} has {len(cells)} cells under {width} headings",
                partial(sheet.place, line, width),
                "a comma inside a number parts it in two: write `1.5` or `1000`",
            )
        rows.append([*cells, *[None] * (width - len(cells))])
        lines.append(line)
    sheet.lines = lines
    sheet.cells = [[row[position] for row in rows] for position in range(width)]
