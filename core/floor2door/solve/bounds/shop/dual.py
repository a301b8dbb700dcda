"""The Lagrangian dual of the shop, with prices on ε, on each δ and on the machines' working time.

Each order picks a span of time in which it is completed, and a machine for each step. It is charged the
tardiness of the span's start, and its work must fit on the machines before the span's end. Capacity is
priced at checkpoints, so work pays for each checkpoint by which it must be done.
"""

from collections.abc import Callable, Iterator
from math import inf
from typing import NamedTuple

import numpy as np

from floor2door.solve.bounds.ascent import Ascent
from floor2door.solve.bounds.limits import SLACK, Line, padded
from floor2door.solve.bounds.production import Modes
from floor2door.solve.bounds.shop.batches import batch_bound
from floor2door.solve.bounds.shop.deadlines import Deadlines
from floor2door.solve.engine.jit import inner, kernel
from floor2door.solve.instance import Floats, Ints, Term

CHECKPOINTS = 160
MOST_CHOICES, FEWEST_SPANS = 100_000, 8
"""Of modes times spans, which is the work of one step."""
STEPS, FIRST_RATE, LAST_RATE = 1000, 0.2, 0.002
TIGHT = 1.0
"""Batches are bounded if most orders may be late by no more than so many average steps."""


class Spans(NamedTuple):
    allowed: Ints
    """How many of each order's spans the limits allow."""
    late: Floats
    """By (order, span): the minutes of tardiness at its start."""
    checkpoint: Ints
    """By (task, span): the first by which the task must be done. One past the last stands for none."""
    first_task: Ints


