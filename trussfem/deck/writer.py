"""Writes a parsed deck as YAML, TOML or JSON, with every value as it was typed."""

import json
import os
import re
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from trussfem.deck import fields
from trussfem.deck.files import SYNTAXES
from trussfem.deck.keys import keyword
from trussfem.deck.parts.cases import loads_of_case
from trussfem.deck.syntax.named_files import split_sheet
from trussfem.diagnostics import refusal
from trussfem.model.source import FORMAT, Source, Tree

_LINE = 96
_FLAGS = {
    name
    for known in (fields.LOADS, fields.GEOMETRY, fields.ANALYSIS, fields.SIZING)
    for name, field in known.items()
    if field.kind == "flag"
}
# A number that every syntax reads, and that no other tool would rewrite if it were an id.
_PLAIN_NUMBER = re.compile(
    r"(0|-?[1-9][0-9]{0,17})|-?(0|[1-9][0-9]*)(\.([0-9]*[1-9]|0)|(\.[0-9]+)?[eE][-+]?[0-9]+)"
)
_YAML_PLAIN = re.compile(r"(-?[\w(]|-?\.\d)[\w .*/^+()-]*(?<! )")
_YAML_SPECIAL = re.compile(r"null|true|false|yes|no|on|off|[-\d_.]+|0[xob].*", re.IGNORECASE)


def syntax_for(output: Path) -> str:
    if output.suffix.lower() not in SYNTAXES:
        raise refusal("usage", f"`{output}` must end in .yaml, .yml, .toml or .json")
    return SYNTAXES[output.suffix.lower()]


def deck_text(source: Source, syntax: str, folder: Path) -> str:
    """`folder` is where the text will be saved, and so where the paths of its files start."""

    def moved(table: Tree) -> Tree:
        if not isinstance(table, str):
            return table
        file, sheet = split_sheet(table)
        path = Path(source.folder, file.replace("\\", "/"))
        moved = Path(os.path.relpath(path.resolve(), folder.resolve())).as_posix()
        return f"{moved}#{sheet}" if sheet else moved

    deck: dict[str, Tree] = {"format": str(FORMAT)}
    for typed, value in _entries(source.tree):
        key = keyword(typed, fields.TOP_LEVEL)
        if key and key != "format" and (value or (key, value) == ("design", {})):
            deck[key] = moved(value) if key in fields.IN_FILES else value
    if isinstance(geometry := deck.get("geometry"), dict):
        files = [key for key in geometry if keyword(key, fields.GEOMETRY) == "file"]
        deck["geometry"] = geometry | {key: moved(geometry[key]) for key in files}
    elif geometry:
        deck["geometry"] = moved(geometry)
    if "cases" in deck:
        cases = {name: loads_of_case(rows) or [] for name, rows in _entries(deck["cases"])}
        deck["cases"] = {name: moved(rows) for name, rows in cases.items()}
    # An entry with no value is a name in these, and an absent field everywhere else.
    for key in ("nodes", "bars", "springs", "materials", "sections"):
        if isinstance(deck.get(key), dict):
            deck[key] = {
                name: {} if entry is None else entry for name, entry in _entries(deck[key])
            }
    writers: dict[str, Callable[[Tree], Iterator[str]]]
    writers = {"yaml": _yaml, "toml": _toml, "json": _json}
    return "\n".join(writers[syntax](_without_blanks(deck))) + "\n"


def _entries(tree: Tree) -> Iterable[tuple[str, Tree]]:
    return tree.items() if isinstance(tree, dict) else ()


def _without_blanks(tree: Tree) -> Tree:
    if isinstance(tree, dict):
        return {key: _without_blanks(value) for key, value in tree.items() if value is not None}
    return (
        [_without_blanks(item) for item in tree if item is not None]
        if isinstance(tree, list)
        else tree
    )


def _quoted(text: str) -> str:
    escaped = json.dumps(text, ensure_ascii=False)
    return re.sub(
        r"[^\S ]|[\x7f-\x9f\u200b-\u200f\u2060\ufeff-\uffff]",
        lambda found: f"\\u{ord(found[0]):04x}",
        escaped,
    )


