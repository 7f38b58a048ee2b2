"""The nodes that each member joins, and whether they lie apart."""

import numpy as np

from trussfem.arrays import (
    BoolArray,
    IndexArray,
)
from trussfem.deck.faults import Faults, Origin
from trussfem.deck.parts.nodes import Nodes
from trussfem.deck.parts.tables import InputTable
from trussfem.deck.values.reader import Values
from trussfem.wording import quoted

# Nodes closer than this, relative to their coordinates, differ only by round-off.
SAME_PLACE = 1e-13


def member_ends(faults: Faults, table: InputTable, nodes: Nodes) -> IndexArray:
    def column(field: str) -> IndexArray:
        def origin(row: int) -> Origin:
            return f"{table.label(row)} {field}s at", table.where(row, field)

        if (found := nodes.names.find_all(table, field)) is not None:
            return found
        return nodes.names.find(faults, table.ids(faults, field), origin)

    ends = np.column_stack([column("start"), column("end")])
    for row in np.flatnonzero((ends[:, 0] == ends[:, 1]) & (ends[:, 0] >= 0)).tolist():
        message = f"{table.label(row)} starts and ends at node {quoted(nodes.ids[ends[row, 0]])}"
        faults.error("zero-length", message, table.where(row, "end"), "join two different nodes")
    return ends


def coincidence(values: Values, ends: IndexArray, nodes: Nodes) -> tuple[BoolArray, BoolArray]:
    """Which members join two nodes at one place, and which join two nodes apart."""
    sound = (ends >= 0).all(axis=1) & (ends[:, 0] != ends[:, 1]) & nodes.are_placed
    if not sound.any():
        return sound, sound
    places = values.arithmetic.floats(nodes.coordinates)
    together = np.ones(len(ends), bool)
    reach = SAME_PLACE * np.abs(places).max(axis=1)[ends[:, 0]]
    for axis in places.T:
        together &= np.abs(axis[ends[:, 1]] - axis[ends[:, 0]]) <= reach
    return sound & together, sound & ~together


def check_lengths(values: Values, bars: InputTable, ends: IndexArray, nodes: Nodes) -> None:
    if bars.size and nodes.are_placed and nodes.ids and not nodes.has_coordinates:
        message = "bars need lengths, but the nodes have no coordinates"
        help = "place each node, as in `1: [0]`, or give each bar its `length`"
        values.faults.error("missing-field", message, nodes.table.where(0, None), help)
        return
    for row in np.flatnonzero(coincidence(values, ends, nodes)[0]).tolist():
        start, end = (quoted(nodes.ids[node]) for node in ends[row])
        message = f"{bars.label(row)} has no length: nodes {start} and {end} are at one place"
        help = "check their coordinates, or use a spring with a `direction`"
        values.faults.error("zero-length", message, bars.where(row, None), help)
