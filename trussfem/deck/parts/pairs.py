"""The fields of a bar that may have two values: for its two axes, or for tension and compression.

Each gives several keys of a layer, so that a value which replaces it replaces all of them. The
plain key has the minor axis, or tension.
"""

from trussfem.arrays import UNKNOWN, Value
from trussfem.deck import fields
from trussfem.deck.faults import Origin
from trussfem.deck.keys import keyword
from trussfem.deck.values.reader import Values, as_list
from trussfem.deck.values.unit_table import DIMENSIONLESS
from trussfem.deck.values.vectors import report_comma_list
from trussfem.model.sections import CURVES
from trussfem.model.source import CommaList, Tree
from trussfem.wording import listed, quoted

KEYS = {
    "I": ("I", "major_inertia"),
    "strength": ("strength", "compressive_strength"),
    "curve": ("curve", "major_curve"),
    "effective_length": (
        "effective_length",
        "buckling_length",
        "major_effective_length",
        "major_buckling_length",
    ),
}
FIELD_OF = {key: field for field, keys in KEYS.items() for key in keys}

_USUAL_FACTORS = 2.5  # the largest effective-length factor in the usual tables


def read_pair(values: Values, field: str, cell: Tree, origin: Origin) -> dict[str, Value]:
    items, keys = as_list(cell), KEYS[field]
    if isinstance(cell, CommaList):
        report_comma_list(values.faults, *origin)
        items = items[:1]
    elif len(items) not in (1, 2):
        items = [cell]  # which is refused, as a list where one value belongs
    elif field != "strength":
        items = items[::-1]  # it is typed as [major, minor], and `KEYS` has the minor first
    read = [value for item in items for value in _read_one(values, field, item, origin)]
    return dict.fromkeys(keys, UNKNOWN) | dict(zip(keys, read, strict=False))


def _read_one(values: Values, field: str, cell: Tree, origin: Origin) -> tuple[Value, ...]:
    if field == "effective_length":
        return _effective_length(values, cell, origin)
    if field != "curve":
        return (values.scalar(cell, fields.BAR_PROPERTIES[field], origin),)
    if (curve := keyword(str(cell), CURVES)) is None:
        help = f"write {listed(map(quoted, CURVES), last='or')}"
        values.faults.error(
            "unknown-keyword", f"{origin[0]} cannot be {quoted(cell)}", origin[1], help
        )
    return (CURVES.index(curve or "a"),)


def _effective_length(values: Values, cell: Tree, origin: Origin) -> tuple[Value, Value]:
    """A plain number is a factor, and a value with a unit is a length."""
    field = fields.BAR_PROPERTIES["effective_length"]
    if values.dimension_of(cell) != DIMENSIONLESS:
        return UNKNOWN, values.scalar(cell, field._replace(kind="length"), origin)
    factor = values.scalar(cell, field, origin)
    size, unit = values.arithmetic.approximate(factor), values.system.names.get("length")
    if unit and size > _USUAL_FACTORS:
        message = f"{origin[0]} is read as {size:g} times the bar's length, not as {size:g} {unit}"
        help = f"write `{size:g} {unit}` for a length, or the whole buckling length with its unit"
        values.faults.warn("ambiguous-unit", message, origin[1], help)
    return factor, UNKNOWN
