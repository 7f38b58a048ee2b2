"""The sections that say what the structure is: its nodes, members and supports."""

from trussfem.deck.parts.cables import with_cables
from trussfem.deck.parts.catalogue import read_catalogue
from trussfem.deck.parts.divisions import divide
from trussfem.deck.parts.ends import name_ends, nodes_of_members
from trussfem.deck.parts.lengths import place_by_lengths
from trussfem.deck.parts.members import MemberRows, read_members
from trussfem.deck.parts.names import Groups
from trussfem.deck.parts.nodes import Nodes, pick_groups_by_place, read_nodes
from trussfem.deck.parts.rigid import read_bodies
from trussfem.deck.parts.supports import Restraints, read_restraints
from trussfem.deck.parts.table_forms import read_table
from trussfem.deck.parts.tables import InputTable
from trussfem.deck.values.reader import Values
from trussfem.model.source import Tree


def read_nodes_and_members(
    values: Values, deck: dict[str, Tree], is_nonlinear: bool
) -> tuple[Nodes, InputTable, InputTable]:
    """The nodes, and the tables of bars and of springs, in which each row has its id and ends."""
    faults, is_readable = values.faults, not values.faults.errors
    groups = Groups.read(faults, deck.get("groups"))
    nodes = read_nodes(values, table_of(values, deck, "nodes"), groups)
    bars, springs = table_of(values, deck, "bars"), table_of(values, deck, "springs")
    if nodes.table.is_exported and not nodes.table.is_readable:
        faults.stop_on_errors()  # not even the dimension is known
    if "geometry" in deck:
        from trussfem.deck.geometry.joining import with_geometry
        from trussfem.deck.geometry.reader import read_geometry

        made = read_geometry(values, deck["geometry"])
        if made.nodes.size or nodes.ids:
            return *with_geometry(values, made, nodes, bars, springs, is_nonlinear), springs
    bars.is_readable &= is_readable or bool(bars.size)
    # Springs, and bars that give their lengths, say all that there is to say about their nodes.
    names_its_nodes = (
        is_readable and not deck.get("nodes") and (not bars.size or "length" in bars.columns)
    )
    if nodes.ids or names_its_nodes:
        for members in (bars, springs):
            name_ends(faults, members, nodes.names)
    if names_its_nodes:
        nodes = read_nodes(values, nodes_of_members([bars, springs]), groups)
    if not nodes.ids:
        if is_readable and nodes.table.is_readable:
            help = "`trussfem new` prints a deck to start from"
            faults.error("missing-field", "the deck has no `nodes`", ("nodes",), help)
        faults.stop_on_errors()
    return nodes, bars, springs


def table_of(values: Values, deck: dict[str, Tree], name: str) -> InputTable:
    return read_table(values, name, deck.get(name), (name,))


def read_structure(
    values: Values, deck: dict[str, Tree], is_nonlinear: bool
) -> tuple[Nodes, MemberRows, Restraints]:
    faults, is_readable = values.faults, not values.faults.errors
    nodes, bars, springs = read_nodes_and_members(values, deck, is_nonlinear)
    catalogue = read_catalogue(values, deck)
    catalogue.is_readable &= is_readable
    nodes = place_by_lengths(values, nodes, bars, springs, is_nonlinear)
    divided = divide(values, nodes, bars, catalogue.defaults.get("divisions"), is_nonlinear)
    nodes = divided.nodes
    pick_groups_by_place(values, nodes)
    bodies = read_bodies(values, deck.get("rigid"), nodes)
    rows = read_members(values, divided, springs, catalogue, deck.get("sizing"))
    if is_nonlinear and nodes.dimension > 1:
        rows = with_cables(values, rows, nodes)
    restraints = read_restraints(
        values, table_of(values, deck, "supports"), deck.get("ties"), bodies, nodes
    )
    stands_on_something = bodies or restraints.supports.grounded_directions().any()
    if not rows.members.ids and not stands_on_something and not faults.errors:
        faults.error("missing-field", "the deck has no `bars` or `springs`", ())
    return nodes, rows, restraints
