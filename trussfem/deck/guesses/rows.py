"""Keys of a row that are no field's alias: they are rewritten, or refused with each reading."""

import re
from collections.abc import Collection, Mapping

from trussfem.deck import fields
from trussfem.deck.faults import Faults, Key
from trussfem.deck.keys import as_flag, as_typed, keyword, read_keys, report_readings
from trussfem.deck.values.expressions import without_sign
from trussfem.model.model import AXES
from trussfem.model.source import Address, CommaList, Tree
from trussfem.wording import quoted

Row = dict[str, Tree]

_COORDINATES = ("at", "coords", "coordinates", "position", "pos", "xy", "xyz")
_TYPES_OF_MEMBER = {
    **dict.fromkeys(("bar", "rod", "truss", "link", "member", "strut", "spring"), None),
    **dict.fromkeys(("cable", "wire", "rope", "tension", "tension_only"), "tension"),
    **dict.fromkeys(("compression", "compression_only"), "compression"),
}
_NOT_OF_A_MEMBER = {
    "weight": "give a weight per length as a load, as in `{bar: AB, qy: -15 N/m}`",
    "mass": "give its `density`, which is its mass per length over its area: `1.5 kg/m / (2 cm^2)`",
    "sag": "give a cable's unstretched `length`, which is close to span + 8 sag² / (3 span)",
}
# What the `value` of a load is, by the load's `type`.
_TYPES_OF_LOAD = {
    **dict.fromkeys(("point", "nodal", "force", "concentrated"), "force"),
    **dict.fromkeys(("temperature", "thermal"), "dT"),
    **dict.fromkeys(("distributed", "uniform", "udl"), "w"),
    **{name: name for name in ("misfit", "pretension")},
}


def plain_row(faults: Faults, table: str, typed: Row, label: str, at: Address) -> Row:
    """A row that has some key which is not spelt as in the manual, with its keys so spelt."""
    guess = _Guess(faults, fields.TABLES[table], typed, label, at)
    if table == "nodes":
        _node(guess)
    elif table == "supports":
        _support(guess)
    elif table == "loads":
        _load(guess)
    elif table != "masses":
        _member(guess)
    return read_keys(faults, guess.row, guess.known, label, at, guess.likely)


class _Guess:
    def __init__(
        self, faults: Faults, known: fields.Fields, typed: Row, label: str, at: Address
    ) -> None:
        self.faults, self.known, self.label, self.at = faults, known, label, at
        self.row, self.shape = dict(typed), type(typed)
        self.likely = {name: field for name, field in known.items() if not self.has(name)}

    def has(self, name: str) -> bool:
        return any(keyword(key, self.known) == name for key in self.row)

    def cell(self, name: str) -> Tree:
        return next((v for key, v in self.row.items() if keyword(key, self.known) == name), None)

    def find(self, *words: str) -> str | None:
        """The key that is one of these words."""
        return next((key for key in self.row if keyword(key.replace("-", "_"), words)), None)

    def rewrite(self, key: str, cells: Row) -> None:
        """A field that the row has already is left for the key to be reported as unknown."""
        if not any(name != key and self.has(name) for name in cells):
            del self.row[key]
            self.row |= cells
            self.faults.moved |= {(*self.at, name): (*self.at, key) for name in cells}

    def refuse(self, key: str, readings: Mapping[str, Row], without: Collection[str] = ()) -> None:
        cell = self.row.pop(key)
        rest = {k: v for k, v in self.row.items() if keyword(k, self.known) not in without}
        message = f"{quoted(f'{key}: {as_typed(cell)}')} in {self.label} has more than one reading"
        rows = {meaning: self.shape(rest | cells) for meaning, cells in readings.items()}
        report_readings(self.faults, message, Key((*self.at, key)), rows)


def _node(guess: _Guess) -> None:
    if (key := guess.find(*_COORDINATES)) and isinstance(cell := guess.row[key], list | str):
        places = cell if isinstance(cell, list) else [cell]
        if len(places) <= len(AXES) and not isinstance(cell, CommaList):
            guess.rewrite(key, dict(zip(AXES, places, strict=False)))


