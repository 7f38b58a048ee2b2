"""The sums of statics: of forces along a direction, or of moments about a point or a line."""

from dataclasses import dataclass

import numpy as np

from trussfem.arrays import Value, ValueArray


def in_space(vector: ValueArray) -> ValueArray:
    """With three components."""
    return np.concatenate([vector, np.zeros(3 - len(vector), vector.dtype)])


def cross(a: ValueArray, b: ValueArray) -> ValueArray:
    """NumPy's own takes no exact values."""
    return a[[1, 2, 0]] * b[[2, 0, 1]] - a[[2, 0, 1]] * b[[1, 2, 0]]


@dataclass(frozen=True, eq=False)
class Sum:
    axis: ValueArray  # (3,): the direction of the forces, or the axis of the moments
    centre: ValueArray | None  # (3,): a point on the axis of the moments; None for forces
    scale: float  # the size of a lever arm, beside which a smaller one is round-off
    along: str = ""  # x, y or z, where the axis is one of these
    nodes: tuple[int, ...] = ()  # those that name the centre, or the line

    def weight(self, place: ValueArray, force: ValueArray) -> Value:
        """What a force at this place adds to the sum."""
        if self.centre is None:
            return self.axis[: len(force)] @ force
        return self.axis @ cross(in_space(place) - self.centre, in_space(force))
