"""A deck with the sizes that were found for it."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from trussfem.deck import fields
from trussfem.deck.expansion import expanded
from trussfem.deck.faults import Faults
from trussfem.deck.keys import keyword
from trussfem.deck.parts.catalogue import SIZES
from trussfem.deck.reader import read_model
from trussfem.deck.top_level import top_level
from trussfem.diagnostics import DeckError, refusal
from trussfem.model.model import Model
from trussfem.model.sections import CURVES
from trussfem.model.sizing import Size, with_sizes
from trussfem.model.source import Source, Tree
from trussfem.model.units import Units

DIGITS = 7  # of an area
_OF_A_SIZE = {*SIZES, "I", "section"}

Row = dict[str, Tree]


def as_written(units: Units, area: float) -> float:
    """The area that a deck gives back once this one is written in it."""
    return float(f"{units.shown(area, 'area'):.{DIGITS}g}") / float(units.shown(1.0, "area"))


def sized_model(model: Model, sizes: Sequence[Size]) -> Model:
    """Read afresh from a deck that has the sizes: under `properties`, or else on each bar."""
    assert model.source is not None
    deck = top_level(Faults(model.source))
    if model.overrides:
        deck["parameters"] = _mapping(deck.get("parameters")) | dict(model.overrides)
    source, given = replace(model.source, tree=deck), [_fields(model.units, size) for size in sizes]
    wanted = with_sizes(model.members, model.sizing, sizes)
    forms: Sequence[Callable[[Source, Model, list[Row]], Source]] = _by_group, _by_bar
    for form in forms:
        with suppress(DeckError):
            sized = read_model(form(source, model, given))
            if all(
                np.allclose(getattr(sized.members, name), getattr(wanted, name), 1e-6, 0, True)
                for name in ("area", "inertia", "modulus", "density", "strength")
            ):
                return sized
    message = "the sizes cannot be written into this deck without changing something else"
    help = "give the sized bars `E` and no `EA`, and keep their material apart from their section"
    raise refusal("conflicting-fields", message, model.place, help)


def _mapping(tree: Tree) -> Row:
    return dict(tree) if isinstance(tree, Mapping) else {}


def _fields(units: Units, size: Size) -> Row:
    def typed(value: float, kind: str, digits: int) -> str:
        label = units.label(kind).replace("²", "^2").replace("⁴", "^4")
        return f"{units.shown(value, kind):.{digits}g} {label}".strip()

    if size.section:
        return {"section": size.section}
    is_round = as_written(units, size.area) == size.area
    given: Row = {"A": typed(size.area, "area", DIGITS if is_round else 12)}
    inertias = [
        typed(i, "inertia", 12) for i in (size.major_inertia, size.inertia) if not np.isnan(i)
    ]
    curves = [CURVES[int(curve)] for curve in (size.major_curve, size.curve) if curve >= 0]
    for key, pair in (("I", inertias), ("curve", curves)):
        if pair:
            given[key] = pair[0] if len(set(pair)) == 1 else [*pair]
    return given


def _with_size(row: Tree, given: Row) -> Row:
    kept = {k: v for k, v in _mapping(row).items() if keyword(k, fields.BARS) not in _OF_A_SIZE}
    return kept | given


def _by_group(source: Source, model: Model, given: list[Row]) -> Source:
    deck = _mapping(source.tree)
    properties = _mapping(deck.get("properties"))
    for group, size in zip(model.sizing, given, strict=True):
        for name in group.name.split(", "):
            properties[name] = _with_size(properties.get(name), size)
    return replace(source, tree=deck | {"properties": properties})


def _by_bar(source: Source, model: Model, given: list[Row]) -> Source:
    source = expanded(source, model)
    deck = _mapping(source.tree)
    rows = _mapping(deck["bars"])
    for group, size in zip(model.sizing, given, strict=True):
        for id in (model.member_ids[bar] for bar in group.bars.tolist()):
            row = rows.get(id)
            rows[id] = _with_size({"nodes": row} if isinstance(row, list) else row, size)
    return replace(source, tree=deck | {"bars": rows})
