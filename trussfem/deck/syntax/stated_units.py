"""Units that a table states outside its headings: over several columns, or in a remark."""

import re

from trussfem.deck import fields
from trussfem.deck.syntax.headings import Column, unit_of_heading
from trussfem.deck.syntax.sheet import Sheet
from trussfem.deck.values.reader import Values
from trussfem.deck.values.units import KINDS
from trussfem.wording import quoted

# Only those that are no ordinary word, or that stand where one would not.
_UNIT = re.compile(
    r"(?<![\w/])([mc]m(?:\^?2|²)?|ft|feet|inch(?:es)?|(?:milli|centi)?met(?:re|er)s|"
    r"k?N/m|[kM]N|kips?|lbf?|[kMG]Pa|[kp]si)(?![\w/^²])"
    r"|(?:\bin |[:(\[\"=] ?)(m|N|in)(?=[ ,;]*(?:[)\]\"]|$))"
)


def _measures(values: Values, unit: str, field: fields.Field) -> bool:
    is_quantity = field.kind in KINDS and field.kind != "ratio"
    return bool(unit) and is_quantity and values.fits(f"1 {unit}", field.kind)


def with_units_from_above(
    values: Values, sheet: Sheet, columns: list[Column], known: fields.Fields
) -> list[Column]:
    """A heading such as `Forces (N)` holds for the columns under it, up to the next one."""
    found, unit = [], ""
    over = [*sheet.upper_headings, *[""] * len(columns)]
    units = [*sheet.units, *[""] * len(columns)]
    for column, upper, below in zip(columns, over, units, strict=False):
        unit = unit_of_heading(upper) if upper.strip() else unit
        is_bare = column.field in known and not column.unit and not below.strip()
        takes_it = is_bare and _measures(values, unit, known[column.field or ""])
        found.append(Column(column.field, unit) if takes_it else column)
    return found


def warn_of_stated_units(values: Values, sheet: Sheet, bare: dict[str, fields.Field]) -> None:
    """`bare` has the columns, by heading, whose numbers are read in the deck's units."""
    if not values.system.is_declared:
        return
    for remark, at in sheet.remarks:
        stated = [found[1] or found[2] for found in _UNIT.finditer(remark)]
        for heading, field in bare.items():
            fitting = [unit for unit in stated if _measures(values, unit, field)]
            if fitting and not values.has_bare_unit_among(fitting, field.kind):
                message = (
                    f"the table says {quoted(remark[:60])}, but the column {quoted(heading)} "
                    "is read in the deck's unit"
                )
                help = f"put the unit in its heading, as in `{heading} ({fitting[0]})`"
                values.faults.warn("stated-unit", message, at, help)
                break