def _member(guess: _Guess) -> None:
    if (start := guess.find("i")) and (end := guess.find("j")):
        guess.rewrite(start, {"start": guess.row[start]})
        guess.rewrite(end, {"end": guess.row[end]})
    for name, words in (
        ("diameter", ("d", "diameter")),
        ("A", ("a", "area")),
        ("width", ("b", "width")),
    ):
        for one, other in (("1", "2"), ("A", "B"), ("_start", "_end")):
            if (start := guess.find(*(w + one for w in words))) and (
                end := guess.find(*(w + other for w in words))
            ):
                guess.rewrite(start, {name: [guess.row[start], guess.row.pop(end)]})
    if key := guess.find("cable", "tension_only", "compression_only"):
        only = _TYPES_OF_MEMBER[key.lower().replace("-", "_")]
        if (flag := as_flag(guess.row[key])) is not None:
            guess.rewrite(key, {"only": only} if flag else {})
    key = guess.find("type", "kind", "rigid")
    word = str(guess.row[key]).lower().replace("-", "_").replace(" ", "_") if key else ""
    if key and word in _TYPES_OF_MEMBER:
        guess.rewrite(key, {"only": _TYPES_OF_MEMBER[word]} if _TYPES_OF_MEMBER[word] else {})
    elif key and "rigid" in (word, key.lower()):
        del guess.row[key]
        ends = as_typed(guess.cell("nodes") or ["A", "B"])
        help = (
            "if it is part of a beam, remove the beam's bars and list all its nodes, as in "
            "`rigid: {beam: [A, B, C]}`\n"
            f"if it is a link with a pin at each end, remove it and write `rigid: {{link: {ends}}}`"
        )
        message = f"{guess.label} cannot itself be rigid: it could be a link, or part of a beam"
        guess.faults.error("two-readings", message, Key((*guess.at, key)), help)
    for word, help in _NOT_OF_A_MEMBER.items():
        if key := guess.find(word):
            del guess.row[key]
            message = f"{guess.label} has the unknown key {quoted(key)}"
            guess.faults.error("unknown-key", message, Key((*guess.at, key)), help)
    if guess.has("nodes") or guess.has("start"):
        guess.likely = {
            k: v
            for k, v in guess.likely.items()
            if v.kind not in ("id", "ids") or k in fields.PROPERTIES
        }


def _support(guess: _Guess) -> None:
    for axis in AXES:
        if key := guess.find(axis, f"fix_{axis}"):
            guess.rewrite(key, {f"u{axis}": guess.row[key]})
    if key := guess.find("fixed", "pinned", "pin", "roller"):
        cell = guess.row[key]
        if as_flag(cell):
            guess.rewrite(key, {"fix": key})
        elif key.lower() == "fixed":
            guess.rewrite(key, {"fix": cell})
    if key := guess.find("direction", "axis", "dir", "roller"):
        cell = guess.row[key]
        readings: dict[str, Row] = {"if that is the way in which it holds": {"normal": cell}}
        if other := {"x": "y", "y": "x", "horizontal": "y", "vertical": "x"}.get(str(cell).lower()):
            readings = {
                "if that is the way in which it holds": {"fix": "xy".replace(other, "")},
                "if that is the way in which it rolls": {"fix": other},
            }
        else:
            readings["if it rolls on a surface, give the surface's angle"] = {"slope": "30 deg"}
        guess.refuse(key, readings, without=("fix",))
    if key := guess.find("angle", "theta", "inclination"):
        angle = as_typed(guess.row[key])
        angle += " deg" if re.fullmatch(r"[-+.\d]+", angle) else ""
        readings = {
            "for the angle of the surface": {"slope": angle},
            "for the angle of the reaction from +x": {"slope": f"{angle} - 90 deg"},
        }
        guess.refuse(key, readings)
    if key := guess.find("k", "stiffness", "spring"):
        guess.refuse(key, {f"for a spring along {a}": {f"k{a}": guess.row[key]} for a in "xy"})
    _displacement(guess)
    if key := guess.find("only", "compression_only", "contact"):
        readings = {
            "if it bears from below": {"pushes": "+y"},
            "if it is a stop on the right": {"pushes": "-x"},
        }
        guess.refuse(key, readings, without=("fix",))
    guess.likely = {k: v for k, v in guess.likely.items() if k != "where"}


