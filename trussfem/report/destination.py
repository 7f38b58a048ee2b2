"""Which format a file's name asks for, and the writing of results to it."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from trussfem.diagnostics import refusal
from trussfem.report.content import Content
from trussfem.report.csv_output import csv_tables
from trussfem.report.files import remove_results, write_files
from trussfem.report.formats import FORMATS, Format
from trussfem.results.descriptions import TABLES
from trussfem.wording import listed, quoted, suggestion


@dataclass(frozen=True)
class Destination:
    format: Format
    path: Path | None  # None is standard output

    @staticmethod
    def of(
        format: str | None, output: str | None, offered: Iterable[str] = FORMATS
    ) -> "Destination":
        """From `--format` and `-o`, among the formats that the command offers."""
        if format is not None and format not in FORMATS:
            help = suggestion(format, FORMATS)
            raise refusal("usage", f"there is no format {quoted(format)}", None, help)
        if output is None or output == "-":
            return Destination(FORMATS[format or "table"], None)
        path = Path(output)
        if output.endswith(("/", "\\")) and format != "csv":
            help = "name a file, or use `--format csv`"
            raise refusal("usage", f"`{output}` is a folder", None, help)
        suffixes = {suffix: name for name in offered for suffix in FORMATS[name].suffixes}
        implied = None if path.is_dir() else suffixes.get(path.suffix.lower())
        if format and implied not in (None, "table", format):
            raise refusal("usage", f"`--format {format}` does not go with a `{path.suffix}` file")
        if chosen := format or implied:
            return Destination(FORMATS[chosen], path)
        help = f"end it in {listed(suffixes, 10, 'or')}, or give `--format`"
        raise refusal("usage", f"the name `{path}` does not say which format to write", None, help)


def destinations_of(
    format: str | None, outputs: Sequence[str], steps: bool, symbolic: bool
) -> list[Destination]:
    """Where one solve goes. With several outputs, `format` is for those whose name has none."""
    if len(outputs) <= 1:
        destinations = [Destination.of(format, outputs[0] if outputs else None)]
    else:
        suffixes = [suffix for each in FORMATS.values() for suffix in each.suffixes]
        destinations = [
            Destination.of(None if Path(output).suffix.lower() in suffixes else format, output)
            for output in dict.fromkeys(outputs)
        ]
    # The working goes to the outputs that can hold it, so long as one can.
    lacks_room = steps and not any(each.format.holds_steps for each in destinations)
    for destination in destinations:
        destination.format.check(lacks_room, symbolic)
    return destinations


def save(content: Content, destinations: Sequence[Destination], inputs: Collection[Path]) -> None:
    """Writes all of the files or none of them, and never over one of the `inputs`."""
    files: dict[Path, Iterable[bytes]] = {}
    outdated: list[Path] = []
    for destination in destinations:
        format, path = destination.format, destination.path
        if path is None or not format.holds(content):
            continue
        if content.only_table and not format.holds_one_table:
            file = f"a {format.suffixes[0]} file"
            message = f"{file} holds the whole model, so it does not go with `--table`"
            raise refusal("usage", message)
        if format.name != "csv":
            files[path] = format.write(content)
            continue
        paths = _csv_paths(path, content.only_table)
        tables = csv_tables(content.shown_results())
        files |= {paths[name]: chunks for name, chunks in tables.items()}
        if not content.only_table:  # an envelope left by another deck would look like this one's
            outdated += [paths[name] for name in TABLES if name not in tables]
    write_files(files, inputs)
    kept = {path.resolve() for path in inputs}
    remove_results(path for path in outdated if path.resolve() not in kept)


def _csv_paths(path: Path, only_table: str | None) -> dict[str, Path]:
    """The file of each table."""
    if only_table and path.suffix and not path.is_dir():
        return {only_table: path}
    if path.suffix.lower() == ".csv" and not path.is_dir():
        return {name: path.with_suffix(f".{name}{path.suffix}") for name in TABLES}
    return {name: path / f"{name}.csv" for name in TABLES}
