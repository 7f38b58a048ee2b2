"""Reads the keys of a mapping, in any of their spellings, and explains one that is unknown."""

import re
from collections.abc import Iterable, Mapping
from functools import cache

from trussfem.deck.faults import Faults, Key, Origin, Where
from trussfem.deck.fields import Field, Fields
from trussfem.model.source import Address, KeyedRow, Tree
from trussfem.wording import listed, quoted, suggestion

_CLOSE = 0.72  # how alike two words are when one is a slip for the other
_MOST_SUGGESTED = 3
_WEIGHTS_PER_VOLUME = ("specificweight", "unitweight", "weightdensity", "gamma", "γ")


@cache
def _spelling(word: str) -> str:
    return re.sub(r"[-_ '’]", "", word.casefold())


@cache
def _spellings(name: str, aliases: str) -> frozenset[str]:
    return frozenset(map(_spelling, (name, *aliases.split())))


def keyword(typed: str, names: Iterable[str]) -> str | None:
    """The name that `typed` spells, in any letter case. Among `Fields`, an alias does too."""
    wanted = typed.strip().casefold()
    if found := next((name for name in names if name.casefold() == wanted), None):
        return found
    if isinstance(names, dict) and len(wanted) < 40:
        for name, field in names.items():
            if isinstance(field, Field) and _spelling(wanted) in _spellings(name, field.aliases):
                return name
    return None


def as_typed(tree: Tree) -> str:
    """A row on one line, as in YAML."""
    if isinstance(tree, KeyedRow):
        (_, name), *rest = tree.items()
        return f"{as_typed(name)}: {as_typed(dict(rest))}"
    if isinstance(tree, dict):
        return "{" + ", ".join(f"{key}: {as_typed(cell)}" for key, cell in tree.items()) + "}"
    return f"[{', '.join(map(as_typed, tree))}]" if isinstance(tree, list) else str(tree or "")


def report_readings(faults: Faults, message: str, at: Where, readings: Mapping[str, Tree]) -> None:
    """Refuses what could be read in several ways, and shows it written each way."""
    lines = (f"{meaning}, write `{as_typed(row)[:200]}`" for meaning, row in readings.items())
    faults.error("two-readings", message, at, "\n".join(lines))


def as_flag(cell: Tree) -> bool | None:
    """None for anything that is neither true nor false."""
    word = keyword(str(cell), ("true", "yes", "false", "no"))
    return None if word is None else word in ("true", "yes")


def read_flag(faults: Faults, cell: Tree, origin: Origin) -> bool:
    if (flag := as_flag(cell)) is None:
        faults.error("wrong-type", f"{origin[0]} must be `true` or `false`", origin[1])
    return bool(flag)


def suggest_key(key: str, names: Iterable[str]) -> str | None:
    """The few likeliest keys, with an example."""
    from difflib import SequenceMatcher

    if not isinstance(names, dict) or not all(isinstance(each, Field) for each in names.values()):
        return suggestion(key, names)
    known: Fields = names
    typed = _spelling(key[:40])
    likeness = {}
    for name, field in known.items():
        spellings = _spellings(name, field.aliases)
        likeness[name] = max(SequenceMatcher(None, typed, word).ratio() for word in spellings)
        if any(len(word) > 3 and word in typed for word in spellings):
            likeness[name] = max(likeness[name], _CLOSE)
    # Where nothing is much alike, the order of the fields puts the commonest first.
    ranked = sorted(known, key=lambda name: -likeness[name] if likeness[name] >= 0.5 else 0)
    close = [name for name in ranked if likeness[name] >= max(_CLOSE, likeness[ranked[0]])]
    likely = (close or ranked)[:_MOST_SUGGESTED]
    if not likely:
        return (
            "no key here takes a value of that kind: work it into one that does, as in `2 "
            "kPa * 4 m`"
        )
    examples = [f"`{name}: {known[name].example}`" for name in likely]
    if len(close) == 1:
        return f"did you mean `{close[0]}`? Write for example {examples[0]}"
    meanings = [known[name].doc[0].lower() + known[name].doc[1:] for name in likely]
    lines = (f"{example} ({meaning})" for example, meaning in zip(examples, meanings, strict=True))
    return f"keys that would fit here are {listed(lines)}"


