"""The `limits` and `ignore` sections."""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from trussfem.arrays import IndexArray, is_known
from trussfem.deck import fields
from trussfem.deck.faults import Faults, Key, Origin
from trussfem.deck.keys import keyword, read_keys
from trussfem.deck.parts.cases import select_cases
from trussfem.deck.parts.members import MemberRows
from trussfem.deck.parts.nodes import Nodes
from trussfem.deck.values.reader import Values, as_list
from trussfem.deck.values.vectors import report_missing_axis
from trussfem.diagnostics import IGNORABLE
from trussfem.model.model import AXES
from trussfem.model.requests import Design, Limit
from trussfem.model.source import Address, Tree
from trussfem.wording import listed, quoted, suggestion


def read_ignored(faults: Faults, tree: Tree) -> frozenset[str]:
    if not tree:
        return frozenset()
    codes = set()
    for cell in as_list(tree):
        if code := keyword(str(cell), IGNORABLE):
            codes.add(code)
        else:
            message = f"{quoted(cell)} under `ignore` is not the code of a warning"
            faults.error("unknown-keyword", message, ("ignore",), suggestion(str(cell), IGNORABLE))
    return frozenset(codes)


def _narrowing_keys(quantity: str) -> tuple[str, ...]:
    others = {"utilisation": ("cases", "bars"), "buckling": ("cases",), "frequency": ()}
    return others.get(quantity, ("cases", "nodes"))


class LimitReader:
    def __init__(
        self,
        values: Values,
        nodes: Nodes,
        rows: MemberRows,
        cases: Collection[str],
        combinations: Collection[str],
        design: Design | None,
    ) -> None:
        self.design = design
        self.values, self.faults, self.nodes, self.rows = values, values.faults, nodes, rows
        self.cases, self.combinations = [*cases, *combinations], list(combinations)

    def read(self, tree: Tree) -> tuple[Limit, ...]:
        if isinstance(tree, list):
            rows: list[tuple[Tree, str, Address]]
            rows = [(row, f"limit {n + 1}", ("limits", n)) for n, row in enumerate(tree)]
        else:
            rows = [(tree, "`limits`", ("limits",))]
        limits = [limit for row in rows for limit in self._row(*row)]
        # A limit is known by its quantity, and by its number where that is not enough.
        counts = Counter(limit.label for limit in limits)
        return tuple(
            replace(limit, label=f"{limit.label} (limit {number})")
            if counts[limit.label] > 1
            else limit
            for number, limit in enumerate(limits, 1)
        )

    def _row(self, tree: Tree, owner: str, at: Address) -> Iterator[Limit]:
        errors = self.faults.errors
        if isinstance(tree, dict) and "stress" in tree:
            help = "give that stress as the bars' `strength`, and write `utilisation: 1` here"
            message = f"{owner} cannot bound `stress`"
            self.faults.error("unknown-key", message, Key((*at, "stress")), help)
            return
        entries = read_keys(self.faults, tree, fields.LIMITS, owner, at)
        quantities = [name for name in entries if name in fields.BOUNDS]
        if entries and not quantities and self.faults.errors == errors:
            help = f"give {listed(map(quoted, fields.BOUNDS), len(fields.BOUNDS), 'or')}"
            self.faults.error("missing-field", f"{owner} bounds nothing", at, help)
        self._check_narrowing(entries, quantities, owner, at)
        cases = None
        if "cases" in entries:
            origin = owner, (*at, "cases")
            cases = select_cases(
                self.faults, entries["cases"], origin, self.cases, self.combinations
            )
        for quantity in quantities:
            origin = f"the limit on {quantity}", (*at, quantity)
            if quantity == "frequency" and isinstance(entries[quantity], list):
                yield from self._frequencies(as_list(entries[quantity]), origin)
                continue
            bound = self._bound(entries[quantity], quantity, origin)
            key = "bars" if quantity == "utilisation" else "nodes"
            where = self._ids(key, entries[key], owner, (*at, key)) if key in entries else None
            of_design = self.design.cases if self.design and quantity == "utilisation" else None
            yield Limit(quantity, bound, cases or of_design, where, quantity)

    def _frequencies(self, cells: Sequence[Tree], origin: Origin) -> Iterator[Limit]:
        if not cells:
            self.faults.error("wrong-length", f"{origin[0]} is an empty list", origin[1])
        for mode, cell in enumerate(cells, 1):
            bound = self._bound(cell, "frequency", origin)
            yield Limit("frequency", bound, label=f"frequency of mode {mode}", mode=mode)

    def _check_narrowing(
        self, entries: Mapping[str, Tree], quantities: list[str], owner: str, at: Address
    ) -> None:
        narrowed = {key for name in quantities for key in _narrowing_keys(name)}
        for key in ("cases", "nodes", "bars"):
            if key in entries and quantities and key not in narrowed:
                message = f"`{key}` of {owner} does not apply to a limit on {quantities[0]}"
                help = "`bars` narrows a limit on utilisation, and `nodes` one on a displacement"
                if key == "cases":
                    help = "for the frequency under a load, give `modes` a `preload`"
                self.faults.error("conflicting-fields", message, Key((*at, key)), help)

    def _bound(self, cell: Tree, quantity: str, origin: Origin) -> float:
        values, members = self.values, self.rows.members
        if values.free_symbols:
            message = (
                f"{origin[0]} cannot be judged while "
                f"{listed(map(quoted, values.free_symbols))} have no values"
            )
            self.faults.error(
                "unknown-name",
                message,
                origin[1],
                "give them under `parameters`, or remove `limits`",
            )
        elif quantity != "utilisation" and not self.rows.has_stiffness:
            message = f"{origin[0]} cannot be judged, since no bar has a stiffness"
            self.faults.error("missing-field", message, origin[1], "give the bars `E` and `A`")
        elif quantity == "utilisation":
            is_checked = is_known(members.strength) | (
                is_known(members.inertia) & self.rows.has_stiffness
            )
            has_code = self.design and self.design.code  # which says what each bar lacks
            if not (is_checked.any() or has_code or self.faults.errors):
                message = "`utilisation` is limited, but no bar has a `strength` or an `I` to check"
                self.faults.error("missing-field", message, origin[1])
        elif quantity in ("uy", "uz") and AXES.index(quantity[1]) >= self.nodes.dimension:
            report_missing_axis(self.faults, quantity[1], self.nodes.dimension, origin)
        field = fields.BOUNDS[quantity]
        # A span over a ratio, as in `12/250`, reads as a length rather than as a displacement.
        if field.kind == "displacement" and re.search(r"/ *\d{3}", str(cell)):
            field = field._replace(kind="share of a span")
        return values.arithmetic.approximate(values.scalar(cell, field, origin))

    def _ids(self, key: str, cell: Tree, owner: str, at: Address) -> IndexArray:
        names = self.nodes.names if key == "nodes" else self.rows.names["bar"]
        return np.unique(names.select(self.faults, cell, (f"{owner} is for", at)))
