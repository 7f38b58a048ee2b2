"""The likely causes of a structure's mechanisms, each with its cure."""

from collections.abc import Iterator
from itertools import combinations, islice, pairwise

import numpy as np
from scipy import sparse

from trussfem.arrays import BoolArray, FloatArray, IndexArray
from trussfem.fem.loads import distributed_load
from trussfem.fem.system import System
from trussfem.model.members import TENSION_ONLY
from trussfem.model.model import AXES, Model
from trussfem.model.proximity import Proximity
from trussfem.wording import listed, named, quoted

_MOST_PARTS = 3


def moving_nodes(shape: FloatArray) -> IndexArray:
    return np.flatnonzero(shape.any(axis=1))


def direction_words(vector: FloatArray) -> str:
    unit = (vector / np.linalg.norm(vector)).round(3) + 0.0
    if np.count_nonzero(unit) == 1:
        return ("+" if unit.sum() > 0 else "-") + AXES[int(np.argmax(np.abs(unit)))]
    return f"({', '.join(f'{part:g}' for part in unit)})"


def likely_causes(system: System, shapes: FloatArray) -> list[str]:
    model, null = system.equations.structure.model, system.mechanisms
    graph = _node_graph(model)
    moves = np.abs(shapes).sum(axis=(0, 2)) > 0
    loose = np.unique(
        system.equations.structure.constraints.free[null.local.tocoo().row] // model.dimension
    )
    # A joint that was typed twice explains all, and a brace would only hide it.
    if missed := [*islice(_missed_joints(model, graph, moves), _MOST_PARTS)]:
        return missed
    # A rigid body follows the node that has its unknowns, so that node does not move alone.
    on_a_body = model.supports.on_a_body()
    moves_a_body, loose = on_a_body[loose].any(), loose[~on_a_body[loose]]
    bodies = [*islice(_moving_bodies(model, shapes), _MOST_PARTS)]
    causes = [*_loose_nodes(model, graph, loose), *bodies]
    if null.wide.shape[1] or moves_a_body:
        moves[loose[np.diff(graph.indptr)[loose] == 0]] = False
        rigid = list(_rigid_parts(system, graph, moves))
        causes += [cause for cause, _ in rigid]
        if not bodies and null.wide.shape[1] > sum(count for _, count in rigid):
            causes.append(_brace(model, graph, shapes, loose))
    return causes


def _moving_bodies(model: Model, shapes: FloatArray) -> Iterator[str]:
    for body in model.supports.bodies:
        ways = []
        for motion in shapes[:, body.nodes]:
            still = body.nodes[~motion.any(axis=1)]
            if len(still) == len(body.nodes):
                continue
            if np.ptp(motion, axis=0).max() < 1e-8 * np.abs(motion).max():
                ways.append(f"slide along {direction_words(motion[0]).lstrip('+-')}")
            else:
                ways.append(f"turn about {_ids(model, still)}" if len(still) else "turn")
        if ways:
            yield (
                f"rigid body {quoted(body.name)} can {listed(dict.fromkeys(ways))}: "
                "add the support or the member that holds it"
            )


def _ids(model: Model, nodes: IndexArray) -> str:
    return named("node", [model.node_ids[node] for node in nodes])


