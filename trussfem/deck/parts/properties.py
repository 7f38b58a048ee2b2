"""A bar's properties, from its own fields, its material and section, and the defaults."""

from collections import ChainMap
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from trussfem.arrays import UNKNOWN, BoolArray, FloatArray, IndexArray, Value, ValueArray, is_known
from trussfem.deck import fields
from trussfem.deck.parts import pairs
from trussfem.deck.parts.catalogue import (
    SIZES,
    Catalogue,
    Layer,
    clash,
    look_up,
    with_diameter,
)
from trussfem.deck.parts.cross_sections import Incomplete, cross_section
from trussfem.deck.parts.group_properties import Fallbacks
from trussfem.deck.parts.tables import InputTable
from trussfem.deck.values.reader import Values, as_list
from trussfem.deck.values.units import KINDS

_OF_THE_MATERIAL = (
    "density",
    "alpha",
    "ultimate",
    "net_area",
    *pairs.KEYS["strength"],
    *pairs.KEYS["effective_length"],
)


@dataclass
class Properties:
    """By key, a value for each bar: `E`, `A`, `I`, `EA` where it stands alone, and the rest."""

    unknown: ValueArray
    columns: dict[str, ValueArray] = field(default_factory=dict)  # only those that some bar has
    section_names: dict[str, int] = field(default_factory=dict)  # the numbers under `section`

    def __getitem__(self, key: str) -> ValueArray:
        return self.columns.get(key, self.unknown)

    def put(self, key: str, rows: IndexArray | range, values: Value) -> None:
        if key == "section":
            values = self.section_names.setdefault(values, len(self.section_names))
        if key not in self.columns:
            if values is UNKNOWN:
                return
            self.columns[key] = self.unknown.copy()
        self.columns[key][rows] = values


def gives_stiffness(table: InputTable, catalogue: Catalogue) -> bool:
    """Whether the deck has a modulus or a size anywhere. If so, every bar needs both."""
    names = {"E", "EA"} if catalogue.lacks_modulus else {"E", "EA", *SIZES}
    layers = [catalogue.defaults, *catalogue.properties.values()]
    layers += [*catalogue.material.values(), *catalogue.section.values()]
    has_column = any(table.given(name).any() for name in names & table.columns.keys())
    if not catalogue.lacks_modulus:  # a standard section is a size, although it is listed nowhere
        has_column = has_column or bool(table.given("section").any())
    return has_column or any(layer.keys() & names for layer in layers)


def take_sole_entries(table: InputTable, catalogue: Catalogue) -> None:
    """A deck's one material, or its one section, is meant for every bar if nothing else is."""
    layers = [catalogue.defaults, *catalogue.properties.values()]
    given = {*table.columns, *(name for layer in layers for name in layer)}
    for noun, instead in (("material", {"E", "EA"}), ("section", {"EA", *SIZES})):
        entries = getattr(catalogue, noun)
        if (
            len(entries) == 1
            and not given & {noun, *instead}
            and not catalogue.both & entries.keys() & _named(table)
        ):
            catalogue.defaults = {**catalogue.defaults, noun: next(iter(entries))}


def _named(table: InputTable) -> set[str]:
    return {name for noun in ("material", "section") for name in _names(table, noun)}


def read_properties(
    values: Values,
    table: InputTable,
    catalogue: Catalogue,
    fallbacks: Fallbacks,
    has_stiffness: bool,
    stand_ins: FloatArray | None,
) -> Properties:
    """Resolves at once each group of bars that give the same fields, material and section.

    A bar that is to be sized, and that has no size yet, takes its area from `stand_ins`.
    """
    own: dict[str, tuple[ValueArray, BoolArray]] = {}
    for name in (name for name in table.columns if name in fields.BAR_PROPERTIES):
        if name in pairs.KEYS:
            own |= _pairs(values, table, name)
        elif fields.BARS[name].kind in KINDS:
            own[name] = table.numbers(values, name)
    properties = Properties(values.unknown(table.size))
    names = {noun: _names(table, noun) for noun in ("material", "section") if noun in table.columns}
    alike: list[Sequence[object]] = list(names.values())
    if len(fallbacks.layers) > 1:
        alike.append(fallbacks.layer_of[: table.size].tolist())
    if stand_ins is not None:
        alike.append(is_known(stand_ins).tolist())
    for rows in _groups(table.size, [given for _, given in own.values()], alike):
        first = int(rows[0])
        layer = {name: column[rows] for name, (column, given) in own.items() if given[first]}
        label = table.label(first)
        chosen = {
            noun: look_up(values, catalogue, noun, column[first], label, table.where(first, noun))
            for noun, column in names.items()
            if column[first]
        }
        found: dict[str, Layer] = {
            noun: entry for noun, entry in chosen.items() if entry is not None
        }
        if len(found) < len(chosen) or not catalogue.is_readable or not table.is_readable:
            continue
        for name in catalogue.both & {column[first] for column in names.values()}:
            found = {
                "material": catalogue.material[name],
                "section": catalogue.section[name],
            } | found
        defaults = fallbacks.layers[fallbacks.layer_of[first]]
        try:
            resolved = _resolve(values, layer, found, replace(catalogue, defaults=defaults))
            section = names["section"][first] if "section" in names else ""
            resolved = _with_section_name(resolved, section or defaults.get("section"), catalogue)
            if stand_ins is not None and is_known(stand_ins[first]) and "A" not in resolved:
                resolved = {**resolved, "A": stand_ins[rows], "stand_in": stand_ins[rows]}
            if has_stiffness:
                _require_stiffness(resolved, has_sizing=stand_ins is not None)
            for name, value in resolved.items():
                properties.put(name, rows, value)
        except Incomplete as incomplete:
            code, ending, help = incomplete.args
            others = f" (and {len(rows) - 1:,} more like it)" if len(rows) > 1 else ""
            values.faults.error(code, f"{label}{others} {ending}", table.where(first, None), help)
    return properties


