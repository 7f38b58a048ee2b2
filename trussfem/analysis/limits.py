"""Judges the results against each of the deck's `limits`."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from trussfem.analysis.static.solution import Solution
from trussfem.analysis.static.utilisation import utilisation
from trussfem.arrays import UNKNOWN, BoolArray, FloatArray, IndexArray, ValueArray, texts
from trussfem.diagnostics import Diagnostic
from trussfem.fem.checks import TOLERANCE
from trussfem.fem.members import magnitudes
from trussfem.model.model import AXES, Model
from trussfem.model.requests import Limit
from trussfem.results.descriptions import LIMIT_VERDICTS
from trussfem.results.result_set import ResultSet
from trussfem.results.table import Table
from trussfem.wording import named, quoted, rounded

PASSED, FAILED, NOT_JUDGED = "ok", "FAILED", "not judged"


@dataclass(frozen=True)
class _Judgement:
    worst: float  # in the consistent system
    at: str | None
    case: str | None
    faults: list[Diagnostic]
    is_judged: bool = True

    @property
    def verdict(self) -> str:
        if any(fault.severity == "error" for fault in self.faults):
            return FAILED
        return PASSED if self.is_judged else NOT_JUDGED


def judge_limits(results: ResultSet, solution: Solution) -> ResultSet:
    limits, units = results.model.limits, results.model.units
    if not limits:
        return results
    judgements = [_judgement(limit, results, solution) for limit in limits]
    kinds = [limit.kind for limit in limits]
    bounds, worst = [limit.bound for limit in limits], [each.worst for each in judgements]
    columns: dict[str, ValueArray] = {
        "limit": texts([str(number) for number in range(1, len(limits) + 1)]),
        "quantity": texts([limit.quantity for limit in limits]),
        "bound": np.array(list(map(units.shown, bounds, kinds))),
        "worst": np.array(list(map(units.shown, worst, kinds))),
        "unit": texts([units.label(kind) or None for kind in kinds]),
        "at": texts([each.at for each in judgements]),
        "worst_case": texts([each.case for each in judgements]),
        "verdict": texts([each.verdict for each in judgements]),
    }
    faults = [fault for each in judgements for fault in each.faults]
    return results.with_run_table(Table(LIMIT_VERDICTS, columns)).with_diagnostics(*faults)


def _judgement(limit: Limit, results: ResultSet, solution: Solution) -> _Judgement:
    if limit.quantity == "frequency":
        return _judge_frequency(limit, results)
    if limit.quantity == "buckling":
        return _judge_buckling(limit, results)
    return _judge_upper_bound(limit, solution)


def _judge_frequency(limit: Limit, results: ResultSet) -> _Judgement:
    model, at = results.model, f"mode {limit.mode}"
    if limit.mode == 1:  # known even where `above` leaves it out of the table
        lowest = results.summary["lowest_frequency"]
        faults = _below_the_limit(model, limit, "the lowest natural frequency", lowest)
        return _Judgement(lowest, at, None, faults)
    modes = results.run_tables["modes"]
    found = modes["frequency"][modes["mode"] == limit.mode]
    if not len(found):
        message = f"the limit on frequency covers {at}, which is not among the modes found"
        help = "list no more frequencies than the structure has, and let `modes` cover them all"
        fault = Diagnostic("error", "limit-exceeded", message, model.place, help)
        return _Judgement(UNKNOWN, at, None, [fault])
    faults = _below_the_limit(model, limit, f"the frequency of {at}", found[0])
    return _Judgement(float(found[0]), at, None, faults)


def _judge_buckling(limit: Limit, results: ResultSet) -> _Judgement:
    """A case that cannot buckle passes."""
    model, factors = results.model, results.summary.get("least_buckling_factors", {})
    cases = [name for name in factors if limit.cases is None or name in limit.cases]
    if not cases:
        return _Judgement(UNKNOWN, None, None, [], is_judged=False)
    warnings = list(_bars_that_buckle_first(limit, results))
    if not (can_buckle := [name for name in cases if factors[name] is not None]):
        return _Judgement(UNKNOWN, None, None, warnings)
    case = min(can_buckle, key=factors.get)
    subject = f"{model.in_case(case)}the buckling factor"
    faults = _below_the_limit(model, limit, subject, factors[case])
    return _Judgement(factors[case], "mode 1", case, faults or warnings)


def _below_the_limit(model: Model, limit: Limit, subject: str, value: float) -> list[Diagnostic]:
    if value >= limit.bound * (1 - TOLERANCE):
        return []
    reached, bound = (model.units.amount(each, limit.kind) for each in (value, limit.bound))
    message = f"{subject} is {reached}, below the limit of {bound}"
    return [Diagnostic("error", "limit-exceeded", message, model.place)]


def _bars_that_buckle_first(limit: Limit, results: ResultSet) -> Iterator[Diagnostic]:
    model = results.model
    for case, first in results.summary["first_euler_loads"].items():
        if (limit.cases is None or case in limit.cases) and first["factor"] < limit.bound:
            message = (
                f"{model.in_case(case)}the whole truss meets the buckling limit of "
                f"{rounded(limit.bound)}, but bar {quoted(first['bar'])} reaches its Euler "
                f"load at {rounded(first['factor'], 3)} times the load"
            )
            help = "single bars are judged by `limits: {utilisation: 1}`"
            yield Diagnostic("warning", "bar-buckles-first", message, model.place, help)


def _measure(limit: Limit, solution: Solution, name: str) -> tuple[FloatArray, BoolArray]:
    """The limited value of each node or member, and which are loaded but have no value."""
    case = solution.cases[name]
    if limit.quantity == "utilisation":
        used = utilisation(solution.structure, case)
        assert used is not None  # a deck with nothing to check is refused
        return used.ratio, used.is_unchecked
    if limit.quantity == "displacement":
        values = magnitudes(case.movements)
    else:
        values = np.abs(case.response.displacements[:, AXES.index(limit.quantity[1])])
    return values, np.zeros(len(values), bool)


def _judge_upper_bound(limit: Limit, solution: Solution) -> _Judgement:
    model = solution.model
    cases = [name for name in solution.cases if limit.cases is None or name in limit.cases]
    if not cases:
        return _Judgement(UNKNOWN, None, None, [], is_judged=False)
    if limit.quantity == "utilisation":
        noun, all_ids = "bar", model.member_ids
    else:
        noun, all_ids = "node", model.node_ids
    covered = np.arange(len(all_ids)) if limit.where is None else limit.where
    measures = [_measure(limit, solution, name) for name in cases]
    values = np.array([np.nan_to_num(values[covered], nan=-1) for values, _ in measures])
    is_unchecked = np.any([unchecked[covered] for _, unchecked in measures], axis=0)
    worst_case, worst = np.unravel_index(np.argmax(values), values.shape)

    def names(which: IndexArray) -> str:
        return named(noun, [all_ids[index] for index in covered[which].tolist()])

    faults = []
    is_over = values > limit.bound * (1 + TOLERANCE)
    if is_over.any():
        order = np.argsort(-values[worst_case], kind="stable")
        reached, bound = (
            model.units.amount(value, limit.kind) for value in (values.max(), limit.bound)
        )
        message = (
            f"{model.in_case(cases[worst_case])}{limit.quantity} reaches {reached}, "
            f"over the limit of {bound}, at {names(order[is_over[worst_case, order]])}"
        )
        failing = [name for name, over in zip(cases, is_over, strict=True) if over.any()]
        if others := [name for name in failing if name != cases[worst_case]]:
            message += f"\nThe limit is also exceeded in {named('case', others)}."
        help = _help_with_cases(model, limit, failing)
        faults.append(Diagnostic("error", "limit-exceeded", message, model.place, help))
    if is_unchecked.any():
        bars = names(np.flatnonzero(is_unchecked))
        message = f"the limit on utilisation covers {bars}, whose utilisation is not known"
        help = "give a `strength` in the bar, its material or `defaults`"
        if model.design_code:
            help = "the warning `unchecked` says what each lacks"
        faults.append(Diagnostic("error", "limit-exceeded", message, model.place, help))
    if values.max() < 0:
        return _Judgement(UNKNOWN, None, cases[0], faults)
    return _Judgement(float(values.max()), all_ids[covered[worst]], cases[worst_case], faults)


def _help_with_cases(model: Model, limit: Limit, failing: list[str]) -> str | None:
    """Only where every failure is of a case that the deck also combines."""
    combined = {case for cases in model.combinations.values() for case in cases}
    if limit.cases is not None or not combined.issuperset(failing) or len(model.cases) == 1:
        return None
    return (
        "a limit covers every case and combination. If these cases never act alone, "
        "add `cases: combinations` to it"
    )
