"""Writes files whole or not at all, and never over an input."""

import os
import re
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from trussfem.diagnostics import refusal
from trussfem.results.descriptions import TABLES

# How our own files start, which tells them from a user's.
_JSON = re.compile(r'\{\s*"format": \d+,\s*"status": ')
_JUNIT = re.compile(r'<\?xml[^>]*>\s*<testsuites[^>]*>\s*<testsuite [^>]*name="trussfem"')
_SUMMARY = "deck,status,nodes,members,"


def is_result(path: Path) -> bool:
    start = ""
    with suppress(OSError):
        if path.is_file():
            with path.open(encoding="utf-8", errors="replace") as file:
                start = file.read(500)
    if _JSON.match(start) or _JUNIT.match(start) or start.startswith(_SUMMARY):
        return True
    first, *headings = start.partition("\n")[0].split(",")
    return first == "case" and any(
        {*table.keys} <= {first, *headings} <= {first, *table.keys, *table.columns}
        for table in TABLES.values()
    )


def refuse_unless_results(targets: Iterable[Path]) -> None:
    """For a run over many decks, which cannot know beforehand which files they will read."""
    for target in targets:
        if target.is_file() and target.stat().st_size and not is_result(target):
            message = f"`{target}` is not a result of trussfem, and would be overwritten"
            raise refusal("overwrite", message, None, "move it, or choose another output")


def remove_results(paths: Iterable[Path]) -> None:
    for path in filter(is_result, paths):
        with suppress(OSError):
            path.unlink()


def refuse_inputs(targets: Iterable[Path], inputs: Collection[Path]) -> None:
    for target in targets:
        for source in inputs:
            with suppress(OSError):
                if target.samefile(source):
                    message = f"`{target}` is an input, and would be overwritten"
                    raise refusal("overwrite", message, None, "choose another name for the output")


def write_files(files: Mapping[Path, Iterable[bytes]], inputs: Collection[Path] = ()) -> None:
    """Each file is written beside its place, and moved there only when all are complete."""
    refuse_inputs(files, inputs)
    drafts: list[tuple[Path, Path]] = []
    target = Path()
    try:
        for target, chunks in files.items():
            draft = target
            if target.is_file() or not target.exists():  # a device or a pipe cannot be replaced
                final = Path(os.path.realpath(target))
                final.parent.mkdir(parents=True, exist_ok=True)
                draft = final.with_name(f".trussfem-{os.getpid()}-{len(drafts)}.part")
                drafts.append((draft, final))
            with draft.open("wb") as file:
                file.writelines(chunks)
        for draft, target in drafts:
            draft.replace(target)
    except OSError as error:
        raise refusal("cannot-write", f"cannot write `{target}`: {error.strerror}") from None
    finally:
        for draft, _ in drafts:
            with suppress(OSError):
                draft.unlink()