def _displacement(guess: _Guess) -> None:
    if key := guess.find("displacement", "u", "delta"):
        guess.refuse(key, {f"if it moves along {a}": {f"u{a}": guess.row[key]} for a in "xy"})


def _downwards(size: Tree) -> Tree:
    """A weight acts down, whether or not it is typed with a minus."""
    if isinstance(size, list):
        return list(map(_downwards, size))
    return f"-({without_sign(str(size))})"


def _snow(guess: _Guess) -> None:
    """It lies on plan, and may be a pressure with the spacing of the trusses."""
    if key := guess.find("snow"):
        load = _downwards(guess.row[key])
        if spacing := guess.find("spacing", "width", "tributary_width"):
            load = f"{load} * ({guess.row.pop(spacing)})"
        guess.rewrite(key, {"qy": load, "projected": "true"})


def _temperature_scale(typed: str) -> str:
    return re.sub(r"[^CFK]", "", typed.upper().replace("DEG", ""))


def _strains(guess: _Guess) -> None:
    if key := guess.find("too_long", "too_short", "shortening"):
        size = as_typed(guess.row[key])
        guess.rewrite(key, {"misfit": size if "long" in key.lower() else f"-({size})"})
    if (turns := guess.find("turns")) and (pitch := guess.find("pitch")):  # of a nut, to tighten it
        guess.rewrite(turns, {"misfit": f"-({guess.row[turns]}) * ({guess.row.pop(pitch)})"})
    for words in (("T1", "T2"), ("T0", "T1"), ("T0", "T"), ("Ti", "Tf"), ("T_initial", "T_final")):
        if (before := guess.find(words[0])) and (after := guess.find(words[1])):
            first, last = (str(guess.row[key]) for key in (before, after))
            # Scales with different zeros cannot be subtracted as differences are.
            if _temperature_scale(first) == _temperature_scale(last):
                del guess.row[after]
                guess.rewrite(before, {"dT": f"({last}) - ({first})"})


def _load(guess: _Guess) -> None:
    key = guess.find("type", "kind")
    if key and (meant := _TYPES_OF_LOAD.get(str(guess.row[key]).lower())):
        guess.rewrite(key, {})
        if meant != "force" and (value := guess.find("value", "magnitude")):
            guess.rewrite(value, {meant: guess.row[value]})
    is_on_a_member = guess.has("bar") or guess.has("rigid")
    has_load = any(map(guess.has, fields.FORCES))
    for axis in AXES:
        if (key := guess.find(axis)) and guess.has("node") and not has_load:
            guess.rewrite(key, {f"f{axis}": guess.row[key]})
    if key := guess.find("w", "udl", "distributed", "line_load", "uniform"):
        size = without_sign(as_typed(guess.row[key]))
        if guess.has("node"):
            guess.rewrite(key, {"weight": guess.row[key]})
        elif guess.has("rigid") and not guess.has("direction"):
            guess.rewrite(key, {"qy": _downwards(guess.row[key])})
        elif guess.has("direction"):
            guess.rewrite(key, {"q": guess.row[key]})
        else:
            readings: dict[str, Row] = {
                "for a load downwards, per length of the bar": {"qy": f"-{size}"},
                "for a load downwards, per length on plan": {"qy": f"-{size}", "projected": "true"},
                "for a load along the bar": {"q": guess.row[key]},
            }
            guess.refuse(key, readings)
    _displacement(guess)
    _snow(guess)
    _strains(guess)
    if target := next((name for name in fields.ACTS_ON if guess.has(name)), None):
        fitting = fields.ACTS_ON[target]
        if is_on_a_member and not guess.has("at"):
            fitting = tuple(name for name in fitting if name not in fields.FORCES or has_load)
        guess.likely = {name: guess.known[name] for name in fitting if not guess.has(name)}
