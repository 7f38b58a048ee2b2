"""The `bars` and `springs` tables."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from trussfem.arrays import (
    UNKNOWN,
    BoolArray,
    ValueArray,
    compacted,
    is_known,
    known_product,
    uniform,
)
from trussfem.deck.faults import Faults, Origin, Where
from trussfem.deck.keys import report_readings
from trussfem.deck.parts.catalogue import Catalogue, read_sense
from trussfem.deck.parts.connectivity import check_lengths, member_ends
from trussfem.deck.parts.divisions import Divided
from trussfem.deck.parts.group_properties import Fallbacks, read_fallbacks
from trussfem.deck.parts.names import Names, sets_from_column
from trussfem.deck.parts.properties import (
    Properties,
    gives_stiffness,
    read_properties,
    take_sole_entries,
)
from trussfem.deck.parts.sizing import read_sizing, stand_in_areas, with_scaled_inertia
from trussfem.deck.parts.springs import natural_lengths, spring_directions, spring_stiffness
from trussfem.deck.parts.tables import InputTable, check_unique
from trussfem.deck.values.reader import Values
from trussfem.model.members import BOTH_WAYS, Members
from trussfem.model.sections import SHAPE_FIELDS, DesignProperties
from trussfem.model.sizing import SizeGroup
from trussfem.model.source import Tree


@dataclass(frozen=True)
class MemberRows:
    """The members, with what loads and warnings need to know of their rows."""

    members: Members
    bars: InputTable
    springs: InputTable
    expansion: ValueArray  # (member,): alpha, which turns a temperature into a strain
    names: dict[str, Names]  # of the bars, of the springs, and of all members
    elements: Mapping[str, range]  # the members that each divided bar has become
    has_stiffness: bool
    sizing: Sequence[SizeGroup]
    unsized: Sequence[str]

    @property
    def was_read(self) -> BoolArray:
        """False for a bar whose properties have a fault. Every other has a buckling length."""
        return is_known(self.members.effective_length) | is_known(self.members.buckling_length)

    def origin(self, member: int) -> Origin:
        table, row = _row(self.bars, self.springs, member)
        return table.label(row), table.where(row, None)


def _row(bars: InputTable, springs: InputTable, member: int) -> tuple[InputTable, int]:
    return (bars, member) if member < bars.size else (springs, member - bars.size)


def read_members(
    values: Values, divided: Divided, springs: InputTable, catalogue: Catalogue, sizing: Tree
) -> MemberRows:
    faults, nodes, bars = values.faults, divided.nodes, divided.bars

    def where_id(member: int) -> Where:
        table, row = _row(bars, springs, member)
        return table.where(row, "id")

    ids = bars.ids(faults, "id") + springs.ids(faults, "id")
    if springs.size or not bars.has_surely_unique_ids():
        check_unique(faults, "member", ids, where_id)
    bar_ends, spring_ends = member_ends(faults, bars, nodes), member_ends(faults, springs, nodes)
    check_lengths(values, bars, bar_ends, nodes)
    names = _member_names(ids, divided, springs)
    take_sole_entries(bars, catalogue)
    errors = faults.errors
    fallbacks = read_fallbacks(faults, catalogue, names["member"])
    has_stiffness = gives_stiffness(bars, catalogue) or not bars.size
    groups = read_sizing(values, sizing, names["bar"], catalogue) if sizing else []
    if sizing and faults.errors > errors:
        faults.stop_on_errors()  # or else every bar would lack its size
    stand_ins = stand_in_areas(groups, bars.size) if groups else None
    properties = read_properties(values, bars, catalogue, fallbacks, has_stiffness, stand_ins)
    _require_areas(values, bars, properties)
    _check_net_areas(values, bars, properties)
    _allow_for_divisions_and_count(values, divided, properties)

    def of_bars(name: str) -> ValueArray:
        if name not in properties.columns:
            return values.unknown(bars.size + springs.size)
        return _joined(properties[name], values.unknown(springs.size))

    only = _senses(faults, bars, springs, fallbacks)
    stiffness = spring_stiffness(values, springs, fallbacks, catalogue.is_readable)
    stiffness = _times_count(values, springs, stiffness)
    directions = spring_directions(values, springs, spring_ends, nodes)
    members = Members(
        ids=ids,
        is_bar=np.arange(len(ids)) < bars.size,
        ends=np.concatenate([bar_ends, spring_ends]),
        direction=_joined(values.shared_zeros(bars.size, nodes.dimension), directions),
        only=only,
        modulus=of_bars("E"),
        area=of_bars("A"),
        inertia=of_bars("I"),
        density=of_bars("density"),
        strength=of_bars("strength"),
        effective_length=of_bars("effective_length"),
        buckling_length=of_bars("buckling_length"),
        given_rigidity=of_bars("EA"),
        spring_stiffness=_joined(values.unknown(bars.size), stiffness),
        natural_length=_joined(values.unknown(bars.size), natural_lengths(values, springs, nodes)),
        gap=_joined(
            _gaps(values, bars, only[: bars.size]), _gaps(values, springs, only[bars.size :])
        ),
        details=_details(of_bars, list(properties.section_names)),
    )
    is_unsized = is_known(properties["stand_in"])
    if values.arithmetic.dtype is not object:
        groups = [with_scaled_inertia(group, members, is_unsized) for group in groups]
    unsized = [ids[bar] for bar in np.flatnonzero(is_unsized).tolist()]
    return MemberRows(
        members,
        bars,
        springs,
        of_bars("alpha"),
        names,
        divided.elements,
        has_stiffness,
        groups,
        unsized,
    )


def _allow_for_divisions_and_count(
    values: Values, divided: Divided, properties: Properties
) -> None:
    bars = divided.bars
    for rows in divided.elements.values():  # an element buckles with its whole bar
        for key in properties.columns.keys() & {"effective_length", "major_effective_length"}:
            factors = properties[key][rows]
            properties.put(key, rows, known_product(factors, np.full_like(factors, len(rows))))
    for name in properties.columns.keys() & {"A", "I", "major_inertia", "EA"}:
        properties.columns[name] = _times_count(values, bars, properties[name])
    if "count" in bars.columns:
        properties.columns["count"] = _times_count(values, bars, values.zeros(bars.size) + 1)


def _details(of_bars: Callable[[str], ValueArray], section_names: list[str]) -> DesignProperties:
    of_major_axis = "major_inertia", "major_effective_length", "major_buckling_length"
    exact = *of_major_axis, "compressive_strength", "ultimate", "net_area"
    floats = *SHAPE_FIELDS, "curve", "major_curve", "count", "section"
    columns = {name: of_bars(name) for name in exact}
    columns |= {name: of_bars(name).astype(float, copy=False) for name in floats}
    numbers = columns.pop("section")
    if section_names:
        section = np.nan_to_num(numbers, nan=-1).astype(np.intp)
    else:
        section = uniform(-1, numbers.shape, np.intp)
    return DesignProperties(**columns, section=section, section_names=section_names)


def _member_names(ids: list[str], divided: Divided, springs: InputTable) -> dict[str, Names]:
    bars, groups = divided.bars, divided.nodes.names.groups
    is_readable = bars.is_readable and springs.is_readable

    def names_of(noun: str, first: int, tables: list[InputTable]) -> Names:
        sets: dict[str, list[int]] = {}
        for table in tables:
            for name, rows in sets_from_column(table, 0 if table is bars else bars.size).items():
                sets.setdefault(name, []).extend(rows)
        if noun != "spring":
            sets |= {name: list(rows) for name, rows in divided.elements.items()}

        def ends() -> Iterator[tuple[str, str]]:
            for table in tables:
                yield from zip(
                    map(str, table.cells("start")), map(str, table.cells("end")), strict=True
                )

        own = ids[first : first + sum(table.size for table in tables)]
        return Names(noun, own, groups, sets, is_readable, first, ends=ends)

    of_bars, of_springs = names_of("bar", 0, [bars]), names_of("spring", bars.size, [springs])
    of_bars.others, of_springs.others = of_springs, of_bars
    return {"bar": of_bars, "spring": of_springs, "member": names_of("member", 0, [bars, springs])}


def _joined(of_bars: ValueArray, of_springs: ValueArray) -> ValueArray:
    return compacted(np.concatenate([of_bars, of_springs]))


def _times_count(values: Values, table: InputTable, column: ValueArray) -> ValueArray:
    if "count" not in table.columns:
        return column
    count, given = table.numbers(values, "count")
    return known_product(column, np.where(given, count, 1))


def _gaps(values: Values, table: InputTable, only: ValueArray) -> ValueArray:
    gaps, given = table.numbers(values, "gap")
    for row in np.flatnonzero(given & (only == BOTH_WAYS)).tolist():
        cells = table.row(row)
        typed = {"nodes": [cells.pop("start", None), cells.pop("end", None)], **cells}
        typed.pop("id", None)
        readings = {
            "if it pushes once the gap has closed": typed | {"only": "compression"},
            "if it pulls once its slack is taken up": typed | {"only": "tension"},
        }
        message = f"{table.label(row)} has a `gap`, but does not say which way it acts"
        report_readings(values.faults, message, table.where(row, "gap"), readings)
    return np.where(given, gaps, UNKNOWN)


def _senses(
    faults: Faults, bars: InputTable, springs: InputTable, fallbacks: Fallbacks
) -> ValueArray:
    senses = fallbacks.of_field("only", BOTH_WAYS, np.int8)
    for table, first in ((bars, 0), (springs, bars.size)):
        for row in np.flatnonzero(table.given("only")).tolist():
            senses[first + row] = read_sense(
                faults, table.columns["only"][row], table.origin(row, "only")
            )
    return senses


def _require_areas(values: Values, bars: InputTable, properties: Properties) -> None:
    is_checked = is_known(properties["I"]) | is_known(properties["strength"])
    for row in np.flatnonzero(is_checked & ~is_known(properties["A"])).tolist():
        help = "a member check needs the area: give `A` beside `EA`"
        bars.report_missing(values.faults, row, "`A`", help)


def _check_net_areas(values: Values, bars: InputTable, properties: Properties) -> None:
    if "net_area" not in properties.columns:
        return
    shares = properties["net_area"]
    for row in np.flatnonzero(is_known(shares)).tolist():
        if values.arithmetic.approximate(shares[row]) > 1:
            message = f"`net_area` of {bars.label(row)} is a share of its area, so it is at most 1"
            values.faults.error("out-of-range", message, bars.where(row, "net_area"))
