"""What a deck asks for, beside its structure and loads."""

from dataclasses import dataclass, replace

from trussfem.arrays import IndexArray
from trussfem.model.loads import LoadCase

MASS_MATRICES = ("lumped", "consistent", "coupled")
STRAINS = ("engineering", "green")
# Each design code, with the partial factors that a deck may change.
CODES: dict[str, dict[str, float]] = {
    "EN 1993-1-1": {"gamma_M0": 1.0, "gamma_M1": 1.0, "gamma_M2": 1.25},
    "AISC 360 LRFD": {},
    "AISC 360 ASD": {},
}
LOWER_BOUNDS = ("frequency", "buckling")  # the limits that a result must not fall below


@dataclass(frozen=True, eq=False)
class Preload:
    """The case whose forces stiffen or soften the structure. `--case` does not take it away."""

    name: str
    loads: LoadCase


@dataclass(frozen=True)
class Modes:
    count: int | None  # None for all that lie below `below`
    mass: str = "lumped"
    preload: Preload | None = None
    above: float = 0.0  # Hz
    below: float | None = None


@dataclass(frozen=True)
class Buckling:
    count: int
    cases: tuple[str, ...] | None = None  # None stands for all
    preload: Preload | None = None


@dataclass(frozen=True)
class Path:
    case: str
    watch: int  # a degree of freedom
    until: float


@dataclass(frozen=True)
class Analysis:
    """The deck's `analysis` section."""

    allow_mechanisms: bool = False
    modes: Modes | None = None
    buckling: Buckling | None = None
    nonlinear: bool = False
    strain: str = "engineering"
    path: Path | None = None

    @property
    def beyond_linear_statics(self) -> list[str]:
        """The keys of the other analyses that it asks for."""
        names = ("modes", "buckling", "path" if self.path else "nonlinear")
        return [name for name in names if getattr(self, name)]

    def with_options(self, options: "Options") -> "Analysis":
        analysis = replace(
            self,
            allow_mechanisms=self.allow_mechanisms or options.allow_mechanisms,
            nonlinear=self.nonlinear or options.nonlinear,
        )
        if count := options.modes:
            modes = replace(self.modes, count=count) if self.modes else Modes(count)
            analysis = replace(analysis, modes=modes)
        if count := options.buckling:
            buckling = replace(self.buckling, count=count) if self.buckling else Buckling(count)
            analysis = replace(analysis, buckling=buckling)
        return analysis


@dataclass(frozen=True, eq=False)
class Design:
    code: str | None
    factors: dict[str, float]
    cases: tuple[str, ...] | None


@dataclass(frozen=True)
class Options:
    """The keys of `analysis` that a command line or a call can set."""

    allow_mechanisms: bool = False
    modes: int | None = None
    buckling: int | None = None
    nonlinear: bool = False


@dataclass(frozen=True)
class Expectation:
    """One value under `expect`, in the units of the results."""

    case: str | None
    table: str
    id: str | None
    column: str
    value: float | bool | str


@dataclass(frozen=True, eq=False)
class Limit:
    """One bound of a row under `limits`, in the consistent system. None stands for all."""

    quantity: str  # utilisation, displacement, ux, uy, uz, frequency or buckling
    bound: float
    cases: tuple[str, ...] | None = None
    where: IndexArray | None = None  # its nodes, or for `utilisation` its bars
    label: str = ""  # tells it from other limits on the same quantity
    mode: int = 1  # whose frequency it bounds

    @property
    def kind(self) -> str:
        """The kind of quantity that its bound is."""
        if self.quantity in ("utilisation", "buckling"):
            return "ratio"
        return "frequency" if self.quantity == "frequency" else "displacement"
