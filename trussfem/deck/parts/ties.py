"""The `ties` section."""

import re
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from trussfem.arrays import Value
from trussfem.deck import fields
from trussfem.deck.faults import Faults, Key, Origin
from trussfem.deck.keys import read_keys, read_mapping
from trussfem.deck.parts.nodes import Nodes
from trussfem.deck.values.reader import Values
from trussfem.deck.values.vectors import report_missing_axis, without_round_off
from trussfem.model.model import AXES
from trussfem.model.source import Address, Tree
from trussfem.model.supports import MultiPointConstraint
from trussfem.wording import quoted


class Tie(NamedTuple):
    constraint: MultiPointConstraint
    value: Value
    origin: Origin  # of the value


def read_ties(values: Values, tree: Tree, nodes: Nodes) -> list[Tie]:
    if (isinstance(tree, str) and "=" in tree) or (isinstance(tree, dict) and "terms" in tree):
        tree = [tree]
        values.faults.moved["ties", 0] = ("ties",)
    if tree and not isinstance(tree, list):
        help = "start each with a dash: `- {terms: {2.uy: 1, 3.uy: -1}}`"
        values.faults.error("wrong-type", "`ties` must be a list", ("ties",), help)
        return []
    return [_read_tie(values, nodes, number, tie) for number, tie in enumerate(tree or [])]


def _read_tie(values: Values, nodes: Nodes, number: int, tree: Tree) -> Tie:
    faults = values.faults
    label, at = f"tie {number + 1}", ("ties", number)
    errors = faults.errors
    if isinstance(tree, str):
        tree = _from_equation(tree, nodes) or tree
    entries = read_keys(faults, tree, fields.TIE, label, at)
    terms: dict[int, Value] = {}
    for name, cell, address in _terms(faults, entries.get("terms"), label, at):
        origin = f"the coefficient of {quoted(name)} in {label}", address
        coefficient = values.scalar(cell, fields.Field("ratio", ""), origin)
        if (dof := read_dof(faults, nodes, name, (label, Key(address)))) is not None:
            terms[dof] = terms.get(dof, 0) + coefficient
    coefficients = np.array(list(terms.values()), values.arithmetic.dtype)
    cleaned = without_round_off(values, coefficients).tolist()
    terms = {dof: value for dof, value in zip(terms, cleaned, strict=True) if value != 0}
    if not terms and faults.errors == errors:
        help = "write for example `terms: {2.uy: 1, 3.uy: -1}`"
        faults.error("missing-field", f"{label} has no terms", at, help)
    origin = f"`equals` of {label}", (*at, "equals")
    value = values.scalar(entries.get("equals", "0"), fields.TIE["equals"], origin)
    return Tie(MultiPointConstraint("tie", label, terms, partial(faults.place, at)), value, origin)


def _from_equation(text: str, nodes: Nodes) -> Tree:
    """The terms of `2.uy = 0.4*3.uy` or `u1 - 0.4*u2 = 0`; None for any other text."""
    sides = text[:2000].split("=")
    if len(sides) != 2 or "(" in text:
        return None
    sums: dict[str, str] = {}
    constant = "0"
    for side, is_right in zip(sides, (False, True), strict=True):
        for term in filter(str.strip, re.split(r"(?<![\d.][eE])(?=[-+])", side)):
            is_negative, term = term.strip().startswith("-"), term.strip(" +-")
            sign = "+" if is_negative == is_right else "-"  # once it is moved to the left
            factor, _, name = term.rpartition("*" if "*" in term else " ")
            if direction := _direction_named(name.strip(), nodes):
                sums[direction] = f"{sums.get(direction, '0')} {sign} {factor or 1}"
            else:
                constant += f" - {sign}{term}"
    return {"terms": sums, "equals": constant} if sums else None


def _direction_named(name: str, nodes: Nodes) -> str | None:
    """`2.uy`, which a textbook writes as `v2`, `uy2` or `u2y`."""
    if re.fullmatch(r".+\.u[xyz]", name):
        return name
    patterns = (
        r"u(?P<axis>[xyz])_?(?P<node>.+)",
        r"[ud]_?(?P<node>.+?)_?(?P<axis>[xyz])",
        r"(?P<axis>[uvw])_?(?P<node>.+)",
    )
    for found in (re.fullmatch(pattern, name) for pattern in patterns):
        if found and found["node"] in nodes.names.indices:
            return f"{found['node']}.u{found['axis'].translate(str.maketrans('uvw', 'xyz'))}"
    return None


def read_dof(faults: Faults, nodes: Nodes, name: str, origin: Origin) -> int | None:
    """The degree of freedom that a name such as `2.uy` stands for."""
    label, at = origin
    found = re.fullmatch(r"(.+)\.[uU]([xyzXYZ])", name)
    if not found:
        message = f"{quoted(name)} in {label} is no direction of a node"
        faults.error("unknown-key", message, at, "write node and direction, as in `2.uy`")
        return None
    axis = found[2].lower()
    if AXES.index(axis) >= nodes.dimension:
        report_missing_axis(faults, axis, nodes.dimension, origin)
    node = int(nodes.names.find(faults, [found[1]], lambda _: (f"{label} uses", at))[0])
    return None if node < 0 else node * nodes.dimension + AXES.index(axis)


def _terms(
    faults: Faults, tree: Tree, label: str, tie: Address
) -> Iterator[tuple[str, Tree, Address]]:
    at = (*tie, "terms")
    for name, cell in read_mapping(faults, tree, f"`terms` of {label}", at).items():
        if isinstance(cell, dict):  # TOML reads the key 2.uy as two levels
            for direction, inner in cell.items():
                yield f"{name}.{direction}", inner, (*at, name, direction)
        else:
            yield name, cell, (*at, name)
