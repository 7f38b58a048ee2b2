"""Shapes that a small change of the coordinates would turn into a mechanism.

Coordinates are typed to three or four digits. A node that was meant to lie on a straight line is
then a little off it, and the solve would quietly give the forces of a very flat arch.
"""

from collections.abc import Iterator

import numpy as np

from trussfem.analysis.static.motion_words import motion_words
from trussfem.arrays import FloatArray
from trussfem.diagnostics import Diagnostic
from trussfem.fem.assembly import elongation_matrix
from trussfem.fem.members import magnitudes, rotations, sum_at_nodes
from trussfem.fem.node_stiffness import least_node_stiffness
from trussfem.fem.structure import Structure
from trussfem.model.model import AXES
from trussfem.model.proximity import mean_member_length
from trussfem.wording import listed, named

_NEARLY_STRAIGHT = 0.012  # the stretch per unit of movement of two bars that meet at 179°
_TYPING_ERROR = 0.004  # of the members' length: the same two bars are this far from straight
_ROUND_OFF = 1e-7  # a smaller stretch is left to the search for true mechanisms
_FAR_STIFFER = 1e3
_MOST_UNKNOWNS = 300  # up to which motions of several nodes are searched too


def reduced_dimension(structure: Structure) -> Iterator[Diagnostic]:
    model, unused = structure.model, structure.constraints.unused_axes
    used = [AXES[axis] for axis in structure.constraints.used_axes]
    is_held, moves = model.supports.held[:, unused], model.coordinates[:, unused]
    if not used or is_held.all():
        return
    if np.ptp(moves, axis=0).any():  # a rigid body lies along those axes
        if is_held[model.supports.on_a_body()].any(axis=0).all():
            return
        reason = f"every member and load acts along {listed(used)}"
    else:
        space = f"{'–'.join(used)} plane" if len(used) == 2 else f"line along {used[0]}"
        reason = f"every node and load lies in one {space}"
    others = listed(AXES[axis] for axis in unused)
    message = f"{reason}, so it is solved there; nothing is said of its stability in {others}"
    yield Diagnostic("note", "reduced-dimension", message, model.place)


def hinged_chains(structure: Structure) -> Iterator[Diagnostic]:
    """Very stiff bars in a straight line look like a rigid beam, but have a pin at every node."""
    model, geometry, ends = structure.model, structure.geometry, structure.model.members.ends
    is_stiff = geometry.stiffness > _FAR_STIFFER * geometry.stiffness.min(initial=np.inf)
    is_stiff &= model.members.is_bar
    if not is_stiff.any() or len(structure.constraints.used_axes) < 2:
        return
    cosines = geometry.cosines * is_stiff[:, None]
    is_hinge = np.bincount(ends[is_stiff].ravel(), minlength=len(model.node_ids)) == 2
    is_hinge &= magnitudes(sum_at_nodes(model, cosines, -cosines)) < 3 * _NEARLY_STRAIGHT
    is_hinge &= ~model.supports.on_a_body()
    if is_hinge.any():
        chain = is_stiff & is_hinge[ends].any(axis=1)
        hinges = named("node", [model.node_ids[node] for node in np.flatnonzero(is_hinge).tolist()])
        nodes = ", ".join(model.node_ids[node] for node in np.unique(ends[chain])[:12])
        message = (
            f"{named('bar', model.ids_of_members(chain))} are far stiffer than the rest and lie in "
            f"a line, but they are no beam: they are hinged at {hinges}"
        )
        help = f"for a rigid beam, remove those bars and write `rigid: {{beam: [{nodes}]}}`"
        yield Diagnostic("warning", "hinged-chain", message, model.place, help)


def near_mechanisms(structure: Structure) -> Iterator[Diagnostic]:
    model = structure.model
    if model.dimension == 1 or not len(structure.constraints.free) or not model.member_ids:
        return
    ones, on_springs = np.ones(len(model.member_ids)), (model.supports.stiffness != 0).astype(float)
    stretch = np.sqrt(least_node_stiffness(structure, ones, on_springs))
    nodes = np.flatnonzero((stretch > _ROUND_OFF) & (stretch < _NEARLY_STRAIGHT))
    if len(nodes):
        ids = [model.node_ids[node] for node in nodes.tolist()]
        verb, them = ("is", "it") if len(ids) == 1 else ("are", "each")
        shape = "one straight line" if model.dimension == 2 else "one line or plane"
        message = (
            f"{named('node', ids)} {verb} nearly a mechanism: all that holds {them} lies within "
            f"about 1° of {shape}, so the forces depend on the last digits of the coordinates"
        )
        help = (
            "if a straight bar only passes through there, and nothing loads the node, make it one "
            "bar; otherwise check the coordinates, and look for a member that was left out"
        )
        yield Diagnostic("warning", "near-mechanism", message, model.place, help)
    elif (motion := _nearly_free_motion(structure)) is not None:
        message = (
            "the structure is nearly a mechanism, so the forces depend on the last digits of the "
            f"coordinates. With hardly any stretch, {motion_words(model, motion)}"
        )
        help = (
            "look for three hinges nearly in line, or for supports or bars whose lines are nearly "
            "parallel or nearly meet at one point"
        )
        yield Diagnostic("warning", "near-mechanism", message, model.place, help)


def _nearly_free_motion(structure: Structure) -> FloatArray | None:
    """A motion whose little stretch would vanish if each node moved by a typing error.

    A slender truss bends with little stretch too, but no small change of shape removes that.
    """
    model, geometry = structure.model, structure.geometry
    if (
        len(structure.constraints.free) > _MOST_UNKNOWNS
        or len(model.member_ids) > 4 * _MOST_UNKNOWNS
    ):
        return None
    basis = structure.constraints.transformation().toarray()
    if structure.constraints.dependent:
        basis = np.linalg.qr(basis)[0]
    B = elongation_matrix(model, geometry) @ basis
    forces, stretches, motions = np.linalg.svd(B, full_matrices=False)
    spacing = mean_member_length(model.coordinates, model.members.ends)
    for mode in np.flatnonzero((stretches > _ROUND_OFF) & (stretches < 10 * _NEARLY_STRAIGHT)):
        motion = (basis @ motions[mode]).reshape(model.coordinates.shape)
        turn = rotations(model, geometry, motion)
        # How the stretch changes as each node is moved, to first order.
        by_member = forces[: len(turn), [mode]] * turn
        gradient = sum_at_nodes(model, -by_member, by_member)
        if stretches[mode] < _TYPING_ERROR * (magnitudes(gradient) @ spacing):
            sizes = magnitudes(motion)
            return np.where((sizes > 0.2 * sizes.max())[:, None], motion, 0.0)
    return None
