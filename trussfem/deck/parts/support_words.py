"""The ways in which a support says which directions it holds."""

import re

from trussfem.deck.faults import Faults
from trussfem.deck.keys import as_typed, report_readings
from trussfem.deck.parts.nodes import Nodes
from trussfem.deck.parts.tables import InputTable
from trussfem.deck.values.reader import Values, as_list
from trussfem.deck.values.vectors import report_missing_axis
from trussfem.model.model import AXES
from trussfem.wording import quoted

_HOLDS_ALL = ("fixed", "fix", "pinned", "pin", "hinge", "hinged", "wall", "ball", "ballandsocket")
_ROLLERS = ("roller", "rocker")
_HOLDS_NONE = ("free", "none", "spring", "elastic")
_FLAGS = {
    **dict.fromkeys(("true", "yes", "fixed", "held"), True),
    **dict.fromkeys(("false", "no", "free"), False),
}


def is_a_type(word: str) -> bool:
    return word.lower().removesuffix("s") in (*_HOLDS_ALL, *_ROLLERS)


def fixed_axes(faults: Faults, table: InputTable, row: int, nodes: Nodes) -> list[int]:
    """The axes that the `fix` of a row holds."""
    cell, dimension = table.columns["fix"][row], nodes.dimension
    items = [str(item).strip().lower() for item in as_list(cell)]
    word = re.sub(r"[-_\s,]|support$", "", "".join(items))
    label, at = table.label(row), table.where(row, "fix")
    if len(items) == dimension > 1 and all(item in _FLAGS for item in items):
        return [axis for axis, item in enumerate(items) if _FLAGS[item]]
    if word in _HOLDS_ALL:
        return list(range(dimension))
    says_more = any(name in table.row(row) for name in ("slope", "normal", "pushes"))
    if word in _HOLDS_NONE or (word in _ROLLERS and (says_more or not nodes.are_placed)):
        return []
    if word in _ROLLERS and dimension == 2:
        return [1]
    if word in _ROLLERS:
        message = f"{label} is a `roller`, which has a meaning only in 2D"
        help = "name the held axes, such as `z` or `yz`"
        if dimension == 3:
            help += ". The deck is 3D since its nodes have a z; for a plane truss, leave that out"
        faults.error("wrong-axis", message, at, help)
    elif readings := _readings(word, items, dimension):
        node = as_typed(table.columns["node"][row])
        rows = {meaning: f"{node}: {axes or 'free'}" for meaning, axes in readings.items()}
        report_readings(faults, f"{quoted(as_typed(cell))} in {label} has two readings", at, rows)
    elif not re.fullmatch("(u?[xyz])+", word):
        help = "write `fixed`, `pinned`, `roller`, or the held axes, such as `y` or `xz`"
        faults.error("unknown-keyword", f"{label} cannot be {quoted(cell)}", at, help)
    elif beyond := set(word) & set(AXES[dimension:]):
        report_missing_axis(faults, min(beyond), dimension, (label, at))
    else:
        return [axis for axis in range(dimension) if AXES[axis] in word]
    return []


def _readings(word: str, items: list[str], dimension: int) -> dict[str, str]:
    axes = AXES[:dimension]
    if len(items) == dimension and set(items) <= {"0", "1"}:
        return {
            f"if {flag} marks a held direction": "".join(
                a for a, item in zip(axes, items, strict=True) if item == flag
            )
            for flag in "10"
        }
    rest = re.sub("roller|rocker|slider", "", word)
    axis = {"horizontal": "x", "vertical": "y"}.get(rest, rest)
    if rest != word and len(axis) == 1 and axis in axes:
        return {f"if it holds {axis}": axis, f"if it rolls along {axis}": axes.replace(axis, "")}
    return {}


def flags_as_displacements(values: Values, table: InputTable) -> None:
    """`ux: true` is held at zero, and `ux: free` is not held."""
    for cells in (table.columns[f"u{axis}"] for axis in AXES if f"u{axis}" in table.columns):
        for row, cell in enumerate(cells):
            if isinstance(cell, str) and cell.lower() in _FLAGS and cell not in values.names:
                cells[row] = "0" if _FLAGS[cell.lower()] else None


def warn_of_restraint_flags(faults: Faults, table: InputTable) -> None:
    """Other programs write 1 for a held direction and 0 for a free one. Here both are held."""
    columns = {axis: table.columns[f"u{axis}"] for axis in AXES if f"u{axis}" in table.columns}
    typed = {str(cell).strip() for column in columns.values() for cell in column if cell}
    if not all(re.fullmatch(r"[01](\.0*)?", cell) for cell in typed):
        return
    for row in range(table.size):
        cells = {axis: str(column[row]).strip() for axis, column in columns.items()}
        if held := "".join(axis for axis, cell in cells.items() if cell.startswith("1")):
            message = (
                "the supports hold only 0 and 1, which are displacements here and not flags: "
                f"{table.label(row)} is moved by 1, and a 0 holds a direction too"
            )
            help = (
                f"for flags, name the held axes under `fix` in their place, as in `fix: {held}`. "
                "For a settlement of 1, write it with its unit or as `+1`"
            )
            faults.warn("restraint-flags", message, table.where(row, f"u{held[0]}"), help)
            return
