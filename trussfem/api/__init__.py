"""The library. `trussfem.__all__` lists what is public."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

from trussfem.analysis.pipeline import run_analyses
from trussfem.analysis.static.instability import MechanismError
from trussfem.analysis.static.solve import no_progress
from trussfem.api.results import Results
from trussfem.deck.files import DeckLike, open_deck
from trussfem.deck.reader import read_model
from trussfem.diagnostics import DeckError, Diagnostic, TrussError, refusal
from trussfem.model.model import Model
from trussfem.model.requests import Options

if TYPE_CHECKING:
    from trussfem.analysis.sizing.run import Sized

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


def load(
    deck: DeckLike,
    *,
    parameters: Mapping[str, float | str] | None = None,
    case: str | None = None,
    symbolic: bool = False,
) -> Model:
    """Reads a deck from a path, or from a mapping with the same structure.

    `parameters` replace the deck's own, and `case` keeps only that case or combination.
    With `symbolic`, a name that has no value is a symbol, and the model solves in closed form.
    Raises `DeckError` with all of the deck's faults.
    """
    return _load(deck, parameters, case, symbolic, Options())


def _load(
    deck: DeckLike,
    parameters: Mapping[str, float | str] | None,
    case: str | None,
    symbolic: bool,
    options: Options,
) -> Model:
    model = read_model(open_deck(deck, case), _as_typed(parameters), None, symbolic, options)
    return model if case is None else model.with_only_case(case)


def solve(
    model: Model | DeckLike,
    *,
    parameters: Mapping[str, float | str] | None = None,
    case: str | None = None,
    allow_mechanisms: bool = False,
    modes: int | None = None,
    buckling: int | None = None,
    nonlinear: bool = False,
    solver: str = "auto",
    symbolic: bool = False,
    limit: Mapping[str, float | str] | None = None,
    strict: bool = False,
    progress: Callable[[str], None] = no_progress,
) -> Results:
    """Solves every case and combination of a model, or of a deck that it first loads.

    `modes`, `buckling` and `nonlinear` set those keys of the deck's `analysis`.
    Raises `MechanismError` if the structure is unstable, and `DeckError` if the deck is bad or
    its constraints conflict. A failed check or limit raises nothing: see `Results.status`.
    """
    modes, buckling = _count("modes", modes), _count("buckling", buckling)
    options = Options(allow_mechanisms, modes, buckling, nonlinear)
    if not isinstance(model, Model):
        model = _load(model, parameters, case, symbolic or bool(limit), options)
    elif parameters:
        raise TypeError("a loaded model has its values already: give `parameters` to `load`")
    elif case is not None:
        model = model.with_only_case(case)
    model = replace(model, analysis=model.analysis.with_options(options))
    return Results(run_analyses(model, solver, symbolic, _as_typed(limit), strict, progress))


def size(model: Model | DeckLike, *, progress: Callable[[str], None] = no_progress) -> Model:
    """The model with the lightest sizes found that meet its `limits`, as its `sizing` allows.

    Raises `TrussError` if no such design is found.
    """
    sized = size_and_solve(model if isinstance(model, Model) else load(model), progress)
    if sized.run.results.status != "ok":
        raise TrussError(sized.run.results.diagnostics)
    return sized.model


def size_and_solve(
    model: Model, progress: Callable[[str], None], keeps_best_so_far: bool = False
) -> "Sized":
    """For the command, which also shows the results, and keeps a design after Ctrl-C."""
    from trussfem.analysis.sizing.run import size_model

    return size_model(model, progress, keeps_best_so_far)


def _count(name: str, count: float | None) -> int | None:
    if count is None:
        return None
    if count < 1 or count != int(count):
        raise refusal("usage", f"`{name}` must be a whole number, from 1")
    return int(count)


def _as_typed(values: Mapping[str, float | str] | None) -> dict[str, str]:
    return {name: str(value) for name, value in (values or {}).items()}
