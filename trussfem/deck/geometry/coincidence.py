"""Points that are one within a tolerance, and points that lie on a line. Each takes linear time."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.spatial import cKDTree

from trussfem.arrays import FloatArray, IndexArray

_MOST_NEIGHBOURS = 64  # of one point, within the tolerance
_NEAREST = 8  # the points that are tried against one piece of a line


class TooCrowded(Exception):
    """The tolerance takes in far more points than meet at any joint."""


def joints(points: FloatArray, tolerance: float) -> IndexArray:
    """For each point, the one that stands for its joint: the first at its commonest place."""
    places, first, place_of, uses = np.unique(
        points + 0.0, axis=0, return_index=True, return_inverse=True, return_counts=True
    )
    tree, reach = cKDTree(places), tolerance * (1 + 1e-9)
    if np.isfinite(tree.query(places, [_MOST_NEIGHBOURS], distance_upper_bound=reach)[0]).any():
        raise TooCrowded
    one, other = tree.query_pairs(reach, output_type="ndarray").T
    graph = sparse.coo_array((np.ones(len(one)), (one, other)), shape=(len(places),) * 2)
    joint_of = connected_components(graph, directed=False)[1]
    order = np.lexsort((first, -uses, joint_of))
    leaders = order[np.diff(joint_of[order], prepend=-1) > 0]
    return first[leaders][joint_of][place_of.ravel()]


def points_on_lines(
    points: FloatArray, ends: IndexArray, tolerance: float
) -> tuple[IndexArray, IndexArray]:
    """Pairs of a line and a point that lies between its ends, in order along each line.

    A line is halved until few points are near each piece, so that a long one costs no more than
    the points that it passes.
    """
    tree, count = cKDTree(points), min(_NEAREST, len(points))
    starts, spans = points[ends[:, 0]], points[ends[:, 1]] - points[ends[:, 0]]
    lengths = np.linalg.norm(spans, axis=1)
    lines = np.flatnonzero(lengths > 2 * tolerance)
    middles, half = np.full(len(lines), 0.5), 0.5  # as shares of each line
    found = [np.zeros((0, 3))]
    while len(lines):
        centres = starts[lines] + middles[:, None] * spans[lines]
        distances, nearest = map(np.asarray, tree.query(centres, list(range(1, count + 1))))
        is_near = distances <= (half * lengths[lines] + tolerance)[:, None]
        is_crowded = is_near[:, -1] & (count < len(points)) & (half * lengths[lines] > tolerance)
        piece, rank = np.nonzero(is_near & ~is_crowded[:, None])
        line, point = lines[piece], nearest[piece, rank]
        offsets, directions = points[point] - starts[line], spans[line] / lengths[line, None]
        along = (offsets * directions).sum(axis=1)
        is_on = np.linalg.norm(offsets - along[:, None] * directions, axis=1) <= tolerance
        is_on &= (along > tolerance) & (along < lengths[line] - tolerance)
        found.append(np.column_stack([line, along, point])[is_on])
        half /= 2
        lines = lines[is_crowded].repeat(2)
        middles = (middles[is_crowded, None] + [-half, half]).ravel()
    line, _, point = np.unique(np.vstack(found), axis=0).T.astype(np.intp)
    return line, point
