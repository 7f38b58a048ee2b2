"""Input that would let a design check pass for the wrong reason."""

import numpy as np

from trussfem.deck.faults import Faults, Key
from trussfem.deck.parts.all_cases import AllCases
from trussfem.deck.parts.members import MemberRows
from trussfem.deck.parts.nodes import Nodes
from trussfem.model.supports import Supports
from trussfem.model.units import Units
from trussfem.wording import named, quoted

_GREATEST_YIELD_STRAIN = 0.02
_CHECK_THE_UNIT = "write each value with its unit, or put the unit in a table's heading"


def warn_of_unlikely_sections(faults: Faults, nodes: Nodes, rows: MemberRows) -> None:
    members = rows.members
    start, end = nodes.coordinates[members.ends.T]
    lengths = np.linalg.norm(end - start, axis=1)
    for which, what in (
        (members.area > lengths**2 / 4, "an area that makes it half as wide as it is long"),
        (members.strength > _GREATEST_YIELD_STRAIN * members.modulus, "a strength over E / 50"),
    ):
        if which.any():
            subject, at = rows.origin(int(np.argmax(which)))
            faults.warn("unlikely-value", f"{subject} has {what}", at, _CHECK_THE_UNIT)


def warn_of_unlikely_moving_loads(
    faults: Faults, all_cases: AllCases, supports: Supports, units: Units
) -> None:
    for name, load in all_cases.moving.items():
        owner, at = f"moving load {quoted(name)}", ("moving", name)
        if (gap := np.diff(load.axle_offsets).max(initial=0)) > 3 * load.stations[-1]:
            way, apart = (units.amount(x, "length") for x in (load.stations[-1], gap))
            message = f"{owner} has axles {apart} apart, on a way of {way}"
            faults.warn("unlikely-value", message, (*at, "spacing"), _CHECK_THE_UNIT)
        if supports.held[load.nodes][:, load.direction != 0].all():
            message = f"{owner} passes only supports, so it loads no member"
            help = "list every node that it passes, and not just the first and the last"
            faults.warn("no-force", message, (*at, "along"), help)
    loaded = [name for name, case in all_cases.typed.items() if not case.is_empty]
    if all_cases.moving and loaded and not all_cases.combinations:
        message = (
            f"{named('moving load', list(all_cases.moving))} is never added to the other loads"
        )
        help = f"add `combinations: {{both: {loaded[0]} + {next(iter(all_cases.moving))}}}`"
        faults.warn("case-in-no-combination", message, Key(("moving",)), help)
