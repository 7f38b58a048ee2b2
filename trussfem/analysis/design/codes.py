"""From a structure to the calculation of its code."""

from collections.abc import Callable
from functools import partial
from weakref import WeakKeyDictionary

import numpy as np

from trussfem.analysis.design import aisc360, en1993
from trussfem.analysis.design.calculation import Axis, Bars, Calculation
from trussfem.arrays import UNKNOWN, FloatArray, is_known
from trussfem.fem.structure import Structure
from trussfem.fem.struts import buckling_axes

_CHECK_BY_CODE: dict[str, Callable[[Bars], Calculation]] = {
    "EN 1993-1-1": en1993.check,
    "AISC 360 LRFD": partial(aisc360.check, is_asd=False),
    "AISC 360 ASD": partial(aisc360.check, is_asd=True),
}

_known: "WeakKeyDictionary[Structure, Calculation]" = WeakKeyDictionary()  # every case asks


def bars_of(structure: Structure) -> Bars:
    model, members = structure.model, structure.model.members
    details = members.details

    def given_or(values: FloatArray, usual: FloatArray | float) -> FloatArray:
        return np.where(is_known(values), values, usual)

    major, minor = buckling_axes(structure)
    megapascal = 1e6 * model.units.newton / model.units.metre**2 if model.units.names else UNKNOWN
    return Bars(
        modulus=members.modulus,
        area=members.area,
        net_area_ratio=given_or(details.net_area, 1.0),
        strength=members.strength,
        compressive_strength=members.compressive_strength,
        ultimate=details.ultimate,
        major=Axis(*major, given_or(details.major_curve, details.curve)),
        minor=Axis(*minor, details.curve),
        shape=details.shape,
        finish=details.finish,
        depth=details.depth,
        width=details.width,
        wall=details.wall,
        megapascal=megapascal,
        factors=model.design.factors if model.design else {},
    )


@np.errstate(all="ignore")  # what is not given stays unknown
def calculation(structure: Structure) -> Calculation:
    """For a deck that has a `code`."""
    design = structure.model.design
    assert design and design.code
    if structure not in _known:
        _known[structure] = _CHECK_BY_CODE[design.code](bars_of(structure))
    return _known[structure]
