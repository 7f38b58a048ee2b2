"""Joins what `geometry` makes to the deck's own nodes and bars, and names what tidying leaves."""

from collections import Counter
from dataclasses import replace

import numpy as np

from trussfem.arrays import BoolArray, FloatArray, IndexArray, ValueArray
from trussfem.deck.geometry.coincidence import TooCrowded
from trussfem.deck.geometry.reader import Geometry
from trussfem.deck.geometry.tidying import Tidying
from trussfem.deck.parts.connectivity import member_ends
from trussfem.deck.parts.ends import name_ends
from trussfem.deck.parts.lengths import check_lengths
from trussfem.deck.parts.names import Names, sets_from_column
from trussfem.deck.parts.nodes import Nodes, flatten
from trussfem.deck.parts.tables import InputTable, check_unique
from trussfem.deck.values.reader import Values, as_list
from trussfem.model.source import Tree
from trussfem.wording import counted, listed, numbered, point_in_words

_USUAL_MERGE = 1e-6  # of the size of it all
_AT = ("geometry",)


def with_geometry(
    values: Values,
    made: Geometry,
    own: Nodes,
    bars: InputTable,
    springs: InputTable,
    is_nonlinear: bool,
) -> tuple[Nodes, InputTable]:
    """Every member of the result has its `id`, `start` and `end`. Raises `DeckError`."""
    faults = values.faults
    nodes = _joined_nodes(values, made, own)
    for members in (bars, springs):
        name_ends(faults, members, nodes.names)
    if not made.is_drawn and made.merge is None and not made.split:
        return nodes, made.bars.joined(bars)
    if nodes.dimension > 1 and not is_nonlinear:
        check_lengths(values, nodes, bars)  # while the bars are whole
    ends, spring_ends = (member_ends(faults, table, nodes) for table in (bars, springs))
    if made.is_drawn:
        made_ends = np.arange(made.nodes.size).reshape(-1, 2)
    else:
        made_ends = member_ends(faults, made.bars, nodes)
    if not nodes.has_coordinates:
        faults.error("missing-field", "`geometry` cannot tidy nodes that have no coordinates", _AT)
    faults.stop_on_errors()
    bars = made.bars.joined(bars)
    tidied = _tidy(
        values, made, nodes, bars, np.vstack([made_ends, ends]), spring_ends, is_nonlinear
    )
    new_nodes, number_of = _tidied_nodes(values, made, nodes, tidied)
    _report(values, made, nodes, tidied)
    return new_nodes, _tidied_bars(bars, tidied, number_of[tidied.ends], new_nodes.ids)


def _joined_nodes(values: Values, made: Geometry, own: Nodes) -> Nodes:
    faults, coordinates = values.faults, made.coordinates
    if not made.nodes.size:
        return own
    faults.stop_on_errors()
    if made.is_drawn and (not own.ids or own.dimension < 3):
        places = values.arithmetic.floats(coordinates)
        if np.abs(places[:, 2]).max() <= _tolerance(made, places):
            coordinates = coordinates[:, :2]
    if own.ids and own.dimension == 3 and coordinates.shape[1] == 2:
        coordinates = np.column_stack([coordinates, values.zeros(len(coordinates))])
    if own.ids and (own.dimension != coordinates.shape[1] or not own.has_coordinates):
        message = f"{own.table.label(0)} needs {coordinates.shape[1]} coordinates, as in `geometry`"
        faults.error("mixed-dimensions", message, own.where(0))
        faults.stop_on_errors()
    table = made.nodes.joined(own.table)
    ids = [str(cell or "") for cell in made.nodes.cells("id")] + own.ids
    check_unique(faults, "node", ids, lambda row: table.where(row, "id"))
    coordinates = np.vstack([coordinates, own.coordinates]) if own.ids else coordinates
    names = Names("node", ids, own.names.groups, sets_from_column(table))
    return Nodes(table, ids, names, coordinates, has_coordinates=True, are_placed=True)


def _tolerance(made: Geometry, places: FloatArray) -> float:
    usual = _USUAL_MERGE * float(np.ptp(places, axis=0).max())
    return usual if made.merge is None else max(made.merge, 1e-6 * usual)


def _tidy(
    values: Values,
    made: Geometry,
    nodes: Nodes,
    bars: InputTable,
    ends: IndexArray,
    spring_ends: IndexArray,
    is_nonlinear: bool,
) -> Tidying:
    places = values.arithmetic.floats(nodes.coordinates)
    tidying = Tidying(places, _tolerance(made, places), ends)
    # The far end of a spring or a gap is meant to lie at or near its other end.
    short = np.vstack([spring_ends, ends[bars.given("gap")]])
    is_short = np.linalg.norm(np.subtract(*places[short.T]), axis=1) <= tidying.tolerance
    stays_apart = np.zeros(len(places), bool)
    stays_apart[short[is_short]] = True
    if made.is_drawn or made.merge is not None:
        try:
            tidying.merge(stays_apart, may_vanish=~bars.given("id"))
        except TooCrowded:
            help = "give a smaller distance, with its unit"
            values.faults.error("out-of-range", "`merge` takes in many joints at once", _AT, help)
            values.faults.stop_on_errors()
    if made.split:
        stays_whole = bars.given("gap") | bars.given("divisions")
        tidying.split(stays_apart, stays_whole | (bars.given("length") & is_nonlinear))
    tidying.drop_doubles(_kinds(bars))
    return tidying


