"""Every unit, with its exact size. A units library would take a third of a small deck's time."""

from fractions import Fraction
from typing import NamedTuple

BASES = ("length", "force", "time", "temperature", "angle")
Dimension = tuple[Fraction | int, ...]  # a power of each base

DIMENSIONLESS: Dimension = (0, 0, 0, 0, 0)
LENGTH: Dimension = (1, 0, 0, 0, 0)
FORCE: Dimension = (0, 1, 0, 0, 0)
TIME: Dimension = (0, 0, 1, 0, 0)
TEMPERATURE: Dimension = (0, 0, 0, 1, 0)
ANGLE: Dimension = (0, 0, 0, 0, 1)
MASS: Dimension = (-1, 1, 2, 0, 0)
DENSITY: Dimension = (-4, 1, 2, 0, 0)
STRESS: Dimension = (-2, 1, 0, 0, 0)
LINE_LOAD: Dimension = (-1, 1, 0, 0, 0)
ENERGY: Dimension = (1, 1, 0, 0, 0)
FREQUENCY: Dimension = (0, 0, -1, 0, 0)

STANDARD_GRAVITY = Fraction("9.80665")
_INCH = Fraction("0.0254")
_FOOT = 12 * _INCH
_POUND_MASS = Fraction("0.45359237")
_POUND = _POUND_MASS * STANDARD_GRAVITY


class Unit(NamedTuple):
    name: str
    size: Fraction  # in m, N, s, K and rad; a degree's is to be multiplied by π
    dimension: Dimension


def _unit(
    name: str, size: Fraction | int | str, dimension: Dimension, other_names: str = ""
) -> dict[str, Unit]:
    return dict.fromkeys((name, *other_names.split()), Unit(name, Fraction(size), dimension))


# No prefixes: each unit is spelled out, so that no parameter-like word is a unit by accident.
UNITS: dict[str, Unit] = {
    **_unit("m", 1, LENGTH, "meter metre meters metres"),
    **_unit("N", 1, FORCE, "newton newtons"),
    **_unit("s", 1, TIME, "sec"),
    **_unit("K", 1, TEMPERATURE, "degC degK kelvin celsius"),
    **_unit("rad", 1, ANGLE, "radian radians"),
    **_unit("deg", Fraction(1, 180), ANGLE, "degree degrees"),
    **_unit("degF", Fraction(5, 9), TEMPERATURE, "fahrenheit"),
    **_unit("km", 1000, LENGTH),
    **_unit("dm", "0.1", LENGTH),
    **_unit("cm", "0.01", LENGTH, "centimetre centimeter"),
    **_unit("mm", "1e-3", LENGTH, "millimetre millimeter millimetres millimeters"),
    **_unit("um", "1e-6", LENGTH, "micron"),
    **_unit("nm", "1e-9", LENGTH),
    **_unit("inch", _INCH, LENGTH, "in inches"),
    **_unit("ft", _FOOT, LENGTH, "foot feet"),
    **_unit("yd", 3 * _FOOT, LENGTH),
    **_unit("mN", "1e-3", FORCE),
    **_unit("uN", "1e-6", FORCE),
    **_unit("daN", 10, FORCE),
    **_unit("kN", 1000, FORCE, "kilonewton kilonewtons"),
    **_unit("MN", "1e6", FORCE),
    **_unit("GN", "1e9", FORCE),
    **_unit("kg", 1, MASS),
    **_unit("g", "1e-3", MASS),
    **_unit("t", 1000, MASS, "tonne tonnes Mg"),
    **_unit("lbm", _POUND_MASS, MASS),
    **_unit("kgf", STANDARD_GRAVITY, FORCE),
    **_unit("tf", 1000 * STANDARD_GRAVITY, FORCE),
    **_unit("lb", _POUND, FORCE, "lbf lbs pound pounds"),
    **_unit("kip", 1000 * _POUND, FORCE, "kips"),
    **_unit("slug", _POUND / _FOOT, MASS),
    **_unit("Pa", 1, STRESS),
    **_unit("mPa", "1e-3", STRESS),
    **_unit("kPa", 1000, STRESS),
    **_unit("MPa", "1e6", STRESS),
    **_unit("GPa", "1e9", STRESS),
    **_unit("psi", _POUND / _INCH**2, STRESS),
    **_unit("ksi", 1000 * _POUND / _INCH**2, STRESS),
    **_unit("Msi", 10**6 * _POUND / _INCH**2, STRESS),
    **_unit("psf", _POUND / _FOOT**2, STRESS),
    **_unit("ksf", 1000 * _POUND / _FOOT**2, STRESS),
    **_unit("plf", _POUND / _FOOT, LINE_LOAD),
    **_unit("pcf", _POUND_MASS / _FOOT**3, DENSITY),
    **_unit("klf", 1000 * _POUND / _FOOT, LINE_LOAD),
    **_unit("J", 1, ENERGY),
    **_unit("mJ", "1e-3", ENERGY),
    **_unit("kJ", 1000, ENERGY),
    **_unit("Hz", 1, FREQUENCY, "hertz"),
    **_unit("kHz", 1000, FREQUENCY),
}