class ShopDual:
    """The multipliers are one for each limit, and then one for each machine and checkpoint."""

    def __init__(self, deadlines: Deadlines) -> None:
        self.deadlines, instance = deadlines, deadlines.instance
        self.counts_cost = instance.objectives[0].get(Term.PRODUCTION) == 1
        self.modes = deadlines.modes._replace(cost=self.counts_cost * deadlines.modes.cost)
        self.checkpoints = _checkpoints(deadlines)
        self.capacity = deadlines.open_minutes(self.checkpoints) + SLACK
        minute = self.modes.mean_rate() + deadlines.price.mean()
        per_limit = 0.01 * minute / np.maximum(deadlines.weights.mean(axis=1), 1e-9)
        self.scale = np.append(per_limit, np.full(self.capacity.size, minute / len(self.checkpoints)))

    def lines(self, amount: float, stop: Callable[[], bool]) -> Iterator[Line]:
        """Bounds on the first objective less its delivery cost, with the first limit set to `amount`."""
        deadlines, limits = self.deadlines, self.deadlines.limits
        amounts = np.array([padded(limit.amount if k else amount) for k, limit in enumerate(limits)])
        if not deadlines.price.any() and (amounts == inf).all():
            return
        with np.errstate(divide="ignore"):
            allowed = (amounts[:, None] / deadlines.weights).min(axis=0, initial=inf)
        latest = np.maximum(deadlines.due + allowed, deadlines.earliest)
        yield Line(amount, *self._climb(self._spans(latest), amounts, stop))
        is_tight = (allowed <= TIGHT * self.modes.minutes.mean()).mean() > 0.5
        if is_tight and deadlines.changeovers.cost.any() and self.counts_cost:
            yield Line(amount, batch_bound(deadlines, latest, stop))

    def _climb(self, spans: Spans, amounts: Floats, stop: Callable[[], bool]) -> tuple[float, float]:
        """The bound, with each family's first changeover, and the price on the first limit."""
        # An endless limit has no price, and a multiplier of 0 with a scale of 0 never moves.
        is_free = np.append(amounts == inf, np.zeros(self.capacity.size, bool))
        amounts, scale = np.where(amounts < inf, amounts, 0.0), np.where(is_free, 0.0, self.scale)
        ascent, rates = Ascent(0 * scale, scale, 0 * scale), np.geomspace(FIRST_RATE, LAST_RATE, STEPS)
        bound, best = ascent.climb(lambda at: self._dual(spans, amounts, self.modes, at)[:2], rates, stop)
        if self.counts_cost:
            prices = self._dual(spans, amounts, self.modes, best)[2]
            surcharges, refund = self.deadlines.changeovers.surcharges(prices)
            dearer = self.modes._replace(cost=self.modes.cost + surcharges)
            bound = max(bound, self._dual(spans, amounts, dearer, best)[0] - refund)
        return bound, float(best[0]) if len(amounts) else 0.0

    def _spans(self, latest: Floats) -> Spans:
        """An order's spans end at the checkpoints after its due date, and are longer the later they are."""
        deadlines, checkpoints = self.deadlines, self.checkpoints
        first_start = np.maximum(deadlines.due, deadlines.earliest)
        count = min(len(checkpoints) + 1, max(FEWEST_SPANS, MOST_CHOICES // len(self.modes.cost)))
        passed_over = (len(checkpoints) + 1 - count) * np.linspace(0, 1, count) ** 3
        skips = np.arange(count) + passed_over.round().astype(np.int64)
        index = np.searchsorted(checkpoints, first_start, side="right")[:, None] + skips
        ends = np.minimum(np.append(checkpoints, inf)[np.minimum(index, len(checkpoints))], latest[:, None])
        starts = np.column_stack([deadlines.earliest, ends[:, :-1]])
        late = np.maximum(0.0, np.where(starts < inf, starts, 0.0) - deadlines.due[:, None])
        task_ends = ends[deadlines.task_order] - deadlines.tail[:, None]
        checkpoint = np.searchsorted(checkpoints, task_ends - SLACK / 2)
        return Spans(1 + (ends < latest[:, None]).sum(axis=1), late, checkpoint, deadlines.first_task)

    def _dual(
        self, spans: Spans, amounts: Floats, modes: Modes, multipliers: Floats
    ) -> tuple[float, Floats, Floats]:
        """Its value, a subgradient, and each mode's price in its order's span."""
        deadlines = self.deadlines
        on_limits = multipliers[: len(amounts)]
        on_time = multipliers[len(amounts) :].reshape(self.capacity.shape)
        minute_prices = np.zeros((len(on_time), len(self.checkpoints) + 1))
        minute_prices[:, :-1] = np.cumsum(on_time[:, ::-1], axis=1)[:, ::-1]
        late_prices = deadlines.price + on_limits @ deadlines.weights
        work, late, prices = 0 * minute_prices, 0 * late_prices, np.zeros(len(modes.cost))
        value = _choose(modes, spans, late_prices, minute_prices, work, late, prices)
        value -= on_limits @ amounts + (on_time * self.capacity).sum()
        overuse = np.cumsum(work[:, :-1], axis=1) - self.capacity
        return float(value), np.append(deadlines.weights @ late - amounts, overuse), prices


def _checkpoints(deadlines: Deadlines) -> Floats:
    """Half are among the tasks' own deadlines, and half are evenly spread up to the horizon."""
    own = np.maximum(deadlines.due, deadlines.earliest)[deadlines.task_order] - deadlines.tail
    own = np.unique(own[own < inf]) + 100 * SLACK
    own = own[np.linspace(0, len(own) - 1, min(len(own), CHECKPOINTS // 2)).astype(np.int64)]
    return np.unique(np.append(own, np.linspace(own[0], deadlines.horizon or 0.0, CHECKPOINTS - len(own))))


@inner
def _cheapest(modes: Modes, task: int, checkpoint: int, minute_prices: Floats, prices: Floats) -> int:
    """Price each of a task's modes, and return the best."""
    best = modes.first[task]
    for mode in range(modes.first[task], modes.first[task + 1]):
        prices[mode] = modes.cost[mode] + modes.minutes[mode] * minute_prices[modes.machine[mode], checkpoint]
        if prices[mode] < prices[best]:
            best = mode
    return int(best)


@kernel
def _choose(
    modes: Modes,
    spans: Spans,
    late_prices: Floats,
    minute_prices: Floats,
    work: Floats,
    late: Floats,
    prices: Floats,
) -> float:
    """The orders' least cost. Fills in their `work` by (machine, checkpoint), tardiness and modes' prices."""
    total = 0.0
    for order in range(len(late)):
        best, best_span = inf, 0
        for span in range(spans.allowed[order]):
            cost = late_prices[order] * spans.late[order, span]
            for task in range(spans.first_task[order], spans.first_task[order + 1]):
                cost += prices[_cheapest(modes, task, spans.checkpoint[task, span], minute_prices, prices)]
            if cost < best:
                best, best_span = cost, span
        for task in range(spans.first_task[order], spans.first_task[order + 1]):
            checkpoint = spans.checkpoint[task, best_span]
            mode = _cheapest(modes, task, checkpoint, minute_prices, prices)
            work[modes.machine[mode], checkpoint] += modes.minutes[mode]
        total, late[order] = total + best, spans.late[order, best_span]
    return total
