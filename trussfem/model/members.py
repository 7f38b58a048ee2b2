"""Bars and springs, with their physical properties."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from trussfem.arrays import (
    UNKNOWN,
    BoolArray,
    FloatArray,
    FrozenArrays,
    IndexArray,
    ValueArray,
    is_known,
    known_product,
)
from trussfem.model.sections import SHAPE_FIELDS, DesignProperties

TENSION_ONLY, COMPRESSION_ONLY, BOTH_WAYS = 1, -1, 0


@dataclass(frozen=True, eq=False)
class Members(FrozenArrays):
    """Bars, then springs. A property that a member lacks, or does not give, is `UNKNOWN`."""

    ids: Sequence[str]
    is_bar: BoolArray
    ends: IndexArray  # (member, 2): its start and end nodes
    direction: ValueArray  # (member, axis); not zero only for springs whose ends coincide
    only: NDArray[np.int8]  # TENSION_ONLY, COMPRESSION_ONLY or BOTH_WAYS
    modulus: ValueArray  # E
    area: ValueArray  # A
    inertia: ValueArray  # I, the least second moment of area
    density: ValueArray
    strength: ValueArray
    effective_length: ValueArray  # as a factor of the length
    buckling_length: ValueArray  # where the effective length is given as a length
    given_rigidity: ValueArray  # EA, of a bar that gives it and no area
    spring_stiffness: ValueArray  # k
    natural_length: ValueArray  # of a spring or a cable that is not at rest between its nodes
    gap: ValueArray  # the play that a one-way member takes up before it acts
    details: DesignProperties

    @property
    def compressive_strength(self) -> ValueArray:
        own = self.details.compressive_strength
        return np.where(is_known(own), own, self.strength)

    @property
    def axial_rigidity(self) -> ValueArray:
        """EA of each bar."""
        product = known_product(self.modulus, self.area)
        return np.where(is_known(product), product, self.given_rigidity)

    @property
    def mass_per_length(self) -> ValueArray:
        return known_product(self.density, self.area)

    def with_areas(self, areas: FloatArray, inertias: FloatArray | None = None) -> "Members":
        """These members with an area each. A new area leaves I unknown, unless it is given."""
        is_changed = self.is_bar & is_known(areas) & (areas != self.area)
        if not is_known(self.modulus[is_changed]).all():
            raise ValueError("a bar that gives only `EA` cannot take another area")
        if inertias is None:
            inertias = np.where(is_changed, UNKNOWN, self.inertia)
        of_the_old = ("major_inertia", *SHAPE_FIELDS)
        unknown: dict[str, Any] = {
            name: np.where(is_changed, UNKNOWN, getattr(self.details, name)) for name in of_the_old
        }
        details = replace(
            self.details, **unknown, section=np.where(is_changed, -1, self.details.section)
        )
        area = np.where(is_changed, areas, self.area)
        return replace(self, area=area, inertia=inertias.copy(), details=details)
