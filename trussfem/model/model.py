"""The whole model: a valid deck, ready to solve."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import PurePath

import numpy as np

from trussfem.arrays import BoolArray, FloatArray, FrozenArrays, ValueArray, is_known
from trussfem.diagnostics import Diagnostic, Place, refusal
from trussfem.model.loads import LoadCase
from trussfem.model.members import Members
from trussfem.model.moving import Extreme, MovingLoad, cases_named
from trussfem.model.requests import Analysis, Design, Expectation, Limit
from trussfem.model.sizing import SizeGroup
from trussfem.model.source import Source
from trussfem.model.supports import Supports
from trussfem.model.units import Units
from trussfem.notebook import html_table
from trussfem.wording import counted, listed, quoted, suggestion

AXES = "xyz"


@dataclass(frozen=True, eq=False, repr=False)
class Model(FrozenArrays):
    """A valid deck, ready to solve."""

    name: str  # the file it came from
    title: str
    units: Units
    node_ids: Sequence[str]
    coordinates: ValueArray  # (node, axis)
    has_coordinates: bool
    is_drawn: bool  # its nodes come from a drawing, where they have no ids
    members: Members
    divided: Mapping[str, range]  # the members that each bar with `divisions` has become
    has_stiffness: bool  # False where no bar has one, so that statics alone must give the forces
    supports: Supports
    masses: ValueArray  # (node, axis): the point masses
    cases: Mapping[str, LoadCase]  # load cases, then combinations
    combinations: Mapping[str, frozenset[str]]  # the cases that each is made of
    moving: Mapping[str, MovingLoad]
    extremes: Mapping[str, Extreme]  # the cases that have moving loads beside those in `cases`
    analysis: Analysis
    design: Design | None
    limits: tuple[Limit, ...]
    sizing: Sequence[SizeGroup]
    unsized: Sequence[str]  # the bars whose areas only stand in until they are sized
    ignored: frozenset[str]  # the codes of warnings to leave out
    expectations: tuple[Expectation, ...]
    tolerance: float
    diagnostics: tuple[Diagnostic, ...]
    source: Source | None  # None once the model differs from its deck
    overrides: Mapping[str, str]  # the parameters that were set in place of the deck's
    free_symbols: tuple[str, ...]  # names with no value: the numbers above only stand in for them

    @property
    def dimension(self) -> int:
        return self.coordinates.shape[1]

    @property
    def member_ids(self) -> Sequence[str]:
        return self.members.ids

    @property
    def acts_one_way(self) -> bool:
        """Whether a member can go slack, or a support can be left."""
        return bool(self.members.only.any() or len(self.supports.contacts.nodes))

    @property
    def design_code(self) -> str | None:
        return self.design.code if self.design else None

    @property
    def has_moving_loads(self) -> bool:
        return not self.extremes.keys().isdisjoint(self.cases)

    @property
    def axes(self) -> str:
        return AXES[: self.dimension]

    @property
    def heading(self) -> str:
        return self.title or PurePath(self.name).name

    @property
    def place(self) -> Place:
        """Where a fault of the whole model is said to be."""
        return Place(self.name)

    def dof_label(self, dof: int) -> str:
        node, axis = divmod(dof, self.dimension)
        return f"{self.node_ids[node]}.u{AXES[axis]}"

    def in_case(self, name: str) -> str:
        """The opening of a message about one case, where there are several."""
        return f"in case {quoted(name)}, " if len(self.cases) > 1 else ""

    def member_type(self, member: int) -> str:
        return "bar" if self.members.is_bar[member] else "spring"

    def ids_of_members(self, which: BoolArray) -> list[str]:
        return [self.members.ids[member] for member in np.flatnonzero(which).tolist()]

    def counts(self) -> dict[str, int]:
        bars = int(self.members.is_bar.sum())
        return {"nodes": len(self.node_ids), "bars": bars, "springs": len(self.member_ids) - bars}

    def size_in_words(self) -> str:
        """`2D: 4 nodes and 3 bars`."""
        counts = [counted(count, plural[:-1]) for plural, count in self.counts().items() if count]
        if bodies := len(self.supports.bodies):
            counts.append("1 rigid body" if bodies == 1 else f"{bodies:,} rigid bodies")
        return f"{self.dimension}D: {listed(counts)}"

    def with_areas(self, areas: FloatArray, inertias: FloatArray | None = None) -> "Model":
        """The model with an area for each member. Stiffness and self-weight follow."""
        members = self.members.with_areas(areas, inertias)
        given = set(self.ids_of_members(is_known(areas))) if self.unsized else set()
        unsized = [id for id in self.unsized if id not in given]
        return replace(self, members=members, unsized=unsized, source=None)

    def with_only_case(self, case: str) -> "Model":
        if not (names := cases_named(case, self.cases)):
            message = f"there is no case or combination {quoted(case)}"
            raise refusal("unknown-case", message, self.place, suggestion(case, self.cases))
        return replace(self, cases={name: self.cases[name] for name in names})

    def __repr__(self) -> str:
        cases = counted(len(self.cases), "case")
        return f"<Model {self.heading[:60]!r}, {self.size_in_words()}, {cases}>"

    def _repr_html_(self) -> str:
        supported = [self.node_ids[node] for node in self.supports.nodes.tolist()]
        rows = [
            ("nodes", listed(self.node_ids, 12)),
            ("members", listed(self.member_ids, 12)),
            ("supports", listed(supported, 12)),
            ("cases", listed(self.cases, 12)),
            ("units", listed(self.units.names.values(), 12) or "any consistent system"),
        ]
        rows += [(each.severity, each.message) for each in self.diagnostics]
        return html_table(self.heading, ["model", self.size_in_words()], rows)
