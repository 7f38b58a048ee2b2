"""Evaluates `pi/4 * (20 mm)^2` by recursive descent. Nothing here reaches Python's `eval`.

sum     = product {("+" | "-") product}
product = signed {("*" | "/") signed}
signed  = {"+" | "-"} power [unit]        a unit follows a number or a bracket
power   = atom ["^" {"+" | "-"} power]
atom    = number | parameter | function "(" sum {"," sum} ")" | "(" sum ")"
"""

import re
from collections.abc import Container
from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple, Protocol

from trussfem.deck.values.quantities import FUNCTIONS, Calculator, Quantity
from trussfem.deck.values.unit_table import DIMENSIONLESS
from trussfem.deck.values.units import ValueFault, is_a_known_kind, is_unit
from trussfem.deck.values.written_forms import in_plain_arithmetic
from trussfem.wording import quoted, suggestion

MAX_LENGTH = 2000
MAX_NESTING = 40

NUMBER = r"(?:[0-9]++\.?[0-9]*+|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
LITERAL = re.compile(rf"[-+]?{NUMBER}")
NAME = r"[^\W\d]\w*"
_TOKEN = re.compile(rf"(?P<number>{NUMBER})|(?P<name>{NAME})|(?P<sign>\*\*|\S)")
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")
_TYPOGRAPHY = str.maketrans(
    {"−": "-", "–": "-", "‑": "-", "×": "*", "·": "*", "⋅": "*", "÷": "/", "º": "°", "˚": "°"}
    | {"℃": "°C", "℉": "°F"}
)


class Scope(Protocol):
    """What the names in an expression mean."""

    calculator: Calculator

    @property
    def names(self) -> dict[str, object]: ...

    def parameter(self, name: str) -> Quantity: ...

    def unit(self, name: str) -> Quantity: ...

    def undefined(self, name: str) -> Quantity: ...

    def is_symbol(self, name: str) -> bool: ...


class _Token(NamedTuple):
    kind: str
    text: str
    spaced: bool  # whether a space stands before it


def plain_typography(text: str) -> str:
    """`−4 mm²` as `-4 mm^2`."""
    if text.isascii():
        return text.strip()
    text = text.translate(_TYPOGRAPHY)
    text = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻]+", lambda found: "^" + found[0].translate(_SUPERSCRIPTS), text)
    return re.sub(r"° ?([CFK]\b)?", r" deg\1", text).replace("/ deg", "/deg").strip()


def without_sign(text: str) -> str:
    """Whichever dash stands for its minus."""
    return plain_typography(text).lstrip("+-")


def evaluate(text: str, scope: Scope) -> Quantity:
    if len(text) > MAX_LENGTH:
        raise ValueFault("too-large", f"an expression may be {MAX_LENGTH:,} characters long")
    text = in_plain_arithmetic(plain_typography(text), scope.calculator.warnings)
    if re.search(r"\d[,' ’]\d", text) and "atan2" not in text and not re.search(r" 1 ?/", text):
        raise ValueFault(
            "ambiguous-number",
            "a number cannot hold a comma or a space",
            "use a decimal point and no thousands separator: `1.5`, `1000`",
        )
    if re.search(r"\d ?[xX] ?10\^", text):
        raise ValueFault("bad-expression", "`x` does not multiply", "write `2e3` or `2*10^3`")
    if re.search(r"nan|inf", text, re.IGNORECASE) and re.fullmatch(r"[-+]?\.\w+", text):
        raise ValueFault("not-finite", "it is not a finite number")  # as YAML spells it

    def unbracketed(found: re.Match[str]) -> str:  # N/(mm^2)
        return f"/{found[1]}" if is_unit(found[2]) and found[2] not in scope.names else found[0]

    text = re.sub(r"/\((([^\W\d]+)\^?\d?)\)", unbracketed, text)
    quantity = _Parser(text, scope).whole()
    if not is_a_known_kind(quantity.dimension) and "*" in text:
        # `1.5 kg*g` is no quantity with `g` as the gram, and a force with `g` as the parameter.
        with suppress(ValueFault):
            other = _Parser(re.sub(r"(?<=[^\W\d])\*(?=[^\W\d])", " * ", text), scope).whole()
            return other if is_a_known_kind(other.dimension) else quantity
    return quantity


def _split_power(word: str) -> tuple[str, int]:
    """`mm2` as `mm` and 2."""
    return (word[:-1], int(word[-1])) if word[-1] in "234" else (word, 1)


