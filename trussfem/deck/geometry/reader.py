"""The `geometry` section, and the nodes and bars that it makes."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from math import prod

import numpy as np

from trussfem.arrays import Value, ValueArray
from trussfem.deck import fields
from trussfem.deck.columns import Columns
from trussfem.deck.faults import Where
from trussfem.deck.geometry import templates
from trussfem.deck.geometry.drawing import read_lines
from trussfem.deck.keys import keyword, read_flag, read_keys
from trussfem.deck.parts.tables import InputTable
from trussfem.deck.syntax.named_files import names_a_file, wrong_ending
from trussfem.deck.values.reader import Values, as_list
from trussfem.model.model import AXES
from trussfem.model.source import Tree
from trussfem.wording import listed, quoted, rounded

MOST_BARS = 2_000_000

_AT = ("geometry",)
_OF_A_SHAPE, _OF_A_FILE = ("span", "depth", "panels", "pitched"), ("unit", "layers")


@dataclass(frozen=True, eq=False)
class Geometry:
    """A drawing has two nodes for each line, in their order, and neither has an `id` yet."""

    nodes: InputTable
    coordinates: ValueArray
    bars: InputTable
    is_drawn: bool
    merge: float | None  # the distance, if it is given
    split: bool


def read_geometry(values: Values, tree: Tree) -> Geometry:
    """Raises `DeckError` for any fault, since nothing that follows could be read."""
    faults = values.faults
    if isinstance(tree, str) and "." in tree:
        tree = {"file": tree}
        faults.moved[*_AT, "file"] = _AT
    entries = read_keys(faults, tree, fields.GEOMETRY, "`geometry`", _AT)
    _check_keys(values, entries)
    merge, is_drawn = None, "file" in entries
    if "merge" in entries:
        merge = values.arithmetic.approximate(_value(values, "merge", entries["merge"]))
    split = is_drawn
    if "split" in entries:
        split = read_flag(faults, entries["split"], ("`split`", (*_AT, "split")))
    faults.stop_on_errors()
    if is_drawn:
        made = _from_file(values, entries)
    elif "shape" in entries:
        made = _from_shape(values, entries)
    else:
        made = _table("nodes", {"id": []}), values.zeros(0, 0), _table("bars", {"id": []})
    faults.stop_on_errors()
    return Geometry(*made, is_drawn, merge, split)


def _check_keys(values: Values, entries: Mapping[str, Tree]) -> None:
    faults = values.faults
    if "shape" in entries and "file" in entries:
        message = "`geometry` has both a `shape` and a `file`"
        faults.error("conflicting-fields", message, (*_AT, "file"), "keep one of them")
    for owner, keys in (("shape", _OF_A_SHAPE), ("file", _OF_A_FILE)):
        given = [key for key in keys if key in entries]
        if given and owner not in entries and not faults.errors:
            message = f"`geometry` has {listed(map(quoted, given))}, but no `{owner}`"
            help = f"write for example `{owner}: {fields.GEOMETRY[owner].example}`"
            faults.error("missing-field", message, (*_AT, given[0]), help)


def _value(values: Values, key: str, cell: Tree) -> Value:
    return values.scalar(cell, fields.GEOMETRY[key], (f"`{key}` of `geometry`", (*_AT, key)))


def _table(name: str, columns: dict[str, list[Tree]]) -> InputTable:
    return InputTable(
        name, len(columns["id"]), Columns(columns), lambda row, field: (*_AT, "shape")
    )


def _from_file(
    values: Values, entries: Mapping[str, Tree]
) -> tuple[InputTable, ValueArray, InputTable]:
    faults, file, unit = values.faults, str(entries["file"]).strip(), str(entries.get("unit", ""))
    if not names_a_file(file):
        help = wrong_ending(file) or "give a `.dxf` drawing, or a table of lines as CSV or `.xlsx`"
        faults.error("wrong-type", f"{quoted(file)} is no drawing", (*_AT, "file"), help)
    if unit:
        values.is_unit_of(unit, fields.NODES["x"], ("`geometry`", (*_AT, "unit")))
    faults.stop_on_errors()
    layers = [str(name) for name in as_list(entries.get("layers", []))]
    lines = read_lines(values, file, unit, layers)
    rows = lines.rows

    def where_of_node(node: int, field: str | None) -> Where:
        return rows.where(node // 2, "end_x" if node % 2 else "start_x")

    nodes = InputTable("nodes", 2 * rows.size, Columns(), where_of_node)
    return nodes, lines.ends.reshape(-1, 3), InputTable("bars", rows.size, rows.columns, rows.where)


def _from_shape(
    values: Values, entries: Mapping[str, Tree]
) -> tuple[InputTable, ValueArray, InputTable]:
    faults, shape = values.faults, keyword(str(entries["shape"]), templates.SHAPES)
    if shape is None:
        message = f"there is no shape {quoted(entries['shape'])}"
        help = f"choose from {listed(map(quoted, templates.SHAPES), last='or')}"
        faults.error("unknown-keyword", message, (*_AT, "shape"), help)
    needed = ("span", "depth") if shape == "fink" else ("span", "depth", "panels")
    if shape and (lacking := [key for key in needed if key not in entries]):
        examples = ", ".join(f"{key}: {fields.GEOMETRY[key].example}" for key in lacking)
        message = f"the {shape} has no {listed(map(quoted, lacking))}"
        faults.error("missing-field", message, (*_AT, "shape"), f"write for example `{examples}`")
    faults.stop_on_errors()
    assert shape is not None
    cells = [*_each_way(values, shape, "span", entries["span"]), entries["depth"]]
    sizes = [_value(values, "span", cell) for cell in cells[:-1]]
    sizes.append(_value(values, "depth", cells[-1]))
    template = _template(values, shape, entries)

    shares = list(zip(*template.nodes.values(), strict=True))
    columns: dict[str, list[Tree]] = {
        "id": [*template.nodes],
        "group": [*template.node_groups.values()],
    }
    for axis, cell, along in zip(AXES, cells, shares, strict=False):
        if values.has_names(cell):  # so that `convert --expand` keeps the parameters
            columns[axis] = [_share_of(str(cell), share) for share in along]
    places = [
        [values.arithmetic.scaled(size, share) for share in along]
        for size, along in zip(sizes, shares, strict=True)
    ]
    starts, ends, groups = map(list, zip(*template.bars, strict=True))
    ids: list[Tree] = [f"{start}-{end}" for start, end, _ in template.bars]
    bars = _table("bars", {"id": ids, "start": starts, "end": ends, "group": groups})
    return _table("nodes", columns), np.array(places, values.arithmetic.dtype).T, bars


def _share_of(cell: str, share: Fraction) -> str:
    if share in (0, 1):
        return cell if share else "0"
    whole = cell if cell.isidentifier() else f"({cell})"
    return (
        f"{whole} * {share.numerator} / {share.denominator}"
        if share.numerator > 1
        else f"{whole} / {share.denominator}"
    )


def _each_way(values: Values, shape: str, key: str, cell: Tree) -> list[Tree]:
    """One value for a plane truss. A grid has two, which may be given as one."""
    cells, count = as_list(cell), 2 if shape == "grid" else 1
    if len(cells) not in (1, count):
        wanted = "one value, or one for x and one for y" if shape == "grid" else "one value"
        message = f"`{key}` of a {shape} must be {wanted}"
        values.faults.error("wrong-length", message, (*_AT, key))
        values.faults.stop_on_errors()
    return cells * (count // len(cells))


def _template(values: Values, shape: str, entries: Mapping[str, Tree]) -> templates.Template:
    faults, at = values.faults, (*_AT, "panels")
    cells = _each_way(values, shape, "panels", entries.get("panels", "3"))
    counts = [values.arithmetic.approximate(_value(values, "panels", cell)) for cell in cells]
    panels = [round(count) for count in counts]
    if not faults.errors:
        for count, whole in zip(counts, panels, strict=True):
            rule = templates.panel_rule(shape, whole)
            if abs(count - whole) > 1e-9 * count:
                rule = "a whole number of panels"
            if rule:
                faults.error("bad-panels", f"a {shape} has {rule}, and not {rounded(count)}", at)
    if 4 * len(panels) * prod(panels) > MOST_BARS:
        faults.error("too-large", f"a template may make {MOST_BARS:,} bars", at)
    origin = "`pitched`", (*_AT, "pitched")
    is_pitched = "pitched" in entries and read_flag(faults, entries["pitched"], origin)
    if is_pitched and shape in ("warren", "grid"):
        help = "a `pratt` or a `howe` can, and a `fink` always is"
        faults.error("conflicting-fields", f"a {shape} cannot be `pitched`", origin[1], help)
    faults.stop_on_errors()
    if shape == "grid":
        return templates.grid(*panels)
    if shape == "fink":
        return templates.fink()
    if shape == "warren":
        return templates.warren(*panels)
    return templates.pratt_or_howe(shape, panels[0], is_pitched)
