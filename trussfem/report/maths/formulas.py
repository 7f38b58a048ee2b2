"""A SymPy expression as a textbook sets it: EA and not AE, α for `alpha`, sin² α."""

import re
import unicodedata
from typing import Any

from trussfem.report.maths.building import is_one, side_by_side, summed_terms
from trussfem.report.maths.tree import (
    MINUS,
    Brackets,
    Math,
    Number,
    Power,
    Quotient,
    Root,
    Row,
    Sign,
    Symbol,
    Words,
)

Expr = Any  # a SymPy expression

_LETTERS = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ"


def greek_name(letter: str) -> str | None:
    """`alpha` for α and `Delta` for Δ, as decks and TeX spell them."""
    if len(letter) != 1 or letter not in _LETTERS:
        return None
    name = unicodedata.name(letter).split()[-1].replace("LAMDA", "LAMBDA")
    return name.capitalize() if letter.isupper() else name.lower()


_GREEK = {greek_name(letter): letter for letter in _LETTERS}
_CONSTANTS: dict[str, Math] = {
    "pi": Symbol("π"),
    "oo": Symbol("∞"),
    "-oo": Row((MINUS, Symbol("∞"))),
}


def symbol_named(name: str) -> Symbol:
    """`k1` and `k_1` are k₁, and `theta_a` is θ with an a below."""
    split = re.fullmatch(r"([^_]+)_(.+)|(\D+)(\d+)", name)
    stem, below = filter(None, split.groups()) if split else (name, "")
    return Symbol(_GREEK.get(stem, stem), below)


def formula(expression: Expr) -> Math:
    if expression.is_Symbol:
        return symbol_named(expression.name)
    if expression.is_Float:
        return Number(float(expression))
    if expression.is_Integer:
        return _whole_number(int(expression))
    if expression.is_Atom and not expression.is_Rational:
        return _CONSTANTS.get(str(expression), Words(str(expression)))
    if expression.is_Add:
        terms = expression.as_ordered_terms()
        first = min(terms, key=lambda term: (term.could_extract_minus_sign(), not term.is_Number))
        terms.remove(first)
        return summed_terms(map(formula, [first, *terms]))
    if expression.is_Function:
        return _function(expression, None)
    if expression.is_Mul or expression.is_Pow or expression.is_Rational:
        return _product(expression)
    return Words(str(expression))


def _whole_number(value: int) -> Math:
    """With all its digits, or as a power of ten if it has few that count."""
    if len(str(abs(value)).rstrip("0")) <= 6 and abs(value) < 1e300:
        return Number(float(value))
    digits = Words(str(abs(value)))
    return digits if value > 0 else side_by_side(MINUS, digits)


def _product(expression: Expr) -> Math:
    coefficient, rest = expression.as_coeff_Mul()
    if not coefficient.is_Rational:  # an infinity, which outweighs its factors
        return side_by_side(formula(coefficient), Brackets(formula(rest)))
    above: list[Math] = [_whole_number(abs(coefficient.p))]
    below: list[Math] = [_whole_number(coefficient.q)]
    factors = dict(each.as_base_exp() for each in rest.as_ordered_factors() if each != 1)
    for base, exponent in sorted(
        _with_tangents(factors).items(), key=lambda factor: _place(*factor)
    ):
        if exponent.could_extract_minus_sign():
            below.append(_raised(base, -exponent))
        else:
            above.append(_raised(base, exponent))
    if len(below) > 1 or coefficient.q > 1:
        product: Math = Quotient(_factors(above, is_alone=True), _factors(below, is_alone=True))
    else:
        product = _factors(above, is_alone=False)
    return side_by_side(MINUS, product) if coefficient < 0 else product


def _with_tangents(factors: dict[Expr, Expr]) -> dict[Expr, Expr]:
    """The solve knows only sines and cosines."""
    import sympy

    for sine in [base for base in factors if isinstance(base, sympy.sin)]:
        cosine = sympy.cos(*sine.args)
        if factors.get(cosine) == -factors[sine]:
            factors[sympy.tan(*sine.args)] = factors.pop(sine)
            del factors[cosine]
    return factors


def _factors(factors: list[Math], is_alone: bool) -> Math:
    """A sum that `is_alone` above or below a line needs no brackets."""
    if len(factors) > 1 and is_one(factors[0]):
        factors = factors[1:]
    if is_alone and len(factors) == 1 and isinstance(factors[0], Brackets):
        return factors[0].inside if factors[0].pair == "()" else factors[0]
    return side_by_side(*factors)


def _place(base: Expr, exponent: Expr) -> tuple[int, str, str]:
    """Numbers, then E and A, loads and the like, L, short names, roots, sums and functions."""
    if not base.free_symbols and not base.is_Add and not base.is_Function:
        return 0, "", ""
    if not base.is_Symbol:
        return (7 if base.is_Function else 6 if exponent.is_Integer else 5), "", ""
    symbol = symbol_named(base.name)
    if symbol.name in ("E", "A", "EA"):
        return 1, symbol.subscript, "2" if symbol.name == "A" else "1"
    if base.is_Dummy:
        return 4, "", base.name
    return (3 if symbol.name in ("L", "l") else 2), "", ""


def _raised(base: Expr, exponent: Expr) -> Math:
    if exponent * 2 == 1:
        return Root(formula(base))
    power = None if exponent == 1 else formula(exponent)
    if isinstance(power, Quotient) and exponent.is_Rational:
        power = side_by_side(power.numerator, Sign("/"), power.denominator)
    if base.is_Function:
        return _function(base, power)
    is_plain = base.is_Symbol or (
        base.is_Atom and base.is_positive and base.as_numer_denom()[1] == 1
    )
    shown = formula(base) if is_plain else Brackets(formula(base))
    return Power(shown, power) if power else shown


def _function(call: Expr, power: Math | None) -> Math:
    name, first = type(call).__name__, call.args[0]
    if name == "Abs":
        size = Brackets(formula(first), "||")
        return Power(size, power) if power else size
    arguments = [part for each in call.args for part in (Sign(","), formula(each))][1:]
    argument = arguments[0] if first.is_Symbol and len(call.args) == 1 else None
    word = Words(re.sub("^a(?=sin|cos|tan)", "arc", name))
    return Row(
        (Power(word, power) if power else word, argument or Brackets(side_by_side(*arguments)))
    )
