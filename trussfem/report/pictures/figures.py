"""Chooses the panels of a figure, and their titles."""

from collections.abc import Iterator, Sequence
from itertools import islice

from trussfem.analysis.static.instability import LimitPointError, MechanismError, structure_of
from trussfem.analysis.static.solution import Solution
from trussfem.arrays import FloatArray
from trussfem.diagnostics import refusal
from trussfem.model.loads import DEFAULT_CASE
from trussfem.report.pictures import ANALYSIS_PANELS, PANELS
from trussfem.report.pictures.labels import short_number
from trussfem.report.pictures.moving import draw_influence_line, influence_lines
from trussfem.report.pictures.path import draw_path
from trussfem.report.pictures.projection import VIEWS, View, project
from trussfem.report.pictures.sheet import Sheet, diagram_count
from trussfem.report.pictures.style import house_style
from trussfem.results.result_set import ResultSet
from trussfem.wording import quoted, rounded, suggestion

_MOST_CASES = 6
_MOST_MECHANISMS = 3
_MOST_SHAPES, _MOST_SHAPES_ALONE = 6, 12

_Shape = tuple[str, str, FloatArray]  # with its title and a remark


def case_panels(results: ResultSet) -> list[str]:
    if results.only_vibrates:
        return ["model"]
    return ["model", "deformed", *(["diagrams"] if diagram_count(results.model) else [])]


def analysis_panels(results: ResultSet) -> list[str]:
    drawn = [name for name in ANALYSIS_PANELS if len(results.run_tables.get(name, ()))]
    is_designed = results.model.design and "design" in results.run_tables
    return ["utilisation", *drawn] if is_designed else drawn


def whole_sheet(
    results: ResultSet,
    solution: Solution,
    view: View,
    scale: float | None,
    panel: str | None,
    find: Sequence[str] = (),
) -> Sheet:
    """All that the run has to show under a title, or one `panel` alone."""
    if find and panel not in (None, "influence"):
        raise refusal("usage", "`--find` chooses influence lines, and goes with no other panel")
    panel = "influence" if find else panel
    cases, title = list(solution.cases)[:_MOST_CASES], results.model.heading
    if len(solution.cases) > _MOST_CASES and panel not in ANALYSIS_PANELS:
        title += f" (the first {_MOST_CASES} of {len(solution.cases)} cases)"
    elif panel:
        title = ""
    if panel:
        _require_panel(results, panel)
    panels = [panel] if panel else [*case_panels(results), *analysis_panels(results)]
    return sheet_of(results, solution, panels, cases, title, view, scale, find)


@house_style()
def sheet_of(
    results: ResultSet,
    solution: Solution,
    panels: Sequence[str],
    cases: Sequence[str],
    title: str = "",
    view: View = VIEWS["iso"],
    magnification: float | None = None,
    find: Sequence[str] = (),
) -> Sheet:
    model, projection = solution.model, project(solution.model, view)
    moved = [solution.cases[name].response.displacements for name in cases if "deformed" in panels]
    at_rest = _preloaded_shape(solution) if "modes" in panels else None
    if model.analysis.nonlinear and model.dimension > 1:
        moved = [(magnification or 1) * each for each in moved]
        projection = projection.with_room_for(moved if at_rest is None else [*moved, at_rest])
    most = _MOST_SHAPES_ALONE if len(panels) == 1 else _MOST_SHAPES
    modes = list(islice(_mode_shapes(results), most)) if "modes" in panels else []
    buckled = list(islice(_buckled_shapes(results), most)) if "buckling" in panels else []
    shapes = len(modes) + len(buckled)
    per_case = len({"model", "deformed", "forces"} & set(panels))
    if "diagrams" in panels:
        per_case += diagram_count(model)
    lines = influence_lines(results, find) if "influence" in panels else []
    graphs = len(lines) + panels.count("path")
    count = len(cases) * per_case + panels.count("utilisation") + graphs + shapes
    in_pairs = shapes > 2 or (len(cases) > 1 and per_case == 2)
    sheet = Sheet(solution.structure, projection, max(count, 1), title, in_pairs, graphs > 0)
    for name in cases:
        case = solution.cases[name]
        if "model" in panels:
            sheet.add_model("Model and loads" + _case_suffix(name), name)
        if "deformed" in panels:
            sheet.add_result(_result_title(results, name), case, magnification)
        if "forces" in panels:
            sheet.add_forces("Member forces" + _case_suffix(name), case)
        if "diagrams" in panels:
            sheet.add_diagrams(case, name if len(panels) == 1 and _case_suffix(name) else "")
    if "utilisation" in panels:
        sheet.add_utilisation(results)
    for line in lines:
        draw_influence_line(sheet.add_graph(line.title), results, line)
    if "path" in panels:
        heading = "Load–displacement path" + _case_suffix(results.summary["path"]["case"])
        draw_path(sheet.add_graph(heading), results)
    for shape in modes:
        sheet.add_mode(*shape, at_rest)
    for shape in buckled:
        sheet.add_mode(*shape)
    return sheet


