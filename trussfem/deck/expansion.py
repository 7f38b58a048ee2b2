"""A deck with the nodes and bars of its `geometry`, and of its table files, written out."""

import re
from dataclasses import replace

import numpy as np

from trussfem.deck.faults import Faults
from trussfem.deck.parts.nodes import Nodes
from trussfem.deck.parts.tables import InputTable
from trussfem.deck.reader import read_model, read_parameters
from trussfem.deck.structure import read_nodes_and_members
from trussfem.deck.top_level import top_level
from trussfem.deck.values.arithmetic import Arithmetic
from trussfem.deck.values.expressions import NAME
from trussfem.deck.values.reader import as_list
from trussfem.diagnostics import DeckError, Diagnostic, Place, refusal
from trussfem.model.model import AXES, Model
from trussfem.model.source import Source, Tree
from trussfem.wording import named


def expanded(source: Source, model: Model) -> Source:
    """`model` is that of the `source`, and the result is held to it."""
    faults = Faults(source)
    deck = top_level(faults)
    values = read_parameters(faults, deck, {}, Arithmetic(), symbolic=True)
    nodes, bars, _ = read_nodes_and_members(values, deck, model.analysis.nonlinear)
    unit = " m" if model.units.names and not values.system.is_declared else ""
    old_ids = {id: nodes.ids[n] for id, n in nodes.names.indices.items() if id != nodes.ids[n]}
    groups: dict[str, Tree] = {
        name: [nodes.ids[node] for node in members] for name, members in nodes.names.sets.items()
    }
    tables = {"nodes": _node_rows(nodes, unit, groups), "bars": _bar_rows(bars, old_ids)}
    if old_ids:  # supports and loads may still use them
        own = deck.get("groups")
        tables["groups"] = {**(own if isinstance(own, dict) else {}), **old_ids}
    tree: dict[str, Tree] = {}
    for key, value in deck.items():
        tree |= tables if key == "geometry" else {key: value}
    result = replace(source, tree=tree | tables, diagnostics=())
    _require_same(model, result)
    return result


def fixed_parameters(source: Source) -> list[Diagnostic]:
    deck = top_level(Faults(source))
    if not isinstance(geometry := deck.get("geometry"), dict):
        return []
    used, defined = set(re.findall(NAME, str(list(geometry.values())))), deck.get("parameters")
    if not isinstance(defined, dict) or not (names := [name for name in defined if name in used]):
        return []
    message = f"the nodes are written as numbers, and no longer follow {named('parameter', names)}"
    return [Diagnostic("warning", "ignored", message, Place(source.name))]


def _node_rows(nodes: Nodes, unit: str, groups: dict[str, Tree]) -> dict[str, Tree]:
    of_node: dict[Tree, list[Tree]] = {}
    for name, ids in groups.items():
        for id in as_list(ids):
            of_node.setdefault(id, []).append(name)
    rows: dict[str, Tree] = {}
    for node, id in enumerate(nodes.ids):
        typed = nodes.table.row(node)
        numbers = (f"{x:.15g}{unit if x else ''}" for x in nodes.coordinates[node] + 0.0)
        place = {axis: typed.get(axis, number) for axis, number in zip(AXES, numbers, strict=False)}
        place = place if nodes.has_coordinates else {}
        rows[id] = (
            {**place, "group": _one_or_all(of_node[id])} if id in of_node else [*place.values()]
        )
    return rows


def _bar_rows(bars: InputTable, old_ids: dict[str, str]) -> dict[str, Tree]:
    rows: dict[str, Tree] = {}
    for bar in range(bars.size):
        row = bars.row(bar)
        id, *ends = (str(row.pop(name)).strip() for name in ("id", "start", "end"))
        ends = [old_ids.get(end, end) for end in ends]
        if "group" in row:
            row["group"] = _one_or_all(as_list(row["group"]))
        rows[id] = {"nodes": ends, **row} if row else ends
    return rows


def _one_or_all(names: list[Tree]) -> Tree:
    return names[0] if len(names) == 1 else names


def _require_same(model: Model, source: Source) -> None:
    try:
        other = read_model(source, symbolic=True)
    except DeckError as error:
        reason = error.diagnostics[0].message
    else:
        pairs = [(model.supports.held, other.supports.held), (model.masses, other.masses)]
        pairs += [(case.forces, other.cases[name].forces) for name, case in model.cases.items()]
        if all(np.allclose(one, two, rtol=1e-9, atol=0) for one, two in pairs):
            return
        reason = "its supports or loads would fall on other nodes"
    help = "name the nodes by the ids that are left after merging, and pick none by `where`"
    raise refusal("usage", f"the deck cannot be expanded, since {reason}", model.place, help)
