"""AISC 360-22, chapters D and E, by LRFD or ASD."""

import numpy as np

from trussfem.analysis.design.calculation import (
    COMPRESSION,
    NO_STRENGTH,
    THICKER_WALLS,
    Bars,
    Calculation,
)
from trussfem.arrays import BoolArray, FloatArray, is_known
from trussfem.model.sections import BOX, TUBE

_FACTORS = {"yield": (0.90, 1.67), "rupture": (0.75, 2.00), "buckling": (0.90, 1.67)}  # φ and Ω
_C1, _C2 = 0.20, 1.38  # Table E7.1, for the walls of a box


def check(bars: Bars, is_asd: bool) -> Calculation:
    work = Calculation(len(bars.area))

    def available(
        clause: str, mode: str, formula: str, nominal: FloatArray, where: BoolArray | bool = True
    ) -> None:
        phi, omega = _FACTORS[mode]
        if is_asd:
            work.step(
                clause, "Pn/Ω", f"{formula} / {omega:.2f}", nominal / omega, "force", where, mode
            )
        else:
            work.step(clause, "φPn", f"{phi:.2f} × {formula}", phi * nominal, "force", where, mode)

    area, fy = work.given("Ag", bars.area, "area"), work.given("Fy", bars.strength, "stress")
    fu = work.given("Fu", bars.ultimate, "stress")
    net = work.given("Ae", bars.net_area_ratio * area, "area")
    work.exclude(NO_STRENGTH, ~is_known(fy * area))
    available("D2-1", "yield", "{Fy} × {Ag}", fy * area)
    available("D2-2", "rupture", "{Fu} × {Ae}", fu * net, is_known(fu))

    work.sense = COMPRESSION
    work.exclude_incomplete_struts(bars)
    stress = _buckling_stress(work, bars)
    effective = _effective_area(work, bars, stress)
    available("E3-1", "buckling", "{Fn} × {Ag}", stress * area, effective == area)
    available("E7-1", "buckling", "{Fn} × {Ae}", stress * effective, effective != area)
    return work


def _buckling_stress(work: Calculation, bars: Bars) -> FloatArray:
    fy = work.given("Fy", bars.compressive_strength, "stress")
    modulus = work.given("E", bars.modulus, "stress")
    for name, axis in (("", bars.minor), ("x", bars.major), ("y", bars.minor)):
        work.given(f"Lc{name}", axis.length, "length")
        work.given(f"I{name}", axis.inertia, "inertia")
    ratio = work.step(
        "E2", "Lc/r", "{Lc} / √({I} / {Ag})", bars.slenderness, where=~bars.has_two_axes
    )
    of_both = "max({Lcx} / √({Ix} / {Ag}), {Lcy} / √({Iy} / {Ag}))"
    work.step("E2", "Lc/r", of_both, ratio, where=bars.has_two_axes)
    elastic = work.step("E3-4", "Fe", "π² × {E} / {Lc/r}²", np.pi**2 * modulus / ratio**2, "stress")
    is_stocky = fy / elastic <= 2.25
    stress = np.where(is_stocky, 0.658 ** (fy / elastic) * fy, 0.877 * elastic)
    work.step("E3-2", "Fn", "0.658^({Fy} / {Fe}) × {Fy}", stress, "stress", is_stocky)
    return work.step("E3-3", "Fn", "0.877 × {Fe}", stress, "stress", ~is_stocky)


def _effective_area(work: Calculation, bars: Bars, stress: FloatArray) -> FloatArray:
    """What slender walls leave of the area."""
    fy, modulus, area = bars.compressive_strength, bars.modulus, bars.area
    is_box, is_tube, t = bars.shape == BOX, bars.shape == TUBE, work.given("t", bars.wall, "length")
    ratio = work.step(
        "B4.1b", "D/t", "{D} / {t}", work.given("D", bars.depth, "length") / t, where=is_tube
    )
    limit = work.step("Table B4.1a", "λr", "0.11 × {E} / {Fy}", 0.11 * modulus / fy, where=is_tube)
    is_too_slender = is_tube & (ratio >= 0.45 * modulus / fy)
    work.exclude("{} has a D/t of over 0.45 E/Fy", is_too_slender, THICKER_WALLS)
    of_tube = np.minimum(0.038 * modulus / (fy * ratio) + 2 / 3, 1) * area
    is_slender_tube = is_tube & (ratio > limit)
    formula = "min(1, 0.038 × {E} / ({Fy} × {D/t}) + 2 / 3) × {Ag}"
    work.step("E7-7", "Ae", formula, of_tube, "area", is_slender_tube)

    limit = work.step(
        "Table B4.1a", "λr", "1.40 × √({E} / {Fy})", 1.4 * np.sqrt(modulus / fy), where=is_box
    )
    greatest = limit * np.sqrt(fy / stress)
    work.step("E7.1", "limit of a whole wall", "{λr} × √({Fy} / {Fn})", greatest, where=is_box)
    lost = np.zeros(len(area))
    for name, side in (("h", bars.depth), ("b", bars.width)):
        flat = work.given(name, work.given(name.upper(), side, "length") - 3 * t, "length")
        is_slender = is_box & (flat / t > greatest)
        for finding, which in (("within", is_box & ~is_slender), ("over", is_slender)):
            formula = f"({{{name.upper()}}} − 3 × {{t}}) / {{t}}"
            work.step(f"B4.1b, {finding} the limit", f"{name}/t", formula, flat / t, where=which)
        local = (_C2 * limit / (flat / t)) ** 2 * fy
        work.step(
            "E7-5",
            "Fel",
            f"({_C2:.2f} × {{λr}} / {{{name}/t}})² × {{Fy}}",
            local,
            "stress",
            is_slender,
        )
        root = np.sqrt(local / stress)
        effective = np.where(is_slender, flat * np.minimum((1 - _C1 * root) * root, 1), flat)
        work.given(f"{name}e", effective, "length")
        formula = (
            f"{{{name}}} × min(1, (1 − {_C1:.2f} × √({{Fel}} / {{Fn}})) × √({{Fel}} / {{Fn}}))"
        )
        work.step("E7-3", f"{name}e", formula, effective, "length", is_slender)
        lost += np.where(is_slender, 2 * (flat - effective) * t, 0)
    formula = "{Ag} − 2 × ({h} − {he} + {b} − {be}) × {t}"
    work.step("E7", "Ae", formula, area - lost, "area", lost > 0)
    return np.where(is_slender_tube, of_tube, area - lost)
