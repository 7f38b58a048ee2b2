"""The groups of bars whose sizes are to be found, and the sizes that they may take."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from trussfem.arrays import UNKNOWN, IndexArray, is_known
from trussfem.model.members import Members
from trussfem.model.sections import SHAPE_FIELDS


@dataclass(frozen=True)
class Size:
    """Of one bar. It is a named section, or else an area."""

    area: float
    inertia: float = UNKNOWN
    major_inertia: float = UNKNOWN
    curve: float = UNKNOWN
    major_curve: float = UNKNOWN
    shape: float = UNKNOWN
    finish: float = UNKNOWN
    depth: float = UNKNOWN
    width: float = UNKNOWN
    wall: float = UNKNOWN
    section: str = ""


@dataclass(frozen=True, eq=False)
class SizeGroup:
    name: str
    bars: IndexArray
    choices: tuple[Size, ...]  # the lightest first
    is_continuous: bool  # then its two choices are its least and its greatest area
    # How a second moment follows the area: 2 keeps the shape that the deck gives, and 0 its I.
    unit_section: Size = field(default=Size(1.0))
    inertia_power: int = 2

    @property
    def has_sections(self) -> bool:
        return bool(self.choices[0].section)

    @property
    def keeps_its_shape(self) -> bool:
        return not self.has_sections and self.inertia_power > 0 and self.unit_section.inertia > 0

    def lighter_than(self, size: Size) -> Size | None:
        """By one step."""
        if size.area <= self.choices[0].area:
            return None
        if self.is_continuous:
            return self.of_area(0.99 * size.area)
        return [choice for choice in self.choices if choice.area < size.area][-1]

    def of_area(self, area: float) -> Size:
        unit_section = self.unit_section
        growth = (area / self.unit_section.area) ** self.inertia_power
        return Size(
            area,
            unit_section.inertia * growth,
            unit_section.major_inertia * growth,
            unit_section.curve,
            unit_section.major_curve,
        )


def with_sizes(members: Members, groups: Sequence[SizeGroup], sizes: Sequence[Size]) -> Members:
    bars, details = np.concatenate([group.bars for group in groups]), members.details
    lengths = [len(group.bars) for group in groups]
    counts = details.counts_of(bars)

    def column(old: Any, name: str, times: Any = 1) -> Any:
        new = np.array(old, float)
        new[bars] = times * np.repeat([getattr(size, name) for size in sizes], lengths)
        return new

    shape: dict[str, Any] = {
        name: column(getattr(details, name), name)
        for name in ("curve", "major_curve", *SHAPE_FIELDS)
    }
    has_curve = is_known(shape["curve"])  # a section with none leaves a bar its own
    for name in ("curve", "major_curve"):
        shape[name] = np.where(has_curve, shape[name], getattr(details, name))
    major = column(details.major_inertia, "major_inertia", counts)
    return replace(
        members,
        area=column(members.area, "area", counts),
        inertia=column(members.inertia, "inertia", counts),
        details=replace(details, **shape, major_inertia=major),
    )
