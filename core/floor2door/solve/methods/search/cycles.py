"""How long and how hot each annealing cycle is."""

from dataclasses import dataclass

from floor2door.solve.methods.search.encode import Encoded

GROWTH = 1.7
MOVES_TO_REBUILD = 300
"""For each order: a cycle of at least this many moves can rebuild what a fully hot start melts."""
LARGE = 200
"""In `Cycles.size`."""
COOLING_RANGE, QUENCH_SHARE = 20, 0.15
"""Most of a cycle cools by this factor. The last share of its moves cools the rest of the way."""


@dataclass(frozen=True)
class Temperatures:
    hot: float
    cold: float
    drain: float = 0.0
    """See `Control.drain`."""

    def at(self, progress: float) -> float:
        if self.hot == 0:
            return 0.0
        mild = max(self.cold, self.hot / COOLING_RANGE)
        cooled, quenched = (
            min(1.0, progress / (1 - QUENCH_SHARE)),
            max(0.0, 1 - (1 - progress) / QUENCH_SHARE),
        )
        return float(self.hot * (mild / self.hot) ** cooled * (self.cold / mild) ** quenched)


@dataclass(frozen=True)
class Cycles:
    size: float
    """Of the instance, in orders. Two tasks count as one."""

    @classmethod
    def of(cls, encoded: Encoded) -> "Cycles":
        return cls(len(encoded.arrays["orders"]) + len(encoded.arrays["tasks"]) / 2)

    @property
    def is_large(self) -> bool:
        """Whether there is usually time for only one long cycle."""
        return self.size >= LARGE

    @property
    def longest(self) -> int:
        """Past this length, a problem gains more from starting again."""
        return int(2000 + 100 * self.size**2.5)

    def moves(self, number: int) -> int:
        """The length of the nth round's cycles."""
        return int(min((500 + 5 * self.size) * GROWTH ** min(number, 50), self.longest))

    def heat(self, moves: int) -> float:
        return float(min(1.0, moves / (MOVES_TO_REBUILD * self.size)) ** 0.5)
