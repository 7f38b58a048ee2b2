"""Turns typed values into numbers of one consistent system, checking what each measures."""

import math
import re
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cached_property
from typing import cast

import numpy as np

from trussfem.arrays import UNKNOWN, BoolArray, FloatArray, Value, ValueArray, uniform
from trussfem.deck.columns import PlainColumn
from trussfem.deck.faults import Origin
from trussfem.deck.fields import Field
from trussfem.deck.values.expressions import LITERAL, plain_typography
from trussfem.deck.values.parameters import Parameters, Unresolved
from trussfem.deck.values.quantities import Quantity
from trussfem.deck.values.unit_table import ANGLE, DIMENSIONLESS, STANDARD_GRAVITY, Dimension
from trussfem.deck.values.units import KINDS, THERMAL, ValueFault
from trussfem.deck.values.wrong_dimension import wrong_dimension
from trussfem.model.source import Tree
from trussfem.wording import listed, quoted

LARGEST = 1e100  # so that products of a few values stay finite

_MANY_CELLS = 1_000


class Values(Parameters):
    """Reads values. One that cannot be read is reported, and 1 stands in for it."""

    @cached_property
    def _bare_sizes(self) -> dict[str, Fraction]:
        """The unit in which each parameter that has none was first read."""
        return {}

    def scalar(self, cell: Tree, field: Field, origin: Origin) -> Value:
        if field.tapers and self._position is None and self.varies(cell):
            self._report_taper(cell, origin)
            return self.arithmetic.number("1")
        try:
            value = self._measured(cell, field.kind, origin)
            size = self.arithmetic.approximate(value)
            if abs(size) > LARGEST or 0 < abs(size) < 1 / LARGEST:
                raise ValueFault("out-of-range", "its size must lie between 1e-100 and 1e100")
            if (field.sign and size < 0) or (field.sign == "positive" and size == 0):
                rule = "be greater than zero" if field.sign == "positive" else "not be negative"
                raise ValueFault("not-positive", f"it must {rule}")
            self._report_warnings(origin)
            return value
        except ValueFault as fault:
            if fault.code == "wrong-type" and field.example and not fault.help:
                fault = ValueFault(
                    fault.code, fault.message, f"write for example `{field.example}`"
                )
            self._report(fault, cell, origin)
        except Unresolved:
            self.faults.errors += 1
        return self.arithmetic.number("1")

    def depends_on_x(self, cell: Tree) -> bool:
        return (
            isinstance(cell, str)
            and "x" not in self.names
            and bool(re.search(r"(?<![^\W\d])x\b(?! ?10)", cell))
        )

    def varies(self, cell: Tree) -> bool:
        """Whether it changes along a bar: it has a value for each end, or depends on `x`."""
        return len(as_list(cell)) == 2 or self.depends_on_x(cell)

    def _report_taper(self, cell: Tree, origin: Origin) -> None:
        message = f"{origin[0]} varies along a bar, which needs `divisions`"
        help = "in a 1D deck, give it in the bar's own row, and add for example `divisions: 20`"
        self.faults.error("missing-field", message, origin[1], help)

    def at_position(self, cell: Tree, field: Field, origin: Origin, x: Value) -> Value:
        """`x` is a length, or a plain number in a formula whose other lengths have no unit."""
        self._position = Quantity(x, KINDS["length"][0])
        if self.fault_in(cell, field, origin) == "wrong-dimension":
            self._position = Quantity(x)
            if self.fault_in(cell, field, origin) == "wrong-dimension":
                self._position = Quantity(x, KINDS["length"][0])
            elif self.dimension_of(cell) != DIMENSIONLESS and not self._uses_symbols(cell):
                unit = self.system.names.get("length", "m")
                message = f"in {origin[0]}, `x` is read as a plain number of {unit}"
                help = f"to be sure, divide it by a length with its unit, as in `x / (1 {unit})`"
                self.faults.warn("mixed-units", message, origin[1], help)
        value = self.scalar(cell, field, origin)
        self._position = None
        return value

    def fits(self, cell: Tree, kind: str) -> bool:
        """Whether a field of this kind could take a cell, as far as the cell's unit tells."""
        first = next(iter(as_list(cell)), None)
        if (dimension := self.dimension_of(first)) == DIMENSIONLESS:
            return True
        return kind in KINDS and KINDS[kind][0] == dimension

    def is_unit_of(self, unit: str, field: Field, origin: Origin) -> bool:
        """Whether a field's values can be in this unit. If not, that is reported."""
        try:
            self._measured(f"1 {unit}", field.kind, origin)
        except ValueFault as fault:
            message = f"the unit of {origin[0]} is {quoted(unit)}: {fault.message}"
            self.faults.error(fault.code, message, origin[1], fault.help)
            return False
        except Unresolved:
            pass
        return True

    def has_bare_unit_among(self, units: list[str], kind: str) -> bool:
        """Whether one of these is the unit that a bare number of this kind has."""
        try:
            bare = float(self.system.bare(kind, ("", ())))
            sizes = [self._evaluate(f"1 {unit}").value for unit in units]
        except (ValueFault, Unresolved):
            return True  # then no bare number is read
        return any(np.isclose(self.arithmetic.approximate(size) / bare, 1) for size in sizes)

    def has_names(self, cell: Tree) -> bool:
        """Whether a cell uses a parameter or a free symbol."""
        self.dimension_of(cell)
        return bool(self._used) or self._uses_symbols(cell)

    def dimension_of(self, cell: Tree) -> Dimension:
        """What a cell measures, with no fault reported. One with no value is dimensionless."""
        try:
            return self._evaluate(cell).dimension
        except (ValueFault, Unresolved):
            return DIMENSIONLESS

    def fault_in(self, cell: Tree, field: Field, origin: Origin) -> str | None:
        """The code of what keeps a cell from having a value, without reporting it."""
        try:
            self._measured(cell, field.kind, origin)
        except ValueFault as fault:
            return fault.code
        except Unresolved:
            pass
        return None

    def _measured(self, cell: Tree, kind: str, origin: Origin) -> Value:
        if kind in THERMAL and isinstance(cell, str):  # here C and F can only be degrees
            cell = re.sub(r"(?<![A-Za-z_°º˚])(?<!° )(?:deg )?([CF])\b", self._in_degrees, cell)
        wanted = KINDS[kind][0]
        value, dimension, _ = self._evaluate(cell)
        if kind == "frequency" and dimension == KINDS["circular frequency"][0]:
            return value / (2 * self.arithmetic.pi)
        if dimension == wanted or (dimension != ANGLE and (*dimension[:-1], 0) == wanted):
            return value  # an angle times a length is a length
        if dimension != DIMENSIONLESS:
            if self._is_a_weight(cell, dimension, kind):
                return self.arithmetic.scaled(value, self.system.sizes["length"] / STANDARD_GRAVITY)
            raise wrong_dimension(str(cell), dimension, kind)
        if value == 0:
            return value
        if kind == "angle":
            return self._bare_angle(str(cell), value)
        size = self.system.bare(kind, origin)
        if wanted != DIMENSIONLESS and not self._uses_symbols(cell):
            self.system.warn_of_ambiguous_unit(kind, self.arithmetic.approximate(value), origin)
            self._warn_of_bare_parameters(str(cell), kind, size)
        return self.arithmetic.scaled(value, size)

    def _in_degrees(self, letter: re.Match[str]) -> str:
        return letter[0] if letter[1] in self.names else f"deg{letter[1]}"

    def _bare_angle(self, cell: str, value: Value) -> Value:
        unit = self.system.names.get("angle")
        is_literal = LITERAL.fullmatch(plain_typography(cell))
        if self._uses_symbols(cell) and abs(self.arithmetic.approximate(value)) < 2 * math.pi:
            return value
        if unit == "rad":
            return value
        if not is_literal and (unit is None or re.search("pi|π", cell)):
            help = "give it `deg` or `rad`; for a rise over a run, write `atan(3/4)`"
            raise ValueFault("missing-unit", "it could be degrees or radians", help)
        return self.arithmetic.scaled(value * self.arithmetic.pi, Fraction(1, 180))

    def _is_a_weight(self, cell: Tree, dimension: Dimension, kind: str) -> bool:
        """A density may be a weight per volume, and in a mass `lb` is the pound mass."""
        as_mass = tuple(a - b for a, b in zip(dimension, KINDS["acceleration"][0], strict=True))
        typed = " ".join(map(str, [cell, *(self.names[name] for name in self._used)]))
        in_pounds = bool(re.search(r"(?<![a-z])lbs?\b", typed, re.IGNORECASE))
        return as_mass == KINDS[kind][0] and (kind == "density" or (kind == "mass" and in_pounds))

    def _warn_of_bare_parameters(self, cell: str, kind: str, size: Fraction) -> None:
        """Where `units` overrides a quantity, formulas in bare parameters are not consistent."""
        bare = [name for name in self._used if self.parameters[name].dimension == DIMENSIONLESS]
        is_mixed = bool({self._bare_sizes.setdefault(name, size) for name in bare} - {size})
        is_product = len(bare) > 1 or bool(bare and re.search(r"\^|\*\*|²", cell))
        if is_mixed or (size != 1 and is_product):
            names = listed(map(quoted, dict.fromkeys(bare)))
            message = f"`units` overrides some quantities, and no unit is given for {names}"
            help = (
                f"the result is read as a bare {kind}: give the parameters their units to be sure"
            )
            self.calculator.warnings.append(ValueFault("mixed-units", message, help))

    def column(
        self, cells: Sequence[Tree], field: Field, origin: Callable[[int], Origin]
    ) -> tuple[ValueArray, BoolArray]:
        """The values of a column, zero where a cell is empty, and which cells are not."""
        if (plain := self._bare_cells(cells, field, origin)) is not None:
            return plain, np.ones(len(cells), bool)
        values = np.zeros(len(cells), self.arithmetic.dtype)
        given = np.array([cell is not None for cell in cells], bool)
        rows = np.flatnonzero(given).tolist()
        filled = [cells[row] for row in rows]
        plain = self._bare_cells(filled, field, lambda index: origin(rows[index]))
        if plain is not None:
            values[rows] = plain
            return values, given
        known: dict[str, Value] = {}
        faulty: dict[str, str] = {}  # the code of each cell that has no value
        for row, cell in zip(rows, filled, strict=True):
            if not isinstance(cell, str):
                values[row] = self.scalar(cell, field, origin(row))
            elif cell in faulty and not self.faults.has_room(faulty[cell]):
                self.faults.count_unshown(faulty[cell])
                values[row] = 1
            elif cell in known:
                values[row] = known[cell]
            else:
                errors = self.faults.errors
                values[row] = self.scalar(cell, field, origin(row))
                if self.faults.errors == errors:
                    known[cell] = values[row]
                elif code := self.fault_in(cell, field, origin(row)):
                    faulty[cell] = code
        return values, given

    def plain_column(
        self, column: PlainColumn, field: Field, origin: Callable[[int], Origin]
    ) -> ValueArray | None:
        """A column of valid numbers in one step, or None if any cell needs a closer look."""
        if self.arithmetic.dtype is object or (numbers := column.floats()) is None:
            return None
        if not column.unit:
            return self._bare_numbers(numbers, field, origin)
        # A small table goes cell by cell, where a unit's exact fraction spares the last digit.
        one = f"1 {column.unit}"
        is_a_unit = self.dimension_of(one) != DIMENSIONLESS and not re.search(r"[-+]", column.unit)
        if len(column) < _MANY_CELLS or not is_a_unit or self.fault_in(one, field, origin(0)):
            return None
        values = numbers * self.scalar(one, field, origin(0))
        return values if _are_valid(values, field) else None

    def _bare_cells(
        self, cells: Sequence[Tree], field: Field, origin: Callable[[int], Origin]
    ) -> ValueArray | None:
        if self.arithmetic.dtype is object:
            return None
        try:  # a cell that is no text raises TypeError
            numbers = np.fromiter(map(float, cast(Sequence[str], cells)), np.float64, len(cells))
        except (TypeError, ValueError):
            return None
        return self._bare_numbers(numbers, field, origin)

    def _bare_numbers(
        self, numbers: FloatArray, field: Field, origin: Callable[[int], Origin]
    ) -> ValueArray | None:
        if field.kind == "angle" or not _are_valid(numbers, field):
            return None
        if not numbers.any():
            return numbers
        first = int(np.argmax(numbers != 0))
        try:
            size = self.system.bare(field.kind, origin(first))
        except ValueFault:
            return None
        self.system.warn_of_ambiguous_unit(field.kind, numbers[first], origin(first))
        return self.arithmetic.scaled(numbers, size)

    def zeros(self, *shape: int) -> ValueArray:
        return np.zeros(shape, self.arithmetic.dtype)

    def shared_zeros(self, *shape: int) -> ValueArray:
        """Zeros that take no memory, for what a deck does not give."""
        return uniform(0, shape, self.arithmetic.dtype)

    def unknown(self, *shape: int) -> ValueArray:
        return uniform(UNKNOWN, shape, self.arithmetic.dtype)


def _are_valid(values: FloatArray, field: Field) -> bool:
    sizes = np.abs(values)
    in_range = (sizes <= LARGEST) & ((sizes >= 1 / LARGEST) | (sizes == 0))
    least = {"positive": 1 / LARGEST, "not negative": 0}.get(field.sign, -LARGEST)
    return bool((in_range & (values >= least)).all())


def as_list(cell: Tree) -> list[Tree]:
    """A list as it is, `[1, 2]` typed in a CSV cell as a list, and a single value as one."""
    if isinstance(cell, list):
        return cell
    if isinstance(cell, str) and cell.startswith("[") and cell.endswith("]"):
        return [item.strip() for item in cell[1:-1].split(";" if ";" in cell else ",")]
    return [cell]
