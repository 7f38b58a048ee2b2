"""The `design` section."""

import re
from collections.abc import Mapping, Sequence

from trussfem.deck import fields
from trussfem.deck.faults import Key
from trussfem.deck.keys import as_flag, read_keys
from trussfem.deck.parts.cases import select_cases
from trussfem.deck.values.reader import Values
from trussfem.model.loads import acting_alone
from trussfem.model.requests import CODES, Design
from trussfem.model.source import Tree
from trussfem.wording import listed, quoted

_AT = ("design",)
# Each code's spellings, in capitals and with only its letters and digits.
_SPELLINGS = {
    "EN 1993-1-1": r"(BS|DIN|NF)?EN1993(11(2005)?)?|EC3|EUROCODE3",
    "AISC 360 LRFD": r"AISC(360(16|22)?)?LRFD",
    "AISC 360 ASD": r"AISC(360(16|22)?)?ASD",
}


def read_design(
    values: Values, tree: Tree, cases: Sequence[str], combinations: Mapping[str, frozenset[str]]
) -> Design | None:
    faults = values.faults
    if tree is None or as_flag(tree) is False:
        return None
    if isinstance(tree, str):
        tree = {} if as_flag(tree) else {"code": tree}
        faults.moved[*_AT, "code"] = _AT
    entries, errors = read_keys(faults, tree, fields.DESIGN, "`design`", _AT), faults.errors
    code = _code(values, entries.pop("code")) if "code" in entries else None
    chosen = None
    if "cases" in entries:
        origin = "`design`", (*_AT, "cases")
        chosen = select_cases(faults, entries.pop("cases"), origin, cases, [*combinations])
    elif code and combinations:
        chosen = tuple(acting_alone(cases, combinations))
    factors = dict(CODES.get(code or "", {}))
    for name, cell in entries.items():
        if name in factors:
            factor = values.scalar(cell, fields.DESIGN[name], (f"`{name}`", (*_AT, name)))
            factors[name] = values.arithmetic.approximate(factor)
        elif faults.errors == errors:
            message = f"`{name}` is a factor of EN 1993-1-1, which is not this deck's `code`"
            faults.error("conflicting-fields", message, Key((*_AT, name)))
    return Design(code, factors, chosen)


def _code(values: Values, typed: Tree) -> str | None:
    letters = re.sub(r"[\W_]", "", str(typed).upper())
    for code, spellings in _SPELLINGS.items():
        if re.fullmatch(spellings, letters):
            return code
    help = f"choose from {listed(map(quoted, CODES), last='or')}"
    message = f"{quoted(typed)} names none of the design codes that can be checked"
    values.faults.error("unknown-keyword", message, (*_AT, "code"), help)
    return None
