"""How much of its resistance each bar uses: by a design code, or by its strength and Euler load."""

from dataclasses import dataclass

import numpy as np

from trussfem.analysis.static.solution import CaseSolution
from trussfem.arrays import (
    UNKNOWN,
    BoolArray,
    FloatArray,
    TextArray,
    ValueArray,
    greatest,
    is_known,
    texts,
)
from trussfem.fem.structure import Structure
from trussfem.fem.struts import buckling_axes, euler_loads
from trussfem.model.members import TENSION_ONLY, Members
from trussfem.model.model import Model

# Euler's load limits a strut only if it is this slender, as L / r. A stockier one may yield.
_SLENDER = 100


@dataclass(frozen=True, eq=False)
class Utilisation:
    """By member."""

    ratio: ValueArray  # unknown where the bar cannot be checked
    mode: TextArray  # how it would fail
    force: ValueArray  # the size of the force that governs
    is_unchecked: BoolArray  # it is loaded, and cannot be checked
    lacks_inertia: BoolArray  # it is in compression, and only its strength is checked
    is_strut: BoolArray  # it is in compression, and its buckling is checked

    @property
    def resistance(self) -> ValueArray:
        return self.force / np.where(self.ratio > 0, self.ratio, UNKNOWN)


def senses_of(model: Model, case: CaseSolution) -> tuple[BoolArray, BoolArray]:
    """The bars that pull anywhere, and those that push. A tension-only rod goes slack instead."""
    members, negligible = model.members, case.negligible_force
    pulls = members.is_bar & (np.asarray(case.response.highest_force, float) > negligible)
    pushes = members.is_bar & (np.asarray(case.response.lowest_force, float) < -negligible)
    return pulls, pushes & (members.only != TENSION_ONLY)


def utilisation(structure: Structure, case: CaseSolution) -> Utilisation | None:
    """None where no bar has a strength or an Euler load, or where symbols have no values."""
    members = structure.model.members
    if structure.model.design_code:
        return _by_the_code(structure, case)
    has_strength = is_known(members.strength)
    has_inertia = is_known(members.inertia) & is_known(members.modulus)
    if structure.model.free_symbols or not (has_strength | has_inertia).any():
        return None
    lowest, highest = case.response.lowest_force, case.response.highest_force
    pulls, pushes = senses_of(structure.model, case)

    pulling, crushing, buckling = 0 * lowest, 0 * lowest, 0 * lowest
    tension, compression = _strengths(members, has_strength)
    pulling[has_strength] = highest[has_strength] / tension
    crushing[has_strength] = -lowest[has_strength] / compression
    struts = _can_buckle(members) & (np.asarray(lowest, float) < 0)
    buckling[struts] = -lowest[struts] / euler_loads(structure, struts)

    is_slender = np.zeros(len(struts), bool)
    for inertia, length in buckling_axes(structure):
        squares = length[struts] ** 2 * members.area[struts] / inertia[struts]
        is_slender[struts] |= np.asarray(squares, float) >= _SLENDER**2
    # With no strength, Euler's load alone can still pass a slender strut, or fail any strut.
    is_checked = has_strength | (is_slender & pushes & ~pulls) | (np.asarray(buckling, float) > 1)
    governing = np.argmax(np.array([pulling, crushing, buckling], float), axis=0)
    return Utilisation(
        ratio=np.where(is_checked, greatest(pulling, crushing, buckling), UNKNOWN),
        mode=texts(["strength", "strength", "buckling"])[governing],
        force=np.where(governing == 0, highest, -lowest),
        is_unchecked=(pulls | pushes) & ~is_checked,
        lacks_inertia=pushes & has_strength & ~has_inertia,
        is_strut=struts & pushes,
    )


def _strengths(members: Members, which: BoolArray) -> tuple[ValueArray, ValueArray]:
    """The tension and the compression at which these bars reach their strength."""
    area = members.area[which]
    return area * members.strength[which], area * members.compressive_strength[which]


def _can_buckle(members: Members) -> BoolArray:
    return is_known(members.inertia) & is_known(members.modulus) & (members.only != TENSION_ONLY)


def _by_the_code(structure: Structure, case: CaseSolution) -> Utilisation:
    from trussfem.analysis.design.calculation import COMPRESSION, TENSION
    from trussfem.analysis.design.codes import calculation

    work, (pulls, pushes) = calculation(structure), senses_of(structure.model, case)
    lowest, highest = case.response.lowest_force, case.response.highest_force
    (tension, pulled), (compression, pushed) = map(work.least_resistance, (TENSION, COMPRESSION))
    pulling = np.where(pulls, highest, 0.0) / tension
    pushing = np.where(pushes, -lowest / compression, 0.0)
    ratio = np.maximum(pulling, pushing)
    return Utilisation(
        ratio=ratio,
        mode=np.where(pushing > pulling, pushed, pulled),
        force=np.where(pushing > pulling, -lowest, highest),
        is_unchecked=(pulls | pushes) & ~is_known(ratio),
        lacks_inertia=np.zeros(len(ratio), bool),
        is_strut=pushes & is_known(ratio),
    )


def resistances(structure: Structure) -> FloatArray:
    """(sense, member): the greatest tension and compression, at a utilisation of 1."""
    members = structure.model.members
    if structure.model.design_code:
        from trussfem.analysis.design.calculation import COMPRESSION, TENSION
        from trussfem.analysis.design.codes import calculation

        work = calculation(structure)
        pull, push = (work.least_resistance(sense)[0] for sense in (TENSION, COMPRESSION))
    else:
        pull, push = _strengths(members, np.ones(len(members.ids), bool))
        struts = _can_buckle(members)
        push[struts] = np.minimum(push[struts], euler_loads(structure, struts))
    return np.array([pull, np.where(members.only == TENSION_ONLY, np.inf, push)])
