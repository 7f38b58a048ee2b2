"""What a load case asks of the members and the nodes.

An axial load that runs linearly from q₀ to q₁ does the same work as L(2q₀ + q₁)/6 at the start
and L(q₀ + 2q₁)/6 at the end, and a point load is shared between the ends by the lever rule. With
these equivalent loads the displacements of the nodes are exact.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from trussfem.arrays import BoolArray, Value, ValueArray, any_nonzero, uniform
from trussfem.fem.assembly import elastic_dofs
from trussfem.fem.members import Geometry, along, sum_at_nodes
from trussfem.model.loads import LoadCase
from trussfem.model.model import Model

SAME_POINT = 1e-12  # of a bar's length

# By bar: the share of the way along it at which each point load acts, and its axial part.
Jumps = Mapping[int, list[tuple[Value, Value]]]


@dataclass(frozen=True, eq=False)
class Loading:
    case: LoadCase
    direct: ValueArray  # (node, axis): point loads, and what bars hand on without stretching
    nodal: ValueArray  # (node, axis): the vector f, which is `direct` and `end_loads`
    free_elongation: ValueArray  # (member,): e₀, from heat, misfit, gaps and natural lengths
    support_offsets: ValueArray  # e₀ of the supports' rows, from settlement and gaps
    axial: ValueArray  # (member, 2): load per length along the bar, at its start and end
    end_loads: ValueArray  # (member, 2): the equivalent at each end of all loads along the bar
    jumps: Jumps  # in order along each bar

    @property
    def acts_along_bars(self) -> bool:
        return any_nonzero(self.axial) or bool(self.jumps)

    @property
    def row_free_elongations(self) -> ValueArray:
        """e₀ for each row of B."""
        return np.concatenate([self.free_elongation, self.support_offsets])


def distributed_load(model: Model, case: LoadCase) -> ValueArray:
    """(member, axis): the load per length in global axes, self-weight included."""
    if not any_nonzero(case.gravity):
        return case.distributed
    members = model.members
    mass = np.where(members.is_bar, members.mass_per_length, 0)  # a spring weighs nothing
    return case.distributed + mass[:, None] * case.gravity


def equivalent_loads(model: Model, geometry: Geometry, case: LoadCase) -> ValueArray:
    """(member, 2, axis): the forces at its start and end that stand for the loads between them."""
    length, in_span = geometry.length[:, None], case.in_span
    of_axial = length * (2 * case.axial + case.axial[:, ::-1]) / 6
    half = distributed_load(model, case) * length / 2
    loads = of_axial[:, :, None] * geometry.cosines[:, None] + half[:, None]
    levers = np.column_stack([1 - in_span.shares, in_span.shares])
    np.add.at(loads, in_span.bars, levers[:, :, None] * in_span.forces[:, None])
    return loads


def loading_of(
    model: Model,
    geometry: Geometry,
    case: LoadCase,
    slack: BoolArray | None = None,
    turned: ValueArray | None = None,
) -> Loading:
    """A `slack` bar carries nothing along itself, so all of its load goes straight to its ends.

    Where the bars have `turned` to other cosines, each load keeps the direction that it had.
    """
    imposed = _free_elongation(geometry, case), _support_offsets(model, case)
    distributed, cosines = distributed_load(model, case), geometry.cosines
    if not any(map(any_nonzero, (case.axial, distributed, case.in_span.forces))):
        none = uniform(0, case.axial.shape, case.axial.dtype)
        return Loading(case, case.forces, case.forces, *imposed, none, none, {})

    at_start, at_end = equivalent_loads(model, geometry, case).transpose(1, 0, 2)
    nodal = case.forces + sum_at_nodes(model, at_start, at_end)
    axial = case.axial
    if turned is not None:
        axial, cosines = axial * along(cosines, turned)[:, None], turned
    axial = axial + along(cosines, distributed)[:, None]
    end_loads = np.column_stack([along(cosines, at_start), along(cosines, at_end)])
    jumps = _jumps(cosines, case)
    if slack is not None:
        axial, end_loads = (np.where(slack[:, None], 0.0, values) for values in (axial, end_loads))
        jumps = {bar: loads for bar, loads in jumps.items() if not slack[bar]}
    direct = nodal - sum_at_nodes(model, end_loads[:, :1] * cosines, end_loads[:, 1:] * cosines)
    return Loading(case, direct, nodal, *imposed, axial, end_loads, jumps)


def _free_elongation(geometry: Geometry, case: LoadCase) -> ValueArray:
    elongation = case.misfit
    if any_nonzero(case.thermal_strain):
        elongation = elongation + case.thermal_strain * geometry.length
    if any_nonzero(geometry.built_in):
        elongation = elongation + geometry.built_in
    return elongation


def _support_offsets(model: Model, case: LoadCase) -> ValueArray:
    contacts = model.supports.contacts
    of_contacts = along(contacts.normals, case.ground[contacts.nodes])
    if model.has_stiffness:
        of_contacts = of_contacts - contacts.gaps
    return np.concatenate([case.ground.flat[elastic_dofs(model)], of_contacts])


def _jumps(cosines: ValueArray, case: LoadCase) -> Jumps:
    in_span = case.in_span
    axial = along(cosines[in_span.bars], in_span.forces)
    jumps: dict[int, list[tuple[Value, Value]]] = {}
    for load in np.argsort(in_span.shares.astype(float), kind="stable").tolist():
        share, earlier = in_span.shares[load], jumps.setdefault(int(in_span.bars[load]), [])
        if earlier and abs(float(share - earlier[-1][0])) < SAME_POINT:
            earlier[-1] = share, earlier[-1][1] + axial[load]
        else:
            earlier.append((share, axial[load]))
    return jumps
