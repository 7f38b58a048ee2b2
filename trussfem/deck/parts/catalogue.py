"""What members share: `materials`, `sections`, `defaults` and each group's `properties`."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial

from trussfem.arrays import Value
from trussfem.deck import fields
from trussfem.deck.faults import Faults, Key, Origin, Where
from trussfem.deck.keys import keyword, read_keys, read_mapping
from trussfem.deck.parts import pairs
from trussfem.deck.parts.designations import EXAMPLES, read_designation
from trussfem.deck.parts.table_forms import read_table
from trussfem.deck.parts.tables import check_unique
from trussfem.deck.values.reader import Values
from trussfem.deck.values.units import KINDS, ValueFault
from trussfem.model.members import BOTH_WAYS, COMPRESSION_ONLY, TENSION_ONLY
from trussfem.model.sections import Profile
from trussfem.model.source import Address, Tree
from trussfem.wording import quoted, suggestion

# Fields by name. A value is one number, or one for each of several bars.
Layer = Mapping[str, Value]

SIZES = ("A", "diameter", "radius", "thickness", "inner_diameter", "width", "height")
_SHAPES = (("A", "I"), ("diameter", "radius", "thickness", "inner_diameter"), ("width", "height"))


@dataclass
class Catalogue:
    material: dict[str, Layer]
    section: dict[str, Layer]
    defaults: Layer
    properties: dict[str, Layer]  # by the group, pattern or id that they are for
    both: set[str]  # the names of materials that give a size too, and of sections that give E
    lacks_modulus: bool = False  # `defaults` says `E: unknown`, so sizes give only stresses
    is_readable: bool = True


def read_catalogue(values: Values, deck: dict[str, Tree]) -> Catalogue:
    faults = values.faults
    errors = faults.errors
    catalogue = Catalogue({}, {}, {}, {}, set())
    layers = {noun: _named_layers(values, deck, noun) for noun in ("material", "section")}
    for noun, other, own in (
        ("material", "section", fields.MATERIAL),
        ("section", "material", fields.SECTION),
    ):
        for name, layer in layers[noun].items():
            owner, at = f"{noun} {quoted(name)}", (noun + "s", name)
            kept = {k: v for k, v in layer.items() if pairs.FIELD_OF.get(k, k) in own}
            getattr(catalogue, noun)[name] = kept
            if rest := {k: v for k, v in layer.items() if k not in kept}:
                if name in catalogue.both or name in layers[other]:
                    message = (
                        f"{owner} has `{next(iter(rest))}`, which belongs to {other} {quoted(name)}"
                    )
                    faults.error("conflicting-fields", message, Key(at), "move it there")
                getattr(catalogue, other)[name] = rest
                catalogue.both.add(name)

    def shared(tree: Tree, known: fields.Fields, owner: str, at: Address) -> Layer:
        layer = dict(_read_layer(values, tree, known, owner, at))
        for noun, other in (("material", "section"), ("section", "material")):
            if noun in layer:
                look_up(values, catalogue, noun, layer[noun], owner, (*at, noun))
                if layer[noun] in catalogue.both:
                    layer.setdefault(other, layer[noun])
        return layer

    defaults = deck.get("defaults")
    if (
        isinstance(defaults, dict)
        and defaults.get("E") == "unknown"
        and "unknown" not in values.names
    ):
        defaults, catalogue.lacks_modulus = defaults | {"E": None}, True
    catalogue.defaults = shared(defaults, fields.DEFAULTS, "`defaults`", ("defaults",))
    catalogue.properties = {
        name: shared(
            tree, fields.PROPERTIES, f"the properties of {quoted(name)}", ("properties", name)
        )
        for name, tree in _by_name(faults, deck, "properties")
    }
    catalogue.is_readable = faults.errors == errors
    return catalogue


def _named_layers(values: Values, deck: dict[str, Tree], noun: str) -> dict[str, Layer]:
    if noun == "section" and isinstance(file := deck.get("sections"), str):
        return _sections_from_file(values, file)
    known = (
        (fields.MATERIAL if noun == "material" else fields.SECTION)
        | fields.SECTION
        | fields.MATERIAL
    )
    return {
        name: _read_layer(values, tree, known, f"{noun} {quoted(name)}", (noun + "s", name))
        for name, tree in _by_name(values.faults, deck, noun + "s")
    }


def _sections_from_file(values: Values, file: str) -> dict[str, Layer]:
    """Tables name their axes in many ways, so the greatest is major, and the least minor."""
    faults, table = values.faults, read_table(values, "sections", file, ("sections",))
    names, layers = table.ids(faults, "id"), {}
    check_unique(faults, "section", names, lambda row: table.where(row, "id"))
    for row, name in enumerate(names):
        cells = table.row(row)
        axes = {key: cells.pop(key) for key in ("Ix", "Iy", "Iz", "Iu", "Iv") if key in cells}
        cells.pop("id", None)
        layer = dict(
            _layer(
                values, cells, partial(table.origin, row), table.label(row), table.where(row, None)
            )
        )
        inertias = [
            values.scalar(c, fields.SECTIONS[k], table.origin(row, k)) for k, c in axes.items()
        ]
        if len(axes) > 1 and "I" not in layer:
            minor, *_, major = sorted(inertias, key=values.arithmetic.approximate)
            layer |= {"I": minor, "major_inertia": major}
        elif axes:
            message = f"{table.label(row)} must have a second moment for each axis, or only `I`"
            faults.error("conflicting-fields", message, table.where(row, next(iter(axes))))
        layers[name] = layer
    return dict(layers)


def _by_name(faults: Faults, deck: dict[str, Tree], key: str) -> list[tuple[str, Tree]]:
    """The entries of a mapping, or of a list of rows that each have a `name`."""
    tree = deck.get(key)
    if not isinstance(tree, list):
        return list(read_mapping(faults, tree, f"`{key}`", (key,)).items())
    entries: dict[str, Tree] = {}
    for index, row in enumerate(tree):
        label = isinstance(row, dict) and (keyword("name", row) or keyword("id", row))
        if not isinstance(row, dict) or not label or str(row[label]) in entries:
            return list(read_mapping(faults, tree, f"`{key}`", (key,)).items())
        entries[str(row[label])] = {field: cell for field, cell in row.items() if field != label}
        faults.moved[key, str(row[label])] = (key, index)
    return list(entries.items())


def _read_layer(values: Values, tree: Tree, known: fields.Fields, owner: str, at: Address) -> Layer:
    cells = read_keys(values.faults, tree, known, owner, at)
    return _layer(values, cells, lambda name: (f"`{name}` of {owner}", (*at, name)), owner, Key(at))


def _layer(
    values: Values,
    cells: dict[str, Tree],
    origin_of: Callable[[str], Origin],
    owner: str,
    at: Where,
) -> Layer:
    faults, known = values.faults, fields.DEFAULTS
    entries: dict[str, Value] = dict(cells)
    for name, cell in cells.items():
        origin = origin_of(name)
        if name in pairs.KEYS:
            entries |= pairs.read_pair(values, name, cell, origin)
        elif name == "only":
            entries[name] = read_sense(faults, cell, origin)
        elif known[name].kind in KINDS and name != "divisions":
            entries[name] = values.scalar(cell, known[name], origin)
        elif not isinstance(cell, str):
            faults.error("wrong-type", f"{origin[0]} must be one name", origin[1])
            entries[name] = ""
    if reason := clash(entries):
        faults.error("conflicting-fields", f"{owner} {reason}", at, "keep one of them")
    return with_diameter(entries)


def clash(layer: Layer) -> str | None:
    """Which two of its fields exclude each other, if any do."""
    if len(layer.keys() & {"width", "height"}) == 1:  # a plate's `thickness` is its other side
        layer = {name: value for name, value in layer.items() if name != "thickness"}
    shapes = [next(n for n in shape if n in layer) for shape in _SHAPES if layer.keys() & {*shape}]
    pairs = [("EA", "E"), ("diameter", "radius"), ("thickness", "inner_diameter")]
    if len(shapes) > 1:
        pairs.insert(0, (shapes[0], shapes[1]))
    return next((f"has both `{a}` and `{b}`" for a, b in pairs if a in layer and b in layer), None)


def with_diameter(layer: Layer) -> Layer:
    """In place of a radius."""
    if "radius" not in layer:
        return layer
    return {k: v for k, v in layer.items() if k != "radius"} | {"diameter": 2 * layer["radius"]}


def look_up(
    values: Values, catalogue: Catalogue, noun: str, name: str, owner: str, at: Where
) -> Layer | None:
    entries: dict[str, Layer] = getattr(catalogue, noun)
    try:
        if noun == "section" and name not in entries and (profile := read_designation(name)):
            entries[name] = _of_profile(values, profile)
    except ValueFault as fault:
        message = f"{owner} uses section {quoted(name)}, but {fault.message}"
        values.faults.error(fault.code, message, at, fault.help)
        return None
    if name not in entries:
        help = suggestion(name, entries) or f"define it under `{noun}s`"
        if noun == "section" and not help.endswith("?"):
            help += f"; or name a standard one, such as {EXAMPLES}"
        message = f"{owner} uses {noun} {quoted(name)}, which is not defined"
        values.faults.error(f"unknown-{noun}", message, at, help)
    return entries.get(name)


def _of_profile(values: Values, profile: Profile) -> Layer:
    """`profile` is in millimetres."""
    millimetre = values.unit("mm").value

    def measured(number: float, power: int) -> Value:
        return values.arithmetic.number(f"{number:.15g}") * millimetre**power

    return {
        "A": measured(profile.area, 2),
        "I": measured(profile.inertia, 4),
        "major_inertia": measured(profile.major_inertia, 4),
        "profile": profile.times(values.arithmetic.approximate(millimetre)),
    }


def read_sense(faults: Faults, cell: Tree, origin: Origin) -> int:
    senses = {"tension": TENSION_ONLY, "compression": COMPRESSION_ONLY, "both": BOTH_WAYS}
    if isinstance(cell, str) and (word := keyword(re.sub(r"[-_ ]only$", "", cell), senses)):
        return senses[word]
    help = "write `tension`, `compression` or `both`"
    faults.error("unknown-keyword", f"{origin[0]} cannot be {quoted(cell)}", origin[1], help)
    return BOTH_WAYS


def laid_over(upper: Layer, lower: Layer, catalogue: Catalogue) -> Layer:
    """`upper`, completed by the fields of `lower` that do not belong to what it replaces."""
    replaced = set(catalogue.material.get(upper.get("material", ""), {}))
    if upper.keys() & {"section", "EA"}:
        replaced |= {*SIZES, "I", "section"}
    if shape := next((shape for shape in _SHAPES if upper.keys() & {*shape} & {*SIZES}), None):
        replaced |= {name for other in _SHAPES if other != shape for name in other}
        if lower.keys() & {*SIZES, "section"}:
            replaced.add("I")
    if upper.keys() & {"A", "diameter"}:
        replaced.add("section")
    if "I" in replaced:
        replaced |= {*pairs.KEYS["I"]}
    if upper.keys() & {"thickness", "inner_diameter"}:
        replaced |= {"thickness", "inner_diameter"}
    if upper.keys() & {"E", "A", "diameter", "width", "section"} or "E" in replaced:
        replaced.add("EA")
    return {name: value for name, value in lower.items() if name not in replaced} | dict(upper)
