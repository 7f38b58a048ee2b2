"""Point masses. They are read only where weight or vibration makes them matter."""

import numpy as np

from trussfem.deck.foreign.builder import unsupported
from trussfem.deck.foreign.nastran.bulk import Bulk
from trussfem.deck.foreign.nastran.cards import Card
from trussfem.diagnostics import refusal

MASSES = ("CONM2", "CMASS1", "CMASS2", "PMASS", "CMASS3", "CMASS4", "CONM1")


def add_masses(bulk: Bulk, has_gravity: bool) -> None:
    builder = bulk.builder
    for name in MASSES:
        builder.ignored.pop(name, None)
        if name == "PMASS":
            continue
        for card in bulk.cards[name]:
            with builder.reporting():
                if name == "CONM2":
                    _concentrated(bulk, card)
                elif name.startswith("CMASS") and not has_gravity:
                    _scalar(bulk, card)
                else:
                    what = f"{name} under gravity" if has_gravity else name
                    raise unsupported(what, card.place, "give the mass in a CONM2")


def _concentrated(bulk: Bulk, card: Card) -> None:
    if card.vector(4).any() or card.integer(2, 0) < 0:
        raise unsupported("a CONM2 away from its grid", card.place, "give it a grid of its own")
    mass = card.real(3, 0.0) * bulk.mass_factor
    bulk.builder.add_mass(bulk.grid(card, 1), np.full(3, mass), card.place)


def _scalar(bulk: Bulk, card: Card) -> None:
    """It moves with one component of one grid."""
    ends = [end for end in bulk.scalar_ends(card) if end]
    if len(ends) != 1 or np.count_nonzero(ends[0][1]) != 1:
        what = f"a {card.name} that does not act on one grid along a basic axis"
        raise unsupported(what, card.place, "give the mass in a CONM2")
    mass = card.real(1) if card.name[-1] in "24" else _property(bulk, card)
    node, direction = ends[0]
    bulk.builder.add_mass(node, mass * bulk.mass_factor * np.abs(direction), card.place)


def _property(bulk: Bulk, card: Card) -> float:
    wanted = card.integer(1, card.integer(0))
    for properties in bulk.cards["PMASS"]:
        for first in properties.groups(0, 2):
            if properties.integer(first) == wanted:
                return properties.real(first + 1, 0.0)
    message = f"{card.name} {card[0]} uses PMASS {wanted}, which is not defined"
    raise refusal("unknown-section", message, card.place)
