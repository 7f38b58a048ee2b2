"""Warnings about a valid deck that is probably not the one meant."""

import numpy as np
from scipy import sparse

from trussfem.arrays import BoolArray, IndexArray, is_known
from trussfem.deck.faults import Faults, Origin
from trussfem.deck.parts.connectivity import SAME_PLACE
from trussfem.deck.parts.members import MemberRows
from trussfem.deck.parts.nodes import Nodes
from trussfem.model.loads import DEFAULT_CASE, LoadCase
from trussfem.model.members import BOTH_WAYS, COMPRESSION_ONLY
from trussfem.model.model import AXES
from trussfem.model.proximity import NEAR, Proximity
from trussfem.model.requests import Analysis
from trussfem.model.supports import Supports
from trussfem.model.units import Units
from trussfem.wording import named, quoted, rounded


def warn_of_likely_mistakes(
    faults: Faults,
    nodes: Nodes,
    rows: MemberRows,
    supports: Supports,
    units: Units,
) -> None:
    tied = np.zeros(len(nodes.ids), bool)
    for constraint in supports.multi_point:
        if constraint.kind == "tie":
            tied[[dof // nodes.dimension for dof in constraint.terms]] = True
    _unused_nodes(
        faults,
        nodes,
        rows,
        tied | supports.on_a_body() | supports.grounded_directions().any(axis=1),
    )
    _repeated_members(faults, nodes, rows)
    _members_in_bodies(faults, rows, supports)
    if nodes.has_coordinates:
        _ways_round_a_support(faults, nodes, rows, supports)
        proximity = Proximity(nodes.coordinates, rows.members.ends)
        is_grounded = np.asarray(supports.held.all(axis=1))
        _close_nodes(
            faults, nodes, rows, tied | supports.on_a_body(), is_grounded, proximity, units
        )
        if nodes.dimension > 1:  # in 1D, bars side by side overlap as a matter of course
            _nodes_on_bars(faults, nodes, rows, proximity, units)
            _nodes_on_bodies(faults, nodes, supports)
    else:
        _spring_order(faults, nodes, rows, supports)


def warn_of_masses_given_as_loads(faults: Faults, given_as_mass: list[Origin]) -> None:
    for subject, at in given_as_mass:
        message = f"{subject} acts only as a weight, and plays no part in the natural frequencies"
        help = "list it under `masses` instead, and give the load `gravity` for its weight"
        faults.warn("mass-as-load", message, at, help)


def warn_of_empty_cases(
    faults: Faults, rows: MemberRows, cases: dict[str, LoadCase], analysis: Analysis
) -> None:
    only_vibrates = analysis.beyond_linear_statics == ["modes"] and len(cases) == 1
    for name, case in cases.items():
        if case.is_empty and not only_vibrates and not is_known(rows.members.natural_length).any():
            owner = "the deck" if name == DEFAULT_CASE else f"case {quoted(name)}"
            at = ("loads",) if name == DEFAULT_CASE else ("cases", name)
            faults.warn("no-load", f"{owner} has no load, so its results are zero", at)


def _members_in_bodies(faults: Faults, rows: MemberRows, supports: Supports) -> None:
    for body in supports.bodies:
        for member in np.flatnonzero(np.isin(rows.members.ends, body.nodes).all(axis=1)).tolist():
            label, at = rows.origin(member)
            message = (
                f"{label} lies within rigid body {quoted(body.name)}, so no load can stretch it"
            )
            faults.warn(
                "bar-in-body", message, at, "remove it: the body needs no bars between its nodes"
            )


def _nodes_on_bodies(faults: Faults, nodes: Nodes, supports: Supports) -> None:
    straight = [b for b in supports.bodies if b.is_straight and b.ends[0] != b.ends[1]]
    if not straight:
        return
    proximity = Proximity(nodes.coordinates, np.array([body.ends for body in straight]))
    for index, node, _ in proximity.nodes_on_bars(len(straight)):
        body = straight[index]
        offset = np.linalg.norm(
            nodes.coordinates[body.nodes] - nodes.coordinates[node], axis=1
        ).min()
        if offset > proximity.tolerance[node]:
            message = (
                f"node {quoted(nodes.ids[node])} lies on rigid body {quoted(body.name)}, but "
                "is no part of it"
            )
            faults.warn(
                "node-on-bar", message, ("rigid", body.name), "list it there if they are joined"
            )


def _ways_round_a_support(
    faults: Faults, nodes: Nodes, rows: MemberRows, supports: Supports
) -> None:
    """One-way members that stand in for a gap, or for a support that only pushes."""
    members = rows.members
    suspects = (
        (members.only == COMPRESSION_ONLY)
        & ~is_known(members.gap)
        & ~is_known(members.natural_length)
    )
    if not suspects.any():
        return
    length = np.linalg.norm(np.diff(nodes.coordinates[members.ends], axis=1)[:, 0], axis=1)
    longest = np.zeros(len(nodes.ids))
    np.maximum.at(longest, members.ends, length[:, None])
    is_short = (length > 0) & (length < 2 * NEAR * longest[members.ends].max(axis=1))
    for member in np.flatnonzero(suspects & is_short).tolist():
        label, at = rows.origin(member)
        message = f"{label} pushes from the start: the short way between its nodes is no gap"
        help = (
            f"if it is one, add `gap: {rounded(length[member])}`, with the unit of the "
            "coordinates; "
            "or for a wall, use a support with `pushes` and `gap`. If not, write `gap: 0`"
        )
        faults.warn("gap-as-drawn", message, at, help)
    is_held = np.asarray(supports.held.all(axis=1))[members.ends]
    at_a_joint = members.direction.any(axis=1) & (nodes.dimension > 1)
    for member in np.flatnonzero(suspects & at_a_joint & is_held[:, 1] & ~is_held[:, 0]).tolist():
        label, at = rows.origin(member)
        node, way = nodes.ids[members.ends[member, 0]], members.direction[member]
        axis = AXES[int(np.argmax(np.abs(way)))]
        against, along = ("-", "+") if way[AXES.index(axis)] > 0 else ("+", "-")
        message = (
            f"{label} starts at node {quoted(node)}, so it can only push that node towards "
            f"{against}{axis}"
        )
        help = (
            f"for a bearing that pushes the other way, use the support `{node}: "
            f"{{pushes: {along}{axis}}}`"
        )
        faults.note("one-way-support", message, at, help)


def _unused_nodes(
    faults: Faults, nodes: Nodes, rows: MemberRows, otherwise_used: BoolArray
) -> None:
    used = otherwise_used.copy()
    used[rows.members.ends] = True
    for node in np.flatnonzero(~used).tolist():
        message = f"no member uses node {quoted(nodes.ids[node])}"
        faults.warn("unused-node", message, nodes.where(node), "join it or remove it")


def _repeats(keys: IndexArray) -> list[list[int]]:
    """Pairs of an earlier and a later row whose keys are equal."""
    order = np.argsort(keys, kind="stable")
    same = np.diff(keys[order]) == 0
    return np.column_stack([order[:-1][same], order[1:][same]]).tolist()


def _repeated_members(faults: Faults, nodes: Nodes, rows: MemberRows) -> None:
    members = rows.members
    start, end = members.ends.T
    pair = np.minimum(start, end) * len(nodes.ids) + np.maximum(start, end)
    for first, second in _repeats(pair):
        # Springs in parallel, or along several axes of one joint, are ordinary.
        are_springs = not members.is_bar[[first, second]].any()
        if are_springs and (nodes.dimension == 1 or members.direction[first].any()):
            continue
        # So are a bolt in its sleeve, and steel in concrete, which differ as a slip would not.
        pair_of_bars = [first, second] if not are_springs and nodes.dimension == 1 else []
        if len({str((members.modulus[bar], members.area[bar])) for bar in pair_of_bars}) > 1:
            continue
        (one, also), (other, at) = rows.origin(first), rows.origin(second)
        message = f"{other} joins the same nodes as {one}"
        faults.warn("repeated-member", message, at, "both carry load; remove one if unmeant", also)


def _close_nodes(
    faults: Faults,
    nodes: Nodes,
    rows: MemberRows,
    tied: BoolArray,
    is_grounded: BoolArray,
    proximity: Proximity,
    units: Units,
) -> None:
    pairs = proximity.close_nodes()
    if not pairs:
        return
    members = rows.members
    # A spring, a contact or a washer in a stack is short on purpose. A very short bar is not.
    on_purpose = ~members.is_bar | (members.only != BOTH_WAYS) | (nodes.dimension == 1)
    joined = {frozenset(ends) for ends in members.ends[on_purpose].tolist()}
    has_joint_spring = np.zeros(len(nodes.ids), bool)
    has_joint_spring[members.ends[members.direction.any(axis=1)]] = True
    for first, second, distance in pairs:
        is_meant = tied[[first, second]].any() or has_joint_spring[[first, second]].all()
        is_meant |= nodes.dimension == 1 and is_grounded[[first, second]].all()
        if is_meant or second >= nodes.table.size or frozenset((first, second)) in joined:
            continue
        where = "at one place"
        if distance > SAME_PLACE * np.abs(nodes.coordinates[first]).max():
            where = f"only {units.amount(distance, 'length', 2)} apart"
        both = named("node", [nodes.ids[first], nodes.ids[second]])
        if nodes.are_drawn:
            both = f"{nodes.in_words(first)} and {nodes.in_words(second)}"
        help = "merge them into one node if they are one joint"
        faults.warn(
            "coincident-nodes",
            f"{both} are {where}, but are two joints",
            nodes.where(second),
            f"{help}; {_tidying(nodes, distance, units)}",
            nodes.where(first),
        )


def _nodes_on_bars(
    faults: Faults, nodes: Nodes, rows: MemberRows, proximity: Proximity, units: Units
) -> None:
    for bar, node, distance in proximity.nodes_on_bars(rows.bars.size):
        if node >= nodes.table.size:  # a divided cable only passes by
            continue
        label, at = rows.origin(bar)
        where = "on"
        if distance > 1e-6 * proximity.tolerance[node]:
            where = f"only {units.amount(distance, 'length', 2)} from"
        message = f"{nodes.in_words(node)} lies {where} {label}, which does not end there"
        for_all = _tidying(nodes, distance, units, ", split: true")
        faults.warn(
            "node-on-bar", message, at, f"split the bar there if they are joined; {for_all}"
        )


def _tidying(nodes: Nodes, distance: float, units: Units, more: str = "") -> str:
    merge = units.amount(2 * max(distance, 1e-6 * np.ptp(nodes.coordinates)), "length", 1)
    return f"`merge: {merge}{more}` under `geometry` does so for all"


def _spring_order(faults: Faults, nodes: Nodes, rows: MemberRows, supports: Supports) -> None:
    """With no coordinates, a spring's start is its left end. Finds an order that says otherwise."""
    from scipy.sparse.csgraph import connected_components

    ends, count = rows.members.ends, len(nodes.ids)
    graph = sparse.csr_array((np.ones(len(ends)), tuple(ends.T)), shape=(count, count))
    to_the_right, to_the_left = np.diff(graph.indptr), np.diff(graph.tocsc().indptr)
    doubles_back = (to_the_right + to_the_left > 1) & (to_the_right * to_the_left == 0)
    doubles_back[supports.nodes] = False
    loop = connected_components(graph, connection="strong")[1]
    in_a_loop = np.bincount(loop)[loop] > 1
    if not (doubles_back | in_a_loop).any():
        return
    node = int(np.argmax(in_a_loop if in_a_loop.any() else doubles_back))
    springs = np.flatnonzero((ends == node).any(axis=1)).tolist()
    names = named("spring", [rows.members.ids[spring] for spring in springs])
    joint = named("node", [nodes.ids[node]])
    if in_a_loop.any():
        message = f"the orders of {names} put {joint} to the left of itself"
    else:
        side = "right" if to_the_right[node] else "left"
        message = f"by the order of their nodes, {names} all lie to the {side} of {joint}"
    help = (
        "with no coordinates, write each spring as `[left, right]`. One that is written the other "
        "way round shows tension for compression"
    )
    faults.note("spring-order", message, rows.origin(springs[-1])[1], help)
