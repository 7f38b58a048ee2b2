"""The extremes of each member's force and each reaction, over several cases."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from trussfem.analysis.static.solution import Solution
from trussfem.arrays import IndexArray, ValueArray, texts
from trussfem.model.model import Model
from trussfem.results.descriptions import ENVELOPE
from trussfem.results.result_set import ResultSet
from trussfem.results.table import Table


def reacting_directions(model: Model) -> tuple[IndexArray, IndexArray]:
    """The node and the axis of each."""
    nodes, axes = np.nonzero(
        model.supports.rigid_directions() | model.supports.grounded_directions()
    )
    return nodes, axes


def row_names(model: Model) -> dict[str, ValueArray]:
    """The force of each member, and then each reaction."""
    count, (nodes, axes) = len(model.members.ids), reacting_directions(model)
    return {
        "item": texts(["member"] * count + ["reaction"] * len(nodes)),
        "id": np.concatenate([texts(model.members.ids), texts(model.node_ids)[nodes]]),
        "quantity": texts(["force"] * count + [f"r{model.axes[axis]}" for axis in axes]),
    }


def add_envelope(results: ResultSet, solution: Solution) -> ResultSet:
    """Over the combinations, or over the cases where there are none."""
    model = solution.model
    if len(solution.cases) < 2 or model.free_symbols:
        return results
    combinations = [name for name in solution.cases if name in model.combinations]
    names = combinations or list(solution.cases)
    nodes, axes = reacting_directions(model)
    responses = [solution.cases[name].response for name in names]
    highs = (np.concatenate([r.highest_force, r.reactions[nodes, axes]]) for r in responses)
    lows = (np.concatenate([r.lowest_force, r.reactions[nodes, axes]]) for r in responses)
    columns = row_names(model)
    for extreme, by_case, is_beyond in (("max", highs, np.greater), ("min", lows, np.less)):
        columns[extreme], governing = _extremes(by_case, is_beyond)
        columns[f"{extreme}_case"] = texts(names)[governing]
    title = f"Envelope of the {'combinations' if combinations else 'cases'}"
    scales = {"force": max(case.checks.force_scale for case in solution.cases.values())}
    table = Table.in_deck_units(replace(ENVELOPE, title=title), columns, model.units, scales)
    return results.with_run_table(table)


def _extremes(by_case: Iterator[ValueArray], is_beyond: np.ufunc) -> tuple[ValueArray, IndexArray]:
    """With the first case that reaches each. Only one case is held at a time."""
    extremes = next(by_case)
    governing = np.zeros(len(extremes), np.intp)
    for number, values in enumerate(by_case, 1):
        rows = np.flatnonzero(is_beyond(np.asarray(values, float), np.asarray(extremes, float)))
        extremes[rows], governing[rows] = values[rows], number
    return extremes, governing
