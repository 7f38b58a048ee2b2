"""The warnings that are left to show, and one line on what passed and what did not."""

from collections.abc import Sequence
from dataclasses import replace

from trussfem.analysis.limits import FAILED, NOT_JUDGED, PASSED
from trussfem.diagnostics import Diagnostic, count_warnings, shown_diagnostics
from trussfem.results.result_set import ResultSet
from trussfem.wording import counted, listed, rounded

_ALL_PASSED = "All checks passed."


def give_verdict(results: ResultSet, strict: bool) -> ResultSet:
    model = results.model
    diagnostics = shown_diagnostics(results.diagnostics, model.ignored)
    warnings = count_warnings(diagnostics)
    errors = {fault.code for fault in diagnostics if fault.severity == "error"}
    verdicts: dict[str, list[str]] = {PASSED: [], FAILED: [], NOT_JUDGED: []}
    if "check-failed" in errors:
        verdicts[FAILED].append("equilibrium")
    else:
        verdicts[PASSED].append("equilibrium")
    if "lost-digits" in errors:
        verdicts[FAILED].append("accuracy")
    for number, limit in enumerate(model.limits):
        verdicts[results.run_tables["limits"]["verdict"][number]].append(limit.label)

    sentences = []
    if verdicts[FAILED]:
        sentences.append(f"FAILED: {_all(verdicts[FAILED])}.")
    elif strict and warnings:
        sentences.append("FAILED: --strict allows no warning.")
    if passed := verdicts[PASSED]:
        words = _all(passed).replace("equilibrium", "Equilibrium", 1)
        sentences.append(f"{words} {'holds' if len(passed) == 1 else 'hold'}.")
    reservations = _reservations(results, verdicts[NOT_JUDGED])
    sentences += reservations
    sentences.append(f"{counted(warnings, 'warning')}." if warnings else "No warnings.")
    if model.ignored:
        sentences.append(f"Ignored: {_all(sorted(model.ignored))}.")
    if not verdicts[FAILED] and not warnings and not reservations:
        sentences.insert(0, _ALL_PASSED)

    if strict and warnings:
        message = f"the deck has {counted(warnings, 'warning')}, and `--strict` allows none"
        help = "mend the cause; or, if it is meant, list the warning's code under `ignore`"
        diagnostics += (Diagnostic("error", "strict", message, model.place, help),)
    summary = {**results.summary, "warnings": warnings, "verdict": " ".join(sentences)}
    return replace(results, diagnostics=diagnostics, summary=summary)


def with_unmet_expectations(results: ResultSet, misses: Sequence[Diagnostic]) -> ResultSet:
    if not misses:
        return results
    verdict = f"FAILED: expect. {results.verdict.removeprefix(_ALL_PASSED).lstrip()}"
    summary = {**results.summary, "verdict": verdict}
    return replace(results, diagnostics=(*misses, *results.diagnostics), summary=summary)


def _all(words: list[str]) -> str:
    return listed(words, most=len(words))


def _reservations(results: ResultSet, not_judged: list[str]) -> list[str]:
    """What a reader might take to have passed, although it was not checked."""
    model, summary, sentences = results.model, results.summary, []
    if not_judged:
        sentences.append(f"Not judged: {_all(not_judged)}.")
    if left_out := [name for name in model.cases if name not in results.cases]:
        sentences.append(f"No results for {listed(left_out)}.")
    if any(limit.quantity == "utilisation" for limit in model.limits):
        if "buckling_unchecked" in summary:
            sentences.append(
                f"Buckling unchecked in {counted(len(summary['buckling_unchecked']), 'bar')}."
            )
    elif (most := summary.get("most_used", {}).get("utilisation")) and most > 1:
        sentences.append(f"Utilisation reaches {rounded(most, 3)}, with no limit set.")
    return sentences
