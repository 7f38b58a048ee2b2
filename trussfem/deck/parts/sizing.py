"""The `sizing` section."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import fields as fields_of
from dataclasses import replace
from fnmatch import fnmatchcase

import numpy as np

from trussfem.arrays import BoolArray, FloatArray
from trussfem.deck import fields
from trussfem.deck.faults import Key
from trussfem.deck.keys import keyword, read_flag, read_keys
from trussfem.deck.parts.catalogue import Catalogue, look_up
from trussfem.deck.parts.cross_sections import section_properties
from trussfem.deck.parts.designations import is_like_a_designation
from trussfem.deck.parts.families import FAMILIES, family
from trussfem.deck.parts.names import Names
from trussfem.deck.values.reader import Values, as_list
from trussfem.model.members import Members
from trussfem.model.sizing import Size, SizeGroup
from trussfem.model.source import Address, Tree
from trussfem.wording import listed, quoted

_OF_A_SIZE = {each.name for each in fields_of(Size)}


def read_sizing(values: Values, tree: Tree, bars: Names, catalogue: Catalogue) -> list[SizeGroup]:
    rows: list[tuple[Tree, Address]] = [(tree, ("sizing",))]
    if isinstance(tree, list):
        rows = [(row, ("sizing", number)) for number, row in enumerate(tree)]
    elif isinstance(tree, dict) and _is_by_group(tree):
        rows = [(_row_of_group(name, row), ("sizing", name)) for name, row in tree.items()]
    groups, row_of = [], np.full(len(bars.ids), -1)
    for number, (row, at) in enumerate(rows):
        found = list(_Row(values, catalogue, f"row {number + 1} of `sizing`", at).read(row, bars))
        own = np.concatenate([np.zeros(0, np.intp), *(group.bars for group in found)])
        if len(twice := own[row_of[own] >= 0]):
            first = row_of[twice[0]]
            message = (
                f"bar {quoted(bars.ids[twice[0]])} is sized by rows {first + 1} and {number + 1}"
            )
            values.faults.error("conflicting-fields", message, at, "keep it in one", rows[first][1])
        row_of[own] = number
        groups += found
    return groups


def _is_by_group(tree: dict[str, Tree]) -> bool:
    return all(isinstance(row, dict) or _is_a_family(name, row) for name, row in tree.items())


def _is_a_family(key: str, cell: Tree) -> bool:
    """As in `top: SHS`."""
    return isinstance(cell, str) and bool(family(cell)) and not keyword(key, fields.SIZING)


def _row_of_group(name: str, row: Tree) -> Tree:
    return {"bars": name, **row} if isinstance(row, dict) else {"bars": name, "from": row}


class _Row:
    def __init__(self, values: Values, catalogue: Catalogue, owner: str, at: Address) -> None:
        self.values, self.faults, self.catalogue = values, values.faults, catalogue
        self.owner, self.at = owner, at

    def read(self, tree: Tree, names: Names) -> Iterator[SizeGroup]:
        errors = self.faults.errors
        if isinstance(tree, dict) and (key := keyword("diameter", tree) or keyword("radius", tree)):
            message = f"{self.owner} cannot vary {quoted(key)}"
            help = "write `A: [least, greatest]`, which keeps the bars' shape, or `from: RD`"
            self.faults.error("unknown-key", message, Key((*self.at, key)), help)
            return
        entries = read_keys(self.faults, tree, fields.SIZING, self.owner, self.at)
        if self.faults.errors > errors:
            return
        typed = entries.get("bars", "all")
        bars = names.select(self.faults, typed, (f"{self.owner} is for", (*self.at, "bars")))
        choices = self._choices(entries)
        origin = f"`each` of {self.owner}", (*self.at, "each")
        is_for_each = read_flag(self.faults, entries.get("each", "false"), origin)
        if self.faults.errors > errors or not len(bars) or bars.min() < 0:
            return
        if is_for_each:
            for bar in bars.tolist():
                yield SizeGroup(names.ids[bar], np.array([bar]), choices, "A" in entries)
        else:
            yield SizeGroup(", ".join(map(str, as_list(typed))), bars, choices, "A" in entries)

    def _choices(self, entries: Mapping[str, Tree]) -> tuple[Size, ...]:
        if ("A" in entries) == ("from" in entries):
            message = f"{self.owner} must have either `A` or `from`"
            help = "write `A: [least, greatest]`, `from: [a list]`, or a family, as in `from: SHS`"
            self.faults.error("missing-field", message, Key(self.at), help)
            return ()
        if "A" in entries:
            bounds = [self._area(cell, "A") for cell in as_list(entries["A"])]
            if len(bounds) != 2 or bounds[0].area > bounds[1].area:
                message = f"`A` of {self.owner} must be its least area and then its greatest"
                help = "for a list of areas to choose among, write `from`"
                self.faults.error("wrong-length", message, (*self.at, "A"), help)
            return tuple(bounds)
        sizes = [size for cell in as_list(entries["from"]) for size in self._listed(cell)]
        if len({bool(size.section) for size in sizes}) != 1 and not self.faults.errors:
            message = f"`from` of {self.owner} must list some areas, or some sections, but not both"
            self.faults.error("wrong-type", message, (*self.at, "from"))
        return tuple(sorted(sizes, key=lambda size: size.area))

    def _area(self, cell: Tree, key: str) -> Size:
        origin = f"`{key}` of {self.owner}", (*self.at, key)
        area = self.values.scalar(cell, fields.SIZING["A"], origin)
        return Size(self.values.arithmetic.approximate(area))

    def _listed(self, cell: Tree) -> list[Size]:
        typed, known, at = str(cell).strip(), self.catalogue.section, (*self.at, "from")
        if typed in known or is_like_a_designation(typed):
            names = [typed]
        else:
            names = family(typed) or [name for name in known if fnmatchcase(name, typed)]
        if not names and self._is_a_value(typed):
            return [self._area(cell, "from")]
        if not names:
            message = f"{self.owner} takes its sizes from {quoted(typed)}, which is no section"
            help = (
                f"name sections, or one of the families {listed(map(quoted, FAMILIES), 9, 'and')}"
            )
            self.faults.error("unknown-section", message, at, help)
        return [size for name in names for size in self._section(name, at)]

    def _is_a_value(self, typed: str) -> bool:
        is_parameter = typed in self.values.names
        return is_parameter or not typed[:1].isalpha() or bool(self.values.dimension_of(typed)[0])

    def _section(self, name: str, at: Address) -> Iterator[Size]:
        layer = look_up(self.values, self.catalogue, "section", name, self.owner, at)
        found = section_properties(self.values, layer or {})
        if "A" in found:
            found |= {"area": found["A"], "inertia": found.get("I", np.nan)}
            numbers = {
                k: float(self.values.arithmetic.floats(v))
                for k, v in found.items()
                if k in _OF_A_SIZE
            }
            yield Size(**numbers, section=name)
        elif layer is not None:
            self.faults.error("missing-field", f"section {quoted(name)} has no size", at)


def stand_in_areas(groups: Sequence[SizeGroup], count: int) -> FloatArray:
    """For a bar that has no size yet. It is unknown for one that is not to be sized."""
    areas = np.full(count, np.nan)
    for group in groups:
        areas[group.bars] = group.choices[-1].area
    return areas


def with_scaled_inertia(group: SizeGroup, members: Members, is_unsized: BoolArray) -> SizeGroup:
    """Areas keep the least favourable shape, and the worst curve, that its bars have."""
    if group.has_sections:
        return group
    bars, details = group.bars, members.details
    power, counts = 0 if is_unsized[bars].any() else 2, details.counts_of(bars)
    per_area = counts * (members.area[bars] / counts) ** power
    inertias = (
        np.fmin.reduce(i[bars] / per_area) for i in (members.inertia, details.major_inertia)
    )
    curves = (np.fmax.reduce(each[bars]) for each in (details.curve, details.major_curve))
    group = replace(group, unit_section=Size(1.0, *inertias, *curves), inertia_power=power)
    return replace(group, choices=tuple(group.of_area(size.area) for size in group.choices))
