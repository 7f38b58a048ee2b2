"""The area and the second moments of a section, from its shape."""

from collections import ChainMap
from itertools import takewhile

import numpy as np

from trussfem.arrays import Value
from trussfem.deck.parts import pairs
from trussfem.deck.parts.catalogue import (
    SIZES,
    Layer,
)
from trussfem.deck.values.reader import Values
from trussfem.model.sections import SHAPE_FIELDS, SOLID, TUBE


class Incomplete(Exception):
    """Its arguments are a diagnostic's code, the end of its message and its help."""


def section_properties(values: Values, section: Layer) -> dict[str, Value]:
    """Those of a bar that has only this section. They are empty if its shape is incomplete."""
    curves = {key: section[key] for key in pairs.KEYS["curve"] if key in section}
    try:
        return cross_section(values, [section]) | curves
    except Incomplete:
        return {}


def cross_section(values: Values, layers: list[Layer]) -> dict[str, Value]:
    """`A`, `I` and the shape. The first layer with a size sets it, and later ones complete it."""
    merged = ChainMap(*map(dict, layers))
    top = next((layer for layer in layers if layer.keys() & {*SIZES}), None)
    # An I in a later layer is that of another section.
    earlier = takewhile(lambda layer: layer is not top, layers)
    own = ChainMap(*map(dict, earlier), dict(top or {}))
    given = {key: own[key] for key in pairs.KEYS["I"] if key in own} | {"size_from": top}
    if top is None or "A" in top:
        if profile := own.get("profile"):
            given |= {key: getattr(profile, key) for key in SHAPE_FIELDS}
        return given | ({"A": own["A"]} if "A" in own else {})
    needed = ("width", "height") if top.keys() & {"width", "height"} else ("diameter",)
    sides = merged.keys() & {"width", "height"}
    if len(sides) == 1 and "thickness" in merged and "diameter" not in merged:  # a plate
        needed = ("width", "height")
        merged = ChainMap(merged, dict.fromkeys(needed, merged["thickness"]))
    for name in needed:
        if name not in merged:
            raise Incomplete("missing-field", f"has no `{name}`", "complete its section's shape")
    if "width" in needed:
        return _rectangle(values, merged["width"], merged["height"]) | given
    outer = merged["diameter"]
    wall = next((layer for layer in layers if layer.keys() & {"thickness", "inner_diameter"}), {})
    inner = outer - 2 * wall["thickness"] if "thickness" in wall else wall.get("inner_diameter", 0)
    return _circle(values, outer, inner) | given


def _rectangle(values: Values, width: Value, height: Value) -> dict[str, Value]:
    area = width * height
    is_upright = values.arithmetic.floats(width) < values.arithmetic.floats(height)
    minor: Value = np.where(is_upright, width, height)
    major: Value = np.where(is_upright, height, width)
    return {
        "A": area,
        "I": area * minor**2 / 12,
        "major_inertia": area * major**2 / 12,
        "shape": SOLID,
    }


def _circle(values: Values, outer: Value, inner: Value) -> dict[str, Value]:
    """By its diameters. It is solid where the inner one is zero."""
    floats = values.arithmetic.floats
    if (floats(inner) < 0).any():
        raise Incomplete("bad-section", "has a wall thicker than its radius", None)
    if (floats(inner) >= floats(outer)).any():
        raise Incomplete("bad-section", "has an inner diameter that leaves it no wall", None)
    area = (outer**2 - inner**2) * values.arithmetic.pi / 4
    return {
        "A": area,
        "I": area * (outer**2 + inner**2) / 16,
        "shape": np.where(floats(inner), TUBE, SOLID),
        "depth": floats(outer),
        "width": floats(outer),
        "wall": floats(outer - inner) / 2,
    }
