"""What one annealing cycle minimises, in terms of the kernels' figures."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from math import inf
from statistics import fmean

import numpy as np

from floor2door.solve.instance import Objective, Term
from floor2door.solve.methods.search.encode import Encoded
from floor2door.solve.methods.search.kernels import workspace
from floor2door.solve.methods.search.kernels.workspace import CARRIER_COST, COST, MOVED, WEIGHTED_ET

Weights = Mapping[int, float]
NUDGE = 0.03
"""Near a plan to stay close to, a change must gain this share of what moving an order typically changes."""


@dataclass(frozen=True)
class Goal:
    """Minimise a weighted sum of figures, with a penalty on each figure's excess over its cap."""

    weights: Weights
    caps: Weights = field(default_factory=dict)


@dataclass(frozen=True)
class Ranking:
    """What makes a solution the best: the least excess over the limits, then `first`, then `second`."""

    first: Weights
    second: Weights
    limits: Weights

    @property
    def reach_limits(self) -> Goal:
        """With several limits it is their total excess that must fall, so each keeps a penalty."""
        if len(self.limits) == 1:
            return Goal(dict.fromkeys(self.limits, 1.0))
        return Goal(dict.fromkeys(self.limits, 0.2), self.limits)

    @property
    def improve_first(self) -> Goal:
        return Goal(self.first, self.limits)

    def improve_second(self, first: float) -> Goal:
        (figure,) = self.first
        return Goal(self.second, {**self.limits, figure: first})


def ranking_of(encoded: Encoded) -> Ranking:
    """Where there is no second objective, weighted earliness and tardiness takes its place."""
    scenario = encoded.instance.scenario
    limits = {encoded.figure_of(agent): delta for agent, delta in scenario.delta.items() if delta < inf}
    if scenario.epsilon is not None:
        limits[WEIGHTED_ET] = scenario.epsilon
    first, *second = (_weights_of(encoded, objective) for objective in encoded.instance.objectives)
    return Ranking(first, second[0] if second else {WEIGHTED_ET: 1.0}, limits)


def _weights_of(encoded: Encoded, objective: Objective) -> Weights:
    """COST is the sum of the terms that count together with production, and CARRIER_COST with the refund."""
    figures = {Term.PRODUCTION: COST, Term.REFUND: CARRIER_COST, Term.WEIGHTED_ET: WEIGHTED_ET}
    weights = {figure: objective[term] for term, figure in figures.items() if term in objective}
    if COST in weights and encoded.arrays["settings"]["has_reference"]:
        weights[MOVED] = NUDGE * typical_changes(encoded)[COST]
    return weights


def typical_changes(encoded: Encoded) -> list[float]:
    """About how much moving one order changes each figure: a first exchange rate between the figures."""
    instance, arrays = encoded.instance, encoded.arrays
    orders, fleet, modes = arrays["orders"], arrays["fleet"], arrays["modes"]
    outward = arrays["settings"]["plant"], orders["site"]
    drive, km = arrays["seconds"][outward].mean(), arrays["km"][outward].mean() if len(arrays["km"]) else 0.0
    delay = max(60.0, drive / 2 + orders["shop_time"].mean())
    trips = fleet["first_cost"] / 4 + fleet["cost_per_second"] * drive + fleet["cost_per_km"] * km
    road = float(np.mean(trips)) if instance.problem.has_deliveries and len(fleet) else 0.0
    changes = [delay] * workspace.FIRST_AGENT + [delay / 60] * len(instance.scenario.delta)
    changes[COST] = road + (modes["cost"].mean() / 5 if len(modes) else 0.0) or 1.0
    changes[WEIGHTED_ET] = delay * max(orders["early_weight"].mean(), orders["late_weight"].mean()) or 1.0
    changes[CARRIER_COST] = road + delay * orders["carrier_penalty"].mean() or 1.0
    changes[MOVED], changes[workspace.VEHICLES], changes[workspace.TARDINESS] = 1.0, 1.0, changes[WEIGHTED_ET]
    if instance.has_carrier:
        changes[COST] += delay * np.mean(orders["stock_cost"] + orders["late_penalty"])
    return changes


def machine_regret(encoded: Encoded) -> float:
    """What a task's second-cheapest machine adds to its cost, on average over the tasks with a choice."""
    costs = encoded.arrays["modes"]["cost"].tolist()
    ranges = encoded.arrays["tasks"][["first_mode", "end_mode"]].tolist()
    choices = [sorted(costs[first:end]) for first, end in ranges if end - first > 1]
    return fmean(costs[1] - costs[0] for costs in choices) if choices else 0.0
