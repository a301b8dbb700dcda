"""A linear programme over moments in whole seconds, with further objectives that break ties."""

import time
from collections.abc import Callable, Mapping
from math import inf
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from floor2door.solve.schedule.linear_hours import seconds

INTEGER_SECONDS = 2.0
"""Time allowed for the rare programme whose limits leave its best times between two seconds."""


class Moment(NamedTuple):
    """So many seconds after a column's value."""

    column: int
    offset: float

    def plus(self, minutes: float) -> "Moment":
        return Moment(self.column, self.offset + seconds(minutes))


ORIGIN = Moment(0, 0)


class TimeLp:
    def __init__(self) -> None:
        self.costs = [0.0]
        self.ties: list[Mapping[int, float]] = []
        """Costs by column, to be minimised in turn after `costs`."""
        self._ranges: list[tuple[float, float]] = [(0, 0)]
        self._moments: list[int] = []
        self._waits: list[tuple[int, int]] = []
        self._rows: list[tuple[float, float, Mapping[int, float]]] = []

    def _column(self, low: float, high: float) -> int:
        self.costs.append(0.0)
        self._ranges.append((low, high))
        return len(self.costs) - 1

    def moment(self, first: float, last: float) -> Moment:
        self._moments.append(self._column(seconds(first), seconds(last)))
        return Moment(self._moments[-1], 0)

    def after_wait(self, arrival: Moment) -> Moment:
        """A moment no sooner than `arrival`; among ties, the wait is kept short."""
        moment = self.moment(0.0, inf)
        self.gap(moment, arrival)
        self._waits.append((moment.column, arrival.column))
        return moment

    def gap(self, later: Moment, sooner: Moment, minutes: float = 0.0) -> None:
        """later − sooner ≥ minutes"""
        if minutes > -inf and later.column != sooner.column:
            least = seconds(minutes) + sooner.offset - later.offset
            self._rows.append((least, inf, {later.column: 1.0, sooner.column: -1.0}))

    def within(self, moment: Moment, first: float, last: float) -> None:
        self.gap(moment, ORIGIN, first)
        self.gap(ORIGIN, moment, -last)

    def excess(self, later: Moment, sooner: Moment) -> int:
        """A column that is at least max(0, later − sooner)."""
        column = self._column(0, inf)
        self._rows.append(
            (later.offset - sooner.offset, inf, {column: 1.0, later.column: -1.0, sooner.column: 1.0})
        )
        return column

    def charge(self, later: Moment, sooner: Moment, price: float) -> None:
        self.costs[later.column] += price
        self.costs[sooner.column] -= price

    def limit(self, terms: Mapping[int, float], minutes: float) -> None:
        self._rows.append((-inf, minutes * 60 + 1e-5, terms))

    def solve(self, deadline: float = inf) -> Callable[[Moment], float] | None:
        """Each moment in minutes, or None if the limits can't be met or the deadline comes first."""
        highs = self._highs()
        ties = (np.array([terms.get(k, 0.0) for k in range(len(self.costs))]) for terms in self.ties)
        best: list[float] = []
        for costs in filter(np.any, [np.array(self.costs), *ties, self._preference()]):
            if (times := self._minimise(highs, costs, deadline)) is None:
                break
            best, paid = times.tolist(), np.flatnonzero(costs)
            highs.addRow(-inf, costs @ times + 1e-6, len(paid), paid, costs[paid])
        return (lambda moment: float(best[moment.column] + moment.offset) / 60) if best else None

    def _preference(self) -> NDArray[np.float64]:
        """Everything early; but a second of waiting on the road outweighs a second of all the rest."""
        costs = np.zeros(len(self.costs))
        costs[self._moments] = 1.0
        for later, sooner in self._waits:
            costs[later] += len(self._moments)
            costs[sooner] -= len(self._moments)
        return costs

    def _highs(self) -> Any:
        from highspy import Highs  # It is slow to load, and most commands never get here.

        highs = Highs()
        highs.silent()
        lows, tops = zip(*self._ranges, strict=True)
        highs.addVars(len(lows), np.array(lows, float), np.array(tops, float))
        starts = np.cumsum([0, *(len(terms) for _, _, terms in self._rows)])
        highs.addRows(
            len(self._rows),
            np.array([low for low, _, _ in self._rows], float),
            np.array([high for _, high, _ in self._rows], float),
            int(starts[-1]),
            starts[:-1],
            [column for _, _, terms in self._rows for column in terms],
            [factor for _, _, terms in self._rows for factor in terms.values()],
        )
        return highs

    def _minimise(
        self, highs: Any, costs: NDArray[np.float64], deadline: float
    ) -> NDArray[np.float64] | None:
        columns = np.arange(len(costs))
        highs.changeColsCost(len(costs), columns, costs)
        # For a linear programme HiGHS counts the time of all its runs, and for an integer one only the last.
        highs.setOptionValue("time_limit", highs.getRunTime() + max(0.0, deadline - time.monotonic()))
        highs.run()
        if highs.getModelStatus().name != "kOptimal":
            return None
        times = np.array(highs.getSolution().col_value)
        if np.abs(times - times.round())[self._moments].max() > 0.01:
            highs.changeColsIntegrality(len(costs), columns, np.ones(len(costs), np.uint8))
            highs.setOptionValue("mip_rel_gap", 0.0)
            highs.setOptionValue("time_limit", min(INTEGER_SECONDS, max(0.0, deadline - time.monotonic())))
            highs.run()
            if not highs.getSolution().value_valid:
                return None
            times = np.array(highs.getSolution().col_value)
        return times.round()
