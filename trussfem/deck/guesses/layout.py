"""Sections that have another shape than the manual's, or stand one level from their place."""

import re
from collections import Counter
from typing import cast

from trussfem.deck import fields
from trussfem.deck.faults import Faults, Key
from trussfem.deck.keys import as_typed, key_for, keyword
from trussfem.model.source import Address, KeyedRow, Tree
from trussfem.wording import numbered, quoted

Deck = dict[str, Tree]
_TARGETS = {"nodes": "node", "bars": "bar", "springs": "spring"}


def in_plain_form(faults: Faults, deck: Deck) -> Deck:
    """`deck` has the keys of `fields.TOP_LEVEL`, and the result only those of `fields.DECK`."""
    deck = dict(deck)
    _drop_parameters_without_values(deck)
    _unnamed_properties(faults, deck)
    _other_sections(faults, deck)
    for name in ("loads", "supports"):
        deck[name] = as_rows(faults, name, deck.get(name), (name,))
    _springs_among_bars(faults, deck)
    for place, known in fields.ON_TOP.items():
        for name in [name for name in known if name in deck]:
            _move(faults, deck, place, name, deck.pop(name), (name,))
    defaults = deck.get("defaults")
    if isinstance(defaults, dict) and (key := key_for("dT", defaults, fields.LOADS)):
        _move(faults, deck, "loads", "dT", defaults[key], ("defaults", key))
        deck["defaults"] = {other: cell for other, cell in defaults.items() if other != key}
    for table in fields.ON_A_ROW:
        _move_from_rows(faults, deck, table)
    return deck


def _drop_parameters_without_values(deck: Deck) -> None:
    """`parameters: [P, L]` and `P: P` only announce symbols."""
    typed = deck.get("parameters")
    if isinstance(typed, list) and all(re.fullmatch(r"\w+", str(name)) for name in typed):
        del deck["parameters"]
    elif isinstance(typed, dict):
        deck["parameters"] = {
            name: cell
            for name, cell in typed.items()
            if cell != name and (cell is not None or not name.isidentifier())
        }


def _unnamed_properties(faults: Faults, deck: Deck) -> None:
    """`material: {E: 200 GPa}` is a default, and `material: {steel: {...}}` a list by name."""
    for name in ("material", "section", "materials", "sections", "properties"):
        entries = deck.get(name)
        if not isinstance(entries, dict) or not entries:
            continue
        if all(isinstance(cell, str) for cell in entries.values()):
            entries = {key: cell for key, cell in entries.items() if key.lower() != "name"}
            if any(keyword(key, fields.DEFAULTS) for key in entries):
                del deck[name]
                for key, cell in entries.items():
                    _move(faults, deck, "defaults", key, cell, (name, key))
        elif name in ("material", "section") and f"{name}s" not in deck:
            deck[f"{name}s"] = deck.pop(name)
            faults.moved[f"{name}s",] = (name,)


def _other_sections(faults: Faults, deck: Deck) -> None:
    """`cables`, `gaps` and `constraints`."""
    if constraints := deck.pop("constraints", None):
        is_tie = [
            (isinstance(row, dict) and "terms" in row) or "=" in str(row)
            for _, row in _entries(constraints)
        ]
        place = "ties" if any(is_tie) or "=" in str(constraints) else "supports"
        if deck.get(place):
            message = f"the deck has both `constraints` and `{place}`"
            faults.error(
                "duplicate-key", message, Key(("constraints",)), f"move its rows to `{place}`"
            )
        deck[place] = constraints
        faults.moved[place,] = ("constraints",)
    for name, place, only in (("cables", "bars", "tension"), ("gaps", "springs", "compression")):
        typed = deck.pop(name, None)
        if isinstance(typed, dict) and typed.keys() & {"nodes", "node", "between"}:
            typed = [typed]
        if typed and (not isinstance(typed, dict | list) or isinstance(deck.get(place), str)):
            example = fields.OTHER_SECTIONS[name].example
            help = (
                f"write for example `{name}: {example}`, or add them to `{place}` with "
                f"`only: {only}`"
            )
            faults.error(
                "wrong-type", f"`{name}` must be rows, and so must `{place}`", (name,), help
            )
            continue
        for step, entry in _entries(typed):
            row = _member_row(step, entry)
            if size := keyword("size", row) or keyword("value", row):
                row["gap"] = row.pop(size)
            if "node" in row:
                row.pop("id", None)
                deck["supports"] = as_rows(faults, "supports", deck.get("supports"), ("supports",))
                _add_row(faults, deck, "supports", row, (name, step))
                continue
            if isinstance(others := deck.get(place), dict):
                deck[place] = [_member_row(key, cells) for key, cells in others.items()]
                faults.moved |= {(place, n): (place, key) for n, key in enumerate(others)}
            _add_row(faults, deck, place, {"only": only} | row, (name, step))


