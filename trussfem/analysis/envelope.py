"""The extremes of each member's force and each reaction, over several cases."""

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
    lows, highs = [], []
    for case in (solution.cases[name] for name in names):
        lowest, highest = case.response.lowest_force, case.response.highest_force
        lows.append(np.concatenate([lowest, case.response.reactions[nodes, axes]]))
        highs.append(np.concatenate([highest, case.response.reactions[nodes, axes]]))
    columns = row_names(model)
    for extreme, values, choose in (("max", highs, np.argmax), ("min", lows, np.argmin)):
        stacked = np.array(values)
        governing = choose(stacked.astype(float), axis=0)
        columns[extreme] = stacked[governing, np.arange(stacked.shape[1])]
        columns[f"{extreme}_case"] = texts(names)[governing]
    title = f"Envelope of the {'combinations' if combinations else 'cases'}"
    scales = {"force": max(case.checks.force_scale for case in solution.cases.values())}
    table = Table.in_deck_units(replace(ENVELOPE, title=title), columns, model.units, scales)
    return results.with_run_table(table)
