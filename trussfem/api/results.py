"""What `trussfem.solve` returns."""

import os
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice
from typing import TYPE_CHECKING

from trussfem.analysis.pipeline import Run, case_of_mechanism
from trussfem.analysis.static.instability import MechanismError, structure_of
from trussfem.api.steps import Steps
from trussfem.arrays import Value, ValueArray
from trussfem.diagnostics import Diagnostic, refusal, require_extra
from trussfem.fem.assembly import members_stiffness_matrix
from trussfem.linalg.factor import SparseMatrix
from trussfem.model.model import Model
from trussfem.report.content import Content
from trussfem.report.destination import Destination, save
from trussfem.report.document import sentence
from trussfem.results.result_set import Mechanisms, ResultSet
from trussfem.results.table import Table
from trussfem.wording import counted, listed, quoted

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from trussfem.analysis.hand.methods import Working

_ROWS_IN_A_NOTEBOOK = 40
_CASES_IN_A_NOTEBOOK = 6
_KINDS = (
    "length",
    "force",
    "displacement",
    "area",
    "inertia",
    "stress",
    "stiffness",
    "energy",
    "mass",
)


class Results:
    """Values are in the deck's units.

    The arrays belong to one case: where there are several, choose first with `case(name)`.
    """

    def __init__(self, run: Run) -> None:
        self._run, self._results = run, run.results

    @property
    def status(self) -> str:
        """`ok`, or `failed` where a check or a limit fails."""
        return self._results.status

    @property
    def diagnostics(self) -> tuple[Diagnostic, ...]:
        return self._results.diagnostics

    @property
    def summary(self) -> dict[str, Value]:
        return dict(self._results.summary)

    @property
    def mechanisms(self) -> Mechanisms | None:
        return self._results.mechanisms

    @property
    def units(self) -> dict[str, str]:
        """The label of each kind of quantity; all are empty for a deck with no units."""
        return {kind: self._results.model.units.label(kind) for kind in _KINDS}

    @property
    def cases(self) -> tuple[str, ...]:
        """The names of the cases, then of the combinations."""
        return tuple(self._results.cases)

    def case(self, name: str) -> "Results":
        """These results with only one case or combination in their tables.

        `status`, `summary` and `diagnostics` stay those of the whole run.
        """
        results = self._results.with_only_case(name)
        solution = replace(
            self._run.solution,
            cases={each: self._run.solution.cases[each] for each in results.cases},
        )
        return Results(replace(self._run, results=results, solution=solution))

    def table(self, name: str) -> Table:
        """`table["force"]` is a column as an array, and iterating gives each row as a dict."""
        return Table.joined(self._results.parts(name))

    @property
    def displacements(self) -> ValueArray:
        """(node, axis), in the order of `Model.node_ids`. No rows by statics alone."""
        return self._results.vectors("displacements", self._only_case())

    @property
    def reactions(self) -> ValueArray:
        """(node, axis), in the order of `Model.node_ids`; zero where there is no support."""
        return self._results.vectors("reactions", self._only_case())

    @property
    def forces(self) -> ValueArray:
        """(member,) at mid-length, in the order of `Model.member_ids`."""
        return self._results.cases[self._only_case()]["members"]["force"].copy()

    def _only_case(self) -> str:
        if len(self.cases) > 1:
            raise ValueError(f"there are several cases: choose with .case({self.cases[0]!r})")
        return self.cases[0]

    @property
    def dofs(self) -> tuple[str, ...]:
        """The label of each row of `stiffness`, such as `3.ux`."""
        model = self._results.model
        return tuple(map(model.dof_label, range(model.coordinates.size)))

    @property
    def stiffness(self) -> SparseMatrix:
        """K of all the members, before any support, in the deck's unit of stiffness."""
        structure = self._run.solution.structure
        _require_values(structure.model, "K")
        if not structure.model.has_stiffness:
            raise refusal("missing-field", "there is no K, since no bar has a stiffness")
        matrix = members_stiffness_matrix(structure.model, structure.geometry)
        return structure.model.units.shown(matrix, "stiffness")

    def steps(self, method: str | None = None, *, find: str | Sequence[str] = ()) -> Steps:
        """The working of the first case, as `--steps`, `--method` and `--find` show it."""
        return Steps(_working(self._run, method, find))

    def plot(
        self,
        *,
        view: str = "iso",
        scale: float | None = None,
        panel: str | None = None,
        find: str | Sequence[str] = (),
    ) -> "Figure":
        """The figure that `trussfem plot` draws."""
        require_extra("matplotlib", "plot", "drawing")
        _require_values(self._results.model, "a figure")
        from trussfem.report.pictures.figures import whole_sheet
        from trussfem.report.pictures.projection import parse_view

        run, ids = self._run, _ids(find)
        return whole_sheet(run.results, run.solution, parse_view(view), scale, panel, ids).figure

    def write(
        self,
        path: str | os.PathLike[str],
        *,
        format: str | None = None,
        table: str | None = None,
        steps: bool = False,
        method: str | None = None,
        find: str | Sequence[str] = (),
    ) -> None:
        """Writes any file that `-o` does, as its suffix or `format` asks."""
        destination = Destination.of(format, os.fspath(path))
        steps = steps or bool(method or find)
        destination.format.check(steps, bool(self._results.symbolic))
        if destination.path is None:
            raise refusal("usage", "`write` needs the name of a file")
        source = self._results.model.source
        save(
            content_of(self, table, steps, method, find),
            [destination],
            source.files if source else (),
        )

    def __repr__(self) -> str:
        model, tables = self._results.model, listed(self._results.table_names, 8)
        cases = counted(len(self.cases), "case")
        return f"<Results of {model.heading[:60]!r}: {self.status}, {cases}; {tables}>"

    def _repr_html_(self) -> str:
        from trussfem.report.html.blocks import block_html

        first_cases = dict(islice(self._results.cases.items(), _CASES_IN_A_NOTEBOOK))
        blocks = list(
            Content(replace(self._results, cases=first_cases)).blocks(_ROWS_IN_A_NOTEBOOK)
        )
        if more := len(self.cases) - len(first_cases):
            blocks.insert(
                -1, sentence(f"To see the {counted(more, 'other case')}, use .case(name).")
            )
        return "\n".join(map(block_html, blocks))


