"""Sets mathematics in the TeX that LaTeX, MathJax and KaTeX all read."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise

from trussfem.report.maths.formulas import greek_name
from trussfem.report.maths.lines import APART, Display
from trussfem.report.maths.tree import (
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
    is_sum,
    parts_of,
    stand_apart,
)

_SIGNS = {
    "−": "-",
    "×": r"\times",
    "·": r"\cdot",
    "⇒": r"\quad\Rightarrow\quad",
    "→": r"\to",
    "≠": r"\ne",
    ">": r"\gt",
    "Σ": r"\textstyle\sum\displaystyle",
    ":": r"\colon\quad",
    APART.text: r"\qquad",
}
_LETTERS = {"∞": r"\infty ", "ℓ": r"\ell ", "′": "'"}
_BRACKETS = {"{": r"\{", "}": r"\}", "|": r"\vert "}
_ENVIRONMENTS = {"[]": "bmatrix", "{}": "Bmatrix"}


@dataclass(frozen=True)
class TexSetter:
    words: Callable[[str], str]  # sets any text upright, inside mathematics
    row_height: str  # of a matrix

    def display(self, lines: Display) -> str:
        if len(lines) == 1:
            return self.inline(lines[0])
        body = " \\\\\n&\\quad {}".join(map(self.inline, lines))
        return f"\\begin{{aligned}}\n&{body}\n\\end{{aligned}}"

    def inline(self, math: Math) -> str:
        if isinstance(math, Number):
            mantissa, exponent = math.mantissa_and_exponent()
            if not exponent:
                return mantissa
            return (mantissa + r" \times " if mantissa else "") + f"10^{{{exponent}}}"
        if isinstance(math, Symbol):
            name = "".join(map(self._letter, math.name)).strip()
            return f"{name}_{{{self._subscript(math.subscript)}}}" if math.subscript else name
        if isinstance(math, Words):
            return self.words(math.text)
        if isinstance(math, Sign):
            return _SIGNS.get(math.text, math.text)
        if isinstance(math, Quotient):
            return rf"\frac{{{self.inline(math.numerator)}}}{{{self.inline(math.denominator)}}}"
        if isinstance(math, Power):
            base = self.inline(math.base)
            base = f"{{{base}}}" if "'" in base or "^" in base else base
            return f"{base}^{{{self.inline(math.exponent)}}}"
        if isinstance(math, Root):
            return rf"\sqrt{{{self.inline(math.radicand)}}}"
        if isinstance(math, Brackets):
            left, right = (_BRACKETS.get(bracket, bracket) for bracket in math.pair)
            inside = self.inline(math.inside)
            return (
                rf"\left{left}{inside}\right{right}" if _is_tall(inside) else left + inside + right
            )
        if isinstance(math, Matrix):
            return self._matrix(math)
        parts = parts_of(math)
        text = self.inline(parts[0])
        for before, part in pairwise(parts):
            text += (r"\," if stand_apart(before, part) else " ") + self.inline(part)
        return text

    def _letter(self, letter: str) -> str:
        if letter.isascii() and letter.isalnum():
            return letter
        if name := greek_name(letter):
            return f"\\{name} "
        return _LETTERS.get(letter) or self.words(letter)

    def _subscript(self, text: str) -> str:
        is_short = text.isalnum() and sum(map(str.islower, text)) <= 2
        return "".join(map(self._letter, text)).strip() if is_short else self.words(text)

    def _matrix(self, matrix: Matrix) -> str:
        rows = [list(map(self.inline, row)) for row in matrix.entries]
        lines = [" & ".join(row) + r" \\" for row in rows]
        if matrix.rule_after_row:
            lines[matrix.rule_after_row - 1] += r" \hline"
        lines[-1] = lines[-1].removesuffix(r" \\")
        if matrix.column_labels:  # a row of no height, whose labels stand above the brackets
            labels = (
                rf"\smash{{\overset{{{self.words(label)}}}{{\vphantom{{\Big(}}}}}}"
                for label in matrix.column_labels
            )
            lines.insert(0, " & ".join(labels) + rf" \\[-{self.row_height}]")
        if matrix.rule_after_column or matrix.rule_after_row:
            left, right = (_BRACKETS.get(bracket, bracket) for bracket in matrix.pair)
            columns = ["c"] * len(rows[0])
            if matrix.rule_after_column:
                columns.insert(matrix.rule_after_column, "|")
            opening = rf"\left{left}\begin{{array}}{{{''.join(columns)}}}"
            closing = rf"\end{{array}}\right{right}"
        else:
            opening, closing = (
                rf"\{end}{{{_ENVIRONMENTS[matrix.pair]}}}" for end in ("begin", "end")
            )
        text = "\n".join([opening, *lines, closing])
        if matrix.column_labels:
            text = rf"\overset{{\vphantom{{\big(}}}}{{{text}}}"
        if matrix.row_labels:
            text += self._row_labels(matrix.row_labels, rows)
        if matrix.factor is None:
            return text
        return (
            self.inline(Brackets(matrix.factor) if is_sum(matrix.factor) else matrix.factor) + text
        )

    def _row_labels(self, labels: Sequence[str], rows: list[list[str]]) -> str:
        """Each is as tall as its row."""
        lines = []
        for label, row in zip(labels, rows, strict=True):
            strut = "".join(
                rf"\vphantom{{{entry}}}" for entry in dict.fromkeys(row) if _is_tall(entry)
            )
            lines.append(rf"{strut}\scriptstyle {self.words(label)}")
        return "\n\\begin{matrix}" + r" \\ ".join(lines) + r"\end{matrix}"


def _is_tall(tex: str) -> bool:
    return r"\frac" in tex or r"\sqrt" in tex
