"""Sets mathematics as MathML Core, which browsers show with no script."""

from html import escape

from trussfem.report.maths.lines import APART, Display
from trussfem.report.maths.tree import (
    IMPLIES,
    MINUS,
    Brackets,
    Math,
    Matrix,
    Number,
    Power,
    Quotient,
    Root,
    Sign,
    Symbol,
    Words,
    is_between,
    is_sum,
    parts_of,
    stand_apart,
)
from trussfem.wording import printable

_SPACES = {APART: "2em", IMPLIES: "0.7em", Sign(":"): "0.7em"}
_AT_THE_LEFT = "text-align: left; text-align: -webkit-left"
_STRUT = '<mspace height="0.9em" depth="0.4em"/>'  # keeps a vector's rows level with its matrix's
_RULE = "1px solid"


def display_mathml(lines: Display) -> str:
    if len(lines) == 1:
        return mathml(lines[0])
    rows = ""
    for number, line in enumerate(lines):
        style = f"{_AT_THE_LEFT}; padding: 0.2em 0 0.2em {1 if number else 0}em"
        rows += f'<mtr><mtd style="{style}">{_row(parts_of(line), goes_on=number > 0)}</mtd></mtr>'
    return f'<mtable displaystyle="true" columnalign="left">{rows}</mtable>'


def mathml(math: Math) -> str:
    if isinstance(math, Number):
        mantissa, exponent = (part.replace("-", "−") for part in math.mantissa_and_exponent())
        if not exponent:
            return f"<mn>{mantissa}</mn>"
        power = f"<msup><mn>10</mn><mn>{exponent}</mn></msup>"
        return f"<mrow><mn>{mantissa}</mn><mo>×</mo>{power}</mrow>" if mantissa else power
    if isinstance(math, Symbol):
        letters = "".join(f"<mi>{_text(letter)}</mi>" for letter in math.name)
        name = letters if len(math.name) == 1 else f"<mrow>{letters}</mrow>"
        return (
            f"<msub>{name}<mtext>{_text(math.subscript)}</mtext></msub>" if math.subscript else name
        )
    if isinstance(math, Words):
        return f"<mtext>{_text(math.text)}</mtext>"
    if isinstance(math, Sign):
        space = f'<mspace width="{_SPACES[math]}"/>' if math in _SPACES else ""
        if math == APART:
            return space
        sign = f'<mo stretchy="false">{_text(math.text)}</mo>'
        return space + sign + space if math == IMPLIES else sign + space
    if isinstance(math, Quotient):
        return f"<mfrac>{mathml(math.numerator)}{mathml(math.denominator)}</mfrac>"
    if isinstance(math, Power):
        return f"<msup>{mathml(math.base)}{mathml(math.exponent)}</msup>"
    if isinstance(math, Root):
        return f"<msqrt>{mathml(math.radicand)}</msqrt>"
    if isinstance(math, Brackets):
        inside = mathml(math.inside)
        return _bracketed(inside, math.pair, stretches="<mfrac>" in inside)
    if isinstance(math, Matrix):
        return _matrix(math)
    return _row(parts_of(math))


def _text(text: str) -> str:
    return escape(printable(text))


def _row(parts: list[Math], goes_on: bool = False) -> str:
    """In a row that `goes_on` from the line above, the first sign still joins two things."""
    markup = "<mrow></mrow>" if goes_on else ""
    for index, part in enumerate(parts):
        if index and stand_apart(parts[index - 1], part):
            markup += '<mspace width="0.17em"/>'
        if part == MINUS and not is_between(parts, index) and (index or not goes_on):
            markup += '<mo lspace="0" rspace="0">−</mo>'
        else:
            markup += mathml(part)
    return f"<mrow>{markup}</mrow>"


def _bracketed(inside: str, pair: str, stretches: bool) -> str:
    opening = "<mo>" if stretches else '<mo stretchy="false">'
    return f"<mrow>{opening}{pair[0]}</mo>{inside}{opening}{pair[1]}</mo></mrow>"


def _matrix(matrix: Matrix) -> str:
    """The labels are cells of no size, which stand outside the brackets and in line with it."""

    def label(text: str, padding: str) -> str:
        words = f'<mtext mathsize="70%" mathcolor="#555">{_text(text)}</mtext>'
        return f'<mtd style="padding: 0"><mpadded {padding}>{words}</mpadded></mtd>'

    rows = []
    if matrix.column_labels:
        above = 'height="0" depth="0" voffset="0.45em"'
        rows.append("".join(label(text, above) for text in matrix.column_labels))
    for number, entries in enumerate(matrix.entries, 1):
        cells = ""
        for column, entry in enumerate(entries, 1):
            style = "padding: 0.1em 0.4em"
            if number == matrix.rule_after_row:
                style += f"; border-bottom: {_RULE}"
            if column == matrix.rule_after_column:
                style += f"; border-right: {_RULE}"
            cells += f'<mtd style="{style}">{_STRUT}{mathml(entry)}</mtd>'
        if matrix.row_labels:
            cells += label(matrix.row_labels[number - 1], 'width="0" lspace="0.9em"')
        rows.append(cells)
    table = f"<mtable>{''.join(f'<mtr>{row}</mtr>' for row in rows)}</mtable>"
    longest = max(map(len, matrix.row_labels), default=0)
    room = f"padding: {1 if matrix.column_labels else 0}em {0.4 * longest + 0.1:.1f}em 0 0"
    factor = matrix.factor
    if factor and is_sum(factor):
        factor = Brackets(factor)
    bracketed = _bracketed(table, matrix.pair, stretches=True)
    return f'<mrow style="{room}">{mathml(factor) if factor else ""}{bracketed}</mrow>'
