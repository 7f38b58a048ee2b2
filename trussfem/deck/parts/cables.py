"""Cables: the tension-only bars of a nonlinear deck, which may have divisions and any length."""

from dataclasses import replace

import numpy as np

from trussfem.arrays import is_known
from trussfem.deck.parts.lengths import require_same_length
from trussfem.deck.parts.members import MemberRows
from trussfem.deck.parts.nodes import Nodes
from trussfem.deck.values.reader import Values
from trussfem.model.members import TENSION_ONLY
from trussfem.wording import quoted


def with_cables(values: Values, rows: MemberRows, nodes: Nodes) -> MemberRows:
    """A cable's `length` is what it measures unstretched, and its elements share it."""
    faults, members, bars = values.faults, rows.members, rows.bars
    is_cable, counts = members.only == TENSION_ONLY, np.ones(bars.size, int)
    for name, elements in rows.elements.items():
        counts[elements] = len(elements)
        if len(elements) > 1 and not is_cable[elements].all():
            message = f"bar {quoted(name)} has `divisions`, but is no cable, so it would fold up"
            help = "add `only: tension`, or leave out `divisions`"
            faults.error("wrong-axis", message, bars.where(elements[0], "divisions"), help)
    lengths, given = bars.numbers(values, "length")
    if faults.errors or not given.any():
        return rows
    natural_length = members.natural_length.copy()
    places = values.arithmetic.floats(nodes.coordinates)
    if bars.is_exported and (of_cables := given & is_cable[: bars.size]).any():
        message = "for a cable, the column of lengths gives its length before it is stretched"
        help = "if they are only the distances between the nodes, write `columns: {length: ignore}`"
        faults.warn("length-column", message, bars.where(int(np.argmax(of_cables)), "length"), help)
    for bar in np.flatnonzero(given).tolist():
        origin, (start, end) = bars.origin(bar, "length"), places[members.ends[bar]]
        if not is_cable[bar]:
            typed = values.arithmetic.approximate(lengths[bar])
            require_same_length(faults, bars, bar, typed, float(np.linalg.norm(end - start)))
        elif is_known(members.gap[[bar]]).any():
            message = f"{bars.label(bar)} has both `gap` and `length`"
            faults.error("conflicting-fields", message, origin[1], "add the gap to its length")
        else:
            natural_length[bar] = lengths[bar] / counts[bar]
    return replace(rows, members=replace(members, natural_length=natural_length))
