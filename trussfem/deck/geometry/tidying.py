"""Merges nodes that nearly meet, splits bars at the nodes on them, and drops doubled bars."""

from dataclasses import dataclass, field

import numpy as np

from trussfem.arrays import BoolArray, FloatArray, IndexArray
from trussfem.deck.geometry.coincidence import joints, points_on_lines


@dataclass
class Tidying:
    """What has become of the nodes and bars. Nodes keep the numbers that they came with."""

    places: FloatArray
    tolerance: float
    ends: IndexArray  # (bar, 2)
    joint_of: IndexArray = field(init=False)  # for each node, the one that stands for it
    source: IndexArray = field(init=False)  # for each bar, the one that it is, or is a piece of
    doubles: list[tuple[int, int]] = field(
        default_factory=list
    )  # a bar, and a source that repeated it
    moved_nodes: int = 0
    split_bars: int = 0
    vanished: IndexArray = field(init=False)  # the sources whose two ends became one node

    def __post_init__(self) -> None:
        self.joint_of, self.source = np.arange(len(self.places)), np.arange(len(self.ends))
        self.vanished = np.zeros(0, np.intp)

    def merge(self, stays_apart: BoolArray, may_vanish: BoolArray) -> None:
        """`stays_apart` is by node, and `may_vanish` by bar."""
        free = np.flatnonzero(~stays_apart)
        if len(free):
            self.joint_of[free] = free[joints(self.places[free], self.tolerance)]
        has_moved = (self.places[self.joint_of] != self.places).any(axis=1)
        self.moved_nodes = int(np.count_nonzero(has_moved))
        self.ends = self.joint_of[self.ends]
        is_gone = may_vanish & (self.ends[:, 0] == self.ends[:, 1])
        self.vanished = np.flatnonzero(is_gone)
        self.ends, self.source = self.ends[~is_gone], self.source[~is_gone]

    def split(self, stays_apart: BoolArray, stays_whole: BoolArray) -> None:
        nodes = np.unique(self.joint_of)
        bars = np.flatnonzero(~stays_whole[self.source])
        own_ends = np.searchsorted(nodes, self.ends[bars])
        line, point = points_on_lines(self.places[nodes], own_ends, self.tolerance)
        is_joint = ~stays_apart[nodes[point]]
        bar, inner = bars[line[is_joint]], nodes[point[is_joint]]
        self.split_bars = len(np.unique(bar))
        starts = np.insert(self.ends[:, 0], bar + 1, inner)
        stops = np.insert(self.ends[:, 1], bar, inner)
        self.ends = np.column_stack([starts, stops])
        self.source = np.insert(self.source, bar, self.source[bar])

    def drop_doubles(self, kinds: IndexArray) -> None:
        """Of bars between the same nodes whose sources are of one kind, the first stays."""
        keys = np.column_stack([np.sort(self.ends, axis=1), kinds[self.source]])
        _, first, same = np.unique(keys, axis=0, return_index=True, return_inverse=True)
        kept = np.sort(first)
        repeats = np.setdiff1d(np.arange(len(keys)), kept)
        stand_ins = np.searchsorted(kept, first[same.ravel()[repeats]])
        self.doubles = list(zip(stand_ins.tolist(), self.source[repeats].tolist(), strict=True))
        self.ends, self.source = self.ends[kept], self.source[kept]