class _Parser:
    def __init__(self, text: str, scope: Scope) -> None:
        self.scope, self.calculator = scope, scope.calculator
        self.tokens = [
            _Token(
                found.lastgroup or "",
                "^" if found[0] == "**" else found[0],
                text[found.start() - 1 : found.start()].isspace(),
            )
            for found in _TOKEN.finditer(text)
        ] + [_Token("end", "", False)] * 4
        self.position = 0
        self.depth = 0
        self.parameters_met = 0

    def _peek(self, ahead: int = 0) -> _Token:
        return self.tokens[self.position + ahead]

    def _next(self) -> _Token:
        self.position += 1
        return self.tokens[self.position - 1]

    def _take(self, signs: Container[str]) -> str | None:
        return self._next().text if self._peek().text in signs else None

    def _unexpected(self) -> ValueFault:
        token = self._peek()
        if token.kind == "end":
            return ValueFault("bad-expression", "it ends too soon", "close each bracket and sum")
        help = "a value is a number, a number with a unit, or arithmetic with + - * / ^"
        if token.kind in ("name", "number") or token.text == "(":
            help = "write `*` to multiply; a unit follows a number, as in `L * 1 mm`"
        return ValueFault("bad-expression", f"{quoted(token.text)} is out of place", help)

    def whole(self) -> Quantity:
        value = self._sum()
        if self._peek().kind != "end":
            raise self._unexpected()
        return value

    def _sum(self) -> Quantity:
        value = self._product()
        while sign := self._take(("+", "-")):
            term = self._product()
            value = self.calculator.add(value, term.negated() if sign == "-" else term)
        return value

    def _product(self) -> Quantity:
        parameters_before = self.parameters_met
        value = self._signed()
        while sign := self._take(("*", "/")):
            is_constant = (
                value.dimension == DIMENSIONLESS and self.parameters_met == parameters_before
            )
            if (
                sign == "/"
                and is_constant
                and (self._peek().kind, self._peek(1).kind) == ("number", "name")
            ):
                # The unit of `3/4 in` or `pi/6 rad` belongs to the whole fraction.
                value = self._with_unit(self.calculator.multiply(value, self._atom(), divide=True))
            else:
                factor = self._signed()
                self.calculator.warn_of_conversion(value, factor)
                value = self.calculator.multiply(value, factor, divide=sign == "/")
        return value

    def _is_negated(self) -> bool:
        negated = False
        while sign := self._take(("+", "-")):
            negated ^= sign == "-"
        return negated

    def _signed(self) -> Quantity:
        negated = self._is_negated()
        first = self._peek()
        value = self._power()
        follows_number = first.kind == "number" or self._peek(-1).text == ")"
        if follows_number or first.text in ("pi", "π"):
            value = self._with_unit(value)
        return value.negated() if negated else value

    def _power(self) -> Quantity:
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise ValueFault("too-large", f"it is nested more than {MAX_NESTING} levels deep")
        value = self._atom()
        if self._take(("^",)):
            negated = self._is_negated()
            exponent = self._power()
            value = self.calculator.power(value, exponent.negated() if negated else exponent)
        self.depth -= 1
        return value

    def _atom(self) -> Quantity:
        if self._peek().kind == "number":
            return self.calculator.number(self._next().text)
        if self._peek().kind == "name":
            return self._named(self._next().text)
        if not self._take(("(",)):
            raise self._unexpected()
        value = self._sum()
        if not self._take((")",)):
            raise self._unexpected()
        return value

    def _named(self, name: str) -> Quantity:
        if name.lower() in FUNCTIONS and self._take(("(",)):
            arguments = [self._sum()]
            while self._take((",",)):
                arguments.append(self._sum())
            if not self._take((")",)):
                raise self._unexpected()
            return self.calculator.call(name.lower(), arguments)
        if name in self.scope.names:
            self.parameters_met += 1
            return self.scope.parameter(name)
        if name.lower() in ("pi", "π"):
            return self.calculator.pi()
        if name.lower() in ("nan", "inf", "infinity"):
            raise ValueFault("not-finite", "it is not a finite number")
        if self._peek().text == "(":
            message = f"{quoted(name)} is no function"
            raise ValueFault("unknown-name", message, suggestion(name, FUNCTIONS))
        return self.scope.undefined(name)

    def _with_unit(self, value: Quantity) -> Quantity:
        if self._peek().text == "1" and self._peek(1).text == "/":  # 12e-6 1/K
            self._next()
            if not self._unit_goes_on(after_unit=True):
                raise self._unexpected()
        elif self._peek().kind == "name" and self.scope.is_symbol(self._peek().text):  # 2L
            return self._with_unit(self.calculator.multiply(value, self._power()))
        elif self._peek().kind == "name":
            name = self._peek().text
            is_known = name in self.scope.names or name in (*FUNCTIONS, "pi")
            if is_known and not is_unit(name, as_spelled=True):
                message = f"{quoted(name)} follows a number, where a unit belongs"
                raise ValueFault("missing-operator", message, f"write `*{name}` to multiply")
            if is_known and not self._peek().spaced:
                message = f"{quoted(name)} after a number is the unit, not the parameter"
                help = f"write `*{name}` for the parameter, or a space before the unit"
                self.calculator.warnings.append(ValueFault("unit-or-parameter", message, help))
            value = self.calculator.multiply(value, self._unit())
        elif self._peek().text != "/" or not self._unit_goes_on(after_unit=False):  # 12e-6/K
            return value
        while self._unit_goes_on(after_unit=True):
            divide = self._next().text == "/"
            value = self.calculator.multiply(value, self._unit(), divide=divide)
        return value

    def _unit_goes_on(self, after_unit: bool) -> bool:
        """Whether `/ name` is more of a unit: `5 N/m` is, even where `m` is a parameter too."""
        sign, word = self._peek(), self._peek(1)
        if sign.text not in ("*", "/") or word.kind != "name":
            return False
        if word.text in self.scope.names and (sign.spaced or word.spaced or not after_unit):
            return False
        if not after_unit:
            return word.text in ("K", "degC", "degF", "degK")
        name, power = _split_power(word.text)
        return is_unit(name) and (power == 1 or word.text not in self.scope.names)

    def _unit(self) -> Quantity:
        name, power = _split_power(self._next().text)
        if self._peek().text == "^":
            self._next()
            sign = -1 if self._is_negated() else 1
            if not re.fullmatch(r"[0-9]", self._peek().text):
                raise ValueFault("bad-expression", "a unit's power must be one digit")
            power *= sign * int(self._next().text)
        return self.calculator.raised(self.scope.unit(name), Fraction(power))
