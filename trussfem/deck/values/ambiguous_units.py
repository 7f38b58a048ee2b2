"""Bare numbers whose unit a reader could take two ways, given the deck's `units`.

With `length: ft` and `area: in^2`, a bare `I` is in ft⁴, although anyone would expect in⁴.
"""

import re
from collections.abc import Mapping

from trussfem.deck.values.units import find_unit

_LENGTH_IN_STRESS = {"MPa": "mm", "GPa": "mm", "psi": "in", "ksi": "in", "Msi": "in"}
_POWERS = {"section size": 1, "area": 2, "inertia": 4}
_SMALLEST_SECTION = 5e-4  # m: no one means a smaller size, so such a reading is no second one
_STIFFEST_MATERIAL = 2e12  # Pa


def two_readings(kind: str, value: float, names: Mapping[str, str]) -> tuple[str, str] | None:
    """The unit in which it is read and the other one, where there is another."""
    if kind in names or not {"length", "force"} <= names.keys():
        return None
    length, force, moved = names["length"], names["force"], names.get("displacement")
    if kind == "stiffness" and moved and moved != length:
        return f"{force}/{length}", f"{force}/{moved}"
    if kind == "share of a span" and moved and moved != length:
        return moved, length
    small = _section_unit(names)
    if small is None or small == length:
        return None
    metres = float(find_unit(small).size)
    if power := _POWERS.get(kind):
        is_likely = value ** (1 / power) * metres >= _SMALLEST_SECTION
        if is_likely or (kind == "inertia" and "area" in names):
            ending = "" if power == 1 else f"^{power}"
            return length + ending, small + ending
    if kind == "stress" and force.isalpha():
        pascals = value * float(find_unit(force).size) / metres**2
        if pascals < _STIFFEST_MATERIAL:
            return f"{force}/{length}^2", f"{force}/{small}^2"
    return None


def _section_unit(names: Mapping[str, str]) -> str | None:
    """The unit of length in the deck's unit of area, of inertia or of stress."""
    for kind in ("area", "inertia", "stress"):
        name = names.get(kind, "")
        if found := re.search(r"([a-z]+)\^[24]$", name):
            return found[1]
        if name in _LENGTH_IN_STRESS:
            return _LENGTH_IN_STRESS[name]
    return None