def report_unknown_key(
    faults: Faults, key: str, names: Iterable[str], owner: str, at: Address, cell: Tree = None
) -> None:
    """`names` are those that may be suggested, if they can take the `cell`."""
    where = Key((*at, key))
    if re.match(r"[^:\s]+:\S", key):
        spaced = key.replace(":", ": ", 1)
        message = f"{quoted(key)} in {owner} has no space after its colon"
        faults.error("missing-space", message, where, f"write {quoted(spaced)}")
    elif re.match(r"\d", key):
        faults.error(
            "ambiguous-number",
            f"{owner} has a stray {quoted(key)}: a comma ends a value, and a point a TOML key",
            where,
            "write numbers as `1.5` or `1000`, and put a TOML id such as 1.10 in quotes",
        )
    else:
        if isinstance(names, dict):
            names = {
                name: field
                for name, field in names.items()
                if not isinstance(field, Field) or faults.fits(cell, field.kind)
            }
        help = suggest_key(key, names) if faults.has_room("unknown-key") else None
        if not at and isinstance(cell, str) and re.match(r"[-+.\d]", cell):
            help = (
                "to name a value, put it under `parameters`, as in `parameters: "
                f"{{{key}: {cell[:40]}}}`"
            )
        faults.error("unknown-key", f"{owner} has the unknown key {quoted(key)}", where, help)


def read_mapping(faults: Faults, tree: Tree, owner: str, at: Address) -> dict[str, Tree]:
    """A mapping whose keys are the user's own names. An empty section is an empty mapping."""
    if isinstance(tree, dict):
        entries = {key.strip(): value for key, value in tree.items()}
        if len(entries) < len(tree):
            faults.error("duplicate-key", f"two names in {owner} differ only in spaces", at)
        return entries
    if tree:
        help = "write `name: value` for each entry, with a space after the colon"
        faults.error("wrong-type", f"{owner} must be a mapping", at, help)
    return {}


def read_keys(
    faults: Faults,
    tree: Tree,
    names: Iterable[str],
    owner: str,
    at: Address,
    likely: Fields | None = None,
) -> dict[str, Tree]:
    """A mapping of keywords, under their own spelling and without the empty ones.

    `likely` are the keys to suggest for an unknown one, where not all of `names` would do.
    """
    entries: dict[str, Tree] = {}
    typed_as: dict[str, str] = {}
    if tree and not isinstance(tree, dict) and isinstance(names, dict):
        examples = [f"{k}: {v.example}" for k, v in names.items() if isinstance(v, Field)]
        help = f"write for example `{{{', '.join(examples[:2])}}}`" if examples else None
        faults.error("wrong-type", f"{owner} must be a mapping", at, help)
        return entries
    for key, value in read_mapping(faults, tree, owner, at).items():
        name = key if key in names else keyword(key, names)
        if name is None and "density" in names and _spelling(key) in _WEIGHTS_PER_VOLUME:
            # A bare number would be read as a mass, so only a unit makes it a `density`.
            if not re.search(r"(N|lbf?|kips?|kgf)\s*/|pcf", str(value)):
                message = f"{quoted(key)} in {owner} needs the unit of a weight per volume"
                help = "write for example `density: 77 kN/m^3`, or give a bar its weight as `q`"
                faults.error("missing-unit", message, Key((*at, key)), help)
                continue
            name = "density"
        if name is None:
            report_unknown_key(faults, key, likely or names, owner, at, value)
        elif typed_as.setdefault(name, key) != key:
            first = Key((*at, typed_as[name]))
            help = f"{quoted(key)} and {quoted(typed_as[name])} mean the same: join them into one"
            faults.error(
                "duplicate-key", f"{owner} has `{name}` twice", Key((*at, key)), help, first
            )
        elif value is not None:
            entries[name] = value
            if name != key:
                faults.moved[*at, name] = (*at, key)
    return entries


def key_for(name: str, row: Mapping[str, Tree], known: Iterable[str]) -> str | None:
    """The key under which a row has a field."""
    return next((key for key in row if keyword(key, known) == name), None)
