"""The lines of a drawing or of a table, on the layers that are asked for, in the deck's units."""

from collections import Counter
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from trussfem.arrays import FloatArray, IndexArray, Value, ValueArray
from trussfem.deck import fields
from trussfem.deck.columns import Columns
from trussfem.deck.faults import Faults
from trussfem.deck.keys import keyword
from trussfem.deck.parts.tables import InputTable
from trussfem.deck.syntax.named_files import DRAWING_ENDING, open_named_file
from trussfem.deck.syntax.table_files import read_table_file
from trussfem.deck.values.reader import Values
from trussfem.diagnostics import Place, refusal, require_extra
from trussfem.model.model import AXES
from trussfem.wording import counted, listed, named, point_in_words, quoted, rounded, suggestion

if TYPE_CHECKING:
    from trussfem.deck.geometry.dxf import DrawnLines

_FILE, _UNIT, _LAYERS = (("geometry", key) for key in ("file", "unit", "layers"))
_LIKELY_SIZES = 0.1, 1000.0  # m
_CURVES = {
    "ARC": "an arc",
    "BULGE": "a curved segment of a polyline",
    "ELLIPSE": "an ellipse",
    "SPLINE": "a spline",
    "HELIX": "a helix",
}
_ANNOTATION = (
    "TEXT MTEXT ATTDEF ATTRIB DIMENSION ARC_DIMENSION LARGE_RADIAL_DIMENSION LEADER MLEADER "
    "MULTILEADER TOLERANCE HATCH MPOLYGON SOLID TRACE POINT XLINE RAY IMAGE WIPEOUT ACAD_TABLE "
    "VIEWPORT OLE2FRAME PDFUNDERLAY DWFUNDERLAY DGNUNDERLAY LIGHT SHAPE"
)


@dataclass(frozen=True, eq=False)
class Lines:
    ends: ValueArray  # (line, start or end, axis), with all three axes
    rows: InputTable  # each line's group, and any properties that its table gives


def read_lines(values: Values, file: str, unit: str, layers: list[str]) -> Lines:
    """`unit` stands in place of the file's own. With no `layers`, all of them are read."""
    if file.lower().endswith(DRAWING_ENDING):
        lines, own_unit = _of_drawing(values, file, unit, layers)
    else:
        lines, own_unit = _of_table(values, file, unit, layers)
    if unit and own_unit and _size_of(values, unit) != _size_of(values, own_unit):
        message = f"the drawing says that it is in {own_unit}, but it is read in {unit}"
        values.faults.warn(
            "drawing-unit", message, _UNIT, "leave out `unit` if the drawing is right"
        )
    if not lines.rows.size and not values.faults.errors:
        raise refusal("missing-field", f"{quoted(file)} has no lines", values.faults.place(_FILE))
    if not unit and not values.faults.errors:
        _warn_of_size(values, values.arithmetic.floats(lines.ends), own_unit)
    return lines


def _size_of(values: Values, unit: str) -> Value:
    return values.scalar(f"1 {unit}", fields.NODES["x"], ("`unit`", _UNIT))


def _warn_of_size(values: Values, ends: FloatArray, own_unit: str) -> None:
    system = values.system
    if not system.is_declared and not own_unit:
        return
    size, deck_unit = np.ptp(ends.reshape(-1, 3), axis=0).max(), system.names.get("length", "m")
    reading = f"is in {own_unit}" if own_unit else f"has no unit, and is read in {deck_unit}"
    message = f"the drawing {reading}, so it is {rounded(size, 4)} {deck_unit} across"
    if _LIKELY_SIZES[0] <= size * system.sizes["length"] <= _LIKELY_SIZES[1]:
        values.faults.note("drawing-unit", message, _FILE)
    else:
        help = "say which unit it is drawn in, as in `unit: mm`"
        values.faults.warn("drawing-unit", message, _FILE, help)


def _chosen(faults: Faults, asked: list[str], names: list[str]) -> list[str]:
    """The layers that are asked for, as the drawing spells them."""
    for name in asked:
        if keyword(name, names) is None:
            message = f"the drawing has nothing on a layer {quoted(name)}"
            faults.error("unknown-layer", message, _LAYERS, suggestion(name, names))
    return [name for name in names if not asked or keyword(name, asked)]


def _of_table(values: Values, file: str, unit: str, layers: list[str]) -> tuple[Lines, str]:
    faults, errors = values.faults, values.faults.errors
    found = read_table_file(values, "lines", file, _FILE, unit)
    table = InputTable("lines", len(found.sheet.lines), found.columns, found.where)
    table.is_readable = faults.errors == errors
    if layers:
        groups = [str(cell or "") for cell in table.cells("group")]
        chosen = set(_chosen(faults, layers, list(dict.fromkeys(filter(None, groups)))))
        table = table.take([row for row, name in enumerate(groups) if name in chosen])
    names = [f"{end}_{axis}" for end in ("start", "end") for axis in AXES]
    needed = [n for n in names if n[-1] != "z" or table.columns.keys() & {"start_z", "end_z"}]
    if table.is_readable and (lacking := [name for name in needed if name not in table.columns]):
        header = found.sheet.place(found.sheet.header_line, None)
        raise refusal("missing-field", f"the table has no {named('column', lacking)}", header)
    columns = []
    for name in names:
        numbers, given = table.numbers(values, name)
        if name in needed:
            for row in np.flatnonzero(~given).tolist():
                table.report_missing(faults, row, f"`{name}`")
        columns.append(numbers)
        table.columns.pop(name, None)
    own_unit = next((found.units[name] for name in names if name in found.units), "")
    return Lines(np.column_stack(columns).reshape(-1, 2, 3), table), own_unit


