"""The sums that may leave one unknown in an equation, in the order in which one would try them."""

from collections.abc import Iterator, Mapping
from itertools import combinations

import numpy as np

from trussfem.analysis.hand.case import NEGLIGIBLE_SHARE
from trussfem.analysis.hand.forces import Action
from trussfem.analysis.hand.statics import Statics
from trussfem.analysis.hand.sums import Sum, cross, in_space
from trussfem.arrays import ValueArray
from trussfem.model.model import AXES

_APART = 1e-6  # the sine of the least angle at which two lines cross


def useful_sums(statics: Statics, lines: Mapping[int, Action], with_moments: bool) -> Iterator[Sum]:
    """`lines` has an action of each unknown force."""
    yield from statics.force_sums()
    if len(statics.axes) == 1 and not statics.model.supports.bodies:
        return
    actions = [action for force in lines for action in statics.forces[force].actions]
    nodes = list(dict.fromkeys(action.node for action in actions))
    if with_moments:
        for node in nodes:
            yield from statics.moment_sums(node)
    if len(statics.axes) == 2:
        yield from _in_a_plane(statics, lines, with_moments)
    elif len(statics.axes) == 3:
        yield from _in_space(statics, lines, nodes if with_moments else [])


def _length(vector: ValueArray) -> float:
    return float(np.linalg.norm(vector.astype(float)))


def _in_a_plane(statics: Statics, lines: Mapping[int, Action], with_moments: bool) -> Iterator[Sum]:
    (normal,) = (axis for axis in range(3) if axis not in statics.axes)
    unit = statics.units[normal]
    for action in lines.values():
        across = cross(unit, in_space(action.direction))
        points_up = tuple(across.astype(float)[::-1].round(9)) > (0, 0, 0)
        yield Sum(across if points_up else -across, None, 1.0)
    if not with_moments:
        return
    for first, second in combinations(lines.values(), 2):
        start, end = (in_space(statics.places[action.node]) for action in (first, second))
        along, towards = in_space(first.direction), in_space(second.direction)
        if abs(float(sine := unit @ cross(along, towards))) > _APART:
            centre = start + along * (unit @ cross(end - start, towards) / sine)
            offsets = statics.numeric_places - centre.astype(float)[: statics.model.dimension]
            nodes = np.flatnonzero(np.abs(offsets).max(axis=1) < NEGLIGIBLE_SHARE * statics.size)
            scale = max(statics.size, _length(centre - start))
            yield Sum(unit, centre, scale, AXES[normal], tuple(nodes[:1].tolist()))


def _in_space(statics: Statics, lines: Mapping[int, Action], nodes: list[int]) -> Iterator[Sum]:
    for first, second in combinations(lines.values(), 2):
        normal = cross(first.direction, second.direction)
        if (size := _length(normal)) > _APART:
            yield Sum(_scaled(statics, normal, size), None, 1.0)
    for start, end in combinations(nodes, 2):
        line = statics.places[end] - statics.places[start]
        if (size := _length(line)) > 0:
            axis = _scaled(statics, line, size)
            yield Sum(axis, statics.places[start], statics.size * _length(axis), nodes=(start, end))


def _scaled(statics: Statics, vector: ValueArray, size: float) -> ValueArray:
    """To unit length in floats. In closed form a root would only lengthen the equation."""
    return vector if statics.algebra.is_exact else vector / size
