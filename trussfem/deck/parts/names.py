"""Ids, groups and patterns: where users' names become indices."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from functools import cached_property
from itertools import chain

import numpy as np

from trussfem.arrays import IndexArray
from trussfem.deck.columns import PlainColumn
from trussfem.deck.faults import Faults, Key, Origin
from trussfem.deck.keys import read_mapping
from trussfem.deck.parts.tables import InputTable
from trussfem.deck.values.reader import as_list
from trussfem.model.source import Tree
from trussfem.wording import quoted, suggestion


@dataclass(frozen=True)
class Groups:
    """The `groups` section. Whether a group holds nodes or members shows where it is used."""

    entries: Mapping[str, Tree]

    @staticmethod
    def read(faults: Faults, tree: Tree) -> "Groups":
        return Groups(read_mapping(faults, tree, "`groups`", ("groups",)))


def sets_from_column(table: InputTable, first: int = 0) -> dict[str, list[int]]:
    """The groups that a table's `group` column makes. `first` is the index of its first row."""
    sets: dict[str, list[int]] = {}
    for index, cell in enumerate(table.columns.get("group", ()), first):
        if cell:
            for name in as_list(cell):
                sets.setdefault(str(name).strip(), []).append(index)
    return sets


@dataclass
class Names:
    """The ids of nodes or of members."""

    noun: str
    ids: Sequence[str]
    groups: Groups
    sets: dict[str, list[int]]  # the groups that are known by their indices
    is_readable: bool = True
    first: int = 0  # the index of the first id
    others: "Names | None" = None  # bars for springs, and the reverse
    # For members: the ids of each one's ends, by which it may be named too.
    ends: Callable[[], Iterable[tuple[str, str]]] = tuple
    plain_ids: PlainColumn | None = None  # the ids as a CSV file has them

    @cached_property
    def indices(self) -> dict[str, int]:
        return dict(zip(self.ids, range(self.first, self.first + len(self.ids)), strict=True))

    @cached_property
    def _by_ends(self) -> dict[str, int | None]:
        """None where the words could mean several members."""
        found: dict[str, int | None] = {}
        for index, (start, end) in enumerate(self.ends(), self.first):
            for name in (start + end, f"{start}-{end}"):
                found[name] = None if name in found else index
        return found

    def find_all(self, table: InputTable, field: str) -> IndexArray | None:
        """The index of each cell in one step, if the column holds ids and nothing else."""
        cells = table.columns.plain.get(field)
        if cells is None or self.plain_ids is None:
            return None
        return cells.rows_in(self.plain_ids)

    def find(
        self, faults: Faults, names: Sequence[str], origin: Callable[[int], Origin]
    ) -> IndexArray:
        """The index of each name, or -1. `origin` gives the start of a sentence about it."""
        if not names:
            return np.zeros(0, np.intp)
        try:
            return np.fromiter(map(self.indices.__getitem__, names), np.intp, len(names))
        except KeyError:
            found = np.array([self.indices.get(name, -1) for name in names], np.intp)
        for index in np.flatnonzero(found < 0).tolist():
            if names[index] and self.is_readable:
                self._report_unknown(faults, names[index], origin(index))
        return found

    def _report_unknown(self, faults: Faults, name: str, origin: Origin) -> None:
        opening, at = origin
        code = "unknown-node" if self.noun == "node" else "unknown-member"
        ending, help = "is not defined", None
        if self.others and name in self.others.indices:
            ending = f"is a {self.others.noun}"
        elif self.noun == "node" and name == "0" and self.ids[:1] == ["1"]:
            help = "the nodes are numbered from 1"
        elif faults.has_room(code):
            help = suggestion(name, chain(self.sets, self.groups.entries, self.indices))
        faults.error(code, f"{opening} {self.noun} {quoted(name)}, which {ending}", at, help)

    def select(self, faults: Faults, cell: Tree, origin: Origin) -> IndexArray:
        """The indices that a cell stands for: an id, a group, a pattern, a list, or `all`."""
        opening, at = origin
        typed = cell.strip() if isinstance(cell, str) else ""
        if typed == "all" and typed in self.indices:
            message = f"{opening} `all`, which could mean every {self.noun} or the one so named"
            faults.error("ambiguous-id", message, at, "write `[all]` for the one")
            return np.zeros(0, np.intp)
        if typed.lower() == "all" and not self.defines(typed):
            items: Sequence[Tree] = self.ids
        else:
            items = as_list(cell)
        if not items and self.is_readable:
            faults.error("missing-field", f"{opening} no {self.noun}", at)
        if not all(isinstance(item, str) and item.strip() for item in items):
            message = f"{opening} something that is not an id, a list of ids or `all`"
            faults.error("wrong-type", message, at)
            return np.zeros(0, np.intp)
        names = [str(item).strip() for item in items]
        if all(name in self.indices for name in names):
            return self.find(faults, names, lambda _: origin)
        found = [index for name in names for index in self._expand(faults, name, origin, ())]
        return np.array(list(dict.fromkeys(found)), np.intp)

    def defines(self, name: str) -> bool:
        return name in self.indices or name in self.sets or name in self.groups.entries

    def group(
        self, faults: Faults, name: str, origin: Origin, within: tuple[str, ...] = ()
    ) -> list[int]:
        """The indices in a group. `within` are the groups that have led to it."""
        if name in within:
            faults.error("wrong-type", f"group {quoted(name)} holds itself", ("groups", name))
            return []
        found = list(self.sets.get(name, ()))
        entry = self.groups.entries.get(name, [])
        if isinstance(entry, dict) and found:  # it picks nodes by their coordinates
            return found
        if isinstance(entry, dict) or not all(isinstance(item, str) for item in as_list(entry)):
            if self.is_readable:
                message = f"{origin[0]} group {quoted(name)}, which is no list of {self.noun}s"
                faults.error("wrong-type", message, origin[1], None, ("groups", name))
            return found
        inner = f"{origin[0]} group {quoted(name)}, which holds", ("groups", name)
        for item in as_list(entry):
            found += self._expand(faults, str(item).strip(), inner, (*within, name))
        return found

    def _expand(
        self, faults: Faults, name: str, origin: Origin, within: tuple[str, ...]
    ) -> list[int]:
        if name in self.indices:
            return [self.indices[name]]
        if self.defines(name):
            return self.group(faults, name, origin, within)
        if "*" in name:
            found = [index for id, index in self.indices.items() if _matches(id, name)]
            if not found and self.is_readable:
                message = f"{origin[0]} {quoted(name)}, which matches no {self.noun}"
                faults.error(
                    f"unknown-{'node' if self.noun == 'node' else 'member'}", message, origin[1]
                )
            return found
        if "," in name and all(map(self.defines, parts := re.split(r" *, *", name))):
            return [index for part in parts for index in self._expand(faults, part, origin, within)]
        if (index := self._by_ends.get(name)) is not None:
            return [index]
        if self.is_readable:
            self._report_unknown(faults, name, origin)
        return []


def _matches(id: str, pattern: str) -> bool:
    """Only `*` is special."""
    return fnmatchcase(id, pattern.replace("[", "[[]").replace("?", "[?]"))


def check_groups(faults: Faults, nodes: Names, members: Names) -> None:
    """Each group must hold nodes or members, even if nothing uses it."""
    for name, entry in nodes.groups.entries.items():
        at = ("groups", name)
        if not entry:
            faults.error("missing-field", f"group {quoted(name)} is empty", Key(at))
            continue
        trials = {}
        for names in (members, nodes):
            trial = Faults(replace(faults.source, diagnostics=()))
            names.group(trial, name, ("the deck has", at))
            trials[names.noun] = trial.errors
            if not trial.errors and name in names.indices:
                message = (
                    f"a group and a {names.noun} are both called {quoted(name)}, and the name "
                    f"means the {names.noun}"
                )
                faults.warn("ambiguous-id", message, Key(at), "rename the group")
        if min(trials.values()) and not faults.errors:
            likelier = nodes if trials["node"] < trials["member"] else members
            likelier.group(faults, name, ("the deck has", at))
