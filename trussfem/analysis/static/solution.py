"""What the static solve gives, in the model's consistent units."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

from trussfem.arrays import FloatArray
from trussfem.diagnostics import Diagnostic
from trussfem.fem.checks import Checks
from trussfem.fem.loads import Loading
from trussfem.fem.recovery import Response
from trussfem.fem.structure import Structure
from trussfem.model.loads import acting_alone
from trussfem.model.model import Model
from trussfem.results.result_set import Mechanisms
from trussfem.results.table import ROUND_OFF

if TYPE_CHECKING:
    from trussfem.fem.tangent import Tangent


@dataclass(frozen=True, eq=False)
class MovingLoadDetails:
    """What a case of a moving load's extremes has beside its response."""

    position: FloatArray  # (member,): of the first axle, where that makes the member's extreme
    heading: FloatArray  # (member,): 1 or -1 as it then travels; 0 with no axle on the structure
    largest_displacements: FloatArray  # (node, axis): in size, over both extremes
    normal_reactions: FloatArray  # by supported node
    tie_forces: FloatArray  # by term


@dataclass(frozen=True, eq=False)
class Influence:
    """The effects of a unit load, with a row for each node that it stands at."""

    forces: FloatArray
    reactions: FloatArray  # by supported node and axis


@dataclass(frozen=True, eq=False)
class CaseSolution:
    loading: Loading
    response: Response
    checks: Checks
    tangent: "Tangent | None" = None  # on the deformed shape, if the case was solved there
    extremes: MovingLoadDetails | None = None

    @property
    def negligible_force(self) -> float:
        """Up to which a force is only round-off."""
        return ROUND_OFF * self.checks.force_scale

    @property
    def movements(self) -> FloatArray:
        """(node, axis): what a limit on displacement is held to."""
        return self.extremes.largest_displacements if self.extremes else self.response.displacements


class PathPoint(NamedTuple):
    factor: float
    displacement: float  # the one that is watched
    is_stable: bool
    type: str | None = None  # of a critical point: `limit` or `bifurcation`


@dataclass(frozen=True, eq=False)
class Solution:
    structure: Structure
    cases: dict[str, CaseSolution]
    diagnostics: tuple[Diagnostic, ...]
    mechanisms: Mechanisms | None
    solver: str
    path: tuple[PathPoint, ...] = ()
    influence: Mapping[str, Influence] = field(default_factory=dict)  # by moving load

    @property
    def model(self) -> Model:
        return self.structure.model

    @property
    def design_cases(self) -> list[str]:
        """Those that `design` names; or else the combinations, and any case that is in none."""
        design = self.model.design
        named = [name for name in self.cases if design and name in (design.cases or ())]
        return named or acting_alone(self.cases, self.model.combinations) or list(self.cases)

    @property
    def indeterminacy(self) -> int:
        return self.structure.indeterminacy(self.mechanisms.count if self.mechanisms else 0)