def _of_drawing(values: Values, file: str, unit: str, layers: list[str]) -> tuple[Lines, str]:
    require_extra("ezdxf", "dxf", "reading a drawing")
    from trussfem.deck.geometry.dxf import read_dxf

    faults, arithmetic = values.faults, values.arithmetic
    opened = open_named_file(faults, file, _FILE)
    drawn, place = read_dxf(opened), Place(opened.path)
    if drawn.unit == "" and not unit:
        help = "say which it is, as in `unit: mm`"
        raise refusal("unknown-unit", "the drawing's unit is none that decks have", place, help)
    shown = _shown_layers(faults, drawn, layers, place)
    _report_others(faults, drawn, shown, place)
    is_shown = np.isin(drawn.contents.layers, shown)
    ends, numbers = drawn.contents.ends[is_shown], drawn.contents.layers[is_shown]
    if not (np.abs(ends) < 1e100).all():
        raise refusal("not-finite", "a line of the drawing has an end that is no number", place)
    # A turned block or a mirrored polyline leaves round-off in the last digits.
    ends = ends.round(13 - int(np.log10(np.abs(ends).max(initial=0) or 1))) + 0.0
    if arithmetic.dtype is object:
        ends = np.vectorize(lambda x: arithmetic.number(repr(float(x))), otypes=[object])(ends)
    if unit or drawn.unit:
        ends = ends * _size_of(values, unit or drawn.unit or "")
    groups = Columns({"group": [[drawn.layer_names[number]] for number in numbers.tolist()]})
    rows = InputTable("lines", len(ends), groups, lambda row, field: place)
    return Lines(ends, rows), drawn.unit or ""


def _shown_layers(faults: Faults, drawn: "DrawnLines", asked: list[str], at: Place) -> IndexArray:
    names, with_lines = drawn.layer_names, set(np.unique(drawn.contents.layers).tolist())
    used = sorted(with_lines | {layer for layer, _ in drawn.contents.others})
    chosen = set(_chosen(faults, asked, [names[layer] for layer in used]))
    layers = [layer for layer in used if names[layer] in chosen]
    if frozen := [names[layer] for layer in layers if layer in drawn.frozen]:
        if asked:
            message = f"`layers` asks for the frozen {named('layer', frozen)}"
            faults.error("unknown-layer", message, _LAYERS, "thaw it in the drawing")
        else:
            faults.note("ignored", f"passed over the frozen {named('layer', frozen)}", at)
    layers = [layer for layer in layers if layer not in drawn.frozen]
    hidden = [names[layer] for layer in layers if layer in drawn.turned_off & with_lines]
    if hidden and not asked:
        message = f"the lines on {named('layer', hidden)} are turned off, but are read as bars"
        faults.warn("not-a-line", message, at, "list the layers of the truss under `layers`")
    unplotted = [layer for layer in layers if names[layer].lower() == "defpoints" and not asked]
    if with_lines.intersection(unplotted):
        message = "the lines on layer `Defpoints` are not plotted, and are not read as bars"
        faults.warn("not-a-line", message, at, "list the layers of the truss under `layers`")
    return np.array([layer for layer in layers if layer not in unplotted])


def _report_others(faults: Faults, drawn: "DrawnLines", shown: IndexArray, at: Place) -> None:
    annotation: Counter[str] = Counter()
    other_layer = "if it is no part of the truss, move it to a layer that `layers` leaves out"
    for (layer, kind), (count, point) in drawn.contents.others.items():
        if layer not in shown:
            continue
        on_layer = f"layer {quoted(drawn.layer_names[layer])} has"
        where = f"at {point_in_words(point.xyz)}" + (
            f", and {count - 1:,} more" if count > 1 else ""
        )
        if kind in _CURVES:
            message = f"{on_layer} {_CURVES[kind]} {where}, but a bar is straight"
            help = f"draw it as straight lines between its joints; or {other_layer}"
            faults.error("not-a-line", message, at, help)
        elif kind == "XREF":
            message = f"{on_layer} a block {where} that is clipped, missing or in another file"
            faults.error("not-a-line", message, at, f"bind or explode it; or {other_layer}")
        elif kind == "CIRCLE":
            message = f"{on_layer} a circle {where}, which is taken as a symbol and not as bars"
            faults.warn("not-a-line", message, at, other_layer)
        elif kind in _ANNOTATION.split():
            annotation[kind] += count
        else:
            message = f"{on_layer} {counted(count, 'object')} of the type {kind}, not read as bars"
            faults.warn("not-a-line", message, at, f"explode it into lines; or {other_layer}")
    if annotation:
        kinds = listed((f"{count:,} {kind}" for kind, count in annotation.items()), 12)
        faults.note("ignored", f"passed over the drawing's annotation: {kinds}", at)
