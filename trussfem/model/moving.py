"""A vehicle that crosses the structure, and the cases that stand for its extremes."""

from collections.abc import Container, Mapping
from dataclasses import dataclass

from trussfem.arrays import FloatArray, IndexArray

EXTREMES = {".max": 1, ".min": -1}


@dataclass(frozen=True, eq=False)
class MovingLoad:
    nodes: IndexArray  # in the order in which it passes them
    stations: FloatArray  # the distance of each from the first
    direction: FloatArray  # of its loads, as a unit vector
    axles: FloatArray
    axle_offsets: FloatArray  # how far each axle is behind the first
    lane: float  # load per length


@dataclass(frozen=True, eq=False)
class Extreme:
    """A case in which each result is the greatest, or least, that moving loads can make it."""

    sense: int
    factors: Mapping[str, float]  # by moving load


def cases_named(name: str, cases: Container[str]) -> list[str]:
    """The case of that name, or both extremes of a combination that has a moving load."""
    if name in cases:
        return [name]
    return [name + ending for ending in EXTREMES if name + ending in cases]
