"""The table of influence lines."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from trussfem.analysis.envelope import reacting_directions, row_names
from trussfem.analysis.static.solution import Solution
from trussfem.arrays import ValueArray, texts
from trussfem.diagnostics import Diagnostic
from trussfem.model.model import Model
from trussfem.results.descriptions import INFLUENCE
from trussfem.results.result_set import ResultSet
from trussfem.results.table import Table
from trussfem.wording import quoted

_MOST_ROWS = 20_000_000
_REMARK = (
    "In a case that ends in .max or .min, each value is its own extreme, with the first axle at "
    "its position. They do not occur together."
)


def _lone_extreme(model: Model) -> Iterator[Diagnostic]:
    """`.max` is the greatest tension, which need not be the worst."""
    if len(model.cases) == 1 and (model.limits or model.design):
        name = next(iter(model.cases))
        message = f"only {quoted(name)} is checked, and the other extreme may be worse"
        help = f"`--case {name.rpartition('.')[0]}` checks both"
        yield Diagnostic("warning", "unchecked", message, model.place, help)
        return
    for limit in model.limits:
        covered = model.extremes.keys() & set(limit.cases or ())
        for name in sorted(covered):
            both = name.rpartition(".")[0]
            if not covered >= {f"{both}.max", f"{both}.min"}:
                message = (
                    f"the limit on {limit.label} covers only {quoted(name)}, "
                    "and the other extreme may be worse"
                )
                help = f"{quoted(both)} under its `cases` covers both"
                yield Diagnostic("warning", "unchecked", message, model.place, help)


def add_influence_lines(results: ResultSet, solution: Solution) -> ResultSet:
    model, names, parts = solution.model, row_names(solution.model), []
    results = replace(results, overview={**results.overview, "moving": _REMARK})
    results = results.with_diagnostics(*_lone_extreme(model))
    passed = sum(len(each.forces) for each in solution.influence.values())
    if passed * len(names["id"]) > _MOST_ROWS:
        message = f"the table `influence` is left out, since it would have over {_MOST_ROWS:,} rows"
        return results.with_diagnostics(Diagnostic("note", "too-large", message, model.place))
    nodes, axes = reacting_directions(model)
    reacting = np.searchsorted(model.supports.nodes, nodes) * model.dimension + axes
    for name, influence in solution.influence.items():
        load = model.moving[name]
        lines = np.hstack([influence.forces, influence.reactions[:, reacting]])
        columns: dict[str, ValueArray] = {"moving": texts([name]).repeat(lines.size)}
        columns |= {key: column.repeat(len(lines)) for key, column in names.items()}
        columns["node"] = np.tile(texts(model.node_ids)[load.nodes], lines.shape[1])
        columns["position"] = np.tile(load.stations, lines.shape[1])
        columns["value"] = lines.T.ravel() + 0.0
        parts.append(Table.in_deck_units(INFLUENCE, columns, model.units, {"ratio": 1.0}))
    return results.with_run_table(Table.joined(parts))
