"""Words that have one reading in some decks and two in others."""

import numpy as np

from trussfem.arrays import IndexArray
from trussfem.deck.keys import as_typed, report_readings
from trussfem.deck.parts.nodes import Nodes
from trussfem.deck.parts.tables import InputTable
from trussfem.deck.values.expressions import plain_typography, without_sign
from trussfem.deck.values.reader import Values
from trussfem.model.model import AXES
from trussfem.model.source import Tree


def settlements_as_displacements(values: Values, table: InputTable, dimension: int) -> None:
    """In 2D, a `settlement` above zero sinks. Its direction is in doubt anywhere else."""
    for row, cell in enumerate(table.columns.get("settlement", ())):
        if cell is None:
            continue
        cells, size = table.row(row), without_sign(as_typed(cell))
        is_unsigned = isinstance(cell, str) and size == plain_typography(cell)
        if dimension == 2 and is_unsigned and "uy" not in cells:
            table.columns.setdefault("uy", [None] * table.size)[row] = f"-({size})"
            continue
        del cells["settlement"]
        axis = AXES[dimension - 1]
        readings: dict[str, Tree] = {
            f"if it moves along {sign}{axis}": cells | {f"u{axis}": f"{sign.strip('+')}{size}"}
            for sign in "-+"
        }
        subject, at = table.origin(row, "settlement")
        report_readings(values.faults, f"{subject} does not say which way it goes", at, readings)
        table.is_readable = False
    table.columns.pop("settlement", None)


def walls_beyond_the_ends(
    values: Values, table: InputTable, node_of: IndexArray, nodes: Nodes
) -> None:
    """On a line, a support with only a `gap` at an end node is a wall beyond that end."""
    if nodes.dimension > 1 or not nodes.are_placed:
        return
    x = values.arithmetic.floats(nodes.coordinates)[:, 0]
    for row in np.flatnonzero(table.given("gap") & ~table.given("pushes")).tolist():
        here, others = x[node_of[row]], np.delete(x, node_of[row])
        if len(others) and not others.min() <= here <= others.max():
            push = "-x" if here > others.max() else "+x"
            table.columns.setdefault("pushes", [None] * table.size)[row] = push
            table.columns.setdefault("fix", [None] * table.size)[row] = None
            message = (
                f"{table.label(row)} is taken as a wall beyond that end, as `pushes: {push}` says"
            )
            values.faults.note("one-way-support", message, table.where(row, "gap"))
