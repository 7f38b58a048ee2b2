"""The diagrams of force and displacement along a 1D model."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection

from trussfem.analysis.static.solution import CaseSolution
from trussfem.arrays import FloatArray
from trussfem.fem.span import fixed_end_movement, force_at
from trussfem.fem.structure import Structure
from trussfem.report.pictures.labels import with_unit
from trussfem.report.pictures.palette import FAINT, INK
from trussfem.report.pictures.style import FORCES


def along_members(
    structure: Structure, case: CaseSolution, samples: int
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """x, N and u as (member, sample) in 1D: N is quadratic and u cubic under a linear load."""
    model, geometry, response = structure.model, structure.geometry, case.response
    loading, share = case.loading, np.tile(np.linspace(0, 1, samples), (len(geometry.length), 1))
    if loading.jumps:  # a sample on each side of every point load
        share = np.pad(share, ((0, 0), (0, 2 * max(map(len, loading.jumps.values())))), "edge")
        for bar, jumps in loading.jumps.items():
            sides = [place + side for place, _ in jumps for side in (-1e-9, 1e-9)]
            share[bar] = np.sort([*share[bar, : -len(sides)], *sides])
    force = np.repeat(response.force[:, None], share.shape[1], axis=1)
    held_movement = np.zeros(share.shape)
    for bar in {*np.flatnonzero(loading.axial.any(axis=1)).tolist(), *loading.jumps}:
        force[bar] = [
            force_at(geometry, loading, response.force_start, bar, s)[0] for s in share[bar]
        ]
        held_movement[bar] = fixed_end_movement(geometry, loading, bar, share[bar])

    def between(nodal: FloatArray) -> FloatArray:
        start, end = nodal[model.members.ends, 0].T[:, :, None]
        return start + share * (end - start)

    return (
        between(model.coordinates),
        force,
        between(response.displacements) + held_movement * geometry.cosines,
    )


def draw_diagrams(graphs: Sequence[Axes], structure: Structure, case: CaseSolution) -> None:
    """N(x), and u(x) if there is a second graph."""
    units = structure.model.units
    x, force, u = along_members(structure, case, 33 if len(case.response.force) < 1000 else 2)
    for sign in (1, -1):
        part = np.pad(sign * np.maximum(sign * force, 0), ((0, 0), (1, 1)))
        areas = np.stack([np.pad(x, ((0, 0), (1, 1)), "edge"), part], axis=2)
        graphs[0].add_collection(
            PolyCollection(list(areas), facecolors=FORCES(0.5 + sign / 4), alpha=0.35)
        )
    curves = ((force, "N", "force"), (units.shown(u, "displacement"), "u", "displacement"))
    for axes, (values, name, kind) in zip(graphs, curves, strict=False):
        axes.add_collection(
            LineCollection(list(np.stack([x, values], axis=2)), colors=INK, linewidths=1.3)
        )
        axes.axhline(0, color=FAINT, linewidth=0.8, zorder=0)
        axes.autoscale_view()
        axes.set_ylabel(with_unit(f"{name}(x)", units.label(kind)))
    graphs[-1].set_xlabel(with_unit("x", units.label("length")))
