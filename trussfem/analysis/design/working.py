"""The calculation for the governing bar of each section, as a checker would write it out."""

import re
from collections.abc import Iterator, Mapping

import numpy as np

from trussfem.analysis.design.calculation import COMPRESSION, TENSION, Calculation, Step
from trussfem.analysis.design.codes import calculation
from trussfem.analysis.static.solution import Solution
from trussfem.arrays import ValueArray
from trussfem.fem.checks import TOLERANCE
from trussfem.model.members import TENSION_ONLY
from trussfem.model.units import Units
from trussfem.results.result_set import WorkedCheck, WorkedLine
from trussfem.wording import rounded

_MOST_SECTIONS = 60
_SYMBOL = re.compile(r"\{(.*?)\}(²?)")
_KSI = 6894757.293168361  # Pa


def worked_checks(solution: Solution, design: Mapping[str, ValueArray]) -> tuple[WorkedCheck, ...]:
    """`design` has the columns of that table, for every member and in consistent units."""
    model, work = solution.model, calculation(solution.structure)
    governing: dict[object, int] = {}  # by section, the bar
    ratios, members = design["utilisation"], model.members
    for bar in np.argsort(-np.nan_to_num(ratios), kind="stable").tolist():
        if ratios[bar] > 0 and len(governing) < _MOST_SECTIONS:
            governing.setdefault(
                design["section"][bar] or (members.area[bar], str(members.inertia[bar])), bar
            )
    shown, checks = _Amounts(model.units), []
    for bar in governing.values():
        lines: list[WorkedLine] = []
        forces = {TENSION: design["max_force"][bar], COMPRESSION: design["min_force"][bar]}
        for sense, force in forces.items():
            is_slack = sense == COMPRESSION and members.only[bar] == TENSION_ONLY
            if sense * force > 1e-9 * max(map(abs, forces.values())) and not is_slack:
                lines += _lines(work, bar, sense, abs(force), shown)
        section = design["section"][bar] or f"A = {shown.amount(members.area[bar], 'area')}"
        if (count := members.details.count[bar]) > 1:
            section += f", {count:g} side by side"
        checks.append(WorkedCheck(section, members.ids[bar], design["case"][bar], tuple(lines)))
    return tuple(checks)


class _Amounts:
    """In the units of a table of sections, whatever those of the deck are."""

    def __init__(self, units: Units) -> None:
        self.sizes = {"force": (1.0, units.label("force"))}
        if units.names:
            is_us = units.names["length"] in ("in", "ft", "yd")
            name, length = ("in", 0.0254 * units.metre) if is_us else ("mm", units.metre / 1000)
            pascal = units.newton / units.metre**2
            self.sizes["stress"] = (_KSI * pascal, "ksi") if is_us else (1e6 * pascal, "MPa")
            self.sizes |= {"length": (length, name), "area": (length**2, f"{name}²")}
            self.sizes["inertia"] = length**4, f"{name}⁴"

    def amount(self, value: float, kind: str) -> str:
        size, label = self.sizes.get(kind, (1.0, ""))
        number = value / size
        return f"{f'{number:.0f}' if 1e4 <= number < 1e6 else rounded(number, 4)} {label}".strip()


def _lines(
    work: Calculation, bar: int, sense: int, force: float, shown: _Amounts
) -> Iterator[WorkedLine]:
    known: dict[str, str] = {}

    def filled(symbol: re.Match[str]) -> str:
        amount = known[symbol[1]]
        return (
            f"({amount})²"
            if symbol[2] and not amount.replace(".", "").isdigit()
            else amount + symbol[2]
        )

    action = "tension" if sense == TENSION else "compression"
    yield WorkedLine("", "N", f"greatest {action}", "", shown.amount(force, "force"))
    resistances: list[Step] = []
    for step in (step for step in work.steps if step.applies[bar]):
        known[step.symbol] = result = shown.amount(step.values[bar], step.kind)
        if step.clause and step.sense == sense:
            formula, numbers = _SYMBOL.sub(_named, step.formula), _SYMBOL.sub(filled, step.formula)
            yield WorkedLine(step.clause, step.symbol, formula, numbers, result)
            if step.mode:
                resistances.append(step)
    least = min(resistances, key=lambda step: step.values[bar])
    numbers = f"{shown.amount(force, 'force')} / {shown.amount(least.values[bar], 'force')}"
    ratio = force / least.values[bar]
    finding = f"{least.mode}: {'fails' if ratio > 1 + TOLERANCE else 'passes'}"
    formula = f"N / {_bracketed(least.symbol)}"
    yield WorkedLine(finding, "utilisation", formula, numbers, f"{ratio:.3f}")


def _named(symbol: re.Match[str]) -> str:
    return _bracketed(symbol[1]) + symbol[2]


def _bracketed(symbol: str) -> str:
    return f"({symbol})" if "/" in symbol else symbol
