"""A load case, and the factored sum of several."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields

import numpy as np

from trussfem.arrays import FrozenArrays, IndexArray, Value, ValueArray, any_nonzero, uniform

DEFAULT_CASE = "default"  # the name of the case under `loads`


@dataclass(frozen=True, eq=False)
class SpanLoads(FrozenArrays):
    """Point loads between the ends of bars."""

    bars: IndexArray
    shares: ValueArray  # of the way from the bar's start to its end
    forces: ValueArray  # (load, axis)


@dataclass(frozen=True, eq=False)
class LoadCase(FrozenArrays):
    """Everything that acts at once. All of it scales and adds."""

    forces: ValueArray  # (node, axis)
    axial: ValueArray  # (member, 2): load per length along the bar, at its start and end
    distributed: ValueArray  # (member, axis): load per length in global axes
    gravity: ValueArray  # (axis,): the acceleration that gives the bars their weight
    thermal_strain: ValueArray  # (member,)
    misfit: ValueArray  # (member,)
    settlement: ValueArray  # (node, axis): the values of the held directions
    ground: ValueArray  # (node, axis): the settlement under elastic and pushing supports
    constraint_values: ValueArray  # of each multi-point constraint
    in_span: SpanLoads
    has_body_loads: bool  # some of `forces` stand for loads along rigid bodies

    @property
    def moves_supports(self) -> bool:
        return any_nonzero(self.settlement) or any_nonzero(self.constraint_values)

    @property
    def is_empty(self) -> bool:
        return not any(map(any_nonzero, (*self.arrays().values(), self.in_span.forces)))

    def arrays(self) -> dict[str, ValueArray]:
        """The parts that have a value for every node, member or constraint."""
        names = [part.name for part in fields(self) if part.type is ValueArray]
        return {name: getattr(self, name) for name in names}

    def without_loads(self) -> "LoadCase":
        zeros = {name: uniform(0, part.shape, part.dtype) for name, part in self.arrays().items()}
        spans = self.in_span
        none = SpanLoads(spans.bars[:0], spans.shares[:0], spans.forces[:0])
        return LoadCase(**zeros, in_span=none, has_body_loads=False)

    def times(self, factor: float) -> "LoadCase":
        return LoadCase.combined([(factor, self)])

    @staticmethod
    def combined(factored: Sequence[tuple[Value, "LoadCase"]]) -> "LoadCase":
        totals = {}
        for name, first in factored[0][1].arrays().items():
            total = uniform(0, first.shape, first.dtype)
            for factor, case in factored:
                if any_nonzero(values := getattr(case, name)):
                    total = total + values * factor
            totals[name] = total
        in_span = SpanLoads(
            np.concatenate([case.in_span.bars for _, case in factored]),
            np.concatenate([case.in_span.shares for _, case in factored]),
            np.concatenate([case.in_span.forces * factor for factor, case in factored]),
        )
        return LoadCase(
            **totals,
            in_span=in_span,
            has_body_loads=any(case.has_body_loads for _, case in factored),
        )


def acting_alone(names: Iterable[str], combinations: Mapping[str, frozenset[str]]) -> list[str]:
    """The combinations, and the cases that are in none."""
    combined = frozenset[str]().union(*combinations.values())
    return [name for name in names if name not in combined]