def _member_row(step: str | int, entry: Tree) -> Deck:
    """A member in any of its forms, as a row that names its fields."""
    if isinstance(step, int) and isinstance(entry, str):
        return {"id": entry}
    row = dict(entry) if isinstance(entry, dict) else {"nodes": entry}
    return row if isinstance(step, int) else {"id": step} | row


def _move(faults: Faults, deck: Deck, place: str, key: str, cell: Tree, typed_at: Address) -> None:
    """Puts a setting into its section."""
    if place == "loads":
        row = _add_row(faults, deck, "loads", {key: cell}, typed_at)
        faults.moved["loads", row, key] = typed_at
        return
    section = deck.get(place) or {}
    if not isinstance(section, dict) or key in section:
        message = f"{quoted(key)} is given here and under `{place}`"
        faults.error("duplicate-key", message, Key(typed_at), f"keep the one under `{place}`")
        return
    deck[place] = section | {key: cell}
    faults.moved[place, key] = typed_at


def _add_row(faults: Faults, deck: Deck, table: str, row: Deck, typed_at: Address) -> int:
    rows = deck.get(table) or []
    if not isinstance(rows, list) or (table == "loads" and deck.get("cases")):
        message = f"{quoted(next(reversed(row)))} belongs under `{table}`"
        place = "the case in which it acts" if deck.get("cases") else "that table"
        faults.error("unknown-key", message, Key(typed_at), f"add `{as_typed(row)}` to {place}")
        return 0
    deck[table] = [*rows, row]
    faults.moved[table, len(rows)] = typed_at
    return len(rows)


def _entries(table: Tree) -> list[tuple[str | int, Tree]]:
    if isinstance(table, dict):
        return list(table.items())
    return list(enumerate(table)) if isinstance(table, list) else []


def _move_from_rows(faults: Faults, deck: Deck, table: str) -> None:
    """Loads and supports that are given on the row of their node or member."""
    known, typed = fields.TABLES[table], deck.get(table)
    kept = dict(_entries(typed))
    ids: list[str | None] = []  # of the rows of a list, found only if one needs them
    for step, row in _entries(typed):
        if type(row) is not dict or row.keys() <= known.keys():
            continue
        if isinstance(typed, list) and not ids:
            ids = _ids_of_rows(table, typed)
        if (name := step if isinstance(step, str) else ids[step]) is None:
            continue
        for place, movable in fields.ON_A_ROW[table].items():
            moving = {
                k: cell for k, cell in row.items() if not keyword(k, known) and keyword(k, movable)
            }
            if moving:
                kept[step] = row = {key: cell for key, cell in row.items() if key not in moving}
                if place == "supports":
                    moving = dict(zip(movable, moving.values(), strict=False))
                _add_row(faults, deck, place, {_TARGETS[table]: name} | moving, (table, step))
    if isinstance(typed, dict | list):
        deck[table] = cast(Deck, kept) if isinstance(typed, dict) else list(kept.values())


def _ids_of_rows(table: str, rows: list[Tree]) -> list[str | None]:
    """The id that each row of a list has, or will be given. None where that cannot be told."""
    ids: list[str | None] = []
    counts: Counter[str] = Counter()
    for number, row in enumerate(rows, 1):
        cells: dict[str | None, Tree] = {"nodes": row}
        if isinstance(row, dict):
            cells = {keyword(key, fields.TABLES[table]): cell for key, cell in row.items()}
        ends = cells.get("nodes") or [cells.get("start"), cells.get("end")]
        if isinstance(ends, list) and len(ends) == 1:  # `[AB]` is the word `AB`
            ends = ends[0]
        if isinstance(id := cells.get("id"), str):
            ids.append(id)
        elif table == "nodes":
            ids.append(str(number))
        elif isinstance(row, str):  # a word is its own id
            ids.append(row)
        elif isinstance(ends, str):
            counts[ends] += 1
            ids.append(numbered(ends, counts[ends]))
        elif isinstance(ends, list) and all(isinstance(end, str) for end in ends):
            names = [str(end).strip() for end in ends]
            counts["-".join(names)] += 1
            count = counts["-".join(names)] + counts["".join(names)]
            ids.append(numbered("-".join(names), count))
        else:
            ids.append(None)
    return ids


