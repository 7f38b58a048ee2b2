"""A diagnostic as a compiler would show it: the fault, the line, a pointer and some help."""

from collections.abc import Iterator

from rich.cells import cell_len
from rich.text import Text

from trussfem.diagnostics import Diagnostic, Place
from trussfem.report.terminal import showable

_STYLES = {"error": "bold red", "warning": "bold yellow", "note": "bold cyan"}
_CONTEXT = 60  # characters kept on each side of the fault in a long line


def diagnostic_lines(diagnostic: Diagnostic, encoding: str) -> Iterator[Text]:
    style = _STYLES[diagnostic.severity]
    first, *rest = (showable(line, encoding) for line in diagnostic.message.split("\n"))
    yield Text.assemble((f"{diagnostic.severity}[{diagnostic.code}]", style), ": ", (first, "bold"))
    if diagnostic.place:
        yield from _snippet(diagnostic.place, "^", style, encoding)
    if diagnostic.also:
        yield from _snippet(diagnostic.also, "-", "blue", encoding)
    for line in rest:
        yield Text(f"  {line}")
    if diagnostic.help:
        for line in diagnostic.help.split("\n"):
            yield Text.assemble(("help", "bold cyan"), ": ", showable(line, encoding))


def _snippet(place: Place, pointer: str, style: str, encoding: str) -> Iterator[Text]:
    number = str(place.line or "").rjust(2)
    margin = " " * len(number)
    yield Text.assemble((f"{margin}--> ", "blue"), showable(str(place), encoding))
    if not place.text.strip():
        return
    start = place.column - 1
    end = start + min(place.width, _CONTEXT)
    before, after = place.text[:start], place.text[end:]
    if len(before) > _CONTEXT:
        before = "..." + before[-_CONTEXT:]
    if len(after) > _CONTEXT:
        after = after[:_CONTEXT] + "..."
    before, marked, after = (
        showable(part.replace("\t", "    "), encoding)
        for part in (before, place.text[start:end], after)
    )
    yield Text(f"{margin} |", "blue")
    yield Text.assemble((f"{number} | ", "blue"), before + marked + after)
    marks = " " * cell_len(before) + pointer * max(cell_len(marked), 1)
    yield Text.assemble((f"{margin} | ", "blue"), (marks, style))
