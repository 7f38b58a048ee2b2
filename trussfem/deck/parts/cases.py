"""`loads`, or `cases` and their `combinations`."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace

from trussfem.arrays import Value, any_nonzero, uniform
from trussfem.deck import fields
from trussfem.deck.faults import Faults, Key, Origin
from trussfem.deck.guesses.layout import as_rows
from trussfem.deck.keys import read_mapping, report_unknown_key
from trussfem.deck.parts.loads.reader import LoadReader
from trussfem.deck.parts.table_forms import read_table
from trussfem.deck.parts.tables import InputTable
from trussfem.deck.values.expressions import NAME, NUMBER
from trussfem.deck.values.reader import Values, as_list
from trussfem.model.loads import DEFAULT_CASE, LoadCase
from trussfem.model.moving import cases_named
from trussfem.model.source import Address, Tree
from trussfem.wording import quoted, suggestion

_MOVED_SUPPORT = (
    "if it is a settlement, keep it at zero here, and give the movement as a load of one case. "
    "To say only that a direction is held, write `fix`"
)
_MOVED_TIE = "a tie can have a value only in a deck with plain `loads`"


def read_cases(reader: LoadReader, deck: dict[str, Tree]) -> dict[str, LoadCase]:
    values, faults = reader.values, reader.faults
    cases = read_mapping(faults, deck.get("cases"), "`cases`", ("cases",))
    if not cases:
        table = read_table(values, "loads", deck.get("loads"), ("loads",))
        return {DEFAULT_CASE: reader.read(table)}
    if deck.get("loads"):
        help = "move these loads into a case of their own, and add it to each combination"
        faults.error(
            "conflicting-fields", "the deck has `loads` and `cases`", Key(("loads",)), help
        )
    restraints = reader.restraints
    for moved, help in (
        (restraints.settlements, _MOVED_SUPPORT),
        (restraints.tie_values, _MOVED_TIE),
    ):
        for subject, at in moved:
            message = f"{subject} is not zero, and with `cases` it is unclear how often it counts"
            faults.error("ambiguous-settlement", message, at, help)
    return {name: reader.read(_table_of_case(values, name, rows)) for name, rows in cases.items()}


def loads_of_case(case: Tree) -> Tree:
    """They may stand one level down, under `loads`."""
    return case["loads"] if isinstance(case, dict) and list(case) == ["loads"] else case


def _table_of_case(values: Values, name: str, case: Tree) -> InputTable:
    rows = loads_of_case(case)
    at: Address = ("cases", name) if rows is case else ("cases", name, "loads")
    return read_table(values, "loads", as_rows(values.faults, "loads", rows, at), at)


def without_imposed_strains(faults: Faults, cases: dict[str, LoadCase]) -> dict[str, LoadCase]:
    """For a deck with no stiffness. A determinate truss follows them freely, with no force."""
    imposed = ("thermal_strain", "misfit", "settlement", "ground", "constraint_values")
    if any(any_nonzero(getattr(case, name)) for case in cases.values() for name in imposed):
        message = "heat, misfit, pretension and settlement cause no force in a determinate truss"
        faults.note("no-force", message, (), "to see how they move it, give the bars `E` and `A`")

    def cleared(case: LoadCase) -> LoadCase:
        arrays = case.arrays()
        zeros: dict[str, Value] = {
            name: uniform(0, arrays[name].shape, arrays[name].dtype) for name in imposed
        }
        return replace(case, **zeros)

    return {name: cleared(case) for name, case in cases.items()}


def _factors_of_a_sum(text: str, cases: Collection[str]) -> Tree:
    """`1.2 dead + 1.6*wind` as a mapping. Any other text is left to be refused."""
    if text in cases:
        return {text: "1"}
    term = rf"\s*([-+]?)\s*(?:({NUMBER})\s*[*×]?\s*)?({NAME})\s*"
    terms = re.findall(term, text)
    is_a_sum = re.fullmatch(f"(?:{term}(?=[-+]|$))+", text[:2000])
    factors = {case: sign + (factor or "1") for sign, factor, case in terms}
    return factors if is_a_sum and len(factors) == len(terms) else text


def read_combinations(
    reader: LoadReader, tree: Tree, cases: dict[str, LoadCase]
) -> tuple[dict[str, LoadCase], dict[str, dict[str, float]]]:
    """Each combination's loads, and the factors of the cases that it is made of."""
    faults, approximate = reader.faults, reader.values.arithmetic.approximate
    combinations, parts = {}, {}
    for name, entries in read_mapping(faults, tree, "`combinations`", ("combinations",)).items():
        owner, at = f"combination {quoted(name)}", ("combinations", name)
        if name in cases:
            message = f"{owner} has the name of a case"
            faults.error("duplicate-id", message, Key(at), "rename one", Key(("cases", name)))
        if not entries:
            help = "give each case's factor, as in `{dead: 1.35, live: 1.5}`"
            faults.error("missing-field", f"{owner} is empty", Key(at), help)
        factors = {}
        if isinstance(entries, str):
            entries = _factors_of_a_sum(entries, cases)
        for case, cell in read_mapping(faults, entries, owner, at).items():
            if case in cases:
                origin = f"the factor of {quoted(case)} in {owner}", (*at, case)
                factors[case] = reader.values.scalar(cell, fields.Field("ratio", ""), origin)
            elif cell is None:
                report_unknown_key(faults, case, cases, owner, at)
            else:
                message = f"{owner} uses case {quoted(case)}, which is not defined"
                faults.error("unknown-case", message, Key((*at, case)), suggestion(case, cases))
        if factors:
            factored = [(factor, cases[case]) for case, factor in factors.items()]
            combinations[name] = LoadCase.combined(factored)
            parts[name] = {
                case: approximate(factor) for case, factor in factors.items() if factor != 0
            }
    combined = {case for part in parts.values() for case in part}
    for case in cases:
        if combinations and case not in combined and not faults.errors:
            message = f"case {quoted(case)} is in no combination, so the envelope leaves it out"
            help = "add it to a combination, or give it one of its own"
            faults.warn("case-in-no-combination", message, Key(("cases", case)), help)
    return combinations, parts


def select_cases(
    faults: Faults, cell: Tree, origin: Origin, cases: Sequence[str], combinations: Sequence[str]
) -> tuple[str, ...]:
    """The `cases` that a cell names, one by one or as `all` or `combinations`."""
    (owner, at), chosen = origin, []
    for name in (str(item).strip() for item in as_list(cell)):
        if named := cases_named(name, cases):
            chosen += named
        elif name.lower() == "all":
            chosen += cases
        elif name.lower() == "combinations" and combinations:
            chosen += combinations
        else:
            message = f"{owner} is for {quoted(name)}, but the deck has no such case"
            if name.lower() == "combinations":
                message = f"{owner} is for the combinations, but the deck has none"
            faults.error("unknown-case", message, at, suggestion(name, cases))
    if not as_list(cell):
        faults.error("missing-field", f"`cases` of {owner} names no case", at)
    return tuple(chosen)
