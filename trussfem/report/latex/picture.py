"""A sketch as a LaTeX picture. It needs no file beside the document, and no drawing package."""

from trussfem.report.latex.text import TEX, latex_text
from trussfem.report.maths.tree import Words
from trussfem.report.sketch import Lettering, Sketch, Stroke


def picture(sketch: Sketch) -> str:
    width, height = sketch.size
    strokes = "\n".join(map(_stroke, sorted(sketch.strokes, key=lambda stroke: stroke.layer)))
    return "\n".join(
        [
            rf"\begin{{picture}}({width:.0f},{height:.0f})\footnotesize",
            f"\\put(0,0){{\\draw{{1 J 1 j\n{strokes}}}}}",
            *map(_label, sketch.labels),
            r"\end{picture}",
        ]
    )


def _rgb(colour: str) -> str:
    return " ".join(f"{level / 255:.2f}" for level in bytes.fromhex(colour[1:]))


def _stroke(stroke: Stroke) -> str:
    """In the operators of PDF."""
    first, *rest = (f"{x:.1f} {y:.1f}" for x, y in stroke.points)
    path = f"{first} m " + " ".join(f"{point} l" for point in rest)
    pen = f"{_rgb(stroke.colour)} RG {stroke.width:.2f} w [{'4 3' if stroke.is_dashed else ''}] 0 d"
    return f"{pen} {_rgb(stroke.fill)} rg {path} B" if stroke.fill else f"{pen} {path} S"


def _label(label: Lettering) -> str:
    text = (
        latex_text(label.text.text)
        if isinstance(label.text, Words)
        else f"${TEX.inline(label.text)}$"
    )
    if label.is_bold:
        text = rf"\textbf{{{text}}}"
    coloured = rf"\colorbox{{white}}{{\color[HTML]{{{label.colour[1:].upper()}}}{text}}}"
    x, y = label.centre
    return rf"\put({x:.1f},{y:.1f}){{\makebox(0,0){{{coloured}}}}}"
