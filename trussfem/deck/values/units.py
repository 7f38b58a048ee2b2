"""The kinds of quantity, and units by name."""

from functools import cache

from trussfem.deck.values.unit_table import (
    ANGLE,
    BASES,
    DENSITY,
    DIMENSIONLESS,
    ENERGY,
    FORCE,
    FREQUENCY,
    LENGTH,
    LINE_LOAD,
    MASS,
    STRESS,
    TEMPERATURE,
    TIME,
    UNITS,
    Dimension,
    Unit,
)
from trussfem.wording import quoted, suggestion

# Each kind of quantity, with its dimension and a unit to show in messages.
KINDS: dict[str, tuple[Dimension, str]] = {
    "ratio": (DIMENSIONLESS, ""),
    "length": (LENGTH, "m"),
    "displacement": (LENGTH, "mm"),
    "section size": (LENGTH, "mm"),
    "share of a span": (LENGTH, "mm"),
    "area": ((2, 0, 0, 0, 0), "mm^2"),
    "inertia": ((4, 0, 0, 0, 0), "cm^4"),
    "force": (FORCE, "kN"),
    "stress": (STRESS, "MPa"),
    "modulus": (STRESS, "GPa"),
    "stiffness": (LINE_LOAD, "N/mm"),
    "line load": (LINE_LOAD, "kN/m"),
    "energy": (ENERGY, "J"),
    "moment": (ENERGY, "kN*m"),
    "mass": (MASS, "kg"),
    "density": (DENSITY, "kg/m^3"),
    "acceleration": ((1, 0, -2, 0, 0), "m/s^2"),
    "temperature": (TEMPERATURE, "K"),
    "expansion": ((0, 0, 0, -1, 0), "/K"),
    "angle": (ANGLE, "deg"),
    "time": (TIME, "s"),
    "frequency": (FREQUENCY, "Hz"),
    "circular frequency": ((0, 0, -1, 0, 1), "rad/s"),
}
THERMAL = ("temperature", "expansion")

_SHORTHAND = {"k": "`kip`", "C": "`degC`", "F": "`degF`", "Nm": "`N*m`", "kNm": "`kN*m`"}
_SHORTHAND |= dict.fromkeys(
    ("T", "ton", "tons"), "`t` (a mass), `tf` (1000 kgf), or the US ton, which is `2 kip`"
)
_SHORTHAND |= dict.fromkeys(("mil", "mils", "thou"), "a thousandth of an inch, `0.001 in`")


class ValueFault(Exception):
    """A value that cannot be read. Its reader adds whose value it is, and where."""

    def __init__(self, code: str, message: str, help: str | None = None) -> None:
        super().__init__(message)
        self.code, self.message, self.help = code, message, help


def _readings(typed: str) -> list[str]:
    """The units that a word may mean. Letter case matters where it tells milli from mega."""
    word = typed.replace("µ", "u").replace("μ", "u")
    if word in UNITS:
        return [word]
    if word in ("k", "G", "T", "S", "n", "Mm", "MJ", "Nm", "mg"):  # each has a meaning of its own
        return []
    readings = [name for name in UNITS if name.casefold() == word.casefold()]
    return [name for name in readings if name[0] == "M"] or readings if word[0] == "M" else readings


def is_unit(typed: str, as_spelled: bool = False) -> bool:
    return typed in UNITS if as_spelled else bool(_readings(typed))


@cache
def _likely_unit(typed: str) -> str | None:
    return suggestion(typed, UNITS)


@cache
def find_unit(typed: str) -> Unit:
    readings = _readings(typed)
    if not readings:
        meant = _SHORTHAND.get(typed)
        help = f"did you mean {meant}?" if meant else _likely_unit(typed)
        raise ValueFault("unknown-unit", f"{quoted(typed)} is no unit", help)
    if len(readings) > 1:
        raise ValueFault(
            "ambiguous-unit",
            f"{quoted(typed)} could be milli or mega",
            f"write `{readings[1]}` for mega or `{readings[0]}` for milli",
        )
    return UNITS[readings[0]]


def is_a_known_kind(dimension: Dimension) -> bool:
    return any(dimension == known for known, _ in KINDS.values())


def described(dimension: Dimension) -> str:
    """A dimension in words, with its article."""
    if dimension == DIMENSIONLESS:
        return "a plain number"
    names = {"inertia": "second moment of area", "stiffness": "force per length"}
    for kind, (known, _) in KINDS.items():
        if known == dimension:
            name = names.get(kind, kind)
            return f"{'an' if name[0] in 'aeiou' else 'a'} {name}"
    return " · ".join(
        base if power == 1 else f"{base}^{power}"
        for base, power in zip(BASES, dimension, strict=True)
        if power
    )
