"""The one description of each result table.

The writers, `expect`, `--watch`, `--table` and the schema all follow from `TABLES`. This module
does not import NumPy, so that `--help` can list the tables at once.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from trussfem.wording import DIGITS


@dataclass(frozen=True)
class Column:
    kind: str  # "text", "flag", "count", "ratio", "residual", or a quantity such as "force"
    digits: int = DIGITS  # that a reader is shown
    ranks: bool = False  # a long table is cut to the rows in which these columns are extreme
    in_vtu: bool = False

    @property
    def is_number(self) -> bool:
        return self.kind not in ("text", "flag")


@dataclass(frozen=True)
class TableDescription:
    name: str
    title: str
    keys: tuple[str, ...]  # the columns that name a row; none where there is just one row
    columns: Mapping[str, Column]  # all the others that it can have
    per_case: bool = True  # otherwise it belongs to the whole run
    spans_cases: bool = False  # it belongs to the whole run, and each row names its `case`
    # Which rows a reader is shown of a long table: its "extremes", the "first", a "sample", "none".
    when_long: str = "extremes"
    remark: str = ""  # follows the table, for a reader

    def column(self, name: str) -> Column:
        return self.columns.get(name, TEXT)


TEXT = Column("text")


def _per_axis(prefix: str, kind: str) -> dict[str, Column]:
    return {prefix + axis: Column(kind, ranks=True) for axis in "xyz"}


DISPLACEMENTS = TableDescription(
    "displacements", "Displacements", ("node",), _per_axis("u", "displacement")
)
REACTIONS = TableDescription(
    "reactions", "Reactions", ("node",), _per_axis("r", "force") | {"normal": Column("force")}
)
MEMBERS = TableDescription(
    "members",
    "Members",
    ("member",),
    {
        "type": TEXT,
        "start": TEXT,
        "end": TEXT,
        "length": Column("length"),
        "force": Column("force", ranks=True, in_vtu=True),
        "force_start": Column("force", in_vtu=True),
        "force_end": Column("force", in_vtu=True),
        "force_min": Column("force", in_vtu=True),
        "force_max": Column("force", in_vtu=True),
        "elongation": Column("displacement"),
        "strain": Column("ratio", in_vtu=True),
        "stress": Column("stress", in_vtu=True),
        "peak_stress": Column("stress", in_vtu=True),
        "energy": Column("energy"),
        "slack": Column("flag", in_vtu=True),
        "utilisation": Column("ratio", digits=3, ranks=True, in_vtu=True),
        "mode": TEXT,
        "position": Column("length"),
        "heading": TEXT,
    },
)
GAPS = TableDescription(
    "gaps",
    "Gaps and supports that only push",
    ("contact",),
    {
        "gap": Column("displacement"),
        "open": Column("flag"),
        "opening": Column("displacement", ranks=True),
        "force": Column("force", ranks=True),
    },
)
TIES = TableDescription(
    "ties",
    "Ties",
    ("tie", "term"),
    {"coefficient": Column("ratio"), "force": Column("force", ranks=True)},
)
CHECKS = TableDescription(
    "checks",
    "Equilibrium and energy",
    (),
    {
        "force_residual": Column("residual"),
        "moment_residual": Column("residual"),
        "joint_residual": Column("residual"),
        "energy_residual": Column("residual"),
        "strain_energy": Column("energy"),
        "external_work": Column("energy"),
        "imposed_strain_work": Column("energy"),
        "passed": Column("flag"),
    },
)
ENVELOPE = TableDescription(
    "envelope",
    "Envelope",
    ("item", "id", "quantity"),
    {
        "max": Column("force", ranks=True),
        "max_case": TEXT,
        "min": Column("force", ranks=True),
        "min_case": TEXT,
    },
    per_case=False,
)
DESIGN = TableDescription(
    "design",
    "Utilisation over the cases",
    ("member",),
    {
        "section": TEXT,
        "max_force": Column("force", digits=5),
        "min_force": Column("force", digits=5),
        "case": TEXT,
        "mode": TEXT,
        "resistance": Column("force", digits=5),
        "slenderness": Column("ratio", digits=4),
        "utilisation": Column("ratio", digits=3, ranks=True),
    },
    per_case=False,
)
INFLUENCE = TableDescription(
    "influence",
    "Influence lines",
    ("moving", "item", "id", "quantity", "node"),
    {"position": Column("length"), "value": Column("ratio")},
    per_case=False,
    when_long="none",
)
SIZING = TableDescription(
    "sizing",
    "Sizes",
    ("bars",),
    {"A": Column("area"), "section": TEXT, "mass": Column("mass", digits=4), "governs": TEXT},
    per_case=False,
)
LIMIT_VERDICTS = TableDescription(
    "limits",
    "Limits",
    ("limit",),
    {
        "quantity": TEXT,
        "bound": Column("ratio"),
        "worst": Column("ratio"),
        "unit": TEXT,
        "at": TEXT,
        "worst_case": TEXT,
        "verdict": TEXT,
    },
    per_case=False,
)
MODES = TableDescription(
    "modes",
    "Natural frequencies",
    ("mode",),
    {
        "frequency": Column("frequency"),
        "period": Column("time"),
        "omega": Column("circular frequency"),
        **{f"mass_{axis}": Column("ratio", digits=3) for axis in "xyz"},
    },
    per_case=False,
    when_long="first",
)
MODE_SHAPES = TableDescription(
    "mode_shapes",
    "Mode shapes",
    ("mode", "node"),
    _per_axis("u", "ratio"),
    per_case=False,
    when_long="none",
)
BUCKLING = TableDescription(
    "buckling",
    "Buckling of the whole truss",
    ("mode",),
    {"factor": Column("ratio"), "euler_factor": Column("ratio"), "euler_bar": TEXT},
    per_case=False,
    spans_cases=True,
    when_long="first",
)
BUCKLING_SHAPES = replace(
    MODE_SHAPES, name="buckling_shapes", title="Buckled shapes", spans_cases=True
)
PATH = TableDescription(
    "path",
    "Load–displacement path",
    ("step",),
    {"factor": Column("ratio"), "displacement": Column("displacement"), "stable": Column("flag")},
    per_case=False,
    when_long="sample",
)
CRITICAL_POINTS = TableDescription(
    "critical_points",
    "Critical points",
    ("point",),
    {"type": TEXT, "factor": Column("ratio"), "displacement": Column("displacement")},
    per_case=False,
    when_long="first",
)

TABLES = {
    table.name: table
    for table in (
        DISPLACEMENTS,
        REACTIONS,
        MEMBERS,
        GAPS,
        TIES,
        CHECKS,
        ENVELOPE,
        LIMIT_VERDICTS,
        DESIGN,
        INFLUENCE,
        SIZING,
        MODES,
        MODE_SHAPES,
        BUCKLING,
        BUCKLING_SHAPES,
        PATH,
        CRITICAL_POINTS,
    )
}
# Those of which one case has rows of its own.
CASE_TABLES = {name: each for name, each in TABLES.items() if each.per_case or each.spans_cases}