def _preloaded_shape(solution: Solution) -> FloatArray | None:
    """The displacements about which a nonlinear structure vibrates."""
    analysis = solution.model.analysis
    preload = analysis.modes and analysis.modes.preload
    if not preload or not analysis.nonlinear or analysis.path or solution.model.dimension == 1:
        return None
    case = solution.cases.get(preload.name)
    return case.response.displacements if case else None


def _case_suffix(case: str | None) -> str:
    return "" if case in (DEFAULT_CASE, "", None) else f": {case}"


def _result_title(results: ResultSet, case: str) -> str:
    path, title = results.summary.get("path"), "Forces and reactions"
    if path and path["case"] == case:
        title += f" at {short_number(path['factor'])} times the load"
    return title + _case_suffix(case)


def _mode_shapes(results: ResultSet) -> Iterator[_Shape]:
    shapes = results.shapes("mode_shapes")
    for row in results.run_tables.get("modes", ()):
        shares = {axis: row[f"mass_{axis}"] or 0 for axis in results.model.axes}
        moved = [f"{share:.0%} along {axis}" for axis, share in shares.items() if share >= 0.005]
        remark = f"effective mass {', '.join(moved) or 'under 1%'}"
        title = f"Mode {row['mode']}: {rounded(row['frequency'], 4)} Hz"
        yield title, remark, shapes[None, row["mode"]]


def _buckled_shapes(results: ResultSet) -> Iterator[_Shape]:
    """The first of each case, the least factor first, and then the second of each."""
    shapes, rows = results.shapes("buckling_shapes"), results.run_tables.get("buckling", ())
    for row in sorted(rows, key=lambda row: (row["mode"], row["factor"])):
        remark = f"at {rounded(row['factor'], 4)} times the load"
        if row["euler_bar"] is not None and row["euler_factor"] < row["factor"]:
            remark += f"; bar {row['euler_bar']} buckles at {rounded(row['euler_factor'], 4)}"
        title = f"Buckled shape {row['mode']}{_case_suffix(row['case'])}"
        yield title, remark, shapes[row["case"], row["mode"]]


def _require_panel(results: ResultSet, panel: str) -> None:
    model = results.model
    if panel not in PANELS:
        help = suggestion(panel, PANELS)
        raise refusal("usage", f"there is no panel {quoted(panel)}", None, help)
    if panel == "diagrams" and not diagram_count(model):
        message = "the diagrams of N(x) and u(x) are drawn only for bars on a line"
        raise refusal("usage", message, None, "use `--panel forces`")
    if panel == "deformed" and not model.has_stiffness:
        message = "there is no deformed shape, since no bar has a stiffness"
        raise refusal("usage", message, None, "give `E` and `A`, or use `--panel forces`")
    if panel == "utilisation":
        if "most_used" not in results.summary:
            raise refusal("usage", "no bar has a utilisation", None, "give the bars a `strength`")
        return
    if panel == "influence" and panel not in results.run_tables:
        help = "add a load under `moving`, or pick one of its cases"
        raise refusal("usage", "this run has no table of influence lines", None, help)
    if panel in ANALYSIS_PANELS and panel not in results.run_tables:
        help = f"add `{panel}` under `analysis`" if panel == "path" else f"add `--{panel} 3`"
        raise refusal("usage", f"this run does not ask for `{panel}`", None, help)
    if panel in ANALYSIS_PANELS and panel not in analysis_panels(results):
        raise refusal("usage", f"there is no shape to draw, since `{panel}` found none")


@house_style()
def failure_sheet(error: MechanismError, view: View = VIEWS["iso"]) -> Sheet:
    structure, mechanisms = structure_of(error), error.mechanisms
    shapes, model = mechanisms.shapes[:_MOST_MECHANISMS], structure.model
    sheet = Sheet(structure, project(model, view), 1 + len(shapes), f"{model.heading}: unstable")
    case = next(iter(model.cases))
    if isinstance(error, LimitPointError):
        case = error.case if error.case in model.cases else case
        sheet.add_model("Model and loads" + _case_suffix(case), case)
        title = "Limit point" if error.point.type == "limit" else "Bifurcation"
        remark = f"it gives way like this at {rounded(error.point.factor, 4)} times the load"
        sheet.add_mechanism(title + _case_suffix(error.case), remark, shapes[0])
        return sheet
    sheet.add_model("Model and loads" + _case_suffix(case), case)
    count = f"at least {mechanisms.count:,}" if mechanisms.at_least else f"{mechanisms.count:,}"
    for number, shape in enumerate(shapes, 1):
        remark = "the nodes can move like this with no member resisting"
        sheet.add_mechanism(f"Mechanism {number} of {count}", remark, shape)
    return sheet
