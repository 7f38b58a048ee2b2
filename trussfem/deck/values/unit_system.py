"""The deck's system of units, and the rules for numbers that have no unit."""

import re
from contextlib import suppress
from fractions import Fraction

from trussfem.deck import fields
from trussfem.deck.faults import Faults, Origin
from trussfem.deck.keys import read_keys
from trussfem.deck.values.ambiguous_units import two_readings
from trussfem.deck.values.expressions import plain_typography
from trussfem.deck.values.unit_table import DIMENSIONLESS, Dimension, Unit
from trussfem.deck.values.units import KINDS, THERMAL, ValueFault, described, find_unit
from trussfem.model.source import Tree
from trussfem.model.units import UNITS_OF_TIME, Units
from trussfem.wording import quoted, rounded

_PLAIN_DEGREES = {"C": "degC", "F": "degF"}


class UnitSystem:
    def __init__(self, faults: Faults, tree: Tree) -> None:
        self.faults = faults
        self.names: dict[str, str] = {}
        self.sizes = {"length": Fraction(1), "force": Fraction(1)}  # in m and N
        self.is_declared = bool(tree)
        self._measured = False  # whether a unit of length or force has appeared
        self._fahrenheit = False
        self._warned: set[str] = set()
        self._first_bare: dict[str, Origin] = {}
        errors = faults.errors
        if (tree := _by_kind(tree)) and not isinstance(tree, dict):
            help = (
                "write for example `units: {length: m, force: kN}` or `units: {length: ft, "
                "force: lb}`"
            )
            faults.error(
                "wrong-type", "`units` must name the unit of each quantity", ("units",), help
            )
            return
        entries = read_keys(faults, tree, fields.UNITS, "`units`", ("units",))
        for key, typed in entries.items():
            self._declare(key, typed)
        if "temperature" in self.sizes:
            self.sizes["expansion"] = 1 / self.sizes["temperature"]
        for kind in ("length", "force"):
            if self.is_declared and kind not in entries and faults.errors == errors:
                help = "write for example `units: {length: m, force: N}`"
                faults.error("missing-field", f"`units` has no `{kind}`", ("units",), help)

    def _declare(self, key: str, typed: Tree) -> None:
        kind = key.replace("_", " ")
        if kind == "temperature":
            typed = _PLAIN_DEGREES.get(str(typed).upper(), typed)
        if kind == "force" and typed == "k":
            typed = "kip"
        if kind == "mass" and str(typed).lower() in ("lb", "lbs"):
            typed = "lbm"
        try:
            name, size, dimension = _compound_unit(typed)
            if dimension != KINDS[kind][0]:
                message = f"{quoted(typed)} measures {described(dimension)}"
                raise ValueFault("wrong-dimension", message, f"try `{KINDS[kind][1]}`")
        except ValueFault as fault:
            message = f"the unit of {kind}: {fault.message}"
            self.faults.error(fault.code, message, ("units", key), fault.help)
            return
        if name == "mPa":
            help = "write `MPa` for megapascals"
            self.faults.warn("milli", "`mPa` is millipascals", ("units", kind), help)
        self.names[kind], self.sizes[kind] = name, size

    def _size(self, dimension: Dimension) -> Fraction:
        return self.sizes["length"] ** int(dimension[0]) * self.sizes["force"] ** int(dimension[1])

    def use(self, unit: Unit) -> Fraction:
        """The size of a unit in this system."""
        self._measured |= any(unit.dimension[:2])
        self._fahrenheit |= unit.name == "degF"
        return unit.size / self._size(unit.dimension)

    def bare(self, kind: str, origin: Origin) -> Fraction:
        """The size of the unit that a bare number, not zero, has."""
        dimension, example = KINDS[kind]
        if kind in UNITS_OF_TIME:
            return Fraction(1)
        if kind == "modulus" and kind not in self.sizes:
            kind = "stress"
        if kind == "density" and kind not in self.sizes and "mass" in self.sizes:
            return self.sizes["mass"] / self._size(KINDS["mass"][0])
        if kind == "share of a span":
            kind = "displacement"
        is_in_metres = self.sizes["length"] == 1 and self.sizes["force"] == 1
        if dimension[2] and kind not in self.sizes and not is_in_metres:
            message = "outside m and N, a bare number here is easily in the wrong unit"
            raise ValueFault(
                "missing-unit", message, f"write the unit that it is in, such as `{example}`"
            )
        if dimension != DIMENSIONLESS:
            self._first_bare.setdefault(kind, origin)
        return self.sizes[kind] / self._size(dimension) if kind in self.sizes else Fraction(1)

    def warn_of_ambiguous_unit(self, kind: str, value: float, origin: Origin) -> None:
        """Warns, once a kind, of a bare number that a reader could take two ways."""
        if kind == "modulus" and kind not in self.names:
            kind = "stress"
        if kind in self._warned or not self.is_declared:
            return
        readings = two_readings(kind, abs(value), self.names)
        if readings is None:
            return
        self._warned.add(kind)
        taken, other = (f"{rounded(value)} {unit}" for unit in readings)
        help = f"write the unit that it is in: `{taken}` or `{other}`"
        if (key := kind.replace(" ", "_")) in fields.UNITS:
            help += f"; or say it for all under `units`, as in `{key}: {readings[1]}`"
        message = f"{origin[0]} has no unit, and is read as {taken}, not as {other}"
        self.faults.warn("ambiguous-unit", message, origin[1], help)

    @property
    def is_physical(self) -> bool:
        return self.is_declared or self._measured

    def finish(self) -> Units:
        """Reports the bare numbers that the deck's other values leave in doubt."""
        for kind, (subject, at) in self._first_bare.items():
            if kind in THERMAL and self._fahrenheit and kind not in self.sizes:
                reason, help = "others are in `degF`", "give its unit: `degF` or `/degF`"
            elif kind not in THERMAL and self._measured and not self.is_declared:
                reason = "other values have one"
                help = (
                    f"write the unit that it is in, such as `{KINDS[kind][1]}`, or say "
                    "what all bare numbers are in, as in `units: {length: m, force: N}`"
                )
            else:
                continue
            self.faults.error("missing-unit", f"{subject} has no unit, but {reason}", at, help)
        if not self.is_physical:
            return Units()
        sizes = {"mass": Fraction(1)} | self.sizes  # a mass is shown in kilograms
        return Units(
            {"length": "m", "force": "N"} | self.names,
            {kind: size / self._size(KINDS[kind][0]) for kind, size in sizes.items()},
            (sizes["length"], sizes["force"]),
        )


