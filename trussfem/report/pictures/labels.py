"""Numbers and units as a picture writes them."""

from trussfem.model.model import Model
from trussfem.report.maths.tree import Number
from trussfem.wording import printable


def short_number(value: float) -> str:
    """Three digits, and all of a whole number that is not too long."""
    text = f"{value:.0f}" if 999.5 <= abs(value) < 1e6 else str(Number(value, 3))
    return text.replace("-", "−")


def amount(model: Model, value: float, kind: str) -> str:
    return f"{short_number(model.units.shown(value, kind))} {model.units.label(kind)}".strip()


def with_unit(name: str, unit: str | None) -> str:
    return printable(f"{name} [{unit}]" if unit else name)