def _ids(find: str | Sequence[str]) -> list[str]:
    return [str(find)] if isinstance(find, str | int) else [str(id) for id in find]


def _require_values(model: Model, purpose: str) -> None:
    if model.free_symbols:
        message = f"{purpose} needs values for {listed(map(quoted, model.free_symbols))}"
        raise refusal("unknown-name", message, model.place, "give them under `parameters`")


def result_set(results: Results) -> ResultSet:
    """The tables behind the public object, for the commands that judge them."""
    return results._results


def content_of(
    results: Results,
    table: str | None = None,
    steps: bool = False,
    method: str | None = None,
    find: str | Sequence[str] = (),
) -> Content:
    run = results._run
    if table:
        run.results.require_table(table)
    return Content(run.results, _working(run, method, find) if steps else None, table, run.solution)


def _working(run: Run, method: str | None, find: str | Sequence[str]) -> "Working":
    from trussfem.analysis.hand.methods import work

    mechanisms = run.solution.mechanisms.count if run.solution.mechanisms else 0
    return work(run.worked_case(), mechanisms, method, _ids(find))


def content_of_mechanism(error: MechanismError, steps: bool, symbolic: bool) -> Content:
    """The working of an unstable structure is the stiffness method's, up to its singular matrix."""
    model = structure_of(error).model
    if not steps or not model.has_stiffness or model.analysis.beyond_linear_statics:
        return Content(error)
    from trussfem.analysis.hand.stiffness import by_stiffness

    return Content(error, by_stiffness(case_of_mechanism(error, symbolic)))
