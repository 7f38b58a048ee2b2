"""From a Nastran file to a deck."""

from pathlib import Path

from trussfem.deck.foreign.builder import Case, DeckBuilder, unsupported
from trussfem.deck.foreign.nastran import vocabulary
from trussfem.deck.foreign.nastran.autospc import hold_singular_directions
from trussfem.deck.foreign.nastran.bulk import Bulk
from trussfem.deck.foreign.nastran.cards import Card, read_cards, sections, unread
from trussfem.deck.foreign.nastran.control import (
    Control,
    Selection,
    read_case_control,
    read_executive,
    read_parameter,
)
from trussfem.deck.foreign.nastran.masses import MASSES, add_masses
from trussfem.deck.foreign.nastran.rigid_elements import RigidElements
from trussfem.deck.foreign.nastran.sets import FAMILIES, Sets
from trussfem.deck.foreign.nastran.solutions import METHODS, add_requests
from trussfem.deck.foreign.selection import choose
from trussfem.diagnostics import Place, refusal
from trussfem.model.source import Source
from trussfem.wording import listed

_READ = {
    *vocabulary.STRUCTURE,
    *(name for names, gatherer in FAMILIES.values() for name in (*names, gatherer)),
}
# The masses are passed over unless they weigh or vibrate, and the methods unless they are selected.
_INERT = (*MASSES, *METHODS, *vocabulary.INERT_CARDS)


def translate(path: Path, text: str, case: str | None) -> Source:
    builder, control = DeckBuilder(path, text), Control()
    executive, case_control, bulk_lines = sections(builder)
    cards = read_cards(builder, bulk_lines)
    if case_control is None and not any(card.name in ("GRID", "SPOINT") for card in cards):
        raise refusal(
            "not-a-deck", "this is no Nastran deck: it has no GRID card", Place(str(path))
        )
    for card in cards:
        with builder.reporting():
            _triage(builder, card, control)
    read_executive(builder, executive, control)
    read_case_control(builder, case_control or [], control)
    bulk = Bulk(builder, cards, control.mass_factor)
    bulk.read()
    sets, links = Sets(bulk), RigidElements(bulk)
    builder.faults.stop_on_errors()
    cases = {}
    with builder.reporting():
        subcases = (
            control.subcases if case_control is not None else _implied_subcases(builder, sets)
        )
        for name, selection in subcases.items():
            with builder.reporting():
                cases[name] = sets.case(selection)
                links.add_to(cases[name])
    builder.faults.stop_on_errors()
    add_requests(bulk, control, cases)
    _refuse_what_needs_small_motions(sets, links, control, cases)
    if sets.has_gravity or any(each.modes for each in cases.values()):
        add_masses(bulk, sets.has_gravity)
    builder.faults.stop_on_errors()
    builder.ignored |= dict.fromkeys(sets.unused())
    cases = choose(builder, cases, case, "subcase")
    if control.autospc:
        hold_singular_directions(bulk, cases)
    return builder.source(cases)


def _refuse_what_needs_small_motions(
    sets: Sets, links: RigidElements, control: Control, cases: dict[str, Case]
) -> None:
    """A rigid element is read as linear ties, which neither turn far nor grow with heat."""
    bulk, is_nonlinear = sets.bulk, any(case.is_nonlinear for case in cases.values())
    turns = is_nonlinear or any(case.buckling_count or case.preload for case in cases.values())
    help = "convert the rest, and list its grids under `rigid` in the new deck"
    if turns and (cards := [*links.turning.values(), *bulk.cards["RROD"]]):
        raise unsupported(f"{cards[0].name} beyond linear statics and modes", cards[0].place, help)
    if turns and sets.follower:
        what = f"{sets.follower.name}, which turns with its grids,"
        raise unsupported(what, sets.follower.place, "a FORCE keeps its direction, and is read")
    if links.expanding and any("TEMP" in each for each in control.subcases.values()):
        raise unsupported("the expansion of a rigid element", links.expanding[0].place)
    if is_nonlinear and bulk.builder.combinations:
        help = "give the sum of the loads a SUBCASE of its own"
        raise unsupported("SUBCOM with large displacements", Place(str(bulk.builder.path)), help)


def _triage(builder: DeckBuilder, card: Card, control: Control) -> None:
    is_too_long = card.name in (*_READ, "PARAM") and any(
        card.fields[vocabulary.MOST_FIELDS.get(card.name, 8) :]
    )
    # An indented card would vanish among the fields of one that is passed over.
    if is_too_long or (card.name in _INERT and _READ.intersection(filter(None, card.fields[8::8]))):
        help = "a line that starts with a blank field continues the card above it"
        message = f"{card.name} has more fields than it can hold"
        raise refusal("bad-field", message, card.place, help)
    if card.name == "PARAM":
        read_parameter(builder, card, control)
    elif card.name in _INERT:
        builder.ignored[card.name] = None
    elif card.name not in _READ:
        raise unread(card, _READ)


def _implied_subcases(builder: DeckBuilder, sets: Sets) -> dict[str, Selection]:
    """For bulk data alone: the one constraint set there is, and a case for each load set."""
    shared: Selection = {}
    for family in ("SPC", "MPC", "DEFORM", "TEMP"):
        found = sets.outermost(family)
        most = 1 if family in ("SPC", "MPC") else 0
        if len(found) > most:
            numbers = listed(map(str, found), last="or")
            message = f"there is no case control to say when {family} set {numbers} applies"
            help = f"add CEND, `{family} = {next(iter(found))}` and BEGIN BULK above the bulk data"
            raise refusal("missing-field", message, next(iter(found.values())), help)
        if found:
            shared[family] = next(iter(found.items()))
    builder.note(
        "bulk-only", "there is no case control, so each load set is a case under its own number"
    )
    loads = sets.outermost("LOAD")
    if not loads:
        return {"1": shared}
    return {str(number): shared | {"LOAD": (number, place)} for number, place in loads.items()}
