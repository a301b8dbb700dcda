"""A start from which the search can reach another mix of vehicles.

A larger vehicle repays its fixed cost only once it has taken over several trips, which no single move can
show. So a search that begins with small vehicles keeps them. Giving a vehicle up is far easier.
"""

from collections.abc import Callable
from dataclasses import replace

from floor2door.solve.methods.search import solution
from floor2door.solve.methods.search.annealer import Annealer
from floor2door.solve.methods.search.goal import Goal, ranking_of
from floor2door.solve.methods.search.kernels.workspace import COST
from floor2door.solve.methods.search.solution import Raw

SHARE = 0.05
"""Of the moves of the cycle that follows."""


def with_another_mix(
    annealer: Annealer, start: Raw, goal: Goal, moves: int, heat: float, go_on: Callable[[], bool]
) -> Raw:
    """The start for a cycle. It stays `start` unless the mix matters and the cycle can rebuild the plan."""
    if heat < 1 or not mix_matters(annealer, goal):
        return start
    found = without_fixed_costs(annealer, goal, moves, go_on)
    # If a count of iterations cut that search short, a longer run would never meet this solution.
    return found if annealer.moves_made < annealer.move_limit else start


def mix_matters(annealer: Annealer, goal: Goal) -> bool:
    """Under a cap of zero, the vehicles that are not needed could seldom be given up again."""
    fleet = annealer.encoded.arrays["fleet"]
    has_choice = len(fleet) > 1 and ((fleet["fixed_cost"] > 0) & (fleet["max_trips"] > 1)).any()
    return bool(has_choice) and COST in goal.weights and 0 not in goal.caps.values()


def without_fixed_costs(annealer: Annealer, goal: Goal, moves: int, go_on: Callable[[], bool]) -> Raw:
    """A solution from a short search that pays no fixed costs. Its moves count as the annealer's.

    The estimates that screen its moves go by `first_cost`, and so still include them.
    """
    encoded, fleet = annealer.encoded, annealer.encoded.arrays["fleet"].copy()
    fleet["fixed_cost"] = 0.0
    free = replace(encoded, arrays={**encoded.arrays, "fleet": fleet})
    other = Annealer(free, ranking_of(encoded), (int(annealer.rng.integers(2**31)),))
    other.move_limit = annealer.move_limit - annealer.moves_made
    other.cycle(solution.empty(encoded), goal, int(SHARE * moves), 1.0, go_on)
    annealer.moves_made += other.moves_made
    return other.best
