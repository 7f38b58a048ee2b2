"""A table that a deck keeps in a CSV file or a workbook, as columns under the names of fields."""

import math
import re
from dataclasses import dataclass, field
from functools import partial

from trussfem.deck import fields
from trussfem.deck.columns import Columns, PlainColumn
from trussfem.deck.faults import Faults, Where
from trussfem.deck.keys import suggest_key
from trussfem.deck.syntax.csv import read_csv
from trussfem.deck.syntax.headings import IGNORE, Column, Headings, unit_in_row, without_unit
from trussfem.deck.syntax.named_files import WORKBOOK_ENDINGS, open_named_file, split_sheet
from trussfem.deck.syntax.separators import settle_separators
from trussfem.deck.syntax.sheet import Sheet
from trussfem.deck.syntax.stated_units import warn_of_stated_units, with_units_from_above
from trussfem.deck.values.expressions import LITERAL, NUMBER, plain_typography
from trussfem.deck.values.reader import Values
from trussfem.deck.values.units import KINDS
from trussfem.model.source import Address, Tree
from trussfem.wording import named, quoted

_TOTAL = re.compile(r"(grand |sub-?)?(totals?|sum|summe|gesamt|σ|∑)\b.*", re.IGNORECASE)


@dataclass
class TableFile:
    sheet: Sheet
    columns: Columns = field(default_factory=Columns)
    positions: dict[str, int] = field(default_factory=dict)  # of each field, among the headings
    units: dict[str, str] = field(default_factory=dict)  # that the file gives, by field

    def where(self, row: int, field: str | None) -> Where:
        return partial(self.sheet.place, self.sheet.lines[row], self.positions.get(field or ""))


def read_table_file(
    values: Values, table: str, typed: str, at: Address, length_unit: str = ""
) -> TableFile:
    """A `length_unit` stands in place of any that the file gives for its coordinates."""
    faults, known, errors = values.faults, fields.IN_FILES[table], values.faults.errors
    meanings = Headings(faults, table, values.names)
    path, sheet_name = split_sheet(typed)
    file = open_named_file(faults, path, at)
    if path.lower().endswith(WORKBOOK_ENDINGS):
        from trussfem.deck.syntax.xlsx import read_sheet

        likely = [str(at[1]), table] if at[0] == "cases" else [table]
        sheet = read_sheet(faults, file, sheet_name, likely, meanings)
    else:
        sheet = read_csv(faults, file, meanings)
    columns = with_units_from_above(values, sheet, meanings.read(sheet.headings), known)
    while sheet.lines and _ends_in_totals(sheet, columns, known):
        message = f"row {sheet.lines[-1]} is a row of totals, and was passed over"
        faults.warn("totals", message, sheet.place(sheet.lines[-1], None), "delete the row")
        sheet.drop_last_row()
    found = _by_field(faults, sheet, columns, meanings)
    numeric = [name for name in found.columns if known[name].kind in KINDS]
    for name in numeric:
        _drop_dashes(found.columns, name)
    if "moment" in found.columns and all(
        not cell or cell in ("0", "0.0") for cell in found.columns["moment"]
    ):
        found.columns.pop("moment")  # a program for frames lists them, although they are all zero
        numeric.remove("moment")
    bare = [name for name in numeric if name not in found.units and not length_unit]
    warn_of_stated_units(
        values, sheet, {sheet.headings[found.positions[n]].strip(): known[n] for n in bare}
    )
    if faults.errors == errors:
        settle_separators(faults, found.columns, numeric, sheet.delimiter, found.where)
    for name in numeric:
        is_replaced = length_unit and known[name].kind == "length"
        if unit := length_unit if is_replaced else found.units.get(name):
            _apply_unit(values, found, name, known[name], unit)
    return found


def _drop_dashes(columns: Columns, name: str) -> None:
    """A dash alone is how a table shows an empty cell."""
    plain = columns.plain.get(name)
    if (
        plain is None
        or ((plain.letters[:, 0] == ord("-")) & ~plain.letters[:, 1:].any(axis=1)).any()
    ):
        columns[name] = [None if cell in ("-", "–", "—") else cell for cell in columns[name]]


def _by_field(faults: Faults, sheet: Sheet, columns: list[Column], meanings: Headings) -> TableFile:
    found, passed_over = TableFile(sheet), []
    for position, ((name, unit), cells) in enumerate(zip(columns, sheet.cells, strict=True)):
        heading = sheet.headings[position].strip()
        if name == IGNORE:
            if heading and not meanings.is_renamed(heading):
                passed_over.append(heading)
        elif name and name not in found.columns:
            found.positions[name] = position
            found.columns.put(name, cells)
            unit = unit or unit_in_row("".join(sheet.units[position : position + 1]))
            if unit not in ("", "-", "1"):
                found.units[name] = unit
        elif heading or isinstance(cells, PlainColumn) or any(cells):
            _report_heading(faults, found, position, name, meanings.known)
    if passed_over:
        message = f"passed over {named('column', passed_over)}, which cannot change the answer"
        faults.note("ignored", message, sheet.place(sheet.header_line, None))
    return found


