"""What a design code is given, and how it records its calculation for every bar at once."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from trussfem.arrays import UNKNOWN, BoolArray, FloatArray, TextArray, is_known, texts

TENSION, COMPRESSION = 1, -1
NO_STRENGTH = "{} has no `strength`"
THICKER_WALLS = "choose a section with thicker walls"


@dataclass(frozen=True, eq=False)
class Axis:
    inertia: FloatArray
    length: FloatArray  # over which it buckles
    curve: FloatArray


@dataclass(frozen=True, eq=False)
class Bars:
    """By member, in the deck's consistent units. What is not given is `UNKNOWN`."""

    modulus: FloatArray
    area: FloatArray
    net_area_ratio: FloatArray
    strength: FloatArray
    compressive_strength: FloatArray
    ultimate: FloatArray
    major: Axis
    minor: Axis
    shape: FloatArray
    finish: FloatArray
    depth: FloatArray
    width: FloatArray
    wall: FloatArray
    megapascal: float  # unknown in a deck with no units
    factors: Mapping[str, float]

    @property
    def has_two_axes(self) -> BoolArray:
        """Where they differ, so that each has its own check."""
        pairs = zip(vars(self.major).values(), vars(self.minor).values(), strict=True)
        return np.any([(one != other) & is_known(one) for one, other in pairs], axis=0)

    @property
    def slenderness(self) -> FloatArray:
        """The greater L / r."""
        axes = self.major, self.minor
        return np.maximum(*(each.length * np.sqrt(self.area / each.inertia) for each in axes))


@dataclass(frozen=True, eq=False)
class Step:
    clause: str
    symbol: str
    formula: str  # with each earlier symbol in braces; empty for a value that is given
    values: FloatArray
    kind: str
    applies: BoolArray
    sense: int  # of the force that it concerns
    mode: str  # for a resistance, how the bar fails


class Exclusion(NamedTuple):
    """Why the rules do not cover a bar."""

    words: str  # `{}` stands for the bar
    help: str | None = None


@dataclass(eq=False)
class Calculation:
    size: int
    steps: list[Step] = field(default_factory=list)
    # By the sense of their force and by the reason, the bars that the rules do not cover.
    outside: dict[tuple[int, Exclusion], BoolArray] = field(default_factory=dict)
    sense: int = TENSION  # of the steps that follow

    def given(self, symbol: str, values: FloatArray | float, kind: str = "ratio") -> FloatArray:
        return self.step("", symbol, "", values, kind)

    def step(
        self,
        clause: str,
        symbol: str,
        formula: str,
        values: FloatArray | float,
        kind: str = "ratio",
        where: BoolArray | bool = True,
        mode: str = "",
    ) -> FloatArray:
        values, applies = np.broadcast_to(values, self.size), np.broadcast_to(where, self.size)
        self.steps.append(Step(clause, symbol, formula, values, kind, applies, self.sense, mode))
        return values

    def exclude(self, reason: str, where: BoolArray | bool, help: str | None = None) -> None:
        """A bar is excluded for just one reason, which is the first."""
        earlier = self.is_outside(self.sense)
        self.outside[self.sense, Exclusion(reason, help)] = ~earlier & where

    def exclude_incomplete_struts(self, bars: Bars) -> None:
        self.exclude(NO_STRENGTH, ~is_known(bars.compressive_strength * bars.area))
        self.exclude("{} has no `E`", ~is_known(bars.modulus))
        self.exclude("{} has no `I`", ~is_known(bars.minor.inertia))

    def is_outside(self, sense: int) -> BoolArray:
        flags = [bars for (own, _), bars in self.outside.items() if own == sense]
        return np.any([np.zeros(self.size, bool), *flags], axis=0)

    def resistances(self, sense: int) -> tuple[list[Step], FloatArray]:
        """(step, member), and infinite where one does not apply."""
        steps = [step for step in self.steps if step.mode and step.sense == sense]
        return steps, np.array([np.where(step.applies, step.values, np.inf) for step in steps])

    def least_resistance(self, sense: int) -> tuple[FloatArray, TextArray]:
        """With its mode. It is unknown for a bar that is outside the rules."""
        steps, values = self.resistances(sense)
        modes = texts([step.mode for step in steps])[np.argmin(values, axis=0)]
        return np.where(self.is_outside(sense), UNKNOWN, values.min(axis=0)), modes
