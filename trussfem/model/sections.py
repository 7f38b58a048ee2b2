"""Standard steel sections from their dimensions, and what member checks need beside A and I."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import pi

import numpy as np

from trussfem.arrays import FloatArray, FrozenArrays, IndexArray, ValueArray

SOLID, TUBE, BOX = 1, 2, 3
HOT_FINISHED, COLD_FORMED = 1, 2
SHAPE_FIELDS = ("shape", "finish", "depth", "width", "wall")  # what a profile adds to A and I
CURVES = ("a0", "a", "b", "c", "d")


@dataclass(frozen=True)
class Profile:
    name: str
    shape: int
    finish: int
    depth: float
    width: float
    wall: float  # as it is designed with
    area: float
    major_inertia: float
    inertia: float

    def times(self, size: float) -> "Profile":
        """In another unit of length."""
        lengths = {name: size * getattr(self, name) for name in ("depth", "width", "wall")}
        inertias = {name: size**4 * getattr(self, name) for name in ("major_inertia", "inertia")}
        return replace(self, **lengths, area=size**2 * self.area, **inertias)


def round_profile(name: str, finish: int, diameter: float, wall: float) -> Profile:
    """A wall of half the diameter makes it solid."""
    bore = diameter - 2 * wall
    area, inertia = pi * wall * (diameter - wall), pi * (diameter**4 - bore**4) / 64
    shape = TUBE if bore else SOLID
    return Profile(name, shape, finish, diameter, diameter, wall, area, inertia, inertia)


def box_profile(
    name: str, finish: int, sides: tuple[float, float], wall: float, radii: tuple[float, float]
) -> Profile:
    """`radii` are those of its corners, outside and inside."""
    (width, depth), (outer, inner) = sorted(sides), radii
    area = 2 * wall * (width + depth - 2 * wall) - (4 - pi) * (outer**2 - inner**2)
    major, minor = (
        _rounded_rectangle(b, h, outer) - _rounded_rectangle(b - 2 * wall, h - 2 * wall, inner)
        for b, h in ((width, depth), (depth, width))
    )
    return Profile(name, BOX, finish, depth, width, wall, area, major, minor)


def _rounded_rectangle(b: float, h: float, r: float) -> float:
    """Its second moment: that of the whole rectangle, less what each corner has lost."""
    own = (1 / 3 - pi / 16 - 1 / (3 * (12 - 3 * pi))) * r**4
    area, arm = (1 - pi / 4) * r**2, h / 2 - r * (10 - 3 * pi) / (12 - 3 * pi)
    return b * h**3 / 12 - 4 * (own + area * arm**2)


@dataclass(frozen=True, eq=False)
class DesignProperties(FrozenArrays):
    """By member, and `UNKNOWN` where not given. With no value, the major axis is as the minor."""

    major_inertia: ValueArray
    major_effective_length: ValueArray
    major_buckling_length: ValueArray
    compressive_strength: ValueArray  # where it differs from `strength`
    ultimate: FloatArray
    net_area: FloatArray  # as a share of the area
    count: FloatArray  # of the bars side by side, whose total its area and second moments are
    curve: FloatArray  # its place in `CURVES`
    major_curve: FloatArray
    shape: FloatArray
    finish: FloatArray
    depth: FloatArray
    width: FloatArray
    wall: FloatArray
    section: IndexArray  # its place in `section_names`, or -1
    section_names: Sequence[str]

    def counts_of(self, bars: IndexArray) -> FloatArray:
        """How many alike each of these bars stands for."""
        return np.nan_to_num(self.count[bars], nan=1)
