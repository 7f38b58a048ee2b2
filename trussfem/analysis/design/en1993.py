"""EN 1993-1-1:2005, for bars under axial force."""

import numpy as np

from trussfem.analysis.design.calculation import (
    COMPRESSION,
    NO_STRENGTH,
    THICKER_WALLS,
    Axis,
    Bars,
    Calculation,
)
from trussfem.arrays import UNKNOWN, BoolArray, FloatArray, is_known
from trussfem.model.sections import BOX, COLD_FORMED, CURVES, HOT_FINISHED, SOLID, TUBE

_IMPERFECTIONS = (0.13, 0.21, 0.34, 0.49, 0.76)  # Table 6.1, for the curves a0 to d
_NO_UNITS = "the deck has no units"


def check(bars: Bars) -> Calculation:
    work = Calculation(len(bars.area))
    for name, factor in bars.factors.items():
        work.given(name.replace("gamma_", "γ"), factor)
    work.given("A", bars.area, "area")
    _tension(work, bars)
    work.sense = COMPRESSION
    _compression(work, bars)
    return work


def _tension(work: Calculation, bars: Bars) -> None:
    work.exclude(_NO_UNITS, np.isnan(bars.megapascal))
    work.exclude(NO_STRENGTH, ~is_known(bars.strength * bars.area))
    fy, fu = work.given("fy", bars.strength, "stress"), work.given("fu", bars.ultimate, "stress")
    net = work.given("Anet", bars.net_area_ratio * bars.area, "area")
    plastic = bars.area * fy / bars.factors["gamma_M0"]
    ultimate = 0.9 * net * fu / bars.factors["gamma_M2"]
    work.step("6.2.3", "Npl,Rd", "{A} × {fy} / {γM0}", plastic, "force", mode="yield")
    formula = "0.9 × {Anet} × {fu} / {γM2}"
    work.step("6.2.3", "Nu,Rd", formula, ultimate, "force", is_known(fu), mode="rupture")


def _compression(work: Calculation, bars: Bars) -> None:
    fy = work.given("fy", bars.compressive_strength, "stress")
    work.given("E", bars.modulus, "stress")
    work.exclude(_NO_UNITS, np.isnan(bars.megapascal))
    work.exclude_incomplete_struts(bars)
    work.exclude("{} is of class 4", _is_class_4(work, bars, fy), THICKER_WALLS)
    help = "give its buckling curve, as in `curve: c`, or name a standard section"
    work.exclude("{} has no `curve`", ~is_known(_curve(bars, bars.minor)), help)
    squash = bars.area * fy / bars.factors["gamma_M0"]
    work.step("6.2.4", "Nc,Rd", "{A} × {fy} / {γM0}", squash, "force", mode="yield")
    _buckling(work, bars, bars.minor, "", ~bars.has_two_axes)
    _buckling(work, bars, bars.major, ",y", bars.has_two_axes)
    _buckling(work, bars, bars.minor, ",z", bars.has_two_axes)


def _is_class_4(work: Calculation, bars: Bars, fy: FloatArray) -> BoolArray:
    is_box, is_tube, clause = bars.shape == BOX, bars.shape == TUBE, "Table 5.2"
    h, t = work.given("h", bars.depth, "length"), work.given("t", bars.wall, "length")
    work.given("d", h, "length")
    epsilon = np.sqrt(235 * bars.megapascal / fy)
    work.step(clause, "ε", "√(235 MPa / {fy})", epsilon, where=is_box | is_tube)
    box_limit = work.step(clause, "limit of class 3", "42 × {ε}", 42 * epsilon, where=is_box)
    tube_limit = work.step(clause, "limit of class 3", "90 × {ε}²", 90 * epsilon**2, where=is_tube)
    clause += ", within the limit"  # since no calculation is shown for a bar that is over it
    of_box = work.step(clause, "c/t", "({h} − 3 × {t}) / {t}", (h - 3 * t) / t, where=is_box)
    of_tube = work.step(clause, "d/t", "{d} / {t}", h / t, where=is_tube)
    return (is_box & (of_box > box_limit)) | (is_tube & (of_tube > tube_limit))


def _curve(bars: Bars, axis: Axis) -> FloatArray:
    """The bar's own, or else that of Table 6.2."""
    is_s460 = bars.compressive_strength >= 460 * bars.megapascal * (1 - 1e-9)
    return np.select(
        [
            is_known(axis.curve),
            (bars.shape == SOLID) | (bars.finish == COLD_FORMED),
            bars.finish == HOT_FINISHED,
        ],
        [axis.curve, CURVES.index("c"), np.where(is_s460, CURVES.index("a0"), CURVES.index("a"))],
        UNKNOWN,
    )


def _buckling(work: Calculation, bars: Bars, axis: Axis, name: str, where: BoolArray) -> None:
    def step(
        clause: str, symbol: str, formula: str, values: FloatArray, kind: str = "ratio"
    ) -> FloatArray:
        return work.step(clause, symbol + name, formula.replace("?", name), values, kind, where)

    squash, curves = bars.area * bars.compressive_strength, _curve(bars, axis)
    work.given(f"I{name}", axis.inertia, "inertia")
    work.given(f"Lcr{name}", axis.length, "length")
    alpha = np.select([curves == number for number in range(len(CURVES))], _IMPERFECTIONS, UNKNOWN)
    for number, curve in enumerate(CURVES):
        work.step(
            f"Table 6.1, curve {curve}", f"α{name}", "", alpha, where=where & (curves == number)
        )
    euler = np.pi**2 * bars.modulus * axis.inertia / axis.length**2
    step("6.3.1.2", "Ncr", "π² × {E} × {I?} / {Lcr?}²", euler, "force")
    slenderness = step("6.3.1.2", "λ", "√({A} × {fy} / {Ncr?})", np.sqrt(squash / euler))
    phi = 0.5 * (1 + alpha * (slenderness - 0.2) + slenderness**2)
    step("6.3.1.2", "Φ", "0.5 × (1 + {α?} × ({λ?} − 0.2) + {λ?}²)", phi)
    chi = np.minimum(1, 1 / (phi + np.sqrt(phi**2 - slenderness**2)))
    step("6.3.1.2", "χ", "min(1, 1 / ({Φ?} + √({Φ?}² − {λ?}²)))", chi)
    formula = f"{{χ{name}}} × {{A}} × {{fy}} / {{γM1}}"
    resistance = chi * squash / bars.factors["gamma_M1"]
    work.step("6.3.1.1", f"Nb{name},Rd", formula, resistance, "force", where, mode="buckling")