def _scalar(text: str) -> str:
    return text if _PLAIN_NUMBER.fullmatch(text) else _quoted(text)


def _is_flag(name: str, value: Tree) -> bool:
    """Anywhere else, `true` may be an id, and stays in quotes."""
    return name in _FLAGS and value in ("true", "false")


def _inline(tree: Tree, key: Callable[[str], str], scalar: Callable[[str], str]) -> str:
    if isinstance(tree, dict):
        entries = (
            key(name) + (str(value) if _is_flag(name, value) else _inline(value, key, scalar))
            for name, value in tree.items()
        )
        return "{" + ", ".join(entries) + "}"
    if isinstance(tree, list):
        return "[" + ", ".join(_inline(item, key, scalar) for item in tree) + "]"
    return scalar(str(tree))


def _is_block(tree: Tree, depth: int, inline: Callable[[Tree], str]) -> bool:
    """A table takes a line for each row; a row, and any short value, stays on one."""
    if isinstance(tree, str) or not tree:
        return False
    children = tree.values() if isinstance(tree, dict) else tree
    has_rows = any(not isinstance(child, str) for child in children)
    if has_rows and (depth < 2 or (isinstance(tree, list) and depth < 3)):
        return True
    return isinstance(tree, dict) and (has_rows or depth < 2) and len(inline(tree)) > _LINE


def _yaml_scalar(text: str) -> str:
    is_plain = _YAML_PLAIN.fullmatch(text) and not _YAML_SPECIAL.fullmatch(text)
    return text if is_plain else _scalar(text)


def _yaml(tree: Tree, depth: int = 0) -> Iterator[str]:
    def key(name: str) -> str:
        return f"{_yaml_scalar(name)}: "

    def inline(value: Tree) -> str:
        return _inline(value, key, _yaml_scalar)

    if isinstance(tree, list):
        yield from (f"{'  ' * depth}- {inline(item)}" for item in tree)
        return
    for name, value in _entries(tree):
        if _is_block(value, depth + 1, inline):
            yield "  " * depth + key(name).rstrip()
            yield from _yaml(value, depth + 1)
        else:
            yield "  " * depth + key(name) + inline(value)


def _json(tree: Tree, depth: int = 0) -> Iterator[str]:
    def key(name: str) -> str:
        return f"{_quoted(name)}: "

    def inline(value: Tree) -> str:
        return _inline(value, key, _scalar)

    is_mapping = isinstance(tree, dict)
    if isinstance(tree, list):
        entries = [("", value) for value in tree]
    else:
        entries = [(key(name), value) for name, value in _entries(tree)]
    yield "{" if is_mapping else "["
    for index, (opening, value) in enumerate(entries, 1):
        lines = (
            list(_json(value, depth + 1))
            if _is_block(value, depth + 1, inline)
            else [inline(value)]
        )
        lines[0] = opening + lines[0]
        if index < len(entries):
            lines[-1] += ","
        yield from (f"  {line}" for line in lines)
    yield "}" if is_mapping else "]"


def _toml(deck: Tree) -> Iterator[str]:
    def key(name: str) -> str:
        return f"{name if re.fullmatch('[A-Za-z0-9_-]+', name) else _quoted(name)} = "

    def inline(value: Tree) -> str:
        return _inline(value, key, _scalar)

    def entry(name: str, value: Tree) -> Iterator[str]:
        if isinstance(value, list) and _is_block(value, 1, inline):
            yield from (key(name) + "[", *(f"  {inline(item)}," for item in value), "]")
        else:
            yield key(name) + inline(value)

    # What is no table comes first, or it would fall into the table above it.
    tables = {k: v for k, v in _entries(deck) if isinstance(v, dict) and _is_block(v, 1, inline)}
    for name, value in _entries(deck):
        if name not in tables:
            yield from entry(name, value)
    for name, table in tables.items():
        yield f"\n[{name}]"
        for row, value in table.items():
            yield from entry(row, value)
