"""The results as a parameter approaches a value, from the side on which the deck has it."""

from dataclasses import dataclass

import sympy

from trussfem.analysis.symbolic.arithmetic import ExactArithmetic, Expr
from trussfem.analysis.symbolic.solve import ExactProblem
from trussfem.deck.reader import open_values
from trussfem.deck.values.expressions import evaluate
from trussfem.deck.values.unit_table import ANGLE
from trussfem.deck.values.units import ValueFault
from trussfem.diagnostics import refusal
from trussfem.wording import quoted, suggestion

_INFINITE = (sympy.oo, -sympy.oo, sympy.zoo, sympy.nan)
_INFINITY_WORDS = ("oo", "inf", "infinity", "∞")


def is_unbounded(value: Expr) -> bool:
    return bool(value.has(*_INFINITE))


@dataclass(frozen=True)
class Approach:
    symbol: Expr
    target: Expr
    side: str  # "+" is from above
    arithmetic: ExactArithmetic

    @property
    def side_in_words(self) -> str:
        return "above" if self.side == "+" else "below"

    def of(self, value: Expr) -> Expr:
        if not value.has(self.symbol):
            return value
        if self.target.is_finite is not False:
            direct = value.subs(self.symbol, self.target)
            if not is_unbounded(direct):
                return direct
        # SymPy needs the signs of the other symbols, and the deck has them.
        signed = {
            symbol: sympy.Dummy(positive=True)
            * (-1 if self.arithmetic.approximate(symbol) < 0 else 1)
            for symbol in value.free_symbols - {self.symbol}
        }
        back = {abs(dummy): symbol * sympy.sign(dummy) for symbol, dummy in signed.items()}
        try:
            found = sympy.limit(
                value.xreplace(signed), self.symbol, self.target.xreplace(signed), self.side
            )
        except NotImplementedError:
            found = sympy.nan
        found = found.xreplace(back).replace(sympy.Abs, self.arithmetic.magnitude)
        if found.has(sympy.Limit, sympy.AccumBounds, sympy.nan, sympy.zoo):
            raise refusal(
                "no-limit", f"found no limit of {quoted(value)} at {self.symbol} = {self.target}"
            )
        if not is_unbounded(found):
            return sympy.factor(found)
        at_deck = found.xreplace(self.arithmetic.values)
        return at_deck if at_deck in (sympy.oo, -sympy.oo) else found


def read_limit(problem: ExactProblem, name: str, typed: str) -> Approach:
    arithmetic, symbol = problem.arithmetic, sympy.Symbol(name)
    if symbol not in problem.symbols:
        message = (
            f"{quoted(name)} is no symbol of this solve: it is unknown, derived, set or unused"
        )
        raise refusal(
            "unknown-parameter", message, None, suggestion(name, sorted(map(str, problem.symbols)))
        )
    if typed.lstrip("+-").lower() in _INFINITY_WORDS:
        target = -sympy.oo if typed.startswith("-") else sympy.oo
    else:
        values = open_values(problem.source, arithmetic, symbolic=True)
        is_free = name not in values.parameters  # then it has no dimension of its own
        try:
            quantity = evaluate(typed, values)
            if any(quantity.dimension):
                if not is_free:  # the sum checks the dimension
                    values.calculator.add(quantity, values.parameters[name])
            elif (
                (
                    _is_an_angle(problem, symbol)
                    if is_free
                    else values.parameters[name].dimension == ANGLE
                )
                and not quantity.has_pi
                and abs(arithmetic.approximate(quantity.value)) >= 5
            ):
                raise ValueFault(
                    "missing-unit", "a bare angle is in radians", f"write `{typed}deg`"
                )
        except ValueFault as fault:
            message = f"the limit of {quoted(name)} is {quoted(typed)}: {fault.message}"
            raise refusal(fault.code, message, None, fault.help) from None
        target = quantity.value
    if target.has(symbol):
        raise refusal("usage", f"the limit of {quoted(name)} cannot use {quoted(name)} itself")
    start, end = arithmetic.approximate(symbol), arithmetic.approximate(target)
    limit = Approach(symbol, target, "+" if start >= end else "-", arithmetic)
    stiffnesses = {problem.write(k) for k in problem.structure.geometry.stiffness}
    _check_branch(limit, [*arithmetic.positive, *sorted(stiffnesses, key=str)])
    return limit


def _is_an_angle(problem: ExactProblem, symbol: Expr) -> bool:
    return any(each.func is sympy.cos and each.has(symbol) for each in problem.field.variables)


def _check_branch(limit: Approach, positive: list[Expr]) -> None:
    """The formulas hold only while what they assumed stays true, all the way to the limit."""
    arithmetic = limit.arithmetic
    start = arithmetic.values[limit.symbol]
    for step in range(1, 33):
        if limit.target.is_finite is False:
            point = start + sympy.sign(limit.target) * (abs(start) + 1) * 2**step / 100
        else:
            point = start + (limit.target - start) * sympy.Rational(step, 32)
        for assumed in (each for each in positive if each.has(limit.symbol)):
            if arithmetic.approximate(assumed.subs(limit.symbol, point)) < 0:
                raise refusal(
                    "no-limit",
                    f"the formulas assume {assumed} > 0, which fails on the way to "
                    f"{limit.symbol} = {limit.target}",
                    None,
                    "give the deck a value on the same branch as the limit",
                )