def _by_kind(tree: Tree) -> Tree:
    """`units: SI`, `units: [m, kN]` or `units: kN-m` as a mapping. Anything else stays as it is."""
    if isinstance(tree, dict) or not tree:
        return tree
    if str(tree).strip().upper() == "SI":
        return {"length": "m", "force": "N"}
    words = tree if isinstance(tree, list) else re.split(r"[-,\s]+", str(tree).strip())
    kinds: dict[str, Tree] = {}
    for word in words:
        with suppress(ValueFault):
            dimension = _compound_unit(word).dimension
            kinds |= {
                k: word for k in ("length", "force", "stress", "area") if KINDS[k][0] == dimension
            }
    return kinds if len(kinds) == len(words) else tree


def _compound_unit(typed: Tree) -> Unit:
    """A unit with no number before it, such as `kN`, `mm^2` or `N/mm2`."""
    text = plain_typography(typed).replace(" ", "") if isinstance(typed, str) else ""
    factors = re.findall(r"([*/]?)([^\W\d]+)(?:\^|\*\*)?(\d?)", text)
    if not re.fullmatch(r"([*/]?[^\W\d]++((\^|\*\*)?\d)?){1,4}", text):
        raise ValueFault("unknown-unit", f"{quoted(typed)} is no unit", "name one, such as `mm`")
    name, size, dimension = "", Fraction(1), DIMENSIONLESS
    for sign, word, digit in factors:
        unit, power = find_unit(word), int(digit or 1)
        name += sign + ("in" if unit.name == "inch" else unit.name)
        if digit:
            name += f"^{digit}"
        if sign == "/":
            power = -power
        size *= unit.size**power
        dimension = tuple(a + power * b for a, b in zip(dimension, unit.dimension, strict=True))
    return Unit(name, size, dimension)
