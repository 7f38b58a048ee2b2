"""Rigid elements, as ties between translations."""

import numpy as np

from trussfem.arrays import FloatArray
from trussfem.deck.foreign.builder import Case, cleaned, unsupported
from trussfem.deck.foreign.nastran.bulk import Bulk
from trussfem.deck.foreign.nastran.cards import Card

Terms = list[tuple[str, FloatArray]]


class RigidElements:
    """A truss has no rotations, so those of an RBE2's own grid are the motion of a helper node."""

    def __init__(self, bulk: Bulk) -> None:
        self.bulk, self.builder = bulk, bulk.builder
        self.ties = Case()
        self.turning: dict[str, Card] = {}  # the grids whose rotation moves another
        self.expanding: list[Card] = []  # those that would grow with heat
        for card in bulk.cards["RROD"]:
            with self.builder.reporting():
                self._rod(card)
        for card in bulk.cards["RBE2"]:
            with self.builder.reporting():
                self._body(card)
        with self.builder.reporting():
            self._refuse_passed_rotations()

    def _rod(self, card: Card) -> None:
        start, end = self.bulk.grid(card, 1), self.bulk.grid(card, 2)
        span = self.builder.positions[end] - self.builder.positions[start]
        self.ties.tie([(end, span), (start, -span)], card.place)
        if card.real(5, 0.0):
            self.expanding.append(card)

    def _dependents(self, card: Card) -> list[str]:
        return [self.bulk.grid(card, i) for i in card.groups(3, 1) if card[i].isdigit()]

    def _body(self, card: Card) -> None:
        leader, positions = self.bulk.grid(card, 1), self.builder.positions
        reals = [card.real(index) for index in card.groups(3, 1) if not card[index].isdigit()]
        if reals and reals[0]:
            self.expanding.append(card)
        for grid in self._dependents(card):
            arm = positions[grid] - positions[leader]
            for direction in self.bulk.frames[grid][[c for c in card.components(2) if c < 3]]:
                terms: Terms = [(grid, direction), (leader, -direction)]
                if (lever := cleaned(np.cross(arm, direction), np.abs(arm).max())).any():
                    terms.append((self._helper(leader, card), -lever))
                self.ties.tie(terms, card.place)

    def _helper(self, grid: str, card: Card) -> str:
        if grid not in self.turning:
            self.turning[grid] = card
            self.builder.add_helper(f"{grid}.rotation", self.builder.positions[grid], card.place)
            self.bulk.frames[f"{grid}.rotation"] = self.bulk.frames[grid]
        return f"{grid}.rotation"

    def _refuse_passed_rotations(self) -> None:
        for card in self.bulk.cards["RBE2"]:
            if max(card.components(2)) > 2 and self.turning.keys() & self._dependents(card):
                help = "make them one RBE2, with one independent grid"
                raise unsupported("an RBE2 that turns the grid of another", card.place, help)

    def add_to(self, case: Case) -> None:
        """After its supports, which say how each grid may turn."""
        case.ties += self.ties.ties
        for grid, card in self.turning.items():
            held = {component for name, component in case.held_rotations if name == grid}
            for component in held:
                case.hold(f"{grid}.rotation", self.bulk.frames[grid][component], 0.0, card.place)
            turned = {grid, *(self._dependents(card) if max(card.components(2)) > 2 else ())}
            twists = any(rod.twists and turned & set(rod.ends) for rod in self.bulk.rods.values())
            is_held_elsewhere = any(name in turned - {grid} for name, _ in case.held_rotations)
            if len(held) < 3 and (twists or is_held_elsewhere):
                what = "the torsion of a rod, or a held rotation, at the grids of this RBE2"
                help = "leave J blank, and hold rotations only at the independent grid"
                raise unsupported(what, card.place, help)
