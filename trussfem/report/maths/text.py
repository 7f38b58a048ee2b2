"""Sets mathematics in a terminal's characters: with α, ² and drawn brackets, or in plain ASCII."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from rich.cells import cell_len

from trussfem.report.maths.building import split_sign
from trussfem.report.maths.tree import (
    MINUS,
    Brackets,
    Math,
    Matrix,
    Number,
    Power,
    Quotient,
    Root,
    Row,
    Sign,
    Symbol,
    Words,
    is_between,
    is_sum,
    parts_of,
)

_RAISED = str.maketrans("0123456789−T", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻ᵀ")
_LOWERED = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
# The top, side, middle and bottom of each tall bracket.
_TALL = {"[": "⎡⎢⎢⎣", "]": "⎤⎥⎥⎦", "{": "⎧⎪⎨⎩", "}": "⎫⎪⎬⎭"}
_CLOSE_SIGNS = ("(", ")", "/", "Σ")


@dataclass(frozen=True)
class _Box:
    lines: Sequence[str]  # all of one width
    middle: int  # the line that stands level with an equals sign


@dataclass(frozen=True)
class TextSetter:
    has_unicode: bool
    showable: Callable[[str], str]  # spells out the characters that the terminal lacks

    def width(self, math: Math) -> int:
        return max(map(cell_len, self.lines(math)))

    def lines(self, math: Math) -> list[str]:
        """One line, or as many as its matrices need."""
        parts = parts_of(math)
        boxes = []
        for index, part in enumerate(parts):
            boxes.append(_Box([self._in_row(parts, index)], 0))
            if isinstance(part, Matrix):
                boxes.append(self._matrix(part))
        above = max(box.middle for box in boxes)
        below = max(len(box.lines) - box.middle for box in boxes)
        columns = []
        for box in boxes:
            blank = [" " * cell_len(box.lines[0])]
            padding = below - len(box.lines) + box.middle
            columns.append(blank * (above - box.middle) + list(box.lines) + blank * padding)
        return ["".join(line) for line in zip(*columns, strict=True)]

    def inline(self, math: Math) -> str:
        if isinstance(math, Number):
            return self._number(math)
        if isinstance(math, Symbol):
            return self._symbol(math)
        if isinstance(math, Words | Sign):
            return self.showable(math.text)
        if isinstance(math, Quotient):
            needs_brackets = is_sum(math.numerator) or split_sign(math.numerator)[0]
            above = Brackets(math.numerator) if needs_brackets else math.numerator
            return f"{self.inline(above)}/{self._as_one(math.denominator)}"
        if isinstance(math, Power):
            base, exponent = self.inline(math.base), self.inline(math.exponent)
            if self.has_unicode and re.fullmatch(r"−?\d+|T", exponent):
                return base + exponent.translate(_RAISED)
            return f"{base}^{self._as_one(math.exponent)}"
        if isinstance(math, Root):
            if self.has_unicode:
                return "√" + self._as_one(math.radicand)
            return f"sqrt({self.inline(math.radicand)})"
        if isinstance(math, Brackets):
            return math.pair[0] + self.inline(math.inside) + math.pair[1]
        if isinstance(math, Matrix):
            return self.inline(math.name)
        parts = parts_of(math)
        return "".join(self._in_row(parts, index) for index in range(len(parts)))

    def _number(self, number: Number) -> str:
        if not self.has_unicode:
            return str(number)
        mantissa, exponent = (part.replace("-", "−") for part in number.mantissa_and_exponent())
        if not exponent:
            return mantissa
        return (f"{mantissa}×" if mantissa else "") + "10" + exponent.translate(_RAISED)

    def _symbol(self, symbol: Symbol) -> str:
        if self.has_unicode and re.fullmatch(r"[0-9]+", symbol.subscript):
            return self.showable(symbol.name) + symbol.subscript.translate(_LOWERED)
        return self.showable(
            f"{symbol.name}_{symbol.subscript}" if symbol.subscript else symbol.name
        )

    def _as_one(self, math: Math) -> str:
        """In brackets, unless it reads as one thing without them."""
        text = self.inline(math)
        if isinstance(math, Row | Quotient) or "×" in text or math == Symbol("EA"):
            return text if isinstance(math, Brackets | Root) else f"({text})"
        return text

    def _in_row(self, parts: Sequence[Math], index: int) -> str:
        """A part with the space before it. Of a matrix, that is its factor."""
        part, following = parts[index], parts[index + 1 : index + 2]
        if isinstance(part, Sign):
            sign = self.inline(part)
            is_of_statics = any(getattr(each, "name", "") in ("F", "M") for each in following)
            if part.text in (",", ":") or (part.text == "Σ" and not is_of_statics):
                return sign.rstrip() + " "
            if part.text in _CLOSE_SIGNS or (part == MINUS and not is_between(parts, index)):
                return sign
            return f" {sign} " if index else f"{sign} "
        before = self._between(parts[index - 1], part) if index else ""
        if isinstance(part, Matrix):
            return before + (self._as_factor(part.factor) + " " if part.factor else "")
        is_multiplied = any(not isinstance(each, Sign | Words) for each in following)
        if isinstance(part, Quotient) and is_multiplied:
            return f"{before}({self.inline(part)})"
        return before + self.inline(part)

    def _as_factor(self, factor: Math) -> str:
        needs_brackets = isinstance(factor, Quotient) or is_sum(factor)
        return self.inline(Brackets(factor) if needs_brackets else factor)

    def _between(self, left: Math, right: Math) -> str:
        """Letters that multiply stand together, and longer names apart."""
        if isinstance(left, Sign):
            return ""
        if isinstance(left, Matrix) or isinstance(right, Matrix):
            return " "
        if isinstance(right, Brackets):
            return ""
        if isinstance(left, Words) or isinstance(right, Words) or isinstance(left, Root):
            return " "
        left_text, right_text = self.inline(left), self.inline(right)
        if self._is_letter(right) or isinstance(right, Root):
            is_whole_number = isinstance(left, Number) and left_text.lstrip("−-").isdigit()
            is_closed = isinstance(left, Brackets) or self._is_letter(left) or is_whole_number
            if is_closed and "^" not in left_text and not right_text.startswith("sqrt"):
                return ""
        return " "

    def _is_letter(self, math: Math) -> bool:
        symbol = math.base if isinstance(math, Power) else math
        if not isinstance(symbol, Symbol) or "_" in self._symbol(symbol):
            return False
        return len(self.showable(symbol.name)) == 1 or symbol.name == "EA"

    def _matrix(self, matrix: Matrix) -> _Box:
        rows = [list(map(self.inline, row)) for row in matrix.entries]
        heads = [list(map(self.showable, matrix.column_labels))] if matrix.column_labels else []
        widths = [max(map(cell_len, column)) for column in zip(*heads, *rows, strict=True)]
        upright, level, crossing = "│─┼" if self.has_unicode else "|-+"

        def line(cells: Sequence[str], rule: str, fill: str = " ") -> str:
            text = ""
            for column, (cell, width) in enumerate(zip(cells, widths, strict=True)):
                if column:
                    is_ruled = column == matrix.rule_after_column
                    text += fill + rule + fill if is_ruled else fill * 2
                text += fill * (width - cell_len(cell)) + cell
            return text

        body = [line(row, upright) for row in rows]
        labels = [f" {self.showable(label)}" for label in matrix.row_labels] or [""] * len(body)
        if matrix.rule_after_row:
            body.insert(matrix.rule_after_row, line([""] * len(widths), crossing, level))
            labels.insert(matrix.rule_after_row, "")
        left, right = (self._tall(bracket, len(body)) for bracket in matrix.pair)
        lines = [f" {line(head, ' ')}" for head in heads]
        lines += ["".join(pieces) for pieces in zip(left, body, right, labels, strict=True)]
        width = max(map(cell_len, lines))
        padded = [each + " " * (width - cell_len(each)) for each in lines]
        return _Box(padded, len(heads) + (len(body) - 1) // 2)

    def _tall(self, bracket: str, height: int) -> list[str]:
        if height == 1 or not self.has_unicode:
            return [bracket] * height
        top, side, middle, bottom = list(_TALL[bracket])
        inner = [middle if row == (height - 1) // 2 else side for row in range(1, height - 1)]
        return [top, *inner, bottom]
