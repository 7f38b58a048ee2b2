"""The ends and the id of each member, in whichever way they are given."""

from collections import Counter
from collections.abc import Container, Sequence

from trussfem.deck.columns import Columns
from trussfem.deck.faults import Faults, Where
from trussfem.deck.keys import report_readings
from trussfem.deck.parts.names import Names
from trussfem.deck.parts.tables import InputTable
from trussfem.deck.values.reader import as_list
from trussfem.model.source import Tree
from trussfem.wording import numbered, quoted

_JOINERS = ("", "-", "–", "_", " ", "->", ",", ", ", " - ")
_LONGEST_WORD = 200


def name_ends(faults: Faults, table: InputTable, nodes: Names) -> None:
    """Gives the table the columns `id`, `start` and `end`. The `nodes` may not be known yet."""
    is_complete = table.columns.plain.keys() >= {"id", "start", "end"} or not table.size
    if is_complete and "nodes" not in table.columns:
        return
    node_ids = nodes.indices if nodes.ids else None
    errors = faults.errors
    ids, starts, ends = (table.cells(name) for name in ("id", "start", "end"))
    for row, cell in enumerate(table.columns.pop("nodes", ())):
        if cell is None:
            continue
        pair = cell if type(cell) is list else as_list(cell)
        if starts[row] is not None or ends[row] is not None:
            message = f"{table.label(row)} gives its ends twice"
            help = "keep either `nodes`, or `start` and `end`"
            faults.error("conflicting-fields", message, table.where(row, "nodes"), help)
        elif len(pair) == 2:
            starts[row], ends[row] = pair
        elif len(pair) == 1 and isinstance(pair[0], str):
            starts[row], ends[row] = _split(faults, table, row, pair[0], node_ids)
        else:
            message = f"{table.label(row)} must join two nodes, but names {len(pair)}"
            help = "write `[start, end]`, or with more fields `{nodes: [start, end], A: 4 cm^2}`"
            faults.error("wrong-length", message, table.where(row, "nodes"), help)
    if None in starts and table.is_readable and faults.errors == errors:
        for row, id in enumerate(ids):
            if starts[row] is None and ends[row] is None and isinstance(id, str):
                starts[row], ends[row] = _split(faults, table, row, id, node_ids)
    if None in ids:
        _name_by_ends(ids, starts, ends)
    table.columns.update({"id": ids, "start": starts, "end": ends})
    table.is_readable &= faults.errors == errors


def _split(
    faults: Faults, table: InputTable, row: int, word: str, node_ids: Container[str] | None
) -> tuple[Tree, Tree]:
    """A word such as `AB` or `B-C`, as two nodes."""
    word = word.strip()
    if node_ids is None:
        parts = word.split("-")
        pairs = [(parts[0], parts[1])] if len(parts) == 2 and all(parts) else []
    else:
        pairs = [
            (word[:cut], word[cut + len(joiner) :])
            for cut in range(1, min(len(word), _LONGEST_WORD))
            if word[:cut] in node_ids
            for joiner in _JOINERS
            if word.startswith(joiner, cut) and word[cut + len(joiner) :] in node_ids
        ]
    if len(pairs) == 1:
        return pairs[0]
    at = table.where(row, None)
    if pairs:
        readings: dict[str, Tree] = {f"from {a} to {b}": [a, b] for a, b in pairs}
        report_readings(
            faults, f"{quoted(word)} splits into two nodes in several ways", at, readings
        )
    else:
        message = f"{table.label(row)} has no ends, and {quoted(word)} is not two nodes' names"
        help = "check the names under `nodes`; or give the ends, as in `nodes: [A, B]`"
        faults.error("unknown-node", message, at, help)
    return None, None


def _name_by_ends(ids: list[Tree], starts: list[Tree], ends: list[Tree]) -> None:
    """`A-B`, and for a second member between the same nodes `A-B#2`."""
    counts: Counter[str] = Counter()
    for row, (id, start, end) in enumerate(zip(ids, starts, ends, strict=True)):
        if id is None and isinstance(start, str) and isinstance(end, str):
            name = f"{start.strip()}-{end.strip()}"
            counts[name] += 1
            ids[row] = numbered(name, counts[name])


def nodes_of_members(tables: Sequence[InputTable]) -> InputTable:
    """The table of nodes for a deck that has none: its members' ends, with no coordinates."""
    first_use: dict[str, Where] = {}
    for table in tables:
        for row in range(table.size):
            for field in ("start", "end"):
                if isinstance(cell := table.columns[field][row], str):
                    first_use.setdefault(cell.strip(), table.where(row, field))
    ids = list(first_use)
    if all(id.isdecimal() for id in ids):
        ids.sort(key=lambda id: (len(id), id))
    return InputTable(
        "nodes", len(ids), Columns({"id": [*ids]}), lambda row, field: first_use[ids[row]]
    )
