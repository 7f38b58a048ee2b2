"""The standard shapes. A node's place is a share of the span along each axis, and of the depth."""

from dataclasses import dataclass, field
from fractions import Fraction
from itertools import pairwise, product

SHAPES = ("pratt", "howe", "warren", "fink", "grid")


@dataclass
class Template:
    nodes: dict[str, tuple[Fraction, ...]] = field(default_factory=dict)
    node_groups: dict[str, list[str]] = field(default_factory=dict)
    bars: list[tuple[str, str, str]] = field(default_factory=list)  # start, end and group

    def add_node(self, name: str, *shares: Fraction | int) -> str:
        self.nodes[name] = tuple(map(Fraction, shares))
        self.node_groups[name] = ["top" if name[0] == "U" else "bottom"]
        return name

    def add_chain(self, nodes: list[str], group: str) -> None:
        self.bars += [(start, end, group) for start, end in pairwise(nodes)]

    def add_bottom_chord(self, panels: int) -> list[str]:
        lower = [self.add_node(f"L{n}", Fraction(n, panels), 0) for n in range(panels + 1)]
        self.add_chain(lower, "bottom")
        return lower


def panel_rule(shape: str, panels: int) -> str | None:
    """What is wrong with this number of panels, if anything is."""
    if shape in ("pratt", "howe") and panels % 2:
        return "an even number of panels, since its diagonals meet in the middle"
    if shape == "fink" and panels not in (3, 4):
        return "three panels below and four above"
    return None


def pratt_or_howe(shape: str, panels: int, is_pitched: bool) -> Template:
    """Under gravity, a Pratt's diagonals pull and a Howe's push. A pitch reverses their lean."""
    truss = Template()
    lower, upper = truss.add_bottom_chord(panels), ["L0"]
    for n in range(1, panels):
        height = Fraction(2 * min(n, panels - n), panels) if is_pitched else 1
        upper.append(truss.add_node(f"U{n}", Fraction(n, panels), height))
    truss.add_chain([*upper, lower[-1]], "top")
    truss.bars += [(lower[n], upper[n], "web") for n in range(1, panels)]
    falls_to_the_middle = (shape == "pratt") != is_pitched
    for n in range(1, panels - 1):
        if (2 * n < panels) == falls_to_the_middle:
            truss.bars.append((upper[n], lower[n + 1], "web"))
        else:
            truss.bars.append((lower[n], upper[n + 1], "web"))
    return truss


def warren(panels: int) -> Template:
    truss = Template()
    lower = truss.add_bottom_chord(panels)
    upper = [truss.add_node(f"U{n + 1}", Fraction(2 * n + 1, 2 * panels), 1) for n in range(panels)]
    truss.add_chain(upper, "top")
    for n, top in enumerate(upper):
        truss.add_chain([lower[n], top, lower[n + 1]], "web")
    return truss


def fink() -> Template:
    truss = Template()
    truss.add_bottom_chord(3)
    for n, height in enumerate((Fraction(1, 2), Fraction(1), Fraction(1, 2)), 1):
        truss.add_node(f"U{n}", Fraction(n, 4), height)
    truss.add_chain(["L0", "U1", "U2", "U3", "L3"], "top")
    truss.add_chain(["U1", "L1", "U2", "L2", "U3"], "web")
    return truss


def grid(along_x: int, along_y: int) -> Template:
    """Square on square: each lower node hangs under the middle of an upper panel."""
    truss = Template()
    for i, j in product(range(along_x + 1), range(along_y + 1)):
        name = truss.add_node(f"U{i}_{j}", Fraction(i, along_x), Fraction(j, along_y), 1)
        if i in (0, along_x) or j in (0, along_y):
            truss.node_groups[name].append("edge")
        if i in (0, along_x) and j in (0, along_y):
            truss.node_groups[name].append("corners")
    panels = list(product(range(along_x), range(along_y)))
    for i, j in panels:
        middle = Fraction(2 * i + 1, 2 * along_x), Fraction(2 * j + 1, 2 * along_y)
        truss.add_node(f"L{i}_{j}", *middle, 0)
    for layer, group, more in (("U", "top", 1), ("L", "bottom", 0)):
        rows = [[f"{layer}{i}_{j}" for i in range(along_x + more)] for j in range(along_y + more)]
        for chord in (*rows, *map(list, zip(*rows, strict=True))):
            truss.add_chain(chord, group)
    for (i, j), (across, up) in product(panels, product((0, 1), repeat=2)):
        truss.bars.append((f"L{i}_{j}", f"U{i + across}_{j + up}", "web"))
    return truss
