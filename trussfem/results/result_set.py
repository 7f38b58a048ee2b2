"""All that a solve found. This is what the writers see."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from trussfem.arrays import FloatArray, Value, is_known
from trussfem.diagnostics import Diagnostic, refusal
from trussfem.model.model import Model
from trussfem.model.moving import cases_named
from trussfem.results.descriptions import TABLES
from trussfem.results.table import NoSuchResult, Table
from trussfem.wording import counted, listed, quoted, suggestion


@dataclass(frozen=True, eq=False, repr=False)
class Mechanisms:
    count: int
    at_least: bool  # whether there may be more than `count`
    shapes: FloatArray  # (mechanism, node, axis), each of unit length; the first few where many
    driven: bool  # whether a load does work on them

    def count_in_words(self) -> str:
        words = counted(self.count, "mechanism")
        return f"at least {words}" if self.at_least else words

    def __repr__(self) -> str:
        return f"<{self.count_in_words()}, {'driven' if self.driven else 'not driven'} by the load>"


@dataclass(frozen=True, eq=False)
class Premises:
    """What formulas rest on, as SymPy expressions. `ResultSet.symbolic` has the same as text."""

    positive: Sequence[Value] = ()
    limits: Sequence[tuple[Value, Value, str]] = ()  # a symbol, its target, and from which side


class WorkedLine(NamedTuple):
    clause: str
    symbol: str
    formula: str
    numbers: str  # the formula with the bar's values in it
    result: str


class WorkedCheck(NamedTuple):
    """The code's calculation for the governing bar of one section."""

    section: str
    member: str
    case: str
    lines: tuple[WorkedLine, ...]


@dataclass(frozen=True, eq=False)
class ResultSet:
    """Each analysis adds its tables, figures and diagnostics to those before it."""

    model: Model
    cases: Mapping[str, Mapping[str, Table]] = field(default_factory=dict)  # by case, then name
    run_tables: Mapping[str, Table] = field(default_factory=dict)  # those of no one case
    summary: Mapping[str, Value] = field(default_factory=dict)
    overview: Mapping[str, str] = field(default_factory=dict)  # the summary's sentences, by key
    diagnostics: tuple[Diagnostic, ...] = ()  # an error here is a failed check or limit
    mechanisms: Mechanisms | None = None
    symbolic: Mapping[str, Value] = field(default_factory=dict)  # symbols, assumptions and limits
    premises: Premises = Premises()
    worked_checks: tuple[WorkedCheck, ...] = ()

    @property
    def status(self) -> str:
        return "failed" if any(fault.severity == "error" for fault in self.diagnostics) else "ok"

    @property
    def verdict(self) -> str:
        """What passed and what did not, in one line."""
        return str(self.summary["verdict"])

    @property
    def only_vibrates(self) -> bool:
        """Whether it has modes and no load, so that a reader needs no table of zeros."""
        model = self.model
        is_unloaded = all(case.is_empty for case in model.cases.values())
        is_at_rest = not is_known(model.members.natural_length).any()
        return model.analysis.modes is not None and not model.moving and is_unloaded and is_at_rest

    @property
    def table_names(self) -> list[str]:
        return [*next(iter(self.cases.values()), {}), *self.run_tables]

    def with_run_table(self, table: Table) -> "ResultSet":
        return replace(self, run_tables={**self.run_tables, table.name: table})

    def with_diagnostics(self, *more: Diagnostic) -> "ResultSet":
        return replace(self, diagnostics=(*self.diagnostics, *more))

    def with_only_case(self, name: str) -> "ResultSet":
        run_tables = {
            each.name: each.of_case(name)
            for each in self.run_tables.values()
            if each.name not in ("envelope", "limits", "design")  # these sum up the other cases too
        }
        cases = {each: self.of_case(each) for each in cases_named(name, self.cases) or [name]}
        return replace(self, cases=cases, run_tables=run_tables, worked_checks=())

    def with_only_table(self, name: str) -> "ResultSet":
        self.require_table(name)
        cases = {
            case: {name: tables[name]} if name in tables else {}
            for case, tables in self.cases.items()
        }
        run_tables = {name: self.run_tables[name]} if name in self.run_tables else {}
        return replace(self, cases=cases, run_tables=run_tables)

    def require_table(self, name: str) -> None:
        if name not in self.table_names:
            help = f"this deck has {listed(map(quoted, self.table_names), 20)}"
            raise refusal("usage", f"there is no table {quoted(name)}", None, help)

    def parts(self, name: str) -> list[Table]:
        """A table case by case, with `case` as its first column."""
        self.require_table(name)
        if name in self.run_tables:
            return [self.run_tables[name].with_case_column(None)]
        return [tables[name].with_case_column(case) for case, tables in self.cases.items()]

    def of_case(self, case: str) -> Mapping[str, Table]:
        if case not in self.cases:
            raise NoSuchResult(f"there is no case {quoted(case)}", suggestion(case, self.cases))
        return self.cases[case]

    def find(self, name: str, case: str) -> Table:
        """The table of this case, or of the whole run if it belongs to no case."""
        tables = self.of_case(case) if TABLES[name].per_case else self.run_tables
        if name not in tables:
            raise NoSuchResult(f"this deck has no table {quoted(name)}")
        if name == "displacements" and not self.model.has_stiffness:
            raise NoSuchResult("no bar has a stiffness", "for displacements, give `E` and `A`")
        return tables[name].of_case(case)

    def shapes(self, name: str) -> dict[tuple[str | None, int], FloatArray]:
        """The `mode_shapes` or `buckling_shapes` as (node, axis), each by its case and its mode."""
        if name not in self.run_tables:
            return {}
        table, count = self.run_tables[name].with_case_column(None), len(self.model.node_ids)
        rows = np.column_stack([table[f"u{axis}"] for axis in self.model.axes])
        return {
            (table["case"][first], int(table["mode"][first])): rows[first : first + count]
            for first in range(0, len(table), count)
        }

    def vectors(self, name: str, case: str) -> FloatArray:
        """(node, axis): the `displacements` or `reactions`, with zero at a node that has none."""
        model, table = self.model, self.cases[case][name]
        prefix = "u" if name == "displacements" else "r"
        rows = np.column_stack([table[prefix + axis] for axis in model.axes])
        if name == "displacements":
            return rows
        vectors = np.zeros(model.coordinates.shape, rows.dtype)
        vectors[model.supports.nodes] = rows
        return vectors
