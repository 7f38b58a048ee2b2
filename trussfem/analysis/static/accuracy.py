"""Whether round-off has left the results of a case fit to use."""

from collections.abc import Iterator
from math import log10

import numpy as np

from trussfem.diagnostics import DeckError, Diagnostic, Severity, shown_diagnostics
from trussfem.fem.checks import TOLERANCE, Checks
from trussfem.model.model import Model
from trussfem.wording import listed

_FEW_DIGITS = 1e-8
_NO_DIGITS = 1e-3


def accuracy(model: Model, case: str, checks: Checks, error: float) -> Iterator[Diagnostic]:
    """`error` is the solve's own estimate. Raises `DeckError` if the results are not finite."""
    if not np.isfinite([error, checks.energy_scale, checks.force_scale]).all():
        message = "the stiffnesses and loads differ too much in size to solve in floating point"
        help = "check the exponents and units of `E`, `A`, `k` and the loads"
        fault = Diagnostic("error", "out-of-range", message, model.place, help)
        raise DeckError([fault, *shown_diagnostics(model.diagnostics, model.ignored)])

    def finding(severity: Severity, code: str, message: str) -> Diagnostic:
        help = "look for stiffnesses of very different size, or a shape close to a mechanism"
        return Diagnostic(severity, code, model.in_case(case) + message, model.place, help)

    if error > _NO_DIGITS:
        yield finding("error", "lost-digits", "round-off has left no digit that can be trusted")
    elif error > _FEW_DIGITS:
        digits = int(-log10(error))
        yield finding(
            "warning", "lost-digits", f"round-off leaves only about {digits} reliable digits"
        )
    if not checks.passed:
        failed = [
            f"`{name}` is {residual:.2g}"
            for name, residual in checks.residuals.items()
            if not residual <= TOLERANCE
        ]
        message = f"the results are out of balance: {listed(failed)}, above {TOLERANCE:g}"
        yield finding("error", "check-failed", message)
