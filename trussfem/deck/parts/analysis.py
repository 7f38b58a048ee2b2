"""The `analysis` section."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from trussfem.deck import fields
from trussfem.deck.faults import Faults, Origin
from trussfem.deck.keys import as_flag, keyword, read_flag, read_keys
from trussfem.deck.parts.cases import select_cases
from trussfem.deck.parts.nodes import Nodes
from trussfem.deck.parts.ties import read_dof
from trussfem.deck.values.reader import Values
from trussfem.model.loads import LoadCase
from trussfem.model.requests import (
    MASS_MATRICES,
    STRAINS,
    Analysis,
    Buckling,
    Limit,
    Modes,
    Path,
    Preload,
)
from trussfem.model.source import Address, Tree
from trussfem.wording import listed, quoted, suggestion

_USUAL_COUNTS = {"modes": 6, "buckling": 3}


def requested_analyses(faults: Faults, tree: Tree) -> dict[str, Tree]:
    """The entries of `analysis`, without those that are turned off."""
    if isinstance(tree, str) and (name := keyword(tree, fields.ANALYSIS)):
        tree = {name: "true"}
    entries = read_keys(faults, tree, fields.ANALYSIS, "`analysis`", ("analysis",))
    return {name: cell for name, cell in entries.items() if as_flag(cell) is not False}


class AnalysisReader:
    def __init__(
        self,
        values: Values,
        nodes: Nodes,
        cases: Mapping[str, LoadCase],
        combinations: Mapping[str, LoadCase],
    ) -> None:
        self.values, self.faults, self.nodes = values, values.faults, nodes
        self.cases, self.combinations = {**cases, **combinations}, list(combinations)

    def read(self, entries: Mapping[str, Tree]) -> Analysis:
        analysis = Analysis(nonlinear="nonlinear" in entries or "path" in entries)
        if "allow_mechanisms" in entries:
            origin = "`allow_mechanisms`", ("analysis", "allow_mechanisms")
            allowed = read_flag(self.faults, entries["allow_mechanisms"], origin)
            analysis = replace(analysis, allow_mechanisms=allowed)
        if "modes" in entries:
            analysis = replace(analysis, modes=self._modes(entries["modes"]))
        if "buckling" in entries:
            analysis = replace(analysis, buckling=self._buckling(entries["buckling"]))
        if "nonlinear" in entries:
            analysis = replace(analysis, strain=self._strain(entries["nonlinear"]))
        if "path" in entries:
            analysis = replace(analysis, path=self._path(entries["path"]))
        return analysis

    def _settings(self, name: str, tree: Tree, known: fields.Fields) -> dict[str, Tree]:
        """A number alone is the `count`, and `true` leaves everything as usual."""
        if not isinstance(tree, str):
            return read_keys(self.faults, tree, known, f"`{name}`", ("analysis", name))
        self.faults.moved["analysis", name, "count"] = ("analysis", name)
        return {} if as_flag(tree) else {"count": tree}

    def _count(self, name: str, settings: Mapping[str, Tree]) -> int:
        if "count" not in settings:
            return _USUAL_COUNTS[name]
        origin = f"the count of `{name}`", ("analysis", name, "count")
        count = self._number(settings["count"], fields.MODES["count"], origin)
        if count != round(count):
            self.faults.error("wrong-type", f"{origin[0]} must be a whole number", origin[1])
        return round(count)

    def _number(self, cell: Tree, field: fields.Field, origin: Origin) -> float:
        return self.values.arithmetic.approximate(self.values.scalar(cell, field, origin))

    def _word(self, cell: Tree, words: Sequence[str], at: Address) -> str:
        if word := keyword(str(cell), words):
            return word
        message = f"`{at[-1]}` of `{at[-2]}` cannot be {quoted(cell)}"
        help = f"write {listed(map(quoted, words), last='or')}"
        self.faults.error("unknown-keyword", message, at, help)
        return words[0]

    def _modes(self, tree: Tree) -> Modes:
        settings, at = self._settings("modes", tree, fields.MODES), ("analysis", "modes")
        bounds = {
            key: self._number(settings[key], fields.MODES[key], (f"`{key}`", (*at, key)))
            for key in ("above", "below")
            if key in settings
        }
        above, below = bounds.get("above", 0.0), bounds.get("below")
        if below is not None and below <= above:
            message = "no frequency is both `above` and `below` these"
            self.faults.error("conflicting-fields", message, (*at, "below"))
        wants_all = below is not None and "count" not in settings
        return Modes(
            None if wants_all else self._count("modes", settings),
            self._word(settings.get("mass", "lumped"), MASS_MATRICES, (*at, "mass")),
            self._preload(settings.get("preload"), (*at, "preload")),
            above,
            below,
        )

    def _buckling(self, tree: Tree) -> Buckling:
        settings, at = self._settings("buckling", tree, fields.BUCKLING), ("analysis", "buckling")
        cases = None
        if "cases" in settings:
            origin = "`buckling`", (*at, "cases")
            cases = select_cases(
                self.faults, settings["cases"], origin, list(self.cases), self.combinations
            )
        preload = self._preload(settings.get("preload"), (*at, "preload"))
        if preload and not set(cases or self.cases) - {preload.name}:
            message = "`buckling` has no load to multiply, since its only case is its `preload`"
            help = "give the load that grows a case of its own"
            self.faults.error("conflicting-fields", message, (*at, "preload"), help)
        return Buckling(self._count("buckling", settings), cases, preload)

    def _preload(self, cell: Tree, at: Address) -> Preload | None:
        if cell is None or (str(cell) not in self.cases and as_flag(cell) is False):
            return None
        if str(cell) not in self.cases and (as_flag(cell) or keyword(str(cell), ("loads",))):
            cell = None
        name = self._one_case(cell, ("`preload`", at))
        return Preload(name, self.cases[name])

    def _one_case(self, cell: Tree, origin: Origin) -> str:
        """With no `cell`, the deck's only case."""
        (subject, at), first = origin, next(iter(self.cases))
        if cell is None and len(self.cases) > 1:
            message = f"{subject} does not say which of the deck's cases it is for"
            self.faults.error("missing-field", message, at, suggestion("", self.cases))
        elif cell is not None and str(cell).strip() not in self.cases:
            message = f"{subject} is for {quoted(cell)}, but the deck has no such case"
            self.faults.error("unknown-case", message, at, suggestion(str(cell), self.cases))
        elif cell is not None:
            return str(cell).strip()
        return first

    def _strain(self, tree: Tree) -> str:
        at = ("analysis", "nonlinear")
        if isinstance(tree, str):
            if keyword(tree, STRAINS) is None:
                read_flag(self.faults, tree, ("`nonlinear`", at))
            return keyword(tree, STRAINS) or "engineering"
        settings = read_keys(self.faults, tree, fields.NONLINEAR, "`nonlinear`", at)
        return self._word(settings.get("strain", "engineering"), STRAINS, (*at, "strain"))

    def _path(self, tree: Tree) -> Path | None:
        faults, at = self.faults, ("analysis", "path")
        errors = faults.errors
        settings = read_keys(faults, tree, fields.PATH, "`path`", at)
        if lacking := [f"`{key}`" for key in ("watch", "until") if key not in settings]:
            if faults.errors == errors:
                help = f"write for example `path: {fields.ANALYSIS['path'].example}`"
                faults.error("missing-field", f"`path` has no {listed(lacking)}", at, help)
            return None
        watched = str(settings["watch"]).strip().removeprefix("displacements.")
        watch = read_dof(faults, self.nodes, watched, ("`path`", (*at, "watch")))
        until = self._number(settings["until"], fields.PATH["until"], ("`until`", (*at, "until")))
        if until == 0:
            message = "`until` is zero, which is where the path starts"
            faults.error("not-positive", message, (*at, "until"), "give how far the node moves")
        case = self._one_case(settings.get("case"), ("`path`", (*at, "case")))
        return None if watch is None else Path(case, watch, until)


def with_what_limits_need(analysis: Analysis, limits: Sequence[Limit]) -> Analysis:
    """A limit on the frequency or on buckling asks for that analysis, in every case it covers."""
    for limit in limits:
        if limit.quantity == "frequency":
            modes = analysis.modes or Modes(1)
            if modes.count is not None:
                modes = replace(modes, count=max(modes.count, limit.mode))
            analysis = replace(analysis, modes=modes)
        if limit.quantity == "buckling":
            buckling = analysis.buckling or Buckling(1, cases=())
            cases = None
            if buckling.cases is not None and limit.cases is not None:
                cases = (*buckling.cases, *limit.cases)
            analysis = replace(analysis, buckling=replace(buckling, cases=cases))
    return analysis