def _kinds(bars: InputTable) -> IndexArray:
    """A number for each bar, which is the same for those that have the same properties."""
    names = bars.columns.keys() - {"id", "start", "end", "group", "length"}
    rows = zip(*(map(str, bars.cells(name)) for name in names), strict=True)
    numbers: dict[tuple[str, ...], int] = {}
    kinds = [numbers.setdefault(row, len(numbers)) for row in rows]
    return np.array(kinds or [0] * bars.size, np.intp)


def _tidied_nodes(
    values: Values, made: Geometry, nodes: Nodes, tidied: Tidying
) -> tuple[Nodes, IndexArray]:
    """With the new number of each old node. A joint takes the first id among its nodes."""
    joint_of, named = tidied.joint_of, [node for node, id in enumerate(nodes.ids) if id]
    id_from = dict(zip(joint_of[named[::-1]].tolist(), named[::-1], strict=True))
    drawn = np.setdiff1d(tidied.ends, list(id_from))
    # By place, so that neither the order of the lines nor their direction changes an id.
    cells = np.round(tidied.places[drawn] / (4 * tidied.tolerance or 1.0))
    drawn = drawn[np.lexsort((*tidied.places[drawn].T[::-1], *cells.T[::-1]))]
    joints = [*drawn.tolist(), *sorted(id_from, key=id_from.__getitem__)]
    rows = [id_from.get(joint, joint) for joint in joints]
    ids = [nodes.ids[row] or f"N{number}" for number, row in enumerate(rows, 1)]
    table = nodes.table.take(joints)
    table.columns["id"] = [*ids]
    check_unique(values.faults, "node", ids, lambda row: nodes.where(rows[row]))
    number_of = np.full(len(joint_of), -1)
    number_of[joints] = np.arange(len(joints))
    number_of = number_of[joint_of]

    sets = {name: np.unique(number_of[old]).tolist() for name, old in nodes.names.sets.items()}
    names = Names("node", ids, nodes.names.groups, sets)
    names.indices |= {nodes.ids[node]: int(number_of[node]) for node in named}
    coordinates: ValueArray = nodes.coordinates[joints]
    flatten(coordinates, tidied.places[joints], tidied.tolerance if made.is_drawn else 0.0)
    new = replace(nodes, table=table, ids=ids, names=names, coordinates=coordinates)
    return replace(new, tolerance=tidied.tolerance, are_drawn=made.is_drawn), number_of


def _tidied_bars(bars: InputTable, tidied: Tidying, ends: IndexArray, ids: list[str]) -> InputTable:
    """An old id that is gone becomes a group, so that loads and properties still find it."""
    is_drawn: BoolArray = ~bars.given("id")[tidied.source]
    ends = np.where(is_drawn[:, None], np.sort(ends, axis=1), ends)
    order = np.lexsort((*(ends * is_drawn[:, None]).T[::-1], ~is_drawn))
    old_ids, old_groups = bars.cells("id"), bars.cells("group")
    pieces = Counter([*tidied.source.tolist(), *(source for _, source in tidied.doubles)])
    groups = [as_list(old_groups[source] or []) for source in tidied.source.tolist()]
    for bar, source in tidied.doubles:
        more = [*as_list(old_groups[source] or []), old_ids[source]]
        groups[bar] = list(dict.fromkeys(filter(None, map(_text, [*groups[bar], *more]))))

    table, counts = bars.take(tidied.source[order].tolist()), Counter[str]()
    columns: dict[str, list[Tree]] = {name: [] for name in ("id", "start", "end", "group")}
    for row, bar in enumerate(order.tolist()):
        source, (start, end) = int(tidied.source[bar]), (ids[node] for node in ends[bar])
        name = id = _text(old_ids[source]) or f"{start}-{end}"
        counts[name] += 1
        if old_ids[source] and pieces[source] > 1:
            id, groups[bar] = f"{name}.{counts[name]}", [*groups[bar], name]
            table.split_from[row] = name
        elif not old_ids[source]:
            id = numbered(name, counts[name])
        for column, cell in zip(
            columns.values(), (id, start, end, groups[bar] or None), strict=True
        ):
            column.append(cell)
    table.columns.update(columns)
    return table


def _text(cell: Tree) -> str:
    return str(cell or "").strip()


def _report(values: Values, made: Geometry, nodes: Nodes, tidied: Tidying) -> None:
    faults, (node, bar) = values.faults, ("end", "line") if made.is_drawn else ("node", "bar")
    merged = tidied.moved_nodes
    if not made.is_drawn:
        merged = len(nodes.ids) - len(np.unique(tidied.joint_of))
    counts = {
        f"merged {counted(merged, node)} with another close by": merged,
        f"split {counted(tidied.split_bars, bar)} at the nodes on them": tidied.split_bars,
        f"dropped {counted(len(tidied.doubles), f'doubled {bar}')}": len(tidied.doubles),
        f"dropped {counted(len(tidied.vanished), bar)} of no length": len(tidied.vanished),
    }
    if done := [words for words, count in counts.items() if count]:
        faults.note("tidied", f"`geometry` {listed(done)}", _AT)
    starts, stops = tidied.places[2 * tidied.vanished], tidied.places[2 * tidied.vanished + 1]
    usual = _USUAL_MERGE * np.ptp(tidied.places, axis=0).max()
    for line in np.flatnonzero(np.linalg.norm(stops - starts, axis=1) > usual)[:100].tolist():
        message = (
            f"the line from {point_in_words(starts[line])} to {point_in_words(stops[line])} "
            "is lost, since `merge` makes its ends one node"
        )
        faults.warn("tidied", message, _AT, "if it is a bar, give a smaller `merge`")
