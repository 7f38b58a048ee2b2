"""Reads the equations of a working as a marker would, and finds those that do not add up."""

from itertools import pairwise

import numpy as np

from trussfem.report.document import Equation, Grid, without_drawings
from trussfem.report.maths.tree import (
    Brackets,
    Matrix,
    Number,
    Power,
    Quotient,
    Root,
    Row,
    Sign,
    Symbol,
    Words,
    parts_of,
)
from trussfem.report.steps import steps_blocks

ROUNDING = 2e-3  # of the size of an equation's terms: K is shown to four digits


class Unknown(Exception):
    """A side that has a letter with no value."""


def split(parts, sign):
    runs = [[]]
    for part in parts:
        if part == Sign(sign):
            runs.append([])
        else:
            runs[-1].append(part)
    return runs


def evaluate(math, letters, sizes_only=False):
    """From the digits that are printed. With `sizes_only`, every term counts as positive."""

    def of(inner):
        return evaluate(inner, letters, sizes_only)

    if isinstance(math, Number):
        return abs(float(str(math))) if sizes_only else float(str(math))
    if isinstance(math, Symbol) and math in letters:
        return abs(letters[math]) if sizes_only else letters[math]
    if isinstance(math, Brackets) and math.pair == "()":
        return of(math.inside)
    if isinstance(math, Quotient):
        return (
            of(math.numerator)
            / abs(evaluate(math.denominator, letters))
            * sign_of(math.denominator, letters, sizes_only)
        )
    if isinstance(math, Power):
        return of(math.base) ** evaluate(math.exponent, letters)
    if isinstance(math, Root):
        return of(math.radicand) ** 0.5
    if isinstance(math, Matrix):
        entries = np.array([[of(entry) for entry in row] for row in math.entries])
        return entries * (of(math.factor) if math.factor else 1)
    if not isinstance(math, Row):
        raise Unknown
    total, term = 0, None
    for part in [*parts_of(math), Sign("+")]:
        if part in (Sign("+"), Sign("−")):
            total = total + (0 if term is None else term)
            term = -1 if part == Sign("−") and not sizes_only else 1
        elif not isinstance(part, Words):
            value = of(part)
            term = value if term is None else term @ value if np.ndim(term) else term * value
    return total


def sign_of(math, letters, sizes_only):
    return 1 if sizes_only else np.sign(evaluate(math, letters))


def chains(steps):
    """Each `a = b = c` as its sides, without one that only converts the unit."""
    formulas = []
    for block in without_drawings(steps_blocks(steps._working)):
        if isinstance(block, Equation):
            formulas += block.formulas
        elif isinstance(block, Grid):
            formulas += [cell for row in block.rows for cell in row if isinstance(cell, Row)]
    for formula in formulas:
        for statement in split(parts_of(formula), "⇒"):
            sides = split(statement, "=")
            if len(sides) > 2 and all(isinstance(side[-1], Words) for side in sides[-2:]):
                sides.pop()
            if len(sides) > 1:
                yield [Row(side) for side in sides]


def slips(steps, letters=None):
    """The equations whose sides differ, and how many pairs of sides were compared."""
    letters, statements = dict(letters or {}), list(chains(steps))
    for sides in statements:
        try:
            value = evaluate(sides[-1], letters)
        except Unknown:
            continue
        for name, *rest in (side.parts for side in sides[:-1]):
            if not rest and isinstance(name, Symbol) and name.subscript and not np.ndim(value):
                letters.setdefault(name, value)
    wrong, compared = [], 0
    for sides in statements:
        values = []
        for side in sides:
            try:
                values.append((evaluate(side, letters), evaluate(side, letters, sizes_only=True)))
            except Unknown:
                continue
        for (one, size), (other, other_size) in pairwise(values):
            compared += 1
            if (np.abs(one - other) > ROUNDING * np.max(size + other_size)).any():
                wrong.append(sides)
    return wrong, compared
