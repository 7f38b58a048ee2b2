"""Nodes that a buckling check counts on, although nothing holds them out of plane."""

from collections.abc import Iterator

import numpy as np

from trussfem.arrays import BoolArray, FloatArray
from trussfem.diagnostics import Diagnostic
from trussfem.fem.members import magnitudes, sum_at_nodes
from trussfem.fem.structure import Structure
from trussfem.fem.struts import buckling_axes
from trussfem.wording import named

_STRAIGHT = np.cos(np.radians(2))


def unbraced_nodes(structure: Structure, is_strut: BoolArray) -> Iterator[Diagnostic]:
    """The nodes that shorten a strut's buckling length, although they only split straight bars."""
    model, ends = structure.model, structure.model.members.ends
    # A strut that was given a longer buckling length does not count on the node.
    longer = np.maximum(*(length for _, length in buckling_axes(structure)))
    relies_on_ends = is_strut & (longer <= structure.geometry.length * 1.001)
    is_suspect = np.zeros(len(model.node_ids), bool)
    is_suspect[ends[relies_on_ends]] = True
    is_suspect[model.supports.nodes] = False
    for constraint in model.supports.multi_point:
        is_suspect[[dof // model.dimension for dof in constraint.terms]] = False
    # Where every bar runs straight on, the directions away from the node add up to nothing.
    cosines = structure.geometry.cosines
    is_suspect &= magnitudes(sum_at_nodes(model, cosines, -cosines)) < 0.1
    is_suspect &= np.isin(np.bincount(ends.ravel(), minlength=len(is_suspect)), (2, 4))
    directions: dict[int, list[FloatArray]] = {}
    for member, end in np.argwhere(is_suspect[ends]).tolist():
        away = -cosines[member] if end else cosines[member]
        directions.setdefault(ends[member, end], []).append(away)
    ids = [model.node_ids[node] for node, away in directions.items() if _run_straight_on(away)]
    if ids:
        message = (
            f"nothing but the straight bars through {named('node', ids)} holds it out of plane, "
            "yet their buckling is checked as if it were held"
        )
        help = (
            "unless something braces the node, give those bars the whole length of the straight "
            "bar as their `effective_length`"
        )
        yield Diagnostic("warning", "unbraced-node", message, model.place, help)


def _run_straight_on(directions: list[FloatArray]) -> bool:
    away = np.array(directions)
    return bool(((away @ away.T).min(axis=1) < -_STRAIGHT).all())