def _springs_among_bars(faults: Faults, deck: Deck) -> None:
    """A list of `elements` may hold both."""

    def is_spring(row: Tree) -> bool:
        if type(row) is not dict or row.keys() <= fields.BARS.keys():
            return False
        has_size = any(keyword(key, fields.BARS) in ("E", "A", "EA", "section") for key in row)
        return not has_size and key_for("k", row, fields.SPRINGS) is not None

    typed, springs = deck.get("bars"), deck.get("springs")
    moving = {step: row for step, row in _entries(typed) if is_spring(row)}
    if not moving or (springs and type(springs) is not type(typed)):
        return
    staying = {step: row for step, row in _entries(typed) if step not in moving}
    if isinstance(typed, dict):
        others = cast(Deck, springs or {})
        if others.keys() & moving.keys():
            return
        deck["bars"], deck["springs"] = cast(Deck, staying), others | cast(Deck, moving)
        faults.moved |= {("springs", step): ("bars", step) for step in moving}
        return
    earlier = [row for _, row in _entries(springs)]
    deck["bars"], deck["springs"] = list(staying.values()), [*earlier, *moving.values()]
    faults.moved |= {("bars", row): ("bars", step) for row, step in enumerate(staying)}
    faults.moved |= {
        ("springs", row): ("bars", step) for row, step in enumerate(moving, len(earlier))
    }


def as_rows(faults: Faults, name: str, tree: Tree, at: Address) -> Tree:
    """Loads or supports as a list of rows, where they are given by node or as one row alone."""
    if not isinstance(tree, dict | list):
        return tree
    known = fields.TABLES[name]
    if isinstance(tree, dict) and _is_one_row(name, tree):
        faults.moved[*at, 0] = at
        return [tree]
    rows: list[tuple[Tree, Address]] = []
    for step, entry in _entries(tree):
        if isinstance(step, str):
            rows += _rows_at(name, step, entry, (*at, step))
        elif isinstance(entry, dict) and len(entry) == 1 and not _is_one_row(name, entry):
            ((key, cell),) = entry.items()
            if cell is None or (name == "loads" and keyword(key, known) and isinstance(cell, str)):
                rows.append((entry, (*at, step)))
            else:
                rows += _rows_at(name, key, cell, (*at, step, key))
        else:
            rows.append((entry, (*at, step)))
    for row, (_, typed_at) in enumerate(rows):
        if typed_at != (*at, row):
            faults.moved[*at, row] = typed_at
    return [row for row, _ in rows]


def _is_one_row(name: str, entries: Deck) -> bool:
    """Rather than rows by node, even by a node called `node`."""
    known = fields.TABLES[name]
    targets = [key for key in entries if keyword(key, known) in (*fields.ACTS_ON, "gravity")]
    if name == "supports":
        return (
            bool(targets)
            and (len(entries) > 1 or "where" in entries)
            and all(keyword(key, known) for key in entries)
        )
    return bool(targets) and not any(
        isinstance(cell, dict) for key, cell in entries.items() if key != "where"
    )


def _rows_at(name: str, key: str, entry: Tree, at: Address) -> list[tuple[Tree, Address]]:
    """The rows of one entry of a mapping by node."""
    if isinstance(entry, list) and entry and all(isinstance(each, dict) for each in entry):
        return [row for n, each in enumerate(entry) for row in _rows_at(name, key, each, (*at, n))]
    if entry is None and ":" in key:  # a space is missing, which is reported as a key's fault
        return [({key: None}, at[:-1])]
    if (
        name == "loads"
        and (load := keyword(key, fields.ON_TOP["loads"]))
        and not isinstance(entry, dict)
    ):
        return [({load: entry}, at)]
    if not isinstance(entry, dict):
        return [(KeyedRow({"node": key, "fix" if name == "supports" else "force": entry}), at)]
    given = {keyword(each, fields.TABLES[name]) for each in entry}
    if name == "supports":  # another node in the row is reported as a key given twice
        own_key = "node" if entry.get("node", key) == key else "Node"
        return [(KeyedRow({own_key: key} | entry), at)]
    if given & {*fields.ACTS_ON, "gravity"}:  # the key is only a name for the load
        return [(entry, at)]
    is_on_a_bar = given & ({*fields.ACTS_ON["bar"]} - {*fields.ACTS_ON["node"]})
    return [(KeyedRow({"bar" if is_on_a_bar else "node": key} | entry), at)]
