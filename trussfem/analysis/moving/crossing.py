"""The exact extremes of a moving load, from the influence lines of any quantities.

Between nodes an influence line is straight, by the lever rule. So the effect of a train of axles is
straight between the positions at which an axle stands on a node, and is extreme at one of them.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from trussfem.arrays import UNKNOWN, BoolArray, FloatArray, IndexArray
from trussfem.model.moving import MovingLoad

_SAME = 1e-12  # of the length of the way
_VALUES_AT_ONCE = 2_000_000


@dataclass(frozen=True, eq=False)
class Worst:
    """For each quantity."""

    value: FloatArray
    placing: IndexArray  # of the axles, among those of the `Crossing`


class Crossing:
    """Each placing of the axles at which an effect can be extreme, from an empty bridge on."""

    def __init__(self, load: MovingLoad) -> None:
        self.load, length = load, load.stations[-1]
        # The first placing is the empty bridge: an axle at an unknown position is not on it.
        firsts, headings = [np.array([UNKNOWN])], [np.zeros(1)]
        for heading in (1, -1):
            firsts.append(np.unique(load.stations[:, None] + heading * load.axle_offsets))
            headings.append(np.full(len(firsts[-1]), heading))
        position, heading_of = np.concatenate(firsts), np.concatenate(headings)
        places = position[:, None] - heading_of[:, None] * load.axle_offsets  # (placing, axle)
        at_start, at_end = (np.abs(places - end) <= _SAME * length for end in (0, length))
        is_on = ((places > 0) & (places < length)) | at_start | at_end
        # The line ends in a step, so an axle that stands at an end may also have just left it.
        off_start = np.flatnonzero(at_start.any(axis=1))
        off_end = np.flatnonzero(at_end.any(axis=1))
        is_on = np.vstack([is_on, (is_on & ~at_start)[off_start], (is_on & ~at_end)[off_end]])
        placings = np.concatenate([np.arange(len(places)), off_start, off_end])
        self.positions, self.headings = position[placings], heading_of[placings]
        self.nodal_loads = self._by_the_lever_rule(places[placings], is_on)  # (placing, node)

    def _by_the_lever_rule(self, places: FloatArray, is_on: BoolArray) -> sparse.csr_array:
        stations, (placing, axle) = self.load.stations, np.nonzero(is_on)
        place = places[placing, axle].clip(0, stations[-1])
        panel = np.searchsorted(stations[1:-1], place, side="right")
        share = (place - stations[panel]) / np.diff(stations)[panel]
        loads = np.tile(self.load.axles[axle], 2) * np.concatenate([1 - share, share])
        cells = np.tile(placing, 2), np.concatenate([panel, panel + 1])
        return sparse.csr_array((loads, cells), shape=(len(places), len(stations)))

    def extremes(self, lines: FloatArray) -> tuple[Worst, Worst]:
        """The greatest and the least effect. `lines` is (node, quantity)."""
        count, step = lines.shape[1], max(_VALUES_AT_ONCE // len(self.positions), 1)
        found = [Worst(np.zeros(count), np.zeros(count, np.intp)) for _ in range(2)]
        for first in range(0, count, step):
            part = slice(first, first + step)
            effects = self.nodal_loads @ lines[:, part]
            for worst, sense in zip(found, (1, -1), strict=True):
                best = effects.max(axis=0) if sense > 0 else effects.min(axis=0)
                # Of placings that differ only by round-off, the first is taken.
                noise = 1e-11 * self.load.axles.sum() * np.abs(lines[:, part]).max(axis=0)
                worst.placing[part] = np.argmax(sense * effects >= sense * best - noise, axis=0)
                worst.value[part] = best
                if self.load.lane:
                    covered = self.lane_shares(sense * lines[:, part]) * lines[:, part]
                    worst.value[part] += self.load.lane * covered.sum(axis=0)
        return found[0], found[1]

    def lane_shares(self, lines: FloatArray) -> FloatArray:
        """(node, quantity): at the nodes, a unit lane load that lies where a line is positive."""
        before, after, panels = lines[:-1], lines[1:], np.diff(self.load.stations)[:, None]
        whole = np.abs(before) + np.abs(after)
        covered = (before.clip(min=0) + after.clip(min=0)) / np.where(whole > 0, whole, 1)
        far_share = covered / 2  # the load's middle, from the end of the panel that it covers
        to_after = np.where(before > 0, far_share, 1 - far_share)
        shares = np.zeros(lines.shape)
        shares[:-1] += panels * covered * (1 - to_after)
        shares[1:] += panels * covered * to_after
        return shares
