"""A sketch as SVG."""

from html import escape

from trussfem.report.maths.text import TextSetter
from trussfem.report.maths.tree import Row, Symbol, parts_of
from trussfem.report.pictures.palette import FONT_SIZE
from trussfem.report.sketch import Lettering, Sketch, Stroke
from trussfem.wording import printable

_TEXT = TextSetter(has_unicode=True, showable=printable)


def svg(sketch: Sketch) -> str:
    width, height = sketch.size
    strokes = sorted(sketch.strokes, key=lambda stroke: stroke.layer)
    return "\n".join(
        [
            f'<svg width="{width * 1.1:.0f}pt" viewBox="0 0 {width:.0f} {height:.0f}" role="img"'
            f' stroke-linecap="round" stroke-linejoin="round" font-size="{FONT_SIZE}"'
            ' font-family="serif" text-anchor="middle">',
            *(_stroke(stroke, height) for stroke in strokes),
            *(_label(label, height) for label in sketch.labels),
            "</svg>",
        ]
    )


def _stroke(stroke: Stroke, height: float) -> str:
    points = " ".join(f"{x:.1f},{height - y:.1f}" for x, y in stroke.points)
    dashes = ' stroke-dasharray="4 3"' if stroke.is_dashed else ""
    return (
        f'<polyline points="{points}" fill="{stroke.fill or "none"}" stroke="{stroke.colour}"'
        f' stroke-width="{stroke.width:.2f}"{dashes}/>'
    )


def _label(label: Lettering, height: float) -> str:
    (x, y), (across, up) = label.centre, label.half_size - 1.5
    first, *rest = parts_of(label.text)
    text = escape(_TEXT.inline(label.text))
    if isinstance(first, Symbol) and first.subscript:  # such as N_AB = 15
        subscript = escape(printable(first.subscript))
        below = f'<tspan baseline-shift="sub" font-size="75%">{subscript}</tspan>'
        ending = escape(" " + _TEXT.inline(Row(rest))) if rest else ""
        text = f'<tspan font-style="italic">{escape(printable(first.name))}</tspan>{below}{ending}'
    weight = ' font-weight="bold"' if label.is_bold else ""
    return (
        f'<rect x="{x - across:.1f}" y="{height - y - up:.1f}" width="{2 * across:.1f}"'
        f' height="{2 * up:.1f}" fill="#fff"/>'
        f'<text x="{x:.1f}" y="{height - y + 3:.1f}" fill="{label.colour}"{weight}>{text}</text>'
    )
