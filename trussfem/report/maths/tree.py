"""The parts of a formula. Text in them may be a user's, and is escaped by whoever sets it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

from trussfem.wording import DIGITS, rounded


@dataclass(frozen=True, eq=False)
class Number:
    """Two are equal if they read the same."""

    value: float
    digits: int = DIGITS

    def __str__(self) -> str:
        return rounded(self.value, self.digits)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Number) and str(self) == str(other)

    def __hash__(self) -> int:
        return hash(str(self))

    def mantissa_and_exponent(self) -> tuple[str, str]:
        """The exponent is empty for a plain number, and the mantissa for a power of ten alone."""
        mantissa, _, exponent = str(self).partition("e")
        return "" if exponent and mantissa == "1" else mantissa, exponent


@dataclass(frozen=True)
class Symbol:
    name: str
    subscript: str = ""


@dataclass(frozen=True)
class Words:
    """What is set upright: a unit, an id, a function's name or a whole number of any length."""

    text: str


@dataclass(frozen=True)
class Sign:
    text: str


@dataclass(frozen=True)
class Row:
    """Parts side by side. Those with no sign between them multiply."""

    parts: Sequence["Math"]


@dataclass(frozen=True)
class Quotient:
    numerator: "Math"
    denominator: "Math"


@dataclass(frozen=True)
class Power:
    base: "Math"
    exponent: "Math"


@dataclass(frozen=True)
class Root:
    radicand: "Math"


@dataclass(frozen=True)
class Brackets:
    inside: "Math"
    pair: str = "()"


@dataclass(frozen=True)
class Matrix:
    """`factor` times `entries`. Its `name` stands for it in an equation that is too wide."""

    name: "Math"
    entries: Sequence[Sequence["Math"]]
    factor: "Math | None" = None
    row_labels: Sequence[str] = ()
    column_labels: Sequence[str] = ()
    pair: str = "[]"
    rule_after_row: int = 0  # counted from 1, so that 0 is no rule
    rule_after_column: int = 0
    is_known: bool = False  # it was given before, so its name alone will do


Math: TypeAlias = Number | Symbol | Words | Sign | Row | Quotient | Power | Root | Brackets | Matrix

PLUS, MINUS, EQUALS, IMPLIES = Sign("+"), Sign("−"), Sign("="), Sign("⇒")
# Where an equation may go on to a new line.
RELATIONS = (EQUALS, IMPLIES, Sign(">"), Sign("→"), Sign("≠"))


def parts_of(math: Math) -> list[Math]:
    """With no row left inside a row."""
    if isinstance(math, Row):
        return [inner for part in math.parts for inner in parts_of(part)]
    return [math]


def is_sum(math: Math) -> bool:
    return any(part in (PLUS, MINUS) for part in parts_of(math)[1:])


def is_between(parts: Sequence[Math], index: int) -> bool:
    """Whether a sign joins two things, as a minus before the first of them does not."""
    if index == 0:
        return False
    return not isinstance(parts[index - 1], Sign) or parts[index - 1] == Sign(")")


def stand_apart(left: Math, right: Math) -> bool:
    """Whether two factors need a thin space, as a unit or a name of several letters does."""
    if isinstance(left, Sign) or isinstance(right, Sign | Brackets):
        return False
    bases = [part.base if isinstance(part, Power) else part for part in (left, right)]
    if any(isinstance(base, Symbol) and len(base.name.rstrip("′")) > 1 for base in bases):
        return True
    if isinstance(left, Number) and not isinstance(bases[1], Words):
        return not str(left).lstrip("-").isdigit()
    return any(isinstance(base, Words) for base in bases) or isinstance(left, Root)
