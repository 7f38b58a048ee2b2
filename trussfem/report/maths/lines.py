"""Fits an equation to a page: it breaks at its signs, and a matrix is split only if it must be."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from math import ceil

from trussfem.report.maths.tree import (
    EQUALS,
    IMPLIES,
    MINUS,
    PLUS,
    RELATIONS,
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
    parts_of,
)

Display = list[Math]  # the lines of one piece of mathematics
APART = Sign(" ")  # between two formulas on one line


def width_in_ems(math: Math) -> float:
    """A close estimate for Computer Modern."""
    if isinstance(math, Number):
        mantissa, exponent = math.mantissa_and_exponent()
        digits = 0.5 * len(mantissa) + 0.28 * mantissa.count("-") - 0.22 * mantissa.count(".")
        return digits + (2.3 + 0.45 * len(exponent) if exponent else 0)
    if isinstance(math, Symbol):
        return 0.7 * len(math.name) + 0.5 * len(math.subscript)
    if isinstance(math, Words):
        # LaTeX shows a letter of another script as its code point.
        return 0.2 + sum(
            4.5 if letter.isalpha() and letter > "\u03ff" else 0.55 for letter in math.text
        )
    if isinstance(math, Sign):
        return {APART: 2.0, IMPLIES: 3.0}.get(math, 1.3)
    if isinstance(math, Quotient):
        return 0.3 + max(width_in_ems(math.numerator), width_in_ems(math.denominator))
    if isinstance(math, Power):
        return width_in_ems(math.base) + 0.8 * width_in_ems(math.exponent)
    if isinstance(math, Root):
        return 0.9 + width_in_ems(math.radicand)
    if isinstance(math, Brackets):
        return 0.9 + width_in_ems(math.inside)
    if isinstance(math, Row):
        return sum(map(width_in_ems, math.parts))
    widths = [max(map(width_in_ems, column)) for column in zip(*math.entries, strict=True)]
    for column, label in enumerate(math.column_labels):
        widths[column] = max(widths[column], 0.75 * width_in_ems(Words(label)))
    labels = max((0.75 * width_in_ems(Words(label)) for label in math.row_labels), default=0)
    factor = width_in_ems(math.factor) if math.factor else 0
    return factor + sum(widths) + 0.8 * len(widths) + 1.0 + labels


@dataclass(frozen=True)
class Page:
    width_of: Callable[[Math], float]
    room: float
    room_for_matrices: float  # more, where they can be set a little smaller

    def displays(self, formulas: Sequence[Math]) -> Iterator[Display]:
        """Side by side if there is room, and otherwise one under another."""
        together = Row([part for each in formulas for part in (APART, each)][1:])
        if self.width_of(together) <= self.room:
            yield [together]
            return
        for each in formulas:
            yield from self._with_matrices_that_fit(parts_of(each))

    def lines(self, math: Math) -> Display:
        """Of a formula with no matrix that is too wide."""
        parts = [inner for part in parts_of(math) for inner in self._opened(part)]
        lines: list[list[Math]] = []
        for piece in self._pieces(parts, [(IMPLIES,), RELATIONS, (PLUS, MINUS)]):
            if lines and self._fits([*lines[-1], *piece]):
                lines[-1] += piece
            else:
                lines.append(piece)
        return [Row(line) for line in lines]

    def _pieces(self, parts: list[Math], signs: list[Sequence[Sign]]) -> Iterator[list[Math]]:
        """Split before the first kind of sign, and what is still too long before the next kind."""
        if not signs or self._fits(parts):
            yield parts
            return
        runs = _split_before(parts, signs[0])
        if len(runs) > 1 and len(runs[0]) == 1 and not any(isinstance(p, Matrix) for p in parts):
            runs[:2] = [runs[0] + runs[1]]  # a name is not left on a line of its own
        for run in runs:
            yield from self._pieces(run, signs[1:])

    def _fits(self, parts: Sequence[Math]) -> bool:
        has_matrix = any(isinstance(part, Matrix) for part in parts)
        return self.width_of(Row(parts)) <= (self.room_for_matrices if has_matrix else self.room)

    def _opened(self, part: Math) -> list[Math]:
        """A long bracket or quotient as a run of parts, so that it too can break."""
        if self.width_of(part) <= 0.85 * self.room:
            return [part]
        if isinstance(part, Quotient):
            above, below = (
                self._opened(Brackets(part.numerator)),
                self._opened(Brackets(part.denominator)),
            )
            return [*above, Sign("/"), *below]
        if isinstance(part, Brackets) and part.pair == "()":
            inside = [inner for each in parts_of(part.inside) for inner in self._opened(each)]
            return [Sign("("), *inside, Sign(")")]
        return [part]

    def _with_matrices_that_fit(self, parts: list[Math]) -> Iterator[Display]:
        for side in _split_before(parts, (*RELATIONS, PLUS, MINUS)):
            matrices = [part for part in side if isinstance(part, Matrix)]
            if matrices and not self._fits(side):
                widest = max(matrices, key=self.width_of)
                is_definition = parts == [*parts_of(widest.name), EQUALS, widest]
                if is_definition or not widest.is_known:
                    yield from self._in_pieces(widest)
                if not is_definition:
                    named = [widest.name if part is widest else part for part in parts]
                    yield from self._with_matrices_that_fit(parts_of(Row(named)))
                return
        yield self.lines(Row(parts))

    def _in_pieces(self, matrix: Matrix) -> Iterator[Display]:
        """In the fewest runs of columns that fit; failing that, entry by entry."""
        count = len(matrix.entries[0])
        if not matrix.row_labels and len(matrix.entries) == count:  # no vector stands beside it now
            matrix = replace(matrix, row_labels=matrix.column_labels)
        for runs in range(1, count + 1):
            size = ceil(count / runs)
            pieces = [_columns(matrix, first, size) for first in range(0, count, size)]
            if all(self._fits([EQUALS, piece]) for piece in pieces):
                yield from (self.lines(Row([piece.name, EQUALS, piece])) for piece in pieces)
                return
        for row, entries in enumerate(matrix.entries, 1):
            for column, entry in enumerate(entries, 1):
                place = Words(f"({row}, {column})" if count > 1 else f"({row})")
                value = [matrix.factor, Brackets(entry)] if matrix.factor else [entry]
                yield self.lines(Row([matrix.name, place, EQUALS, *value]))


def _columns(matrix: Matrix, first: int, size: int) -> Matrix:
    count = len(matrix.entries[0])
    if size == count:
        return matrix
    last, rule = min(first + size, count), matrix.rule_after_column
    return replace(
        matrix,
        name=Row([matrix.name, Words(f"(columns {first + 1} to {last})")]),
        entries=[row[first:last] for row in matrix.entries],
        column_labels=matrix.column_labels[first:last],
        rule_after_column=rule - first if first < rule < last else 0,
    )


def _split_before(parts: Sequence[Math], signs: Sequence[Sign]) -> list[list[Math]]:
    runs: list[list[Math]] = [[]]
    for index, part in enumerate(parts):
        is_last_zero = list(parts[index:]) == [EQUALS, Number(0)]
        if part in signs and is_between(parts, index) and not is_last_zero:
            runs.append([])
        runs[-1].append(part)
    return runs


# The text width of A4 in 10-point type. A matrix may shrink to about 8 points.
PAPER = Page(width_in_ems, room=47, room_for_matrices=60)
