"""What only a spring has: a stiffness, a natural length and a direction."""

from dataclasses import replace

import numpy as np

from trussfem.arrays import (
    UNKNOWN,
    IndexArray,
    ValueArray,
    is_known,
)
from trussfem.deck.parts.connectivity import coincidence
from trussfem.deck.parts.group_properties import Fallbacks
from trussfem.deck.parts.nodes import Nodes
from trussfem.deck.parts.tables import InputTable
from trussfem.deck.values.reader import Values
from trussfem.deck.values.vectors import read_direction


def spring_stiffness(
    values: Values, springs: InputTable, fallbacks: Fallbacks, is_readable: bool
) -> ValueArray:
    stiffness, given = springs.numbers(values, "k")
    of_springs = replace(
        fallbacks, layer_of=fallbacks.layer_of[len(fallbacks.layer_of) - springs.size :]
    )
    usual = of_springs.of_field("k", UNKNOWN, values.arithmetic.dtype)
    is_a_contact = springs.given("gap")  # with no `k`, it is as good as rigid once it has closed
    for row in np.flatnonzero(~given & ~is_known(usual) & ~is_a_contact & is_readable).tolist():
        springs.report_missing(values.faults, row, "`k`", "give `k` here or under `defaults`")
    return np.where(given, stiffness, usual)


def natural_lengths(values: Values, springs: InputTable, nodes: Nodes) -> ValueArray:
    lengths, given = springs.numbers(values, "length")
    if given.any() and nodes.are_placed and not nodes.has_coordinates:
        subject, at = springs.origin(int(np.argmax(given)), "length")
        message = (
            f"{subject} is a natural length, but the nodes have no coordinates to compare it with"
        )
        help = "place each node, as in `1: 0`; or leave it out, if the spring starts at rest"
        values.faults.error("missing-field", message, at, help)
    return np.where(given, lengths, UNKNOWN)


def spring_directions(
    values: Values, springs: InputTable, ends: IndexArray, nodes: Nodes
) -> ValueArray:
    directions = values.zeros(springs.size, nodes.dimension)
    together, apart = coincidence(values, ends, nodes)
    given = springs.given("direction")
    if nodes.dimension == 1:
        directions[together] = 1
    for row in np.flatnonzero(given | (together & (nodes.dimension > 1))).tolist():
        subject, at = origin = springs.origin(row, "direction")
        if not given[row]:
            message = f"{springs.label(row)} joins two nodes at one place, so it has no direction"
            help = "give it one, such as `direction: x`"
            values.faults.error("zero-length", message, springs.where(row, None), help)
        elif apart[row]:
            message = f"{subject} is only for ends that coincide; this spring acts along its length"
            help = (
                "leave out `direction` if it does act along its length. To act along "
                "another line it needs both ends at one place; or use a support's `kx` or `ky`"
            )
            values.faults.error("conflicting-fields", message, at, help)
        else:
            cell = springs.columns["direction"][row]
            directions[row] = read_direction(values, cell, nodes.dimension, origin)
    return directions
