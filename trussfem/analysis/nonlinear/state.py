"""A point on the way to equilibrium, and the step from one such point to another."""

from dataclasses import dataclass

from trussfem.arrays import BoolArray, FloatArray


@dataclass(frozen=True, eq=False)
class Change:
    load_factor: float
    displacements: FloatArray
    forces: FloatArray

    def __add__(self, other: "Change") -> "Change":
        return Change(
            self.load_factor + other.load_factor,
            self.displacements + other.displacements,
            self.forces + other.forces,
        )

    def __mul__(self, share: float) -> "Change":
        return Change(share * self.load_factor, share * self.displacements, share * self.forces)


@dataclass(frozen=True, eq=False)
class State:
    load_factor: float
    displacements: FloatArray  # (node, axis)
    forces: FloatArray  # of each row of B; zero for a support that only pushes
    is_active: BoolArray  # of each row: not slack, and not open

    def __add__(self, change: Change) -> "State":
        return State(
            self.load_factor + change.load_factor,
            self.displacements + change.displacements,
            self.forces + change.forces,
            self.is_active,
        )

    def __sub__(self, earlier: "State") -> Change:
        return Change(
            self.load_factor - earlier.load_factor,
            self.displacements - earlier.displacements,
            self.forces - earlier.forces,
        )
