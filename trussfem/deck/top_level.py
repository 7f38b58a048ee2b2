"""The top-level keys of a deck, in their plain form, once its format is known to be ours."""

from trussfem.deck import fields
from trussfem.deck.faults import Faults
from trussfem.deck.guesses.layout import in_plain_form
from trussfem.deck.keys import keyword, read_keys
from trussfem.diagnostics import DeckError
from trussfem.model.source import FORMAT, Tree
from trussfem.wording import quoted


def top_level(faults: Faults) -> dict[str, Tree]:
    tree = faults.source.tree
    if not isinstance(tree, dict):
        message = "the deck is empty"
        if tree:
            message = (
                "a deck is one mapping of `nodes`, `bars` and so on: no list, and no second `---`"
            )
        faults.error("not-a-deck", message, (), "`trussfem new` prints a deck to start from")
        raise DeckError(faults.diagnostics())
    _check_format(faults, tree.get(keyword("format", tree) or "format") or str(FORMAT))
    deck = read_keys(faults, tree, fields.TOP_LEVEL, "the deck", (), fields.DECK)
    deck = {key: value for key, value in deck.items() if value not in ("null", "~")}
    if not isinstance(deck.get("title", ""), str):
        faults.error("wrong-type", "`title` must be text", ("title",), "put it in quotes")
    return in_plain_form(faults, deck)


def _check_format(faults: Faults, version: Tree) -> None:
    if version in (str(FORMAT), f"{FORMAT}.0"):
        return
    is_number = isinstance(version, str) and version.replace(".", "", 1).isdecimal()
    if is_number and float(str(version)) > FORMAT:
        message = f"the deck has format {version}, and needs a newer trussfem"
        faults.error("newer-format", message, ("format",), f"this one reads format {FORMAT}")
    else:
        message = f"`format` cannot be {quoted(version)}"
        faults.error("wrong-type", message, ("format",), f"write `format: {FORMAT}`")
    faults.stop_on_errors()  # another format's keys may mean anything
