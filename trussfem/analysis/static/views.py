"""The `members` and `checks` tables as people read them."""

from dataclasses import replace

import numpy as np

from trussfem.analysis.static.solution import CaseSolution
from trussfem.arrays import BoolArray, TextArray, Value, is_known, texts
from trussfem.fem.checks import TOLERANCE
from trussfem.model.model import Model
from trussfem.results.descriptions import CHECKS, Column, TableDescription
from trussfem.results.table import ROUND_OFF, Table

# These come after the forces and the stress, and are round-off where the force is.
_DERIVED = ("elongation", "strain", "energy", "utilisation", "mode", "position", "heading")
_CHECK_LIST = TableDescription("checks", CHECKS.title, ("check",), {"value": Column("ratio")})
REMARK = ""  # the heading of a column of words that follow a value


def senses(case: CaseSolution) -> TextArray:
    """What each member carries, in a word."""
    response = case.response
    forces = np.array([response.lowest_force, response.highest_force], float)
    negligible = case.negligible_force
    pulls, pushes = (forces > negligible).any(axis=0), (forces < -negligible).any(axis=0)
    words = texts(["none"]).repeat(len(response.force))
    words[pulls] = "tension"
    words[pushes] = "compression"
    words[pulls & pushes] = "both"
    words[response.slack] = "slack"
    return words


def members_view(case: CaseSolution | None, table: Table) -> Table:
    """With a word beside each force, and without the columns that only repeat another.

    `case` is None for formulas whose signs the deck's values do not decide.
    """
    repeats = {"slack"}
    if all((table[end] == table["force"]).all() for end in ("force_start", "force_end")):
        repeats |= {"force_start", "force_end"}
    if (
        "peak_stress" in table.columns
        and not is_known(table["stress"][table["peak_stress"] != table["stress"]]).any()
    ):
        repeats.add("peak_stress")
    if "force_min" in table.columns:
        ends = table["force_start"], table["force_end"]
        for peak in ("force_min", "force_max"):
            if ((table[peak] == ends[0]) | (table[peak] == ends[1])).all():
                repeats.add(peak)
    if (table["type"] == table["type"][:1]).all():
        repeats.add("type")
    first = [name for name in table.columns if name not in _DERIVED]
    columns = {}
    for name in (*first, *_DERIVED):
        if name in table.columns and name not in repeats:
            columns[name] = table[name]
        if name == "force" and case:
            columns[REMARK] = senses(case)
    if case and table["force"].dtype == float:
        for name, is_noise in _round_off(case, columns[REMARK] == "none").items():
            if name in columns:
                columns[name] = np.where(is_noise & is_known(columns[name]), 0.0, columns[name])
    return replace(table, columns=columns, scales={"force": table.scales["force"]})


def _round_off(case: CaseSolution, is_unloaded: BoolArray) -> dict[str, BoolArray]:
    """A stiff member's tiny elongation is real, so these columns are zero where the force is."""
    response, negligible = case.response, case.negligible_force
    imposed = np.abs(case.loading.free_elongation)
    is_unstrained = (np.abs(response.mean_force) < negligible) & (imposed == 0) & ~response.slack
    is_unstrained |= np.abs(response.elongation) < ROUND_OFF * imposed
    return {
        "stress": np.abs(response.force) < negligible,
        "peak_stress": is_unloaded,
        "elongation": is_unstrained,
        "strain": is_unstrained,
        "energy": is_unloaded,
        "utilisation": is_unloaded,
    }


def checks_view(model: Model, table: Table) -> Table:
    """A row for each check, in place of a column."""
    rows: list[tuple[str, Value, str]] = []
    for name, value in replace(table, view=None).for_reading().row().items():
        if name == "moment_residual" and model.dimension == 1:
            continue
        if table.kind(name) == "residual":
            shown = 0.0 if value < 1e-14 else float(f"{value:.2g}")
            rows.append((name, shown, "ok" if value <= TOLERANCE else "FAILED"))
        elif table.is_number(name) and (value != 0 or name != "imposed_strain_work"):
            rows.append((name, value, table.unit(name)))
    names, values, remarks = zip(*rows, strict=True)
    columns = {"check": texts(names), "value": texts(values), REMARK: texts(remarks)}
    if not model.has_stiffness:
        return Table(replace(_CHECK_LIST, title="Equilibrium"), columns)
    return Table(_CHECK_LIST, columns)