def _report_heading(
    faults: Faults, found: TableFile, position: int, name: str | None, known: fields.Fields
) -> None:
    sheet, heading = found.sheet, found.sheet.headings[position].strip()
    at = sheet.place(sheet.header_line, position)
    key = without_unit(heading)
    key = key if re.fullmatch(r"\w[\w .]*", key) else f'"{key}"'
    to_ignore = f"if it changes nothing, write `columns: {{{key}: ignore}}` in the deck"
    if not heading:
        faults.error("unknown-key", f"column {position + 1} has values but no heading", at)
    elif name:
        first = sheet.place(sheet.header_line, found.positions[name])
        faults.error("duplicate-key", f"there are two `{name}` columns", at, to_ignore, first)
    elif re.fullmatch(r"(load ?_?)?(case|pattern)( ?_?(name|id|no))?|lc", key.lower()):
        message = f"the column {quoted(heading)} names cases, but one table holds one case"
        help = (
            "give each case its own file or sheet, as in `cases: {dead: dead.csv, wind: wind.csv}`"
        )
        faults.error("unknown-key", message, at, help)
    else:
        unused = {name: field for name, field in known.items() if name not in found.columns}
        help = (
            f"{to_ignore}; or say there which field it is, as in `columns: {{{key}: FIELD}}`\n"
            f"{suggest_key(without_unit(heading), unused or known)}"
        )
        faults.error("unknown-key", f"the column {quoted(heading)} is unknown", at, help)


def _ends_in_totals(sheet: Sheet, columns: list[Column], known: fields.Fields) -> bool:
    """A row that says so or has no name, and that holds a column's sum or is no row of data."""
    last = sheet.row(-1)
    names = [
        cell
        for column, cell in zip(columns, last, strict=True)
        if column.field in ("id", "node", "start", "end", "start_x", "end_x")
    ]
    says_so = any(_TOTAL.fullmatch(cell) for cell in last)
    if not names or any(cell and not _TOTAL.fullmatch(cell) for cell in names):
        return False
    if says_so and ("" in names or ("x" in known and "" in last[:3] and len(sheet.lines) > 2)):
        return True
    is_unnamed = not any(names) and not any(re.match(r"[^\W\d]", cell) for cell in last)
    if not (says_so or is_unnamed) or len(sheet.lines) < (2 if says_so else 3):
        return False
    above = zip(*(sheet.row(row) for row in range(len(sheet.lines) - 1)), strict=True)
    sums = [_is_sum(cell, cells) for cell, cells in zip(last, above, strict=True) if _number(cell)]
    return bool(sums) and all(sums)


def _number(cell: str) -> float:
    plain = cell.replace(",", ".")
    return float(plain) if LITERAL.fullmatch(plain) else 0.0


def _is_sum(total: str, cells: tuple[str, ...]) -> bool:
    numbers = list(map(_number, cells))
    return math.isclose(_number(total), sum(numbers), abs_tol=1e-3 * sum(map(abs, numbers)))


def _apply_unit(
    values: Values, found: TableFile, name: str, field: fields.Field, unit: str
) -> None:
    sheet, columns, position = found.sheet, found.columns, found.positions[name]
    plain = columns.plain.get(name)
    if plain or any(LITERAL.fullmatch(str(cell)) for cell in columns[name]):
        line = sheet.header_line + bool(sheet.units and unit in sheet.units[position])
        origin = f"column {quoted(sheet.headings[position].strip())}", sheet.place(line, position)
        if not values.is_unit_of(unit, field, origin):
            columns[name] = [None] * len(sheet.lines)
            return
    if plain:
        columns.put(name, PlainColumn(plain.letters, unit, _with_unit))
    else:
        columns[name] = [_with_unit(cell, unit) for cell in columns[name]]


def _with_unit(cell: Tree, unit: str) -> Tree:
    """A cell under a heading's unit. One that has its own unit keeps it."""
    if not isinstance(cell, str) or re.fullmatch(r"[-+]?[xyzXYZ]", cell):
        return cell
    if cell.startswith("[") and cell.endswith("]"):
        items = cell[1:-1].split(";" if ";" in cell else ",")
        return [_with_unit(item.strip(), unit) for item in items]
    typed = plain_typography(cell)
    if LITERAL.fullmatch(typed):
        return f"{cell} {unit}"
    has_own_unit = re.fullmatch(rf"[-+]?{NUMBER}([ -]\d+)?(/\d+)? *([^\W\d]|['\"′″’”%]).*", typed)
    return cell if has_own_unit else f"({cell}) {unit}"
