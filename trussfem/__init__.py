"""Springs and pin-jointed trusses by the direct stiffness method."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from trussfem.api import (
        DeckError,
        Diagnostic,
        MechanismError,
        Model,
        Results,
        TrussError,
        load,
        size,
        solve,
    )

__version__ = "0.2.0"
__all__ = [
    "DeckError",
    "Diagnostic",
    "MechanismError",
    "Model",
    "Results",
    "TrussError",
    "load",
    "size",
    "solve",
]


def __getattr__(name: str) -> object:
    # Imported on first use, so that `trussfem --help` does not wait for NumPy.
    if name in __all__:
        return getattr(import_module("trussfem.api"), name)
    raise AttributeError(f"module 'trussfem' has no attribute {name!r}")