def _pairs(values: Values, table: InputTable, name: str) -> dict[str, tuple[ValueArray, BoolArray]]:
    columns = {key: values.unknown(table.size).copy() for key in pairs.KEYS[name]}
    given, tapered = table.given(name), table.worked_out.get(name, {})
    rows = [] if name in table.columns.plain else np.flatnonzero(given).tolist()
    has_pairs = any(
        len(as_list(table.columns[name][row])) > 1 for row in rows if row not in tapered
    )
    if name in ("I", "strength") and not has_pairs:
        columns[name] = table.numbers(values, name)[0]
        return {key: (column, given) for key, column in columns.items()}
    read: dict[str, dict[str, Value]] = {}  # each distinct cell is read once
    for row in np.flatnonzero(given).tolist():
        cell = table.columns[name][row]
        if row in tapered:
            columns[name][row] = tapered[row]
            continue
        if str(cell) not in read:
            read[str(cell)] = pairs.read_pair(values, name, cell, table.origin(row, name))
        for key, value in read[str(cell)].items():
            columns[key][row] = value
    return {key: (column, given) for key, column in columns.items()}


def _names(table: InputTable, noun: str) -> list[str]:
    return [str(cell).strip() if cell else "" for cell in table.columns.get(noun, ())]


def _groups(size: int, flags: list[BoolArray], names: list[Sequence[object]]) -> list[IndexArray]:
    """The rows that agree in all of these columns."""
    code = np.zeros(size, np.int64)
    for given in flags:
        code = 2 * code + given
    for column in names:
        numbers = {name: number for number, name in enumerate(dict.fromkeys(column))}
        code = len(numbers) * code + np.fromiter(map(numbers.__getitem__, column), np.int64, size)
    order = np.argsort(code, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(code[order])) + 1) if size else []


def _with_section_name(resolved: Layer, name: str | None, catalogue: Catalogue) -> Layer:
    """Only where the bar has the size of that section, and none of its own."""
    source, named = resolved.get("size_from"), catalogue.section.get(name or "", {})
    others = {key: value for key, value in resolved.items() if key != "size_from"}
    if source is not named:
        return others
    return others | {"section": named["profile"].name if "profile" in named else name}


def _resolve(values: Values, own: Layer, chosen: dict[str, Layer], catalogue: Catalogue) -> Layer:
    if reason := clash(own):
        raise Incomplete("conflicting-fields", reason, "keep one of them")
    own, defaults = with_diameter(own), catalogue.defaults
    material = [own, chosen.get("material", {}), defaults]
    if "material" not in chosen and "material" in defaults:
        material.append(catalogue.material[defaults["material"]])
    # A named section is complete, and `EA` stands in place of the default area.
    section = [own, chosen.get("section", {})]
    if "section" not in chosen and "EA" not in own:
        section.append(defaults)
        if not own.keys() & {"A", "diameter"}:
            section.append(catalogue.section.get(defaults.get("section", ""), {}))
    merged = ChainMap(*map(dict, material))
    result = {name: merged[name] for name in _OF_THE_MATERIAL if name in merged}
    result.setdefault("effective_length", 1)
    result |= cross_section(values, section)
    has_default_size = defaults.keys() & {*SIZES, "section"}
    is_for_all = "I" in defaults and not has_default_size  # since it belongs to no section
    if is_for_all and "A" in result and "I" not in result and "section" not in chosen:
        result |= {key: defaults[key] for key in pairs.KEYS["I"]}
    curves = ChainMap(*map(dict, section), dict(defaults))
    result |= {key: curves[key] for key in pairs.KEYS["curve"] if key in curves}
    has_own = any(
        layer.keys() & {"E", "A", "diameter", "width"} for layer in (own, *chosen.values())
    )
    if "EA" in own or ("EA" in defaults and not has_own):
        if "A" in result:
            return result | {"E": merged["EA"] / result["A"]}
        return result | {"EA": merged["EA"]}
    return result | {"E": merged["E"]} if "E" in merged else result


def _require_stiffness(resolved: Layer, has_sizing: bool) -> None:
    if "EA" in resolved:
        return
    if "E" not in resolved:
        help = (
            "give `E`, a `material` or `EA`. If no bar has one, `E: unknown` under `defaults` "
            "gives the forces and stresses of a determinate truss"
        )
        raise Incomplete("missing-field", "has no `E`", help)
    if "A" not in resolved:
        help = "give `A`, a shape, a `section` or `EA`. For the forces alone, leave out every `E`"
        if has_sizing:
            help = "add it to `sizing`, or give it `A`, a shape or a `section`"
        raise Incomplete("missing-field", "has no `A`", help)