def _node_graph(model: Model) -> sparse.csr_array:
    """Which nodes are joined, by a member, a tie or a rigid body."""
    tied = [
        [dof // model.dimension for dof in constraint.terms]
        for constraint in model.supports.of_kind("tie")
    ]
    tied += [body.nodes.tolist() for body in model.supports.bodies]
    pairs = [(one, other) for nodes in tied for one, other in pairwise(nodes) if one != other]
    edges = np.vstack([model.members.ends, np.array(pairs, np.intp).reshape(-1, 2)])
    graph = sparse.csr_array((np.ones(len(edges)), edges.T), shape=(len(model.node_ids),) * 2)
    return graph + graph.T


def _missed_joints(model: Model, graph: sparse.csr_array, moves: BoolArray) -> Iterator[str]:
    """Moving parts that touch where they are not joined."""
    if not model.has_coordinates:
        return
    ends = model.members.ends
    proximity = Proximity(model.coordinates, ends)
    for one, other, distance in proximity.close_nodes():
        if (moves[one] or moves[other]) and not graph[one, other]:
            where = (
                f"only {model.units.amount(distance, 'length', 2)} apart"
                if distance
                else "at one place"
            )
            nodes = _ids(model, np.array([one, other]))
            yield f"{nodes} are {where} but are not joined: merge them into one node"
    if model.dimension > 1:
        for bar, node, _ in proximity.nodes_on_bars(int(model.members.is_bar.sum())):
            if moves[node] and graph[[node]].nnz and not graph[node, ends[bar, 0]]:
                yield (
                    f"node {quoted(model.node_ids[node])} lies on bar "
                    f"{quoted(model.member_ids[bar])} but is not joined to it: split the bar there"
                )


def _loose_nodes(model: Model, graph: sparse.csr_array, loose: IndexArray) -> Iterator[str]:
    degree = np.diff(graph.indptr)[loose]
    if len(nodes := loose[degree == 0]):
        yield f"no member reaches {_ids(model, nodes)}: join it to the structure, or remove it"
    if len(nodes := loose[degree == 1]):
        yield (
            f"only one member reaches {_ids(model, nodes)}, and it is free across it: "
            "add the member or the support that was left out"
        )
    line = "collinear members" if model.dimension == 2 else "members in one plane or line"
    nodes = loose[degree > 1]
    is_loaded, in_cable = _loaded_nodes(model)[nodes], _cable_nodes(model)[nodes]
    for which, cure in (
        (
            is_loaded & in_cable,
            "a cable carries a load across it only by sagging, which needs `--nonlinear`, or "
            "`analysis: {nonlinear: true}`",
        ),
        (
            is_loaded & ~in_cable,
            "they cannot carry a load across them, so add the member that does. If they are one "
            "stiff beam, list its nodes under `rigid` in place of its bars; if they are a wire "
            "that sags, use `--nonlinear`",
        ),
        (~is_loaded & (degree[degree > 1] == 2), "brace it across them, or make them one bar"),
        (~is_loaded & (degree[degree > 1] > 2), "brace it across them"),
    ):
        if which.any():
            yield f"only {line} meet at {_ids(model, nodes[which])}: {cure}"


def _loaded_nodes(model: Model) -> BoolArray:
    """The nodes that have a load or a support, which would be lost with the node."""
    is_loaded = np.zeros(len(model.node_ids), bool)
    is_loaded[model.supports.nodes] = True
    for case in model.cases.values():
        is_loaded |= case.forces.any(axis=1)
        is_loaded[model.members.ends[case.in_span.bars]] = True
        is_loaded[model.members.ends[distributed_load(model, case).any(axis=1)]] = True
    return is_loaded


def _cable_nodes(model: Model) -> BoolArray:
    in_cable = np.ones(len(model.node_ids), bool)
    in_cable[model.members.ends[model.members.only != TENSION_ONLY]] = False
    return in_cable


def _rigid_parts(
    system: System, graph: sparse.csr_array, moves: BoolArray
) -> Iterator[tuple[str, int]]:
    """Each connected part that can move as a body, with the number of ways."""
    from scipy.sparse.csgraph import connected_components

    model = system.equations.structure.model
    part_of = connected_components(graph, directed=False)[1]
    is_one_piece = len(np.unique(part_of[np.diff(graph.indptr) > 0])) == 1
    for part in np.unique(part_of[moves])[:_MOST_PARTS]:
        nodes = np.flatnonzero(part_of == part)
        ways = _rigid_motions(system, nodes)
        if not ways:
            continue
        if not is_one_piece and not np.isin(nodes, model.supports.nodes).any():
            cause = f"a loose part, {_ids(model, nodes)}, has no support: join it to the rest"
        elif not len(model.supports.nodes):
            cause = "there are no supports: add those that the structure has"
        else:
            subject = (
                "the whole structure" if is_one_piece else f"the part with {_ids(model, nodes)}"
            )
            words = listed(dict.fromkeys(ways))
            cause = f"too few supports: {subject} can {words}; add the support that was left out"
        yield cause, len(ways)


def _rigid_motions(system: System, nodes: IndexArray) -> list[str]:
    """The rigid motions of these nodes that the supports allow, in words."""
    structure = system.equations.structure
    model, dimension = structure.model, structure.model.dimension
    axes = structure.constraints.used_axes
    centre = model.coordinates[nodes].mean(axis=0)
    arms = model.coordinates[nodes] - centre
    modes = [np.broadcast_to(np.eye(dimension)[axis], arms.shape) for axis in axes]
    for a, b in combinations(axes, 2):
        turn = np.zeros_like(arms)
        turn[:, a], turn[:, b] = -arms[:, b], arms[:, a]
        modes.append(turn / (np.abs(arms).max() or 1.0))
    motions = np.zeros((*model.coordinates.shape, len(modes)))
    motions[nodes] = np.stack(modes, axis=2)
    motions = motions.reshape(-1, len(modes))
    slides, every = _allowed(system, motions[:, : len(axes)]), _allowed(system, motions)
    free_axes = [
        axis for column, axis in enumerate(axes) if _allowed(system, motions[:, [column]]).size
    ]
    ways = [f"slide along {AXES[axis]}" for axis in free_axes]
    if slides.shape[1] == 1 and not ways:
        ways = [f"slide along {direction_words(slides[:, 0].reshape(-1, dimension)[nodes[0]])}"]
    ways += ["slide"] * (slides.shape[1] - len(ways))
    sizes = np.abs(every.reshape(len(model.node_ids), -1)[nodes]).max(axis=1, initial=0)
    still = nodes[sizes < 1e-8 * sizes.max()]
    turning = f"turn about {_ids(model, still)}" if len(still) else "turn"
    return ways + [turning] * (every.shape[1] - slides.shape[1])


def _allowed(system: System, motions: FloatArray) -> FloatArray:
    """A basis of the combinations of these motions that break no constraint and stretch nothing."""
    basis, sizes, _ = np.linalg.svd(motions, full_matrices=False)
    basis = basis[:, sizes > 1e-9 * sizes.max()]
    admissible = system.equations.T @ basis[system.equations.structure.constraints.free]
    misfit = np.vstack([basis - admissible, system.equations.assembly.B @ basis])
    _, sizes, turn = np.linalg.svd(misfit, full_matrices=False)
    return basis @ turn[sizes < 1e-9].T


def _brace(model: Model, graph: sparse.csr_array, shapes: FloatArray, loose: IndexArray) -> str:
    """Suggests the short bar that a mechanism would stretch the most."""
    cause = "a panel is unbraced, or two parts meet only at a hinge: look for a missing diagonal"
    others = np.ones(len(model.node_ids), bool)
    others[loose] = False
    shape = shapes[int(np.argmax([shape[others].any() for shape in shapes]))]
    nodes = moving_nodes(shape)
    nodes = nodes[np.argsort(-np.linalg.norm(shape[nodes], axis=1), kind="stable")][:20_000]
    start, end = (graph[nodes] @ graph).nonzero()
    span = model.coordinates[end] - model.coordinates[nodes[start]]
    square = (span**2).sum(axis=1)
    lengthening = (span * (shape[end] - shape[nodes[start]])).sum(axis=1)
    strain = np.abs(lengthening) / np.where(square > 0, square, np.inf)
    if not len(strain) or strain.max() * np.sqrt(square.max()) < 1e-7 * np.abs(shape).max():
        return cause + " or support"
    best = int(np.argmax(strain.round(12 - int(np.log10(strain.max())))))
    one, other = (quoted(model.node_ids[node]) for node in sorted((nodes[start[best]], end[best])))
    return f"{cause}, such as a bar from node {one} to node {other}"
