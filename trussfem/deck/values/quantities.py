"""Arithmetic on numbers that carry a dimension."""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from trussfem.arrays import Value
from trussfem.deck.values.arithmetic import Arithmetic
from trussfem.deck.values.unit_table import ANGLE, DIMENSIONLESS, Dimension
from trussfem.deck.values.units import ValueFault, described

FUNCTIONS = ("sqrt", "abs", "sin", "cos", "tan", "asin", "acos", "atan", "atan2")
MAX_EXPONENT = 100


class Quantity(NamedTuple):
    value: Value
    dimension: Dimension = DIMENSIONLESS
    has_pi: bool = False  # a plain number made from π is plainly in radians

    def negated(self) -> "Quantity":
        return self._replace(value=-self.value)


class Calculator:
    def __init__(self, arithmetic: Arithmetic) -> None:
        self.arithmetic = arithmetic
        self.warnings: list[ValueFault] = []  # for the caller to place and clear

    def _finite(self, compute: Callable[[], Value]) -> Value:
        try:
            value = compute()
            if math.isfinite(self.arithmetic.approximate(value)):
                return value
        except ZeroDivisionError:
            raise ValueFault("not-finite", "it divides by zero") from None
        except ValueError:
            raise ValueFault("not-finite", "it has no real value") from None
        except OverflowError:
            pass
        raise ValueFault("not-finite", "it is too large to compute")

    def number(self, literal: str) -> Quantity:
        return Quantity(self._finite(lambda: self.arithmetic.number(literal)))

    def pi(self) -> Quantity:
        return Quantity(self.arithmetic.pi, has_pi=True)

    def _shared_dimension(self, left: Quantity, right: Quantity) -> Dimension:
        for one, other in ((left, right), (right, left)):
            fits_angle = one.has_pi and other.dimension == ANGLE
            if one.dimension == DIMENSIONLESS and (one.value == 0 or fits_angle):
                return other.dimension
        if left.dimension != right.dimension:
            raise ValueFault(
                "wrong-dimension",
                f"it adds {described(left.dimension)} and {described(right.dimension)}",
                "give every term its unit",
            )
        return left.dimension

    def add(self, left: Quantity, right: Quantity) -> Quantity:
        dimension = self._shared_dimension(left, right)
        value = self._finite(lambda: left.value + right.value)
        return Quantity(value, dimension, left.has_pi or right.has_pi)

    def multiply(self, left: Quantity, right: Quantity, divide: bool = False) -> Quantity:
        sign = -1 if divide else 1
        return Quantity(
            self._finite(lambda: left.value / right.value if divide else left.value * right.value),
            tuple(a + sign * b for a, b in zip(left.dimension, right.dimension, strict=True)),
            left.has_pi or right.has_pi,
        )

    def power(self, base: Quantity, exponent: Quantity) -> Quantity:
        if exponent.dimension != DIMENSIONLESS:
            raise ValueFault("wrong-dimension", "an exponent must be a plain number")
        size = self.arithmetic.approximate(exponent.value)
        if abs(size) > MAX_EXPONENT:
            raise ValueFault("too-large", f"an exponent may be at most {MAX_EXPONENT}")
        ratio = Fraction(size).limit_denominator(1000)
        return Quantity(
            self._finite(lambda: self.arithmetic.power(base.value, exponent.value)),
            tuple(power * ratio for power in base.dimension),
        )

    def raised(self, base: Quantity, exponent: Fraction) -> Quantity:
        if exponent == 1:
            return base
        one = self.arithmetic.number("1")
        return self.power(base, Quantity(self.arithmetic.scaled(one, exponent)))

    def call(self, function: str, arguments: list[Quantity]) -> Quantity:
        if len(arguments) != (2 if function == "atan2" else 1):
            count = "two arguments" if function == "atan2" else "one argument"
            raise ValueFault("bad-expression", f"`{function}` takes {count}")
        first = arguments[0]
        if function == "sqrt":
            return self.raised(first, Fraction(1, 2))
        if function == "abs":
            dimension = first.dimension
        elif function == "atan2":
            self._shared_dimension(*arguments)
            dimension = ANGLE
        else:
            is_inverse = function.startswith("a")
            if first.dimension != DIMENSIONLESS and (is_inverse or first.dimension != ANGLE):
                message = f"`{function}` cannot take {described(first.dimension)}"
                raise ValueFault("wrong-dimension", message)
            dimension = ANGLE if is_inverse else DIMENSIONLESS
            self._warn_of_radians(function, first)
        values = [argument.value for argument in arguments]
        return Quantity(self._finite(lambda: self.arithmetic.call(function, *values)), dimension)

    def warn_of_conversion(self, left: Quantity, right: Quantity) -> None:
        """`alpha * pi/180` converts what was converted already."""
        for angle, other in ((left, right), (right, left)):
            if angle.dimension == ANGLE and other.has_pi and other.dimension == DIMENSIONLESS:
                help = "angles convert by themselves: leave out `pi/180`"
                self.warnings.append(ValueFault("radians", "an angle is scaled by `pi`", help))

    def _warn_of_radians(self, function: str, angle: Quantity) -> None:
        size = self.arithmetic.approximate(angle.value)
        if angle.dimension == DIMENSIONLESS and not angle.has_pi and abs(size) >= 5:
            message = f"`{function}({size:g})` takes {size:g} as radians"
            help = f"write `{size:g} deg` for degrees, or `{size:g} rad` to confirm"
            self.warnings.append(ValueFault("radians", message, help))
