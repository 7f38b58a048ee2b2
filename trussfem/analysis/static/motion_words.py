"""A motion of the nodes, in words."""

import numpy as np

from trussfem.analysis.static.mechanism_causes import direction_words, moving_nodes
from trussfem.arrays import FloatArray
from trussfem.model.model import Model
from trussfem.wording import named, quoted

_MOTIONS_IN_WORDS = 3


def unit_shape(motion: FloatArray) -> FloatArray:
    cleaned = np.where(np.abs(motion) > 1e-8 * np.abs(motion).max(), motion, 0.0)
    return cleaned / np.linalg.norm(cleaned)


def main_motion_words(model: Model, shape: FloatArray) -> str:
    """Of a shape in which every node moves a little, the nodes that move most."""
    sizes = np.linalg.norm(shape, axis=1, keepdims=True)
    return motion_words(model, np.where(sizes > 0.5 * sizes.max(), shape, 0.0))


def motion_words(model: Model, shape: FloatArray) -> str:
    """`nodes 3 and 4 move along +x`, with the nodes that move most named first."""
    nodes = moving_nodes(shape)
    sizes = np.linalg.norm(shape[nodes], axis=1)
    order = np.argsort(-sizes.round(9), kind="stable")
    nodes, directions = nodes[order], (shape[nodes] / sizes[:, None])[order]
    phrases: list[str] = []
    while len(nodes) and len(phrases) < _MOTIONS_IN_WORDS:
        alike = np.abs(directions - directions[0]).max(axis=1) < 1e-4
        ids = [model.node_ids[node] for node in nodes[alike]]
        verb = "moves" if len(ids) == 1 else "move"
        phrases.append(f"{named('node', ids)} {verb} along {direction_words(directions[0])}")
        nodes, directions = nodes[~alike], directions[~alike]
    if len(nodes) == 1:
        phrases.append(
            f"node {quoted(model.node_ids[nodes[0]])} moves along {direction_words(directions[0])}"
        )
    elif len(nodes):
        phrases.append(f"{len(nodes):,} more nodes move")
    return "; ".join(phrases)
